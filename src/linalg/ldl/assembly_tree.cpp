#include "linalg/ldl/assembly_tree.hpp"

#include <numeric>

namespace l1qp::L1QP_PRECISION {
namespace {

/// The share of stored zeros that a front of this width may have. A narrow front is mostly overhead, so it may have
/// more.
double allowed_zeros(int width) {
  if (width <= 4) return 0.5;
  if (width <= 16) return 0.25;
  return width <= 48 ? 0.1 : 0.04;
}

/// Whether a child's pivots cost less in its parent's larger front, and in the solves, than passing on its own
/// contribution would.
bool is_cheaper_than_assembly(int width, double child_size, double parent_size) {
  constexpr double operations_per_assembled_entry = 30;
  constexpr double operations_per_solved_entry = 80;
  const double assembly = child_size * child_size;
  const double added = parent_size * parent_size - assembly + operations_per_solved_entry * (parent_size - child_size);
  return width * added < operations_per_assembled_entry * assembly;
}

/// For each column, the last column of the front that it joins.
std::vector<int> amalgamate(const EliminationTree& tree, int least_merged) {
  const int size = tree.size();
  // A parent meets its children in falling order of their counts, since the longest fits it best.
  std::vector<int> children(size);
  std::iota(children.begin(), children.end(), 0);
  std::erase_if(children, [&](int j) { return tree.parent[j] < 0 || tree.count[j] < least_merged; });
  std::ranges::sort(children, {}, [&](int j) { return std::tuple(tree.parent[j], -tree.count[j], j); });

  std::vector<int> top(size);
  std::iota(top.begin(), top.end(), 0);
  std::vector<int> width(size, 1);
  std::vector<double> zeros(size, 0);
  // A single pivot needs no front if its children change only its diagonal entry.
  Flags needs_front(size, 0);
  for (const int child : children) needs_front[tree.parent[child]] |= static_cast<char>(tree.count[child] > 1);
  for (const int child : children) {
    const int parent = tree.parent[child];
    if (needs_front[parent] == 0) continue;
    const bool is_leaf = needs_front[child] == 0;
    const int merged = width[child] + width[parent];
    const double added = static_cast<double>(width[child]) * (width[parent] + tree.count[parent] - tree.count[child]);
    const double all_zeros = zeros[child] + zeros[parent] + added;
    const bool has_few_zeros = all_zeros <= allowed_zeros(merged) * merged * (tree.count[parent] + (merged + 1) / 2.0);
    if (added > 0 && !has_few_zeros &&
        (is_leaf || !is_cheaper_than_assembly(width[child], tree.count[child], width[parent] + tree.count[parent])))
      continue;
    top[child] = parent;
    width[parent] = merged;
    zeros[parent] = all_zeros;
  }
  for (int j = size - 1; j >= 0; --j) top[j] = top[top[j]];
  return top;
}

/// For each column its front, with the fronts numbered in postorder.
std::vector<int> number_fronts(const EliminationTree& tree, const std::vector<int>& top) {
  const int size = tree.size();
  std::vector<int> subtree(size, 1);
  for (int j = 0; j < size; ++j) {
    if (top[j] == j && tree.parent[j] >= 0) subtree[top[tree.parent[j]]] += subtree[j];
  }
  // From the roots down, each subtree takes the lowest numbers that its parent has not yet given away.
  std::vector<int> front(size);
  std::vector<int> unused(size);
  int unused_by_roots = 0;
  for (int j = size - 1; j >= 0; --j) {
    if (top[j] != j) {
      front[j] = front[top[j]];
      continue;
    }
    int& next = tree.parent[j] < 0 ? unused_by_roots : unused[top[tree.parent[j]]];
    unused[j] = next;
    next += subtree[j];
    front[j] = next - 1;
  }
  return front;
}

}  // namespace

AssemblyTree::AssemblyTree(const EliminationTree& columns, const std::vector<int>& labels, int least_merged) {
  const int steps = columns.size();
  const std::vector<int> top = amalgamate(columns, least_merged);
  const std::vector<int> front_of = number_fronts(columns, top);
  const int fronts = steps == 0 ? 0 : std::ranges::max(front_of) + 1;

  std::vector<int> parent(fronts, -1);
  width_.assign(fronts, 0);
  children_.assign(fronts, 0);
  node_start_.assign(fronts + 1, 0);
  entry_start_.assign(fronts + 1, 0);
  for (int j = 0; j < steps; ++j) {
    const int front = front_of[j];
    ++width_[front];
    node_start_[front + 1] += top[j] == j ? 1 + columns.count[j] : 1;
    if (top[j] != j || columns.parent[j] < 0) continue;
    parent[front] = front_of[columns.parent[j]];
    ++children_[parent[front]];
  }
  for (const int j : columns.column) ++entry_start_[front_of[j] + 1];
  std::partial_sum(node_start_.begin(), node_start_.end(), node_start_.begin());
  std::partial_sum(entry_start_.begin(), entry_start_.end(), entry_start_.begin());

  // Row by row, so that every front lists its nodes in the order of elimination. Its pivots then come first.
  nodes_.resize(node_start_[fronts]);
  entries_.resize(entry_start_[fronts]);
  std::vector<int> filled(fronts, 0);
  std::vector<int> next_entry = entry_start_;
  std::vector<int> last_row(fronts, -1);
  std::vector<int> pivot_position(steps);
  for (int i = 0; i < steps; ++i) {
    const auto join = [&](int front) {
      last_row[front] = i;
      nodes_[node_start_[front] + filled[front]++] = labels[columns.order[i]];
    };
    pivot_position[i] = filled[front_of[i]];
    join(front_of[i]);
    for (int k = columns.row_start[i]; k < columns.row_start[i + 1]; ++k) {
      const int j = columns.column[k];
      for (int front = front_of[j]; last_row[front] != i; front = parent[front]) join(front);
      entries_[next_entry[front_of[j]]++] = {filled[front_of[j]] - 1, pivot_position[j], columns.source[k]};
    }
  }
}

AssemblyTree::Node AssemblyTree::operator[](int front) const {
  return {.width = width_[front],
          .children = children_[front],
          .nodes = {nodes_.data() + node_start_[front], nodes_.data() + node_start_[front + 1]},
          .entries = {entries_.data() + entry_start_[front], entries_.data() + entry_start_[front + 1]}};
}

}  // namespace l1qp::L1QP_PRECISION
