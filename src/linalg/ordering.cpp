#include "linalg/ordering.hpp"

#include <numeric>

#include <amd.h>

namespace l1qp::L1QP_PRECISION {

namespace {

/// The size of the largest connected part among the nodes that are not in the core, or anything above `most`.
int largest_part(const SparseMatrix& lower, const Flags& is_core, int most) {
  std::vector<int> link(lower.cols(), -1);  // a root has its size, negated
  const auto root = [&](int node) {
    while (link[node] >= 0) node = link[node];
    return node;
  };
  int largest = 1;
  for (int j = 0; j < length(link) && largest <= most; ++j) {
    for (Entry entry(lower, j); is_core[j] == 0 && entry && largest <= most; ++entry) {
      if (is_core[entry.row()] != 0) continue;
      const int first = root(j);
      const int second = root(entry.index());
      if (first == second) continue;
      link[first] += std::exchange(link[second], first);
      largest = std::max(largest, -link[first]);
    }
  }
  return largest;
}

/// Fits and transport problems have a small core of nodes of high degree, on which all the others hang in tiny groups.
/// The core fills in under any order, and AMD would spend longer on finding that out than the solve takes. This puts it
/// last. It returns nothing for any other pattern.
std::vector<int> order_around_core(const SparseMatrix& lower, const std::vector<int>& degree) {
  constexpr int largest_group = 8;
  constexpr double least_core_degree = 32;
  const auto size = static_cast<int>(lower.cols());
  const auto entries = static_cast<double>(lower.nonZeros());
  const double threshold = std::max(least_core_degree, 3 * entries / size);
  Flags is_core(size);
  for (int j = 0; j < size; ++j) is_core[j] = static_cast<char>(degree[j] > threshold);
  const auto core = static_cast<double>(std::ranges::count(is_core, 1));
  if (core == 0 || largest_part(lower, is_core, largest_group) > largest_group) return {};

  // A dense operation costs some twentieth of a scattered one.
  double scattered = 30 * entries;
  for (int j = 0; j < size; ++j) scattered += is_core[j] != 0 ? 0 : degree[j] * (degree[j] / 2.0);
  if (core * core * core / 60 > scattered) return {};
  std::vector<int> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int j) { return is_core[j] != 0 ? size + 2 : degree[j]; });
  return order;
}

/// The pattern of a triangle, by columns.
struct Pattern {
  std::vector<int> start;
  std::vector<int> rows;
};

std::vector<int> order_by_amd(Pattern pattern, const Deadline& deadline) {
  constexpr double seconds_per_entry = 5e-7;
  const auto order = std::make_shared<std::vector<int>>(pattern.start.size() - 1);
  if (order->empty()) return {};
  const double seconds = seconds_per_entry * static_cast<double>(pattern.rows.size());
  deadline.run_uninterruptible(seconds, [order, own = std::move(pattern)] {
    const int status = amd_order(length(*order), own.start.data(), own.rows.data(), order->data(), nullptr, nullptr);
    if (status == AMD_OUT_OF_MEMORY) throw std::bad_alloc();
    if (status == AMD_INVALID) throw std::logic_error("AMD refused a malformed pattern");
  });
  return std::move(*order);
}

/// The nodes that have neighbours only after them, none of a lower degree. They do not touch one another, and minimum
/// degree would take each before its neighbours. In a KKT matrix they are the short columns of A.
Flags local_minima(const SparseMatrix& lower, const std::vector<int>& degree) {
  constexpr int most_degree = 40;
  Flags is_minimum(lower.cols());
  for (int j = 0; j < length(degree); ++j) {
    bool is_least = degree[j] == lower.innerVector(j).nonZeros() + 1 && degree[j] <= most_degree;
    for (Entry entry(lower, j); is_least && entry; ++entry) is_least = degree[entry.row()] >= degree[j];
    is_minimum[j] = static_cast<char>(is_least);
  }
  return is_minimum;
}

/// The nodes marked first, and then AMD's order for the pattern that their elimination leaves. If most nodes are
/// marked, that is as good an order as AMD's for the whole, and found in a fraction of the time.
std::vector<int> order_after(const SparseMatrix& lower, const Flags& is_first, const Deadline& deadline) {
  const int* const start = lower.outerIndexPtr();
  const int* const rows = lower.innerIndexPtr();
  std::vector<int> order;
  std::vector<int> rest;
  std::vector<int> name(is_first.size());
  std::vector<int> clique_start(is_first.size() + 2);
  for (int j = 0; j < length(is_first); ++j) {
    name[j] = length(rest);
    (is_first[j] != 0 ? order : rest).push_back(j);
    for (int k = start[j] + 1; is_first[j] != 0 && k < start[j + 1]; ++k) ++clique_start[rows[k] + 2];
  }
  // For each node, the stretches of `rows` that it becomes a neighbour of.
  std::partial_sum(clique_start.begin(), clique_start.end(), clique_start.begin());
  std::vector<std::pair<int, int>> cliques(clique_start.back());
  for (const int j : order) {
    for (int k = start[j] + 1; k < start[j + 1]; ++k) cliques[clique_start[rows[k] + 1]++] = {k + 1, start[j + 1]};
  }

  Pattern pattern{{0}, {}};
  std::vector<int> seen_by(is_first.size(), -1);
  for (const int j : rest) {
    const auto add = [&](int first, int end) {
      for (int k = first; k < end; ++k) {
        if (std::exchange(seen_by[rows[k]], j) != j) pattern.rows.push_back(name[rows[k]]);
      }
    };
    add(start[j], start[j + 1]);
    for (int k = clique_start[j]; k < clique_start[j + 1]; ++k) add(cliques[k].first, cliques[k].second);
    std::sort(pattern.rows.begin() + pattern.start.back(), pattern.rows.end());
    pattern.start.push_back(length(pattern.rows));
  }
  for (const int k : order_by_amd(std::move(pattern), deadline)) order.push_back(rest[k]);
  return order;
}

}  // namespace

std::vector<int> minimum_degree_order(const SparseMatrix& lower, const Deadline& deadline) {
  const auto size = static_cast<int>(lower.cols());
  if (size == 0) return {};
  std::vector<int> degree(size);  // with the diagonal entry, twice
  for (int j = 0; j < size; ++j) {
    for (Entry entry(lower, j); entry; ++entry) ++degree[entry.row()];
    degree[j] += static_cast<int>(lower.innerVector(j).nonZeros());
  }
  if (std::vector<int> order = order_around_core(lower, degree); !order.empty()) return order;
  if (const Flags is_first = local_minima(lower, degree); 2 * std::ranges::count(is_first, 1) > size)
    return order_after(lower, is_first, deadline);
  return order_by_amd({{lower.outerIndexPtr(), lower.outerIndexPtr() + size + 1},
                       {lower.innerIndexPtr(), lower.innerIndexPtr() + lower.nonZeros()}},
                      deadline);
}

}  // namespace l1qp::L1QP_PRECISION
