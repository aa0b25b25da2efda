#include "linalg/ldl/supernode_layout.hpp"

#include <numeric>

namespace l1qp::L1QP_PRECISION {
namespace {

/// Supernodes of the same height in the tree do not depend on each other, and so can be sorted by shape. They are moved
/// only among so many neighbours, which stay in the cache.
constexpr int window = 2048;

std::vector<int> schedule(const AssemblyTree& tree) {
  std::vector<int> fronts(tree.size());
  std::vector<std::pair<int, int>> waiting;  // the fronts whose parents are to come, with their heights
  std::vector<std::uint64_t> keys;
  for (int first = 0; first < tree.size(); first += window) {
    keys.clear();
    for (int front = first; front < std::min(first + window, tree.size()); ++front) {
      const AssemblyTree::Node node = tree[front];
      int height = 0;
      for (int child = 0; child < node.children; ++child, waiting.pop_back()) {
        if (waiting.back().first >= first) height = std::max(height, waiting.back().second + 1);
      }
      if (!node.is_root()) waiting.emplace_back(front, height);
      const auto field = [](int value) { return static_cast<std::uint64_t>(std::min(value, 0xffff)); };
      keys.push_back(field(height) << 48U | field(node.width) << 32U | field(length(node.nodes)) << 16U |
                     field(front - first));
    }
    std::ranges::sort(keys);
    for (int k = 0; k < length(keys); ++k) fronts[first + k] = first + static_cast<int>(keys[k] & 0xffffU);
  }
  return fronts;
}

}  // namespace

SupernodeLayout::SupernodeLayout(const AssemblyTree& tree, int size, int matrix_entries) : places(matrix_entries) {
  order.reserve(size);
  std::size_t count = 0;
  for (int front = 0; front < tree.size(); ++front) count += tree[front].nodes.size() - tree[front].width;
  rows.reserve(count);
  for (const int front : schedule(tree)) {
    const AssemblyTree::Node node = tree[front];
    const int height = length(node.nodes);
    if (runs.empty() || runs.back().width != node.width || runs.back().below != height - node.width)
      runs.push_back({node.width, height - node.width, 0});
    ++runs.back().count;
    for (int k = 0; k < height; ++k) (k < node.width ? order : rows).push_back(node.nodes[k]);
    for (const auto& [row, column, source] : node.entries) places[source] = values + column * height + row;
    values += node.width * height;
  }
  std::vector<int> step(size);
  for (int k = 0; k < size; ++k) step[order[k]] = k;
  for (int& row : rows) row = step[row];
  find_targets();
}

/// By the panel that receives them, so that its rows need be numbered only once.
void SupernodeLayout::find_targets() {
  struct Column {
    int first_row;
    int size;
    int first_target;
  };
  std::vector<int> start(order.size() + 2);
  for (const int row : rows) ++start[row + 2];
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<Column> columns(rows.size());
  int at = 0;
  int count = 0;
  for (const Run& run : runs) {
    for (int repeat = 0; repeat < run.count; ++repeat) {
      for (int size = run.below; size > 0; count += size--, ++at) columns[start[rows[at] + 1]++] = {at, size, count};
    }
  }

  targets.resize(count);
  std::vector<int> position(order.size());
  int pivot = 0;
  int corner = 0;
  at = 0;
  for (const Run& run : runs) {
    for (int repeat = 0; repeat < run.count; ++repeat, at += run.below) {
      std::iota(position.begin() + pivot, position.begin() + pivot + run.width, 0);
      for (int k = 0; k < run.below; ++k) position[rows[at + k]] = run.width + k;
      for (const int end = pivot + run.width; pivot < end; ++pivot, corner += run.width + run.below) {
        for (int k = start[pivot]; k < start[pivot + 1]; ++k) {
          const auto [first_row, size, first_target] = columns[k];
          for (int i = 0; i < size; ++i) targets[first_target + i] = corner + position[rows[first_row + i]];
        }
      }
    }
  }
}

}  // namespace l1qp::L1QP_PRECISION
