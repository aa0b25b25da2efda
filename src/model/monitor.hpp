#pragma once

#include <chrono>
#include <stdexcept>

#include <l1qp/options.hpp>
#include <l1qp/result.hpp>

#include "model/model.hpp"

namespace l1qp {

/// Unwinds from a limit, however deep in a factorization it is met, to the method, which returns its best point.
struct OutOfBudget : std::exception {
  explicit OutOfBudget(Status reason) : status(reason) {}
  Status status;
};

/// Unwinds in the same way when rounding errors leave no way forward.
struct NumericalFailure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// Adds its own lifetime to a total.
class ScopedTimer {
 public:
  explicit ScopedTimer(double& total) : total_(total) {}
  ScopedTimer(const ScopedTimer&) = delete;
  ScopedTimer& operator=(const ScopedTimer&) = delete;
  ~ScopedTimer() { total_ += watch_.seconds(); }

 private:
  double& total_;
  Stopwatch watch_;
};

/// The wall-clock limit and the user's interrupt. By default there is neither.
class Deadline {
 public:
  Deadline() = default;
  Deadline(double limit, const std::atomic<bool>* interrupt) : limit_(limit), interrupt_(interrupt) {}

  /// Throws OutOfBudget once the deadline has passed.
  void poll() const;
  [[nodiscard]] double elapsed() const { return watch_.seconds(); }

 private:
  Stopwatch watch_;
  double limit_ = std::numeric_limits<double>::infinity();
  const std::atomic<bool>* interrupt_ = nullptr;
};

/// Counts the work of one solve, enforces its limits and reports its progress.
class Monitor {
 public:
  explicit Monitor(const Options& options) : deadline(options.time_limit, options.interrupt), options_(options) {}

  /// Counts a working-set iteration that is about to begin; throws OutOfBudget if there is no room for it.
  void begin_iteration();
  [[nodiscard]] std::int64_t iterations() const { return iterations_; }

  /// Whether a report is due. Asked first, since a report costs a product with H.
  [[nodiscard]] bool wants_report() const;
  /// Reports are about this model, whichever stage of it is being solved. It must outlive them.
  void watch(const Model& model) { watched_ = &model; }
  /// Completes `progress` from the point x of `stage`, and passes it to the user.
  void report(Progress progress, const Model& stage, const VectorView& x);

  Deadline deadline;
  Counts counts;
  Times times;

 private:
  const Options& options_;
  const Model* watched_ = nullptr;
  std::int64_t iterations_ = 0;
  double last_report_ = 0;
};

}  // namespace l1qp
