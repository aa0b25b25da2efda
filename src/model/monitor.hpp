#pragma once

#include <l1qp/options.hpp>
#include <l1qp/result.hpp>

#include "model/clock.hpp"
#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// The way from the model that is being solved back to the user's.
class UserView {
 public:
  virtual ~UserView() = default;

  /// Reports are about this, whichever stage of it is being solved.
  [[nodiscard]] virtual const Model& model() const = 0;
  [[nodiscard]] virtual Iterate restore(Iterate iterate) const = 0;
  [[nodiscard]] virtual Constraint restore(Constraint constraint) const = 0;
};

/// What a factorization cost.
struct FactorCost {
  double entries = 0;  ///< In the factors: the cost of a solve.
  double indices = 0;
  double work = 0;  ///< The cost of factorizing, in entries of a solve.
  Seconds analysis;
};

/// Counts the work of one solve, enforces its limits and reports its progress.
class Monitor {
 public:
  explicit Monitor(const Options& options) : deadline(options), options_(options) {}

  /// Counts a working-set iteration that is about to begin; throws OutOfBudget if there is no room for it.
  void begin_iteration();
  [[nodiscard]] std::int64_t iterations() const { return iterations_; }
  /// Throws OutOfBudget if the merit function of `stage` is below the user's limit at x, which satisfies its hard
  /// sides.
  void check_objective(const Model& stage, const VectorView& x) const;

  void add_time(double Times::*part, Seconds seconds);
  /// It began at this time, and has just ended.
  void count_factorization(const FactorCost& cost, Seconds began);
  /// Writes the counts and the times.
  void sum_up(Summary& summary) const;

  /// Whether a report is due. Asked first, since a report costs a product with H.
  [[nodiscard]] bool wants_report() const { return log || is_user_due(); }
  /// The view must outlive the reports.
  void watch(const UserView& view) { view_ = &view; }
  /// Completes `progress` from the point x of `stage` and its multipliers, and passes it on.
  void report(const Progress& progress, const Model& stage, const VectorView& x, const Vector& u);

  Deadline deadline;
  Counts counts;
  /// Sees every iteration, beside the user's callback.
  std::function<void(const Iteration&)> log;

 private:
  [[nodiscard]] bool is_user_due() const;
  void measure(Progress& progress, const Model& stage, const VectorView& x) const;

  const Options& options_;
  const UserView* view_ = nullptr;
  Times wall_times_;
  Times cpu_times_;
  std::int64_t iterations_ = 0;
  std::int64_t last_factor_entries_ = 0;
  double last_report_ = 0;
};

/// Adds its own lifetime to one of a monitor's times.
class ScopedTimer {
 public:
  ScopedTimer(Monitor& monitor, double Times::*part) : monitor_(monitor), part_(part), began_(monitor.deadline.now()) {}
  ScopedTimer(const ScopedTimer&) = delete;
  ScopedTimer& operator=(const ScopedTimer&) = delete;
  ~ScopedTimer() { monitor_.add_time(part_, monitor_.deadline.now() - began_); }

 private:
  Monitor& monitor_;
  double Times::*part_;
  Seconds began_;
};

}  // namespace l1qp::L1QP_PRECISION
