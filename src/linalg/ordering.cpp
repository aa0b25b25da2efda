#include "linalg/ordering.hpp"

#include <amd.h>

namespace l1qp::L1QP_PRECISION {

std::vector<int> minimum_degree_order(const SparseMatrix& lower, const Deadline& deadline) {
  constexpr double seconds_per_entry = 5e-7;
  const auto size = static_cast<int>(lower.cols());
  if (size == 0) return {};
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
