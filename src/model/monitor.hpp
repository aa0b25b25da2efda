#pragma once

#include <l1qp/options.hpp>
#include <l1qp/result.hpp>

#include "model/clock.hpp"
#include "model/listener.hpp"
#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// The way from the model that is being solved back to the user's.
class UserView {
 public:
  virtual ~UserView() = default;

  /// Reports are about this, whichever stage of it is being solved.
  [[nodiscard]] virtual const Model& model() const = 0;
  [[nodiscard]] virtual const Model& original() const = 0;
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

/// What a factorization may run on.
struct Machinery {
  std::optional<int> threads = 1;
  BackEnd back_end = BackEnd::built_in;
  Ranks* ranks = nullptr;
};

/// Counts the work of one solve, enforces its limits and reports its progress.
class Monitor {
 public:
  explicit Monitor(const Options& options) : deadline(options), options_(options) {}

  /// Counts a working-set iteration that is about to begin; throws OutOfBudget if there is no room for it.
  void begin_iteration();
  [[nodiscard]] std::int64_t iterations() const { return iterations_; }
  /// x satisfies the hard sides of `stage`. Throws OutOfBudget if its merit function is below the user's limit there.
  void note_feasible(const Model& stage, const VectorView& x);
  /// Counts an iteration of a two-phase method against its phase's limit too.
  void begin_iteration(Progress::Phase phase);

  [[nodiscard]] Machinery machinery() const { return {options_.threads, options_.back_end, options_.ranks}; }

  void add_time(double Times::*part, Seconds seconds);
  /// It began at this time, and has just ended.
  void count_factorization(const FactorCost& cost, Seconds began);
  /// Writes the counts and the times.
  void sum_up(Summary& summary) const;

  /// Whether a report is due. Asked first, since a report costs a product with H.
  [[nodiscard]] bool wants_report(std::int64_t iteration) const {
    return (log != nullptr && log->wants(iteration)) || is_user_due(iteration);
  }
  /// The view must outlive the reports.
  void watch(const UserView& view) { view_ = &view; }
  /// Completes `progress` from the point x of `stage`, and passes it on. `iterate` is called only if more is asked for.
  void report(const Progress& progress, const Model& stage, const VectorView& x,
              const std::function<Iterate()>& iterate);
  [[nodiscard]] bool wants(Listener::Topic topic) const { return log != nullptr && log->wants(topic); }
  void remark(std::string_view label, const Vector& values) const { log->take(label, values.cast<double>()); }

  Deadline deadline;
  Counts counts;
  Listener* log = nullptr;

 private:
  [[nodiscard]] bool is_user_due(std::int64_t iteration) const;
  void measure(Progress& progress, const Model& stage, const VectorView& x) const;

  const Options& options_;
  const UserView* view_ = nullptr;
  Times wall_times_;
  Times cpu_times_;
  std::int64_t iterations_ = 0;
  std::int64_t feasibility_iterations_ = 0;
  std::optional<std::int64_t> feasible_at_;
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
