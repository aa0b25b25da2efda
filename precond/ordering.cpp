#include "precond/ordering.hpp"

#include <future>
#include <new>

#include <amd.h>

namespace l1qp::L1QP_PRECISION {
namespace {

std::vector<int> call_amd(int size, const int* start, const int* rows) {
  std::vector<int> order(size);
  if (size == 0) return order;
  const int status = amd_order(size, start, rows, order.data(), nullptr, nullptr);
  if (status == AMD_OUT_OF_MEMORY) throw std::bad_alloc();
  if (status == AMD_INVALID) throw std::logic_error("AMD refused a malformed pattern");
  return order;
}

}  // namespace

/// AMD cannot be interrupted. If it could overrun the time limit, it works on a copy in a thread that can be left
/// behind.
std::vector<int> minimum_degree_order(const SparseMatrix& lower, const Deadline& deadline) {
  constexpr double seconds_per_entry = 5e-7;
  constexpr double unnoticed_seconds = 0.05;
  const auto size = static_cast<int>(lower.cols());
  const int* const start = lower.outerIndexPtr();
  const int* const rows = lower.innerIndexPtr();
  deadline.poll();
  const double seconds = seconds_per_entry * static_cast<double>(lower.nonZeros());
  if (seconds < unnoticed_seconds || deadline.can_wait(seconds)) return call_amd(size, start, rows);

  std::packaged_task<std::vector<int>()> task(
      [size, start = std::vector(start, start + size + 1), rows = std::vector(rows, rows + start[size])] {
        return call_amd(size, start.data(), rows.data());
      });
  std::future<std::vector<int>> order = task.get_future();
  std::thread(std::move(task)).detach();
  while (order.wait_for(std::chrono::milliseconds(5)) != std::future_status::ready) deadline.poll();
  return order.get();
}

}  // namespace l1qp::L1QP_PRECISION
