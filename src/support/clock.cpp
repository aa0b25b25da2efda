#include "support/clock.hpp"

#include "support/os.hpp"
#include "support/parallel.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Reading the processor's clock is a system call, which a small solve would feel. In between, it keeps wall time.
constexpr double cpu_resolution = 5e-4;

/// A series of small solves shares one reading.
double recent_thread_seconds(std::chrono::steady_clock::time_point now) {
  thread_local std::chrono::steady_clock::time_point read_at;
  thread_local double reading = 0;
  if (now - read_at > std::chrono::duration<double>(cpu_resolution))
    std::tie(read_at, reading) = std::pair(now, os::thread_seconds());
  return reading;
}

}  // namespace

Deadline::Deadline() : cpu_start_(recent_thread_seconds(start_)) {}

Deadline::Deadline(const Options& options) : Deadline() {
  limit_ = {.wall = options.time_limit, .cpu = options.cpu_time_limit};
  interrupt_ = options.interrupt;
  should_stop_ = options.should_stop ? &options.should_stop : nullptr;
}

Seconds Deadline::now() const {
  const double wall = elapsed();
  if (wall > last_reading_.wall + cpu_resolution)
    last_reading_ = {wall, std::min(os::thread_seconds() - cpu_start_, wall)};
  return {wall, last_reading_.cpu + (wall - last_reading_.wall)};
}

void Deadline::run_uninterruptible(double seconds, std::function<void()> work) const {
  constexpr double unnoticed_seconds = 0.05;
  constexpr double tolerable_wait = 0.5;  // after an interrupt
  poll();
  const bool may_overrun = seconds >= unnoticed_seconds && 10 * seconds > std::min(limit_.wall, limit_.cpu);
  const bool may_be_interrupted = seconds > tolerable_wait && (interrupt_ != nullptr || should_stop_ != nullptr);
  if (!may_overrun && !may_be_interrupted) return work();
  std::future<void> done = run_detached(std::move(work));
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
