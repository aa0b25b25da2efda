#include "support/clock.hpp"

#include <future>

#include "support/os.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Reading the processor's clock is a system call, which a small solve would feel. In between, it keeps wall time.
constexpr double cpu_resolution = 5e-4;

}  // namespace

Deadline::Deadline(const Options& options)
    : limit_{.wall = options.time_limit, .cpu = options.cpu_time_limit},
      interrupt_(options.interrupt),
      should_stop_(options.should_stop ? &options.should_stop : nullptr) {}

void Deadline::start_processor_clock() const {
  if (!cpu_start_) cpu_start_ = os::thread_seconds() - elapsed();
}

Seconds Deadline::now() const {
  const double wall = elapsed();
  if (wall > last_reading_.wall + cpu_resolution) {
    start_processor_clock();
    last_reading_ = {wall, os::thread_seconds() - *cpu_start_};
  }
  return {wall, last_reading_.cpu + (wall - last_reading_.wall)};
}

void Deadline::run_uninterruptible(double seconds, std::function<void()> work) const {
  constexpr double unnoticed_seconds = 0.05;
  poll();
  if (seconds < unnoticed_seconds || 10 * seconds <= std::min(limit_.wall, limit_.cpu)) return work();
  std::packaged_task<void()> task(std::move(work));
  std::future<void> done = task.get_future();
  std::thread(std::move(task)).detach();
  while (done.wait_for(std::chrono::milliseconds(5)) != std::future_status::ready) poll();
  done.get();
}

void Deadline::poll() const {
  if (std::this_thread::get_id() != owner_) return;
  if (interrupt_ != nullptr && interrupt_->load(std::memory_order_relaxed)) throw OutOfBudget(Status::interrupted);
  if (should_stop_ != nullptr && (*should_stop_)()) throw OutOfBudget(Status::interrupted);
  if (std::isfinite(limit_.wall) && elapsed() >= limit_.wall) throw OutOfBudget(Status::time_limit);
  if (std::isfinite(limit_.cpu) && now().cpu >= limit_.cpu) throw OutOfBudget(Status::time_limit);
}

}  // namespace l1qp::L1QP_PRECISION
