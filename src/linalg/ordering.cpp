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
std::vector<int> order_around_core(const SparseMatrix& lower) {
  constexpr int largest_group = 8;
  constexpr double least_core_degree = 32;
  const auto size = static_cast<int>(lower.cols());
  std::vector<int> degree(size);
  for (int j = 0; j < size; ++j) {
    for (Entry entry(lower, j); entry; ++entry) ++degree[entry.row()];
    degree[j] += static_cast<int>(lower.innerVector(j).nonZeros());
  }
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

}  // namespace

std::vector<int> minimum_degree_order(const SparseMatrix& lower, const Deadline& deadline) {
  constexpr double seconds_per_entry = 5e-7;
  const auto size = static_cast<int>(lower.cols());
  if (size == 0) return {};
  if (std::vector<int> order = order_around_core(lower); !order.empty()) return order;
  const auto order = std::make_shared<std::vector<int>>(size);
  auto call_amd = [order, size, start = std::vector(lower.outerIndexPtr(), lower.outerIndexPtr() + size + 1),
                   rows = std::vector(lower.innerIndexPtr(), lower.innerIndexPtr() + lower.nonZeros())] {
    const int status = amd_order(size, start.data(), rows.data(), order->data(), nullptr, nullptr);
    if (status == AMD_OUT_OF_MEMORY) throw std::bad_alloc();
    if (status == AMD_INVALID) throw std::logic_error("AMD refused a malformed pattern");
  };
  deadline.run_uninterruptible(seconds_per_entry * static_cast<double>(lower.nonZeros()), std::move(call_amd));
  return std::move(*order);
}

}  // namespace l1qp::L1QP_PRECISION
