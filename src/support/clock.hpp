#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <optional>
#include <stdexcept>
#include <thread>

#include <l1qp/result.hpp>

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// Unwinds from a limit, however deep in a factorization it is met, to the method, which returns its best point.
struct OutOfBudget : std::exception {
  explicit OutOfBudget(Status reason, std::string detail = "") : status(reason), cause(std::move(detail)) {}
  Status status;
  std::string cause;
};

/// Unwinds in the same way when rounding errors leave no way forward.
struct NumericalFailure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Seconds {
  double wall = 0;
  double cpu = 0;

  Seconds operator-(Seconds other) const { return {wall - other.wall, cpu - other.cpu}; }
};

/// The time since its construction, the limits on that time, and the user's interrupt. By default there are none.
class Deadline {
 public:
  Deadline();
  /// The options must outlive it.
  explicit Deadline(const Options& options);

  /// Throws OutOfBudget once the deadline has passed. On any thread but the one that made it, it does nothing.
  void poll() const;
  /// Does work that cannot poll, and may take so many seconds. If that could overrun a time limit by a tenth, or keep
  /// an interrupt waiting, it runs in a thread that is left behind at the deadline, so it must own all that it uses.
  void run_uninterruptible(double seconds, std::function<void()> work) const;
  [[nodiscard]] double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  [[nodiscard]] Seconds now() const;

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point start_ = Clock::now();
  std::thread::id owner_ = std::this_thread::get_id();
  double cpu_start_;
  mutable Seconds last_reading_;
  Seconds limit_{.wall = l1qp::infinity, .cpu = l1qp::infinity};
  const std::atomic<bool>* interrupt_ = nullptr;
  const std::function<bool()>* should_stop_ = nullptr;
};

}  // namespace l1qp::L1QP_PRECISION
