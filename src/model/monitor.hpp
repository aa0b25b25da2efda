#pragma once

#include <l1qp/options.hpp>
#include <l1qp/result.hpp>

#include "linalg/quasi_definite_system.hpp"
#include "model/listener.hpp"
#include "model/model.hpp"
#include "model/option_use.hpp"
#include "support/clock.hpp"

namespace l1qp::L1QP_PRECISION {

/// The way from the model that a method sees back to the user's variables and rows.
class Postsolve {
 public:
  virtual ~Postsolve() = default;

  /// A presolve also takes a point without multipliers, which is far quicker.
  [[nodiscard]] virtual Iterate restore(Iterate iterate) const = 0;
  [[nodiscard]] virtual Constraint restore(Constraint constraint) const = 0;
};

/// The whole way: through a presolve, and then out of a submodel. Either may be absent.
struct WayBack {
  const Postsolve* presolve = nullptr;
  const Postsolve* submodel = nullptr;

  template <class Item>
  [[nodiscard]] Item restore(Item item) const {
    for (const Postsolve* stage : {presolve, submodel}) {
      if (stage != nullptr) item = stage->restore(std::move(item));
    }
    return item;
  }
};

/// Counts the work of one solve, enforces its limits and reports its progress.
class Monitor {
 public:
  explicit Monitor(const Options& options) : deadline(options), options_(options) {}

  /// Counts a working-set iteration that is about to begin; throws OutOfBudget if there is no room for it.
  void begin_iteration();
  /// The same for an interior step.
  void begin_interior_step();
  [[nodiscard]] std::int64_t iterations() const { return iterations_; }
  /// x satisfies the hard sides of `engine_model`. Throws OutOfBudget if its merit function is below the user's limit
  /// there.
  void note_feasible(const Model& engine_model, const VectorView& x);
  /// Counts an iteration of a two-phase method against its phase's limit too.
  void begin_iteration(Progress::Phase phase);

  /// Notes that the course of the solve has come to depend on these options.
  template <class... Fields>
  void consult(Fields... fields) {
    (consulted_.set(place_of(options_, fields)), ...);
  }

  [[nodiscard]] LinearSolverOptions linear_solver() {
    consult(&Options::back_end, &Options::ordering);
    return {options_.threads, options_.back_end, options_.ranks, options_.ordering};
  }

  void add_time(double Times::*part, Seconds seconds);
  /// It began at this time, and has just ended.
  void count_factorization(const FactorCost& cost, Seconds began);
  /// Solves in place, and counts the work.
  void solve(QuasiDefiniteSystem& system, Vector& v);
  /// Writes the counts and the times, and gives up the steps.
  void sum_up(Summary& summary);

  /// Whether a report is due. Asked first, since a report costs a product with H.
  [[nodiscard]] bool wants_report(std::int64_t iteration) const {
    return !is_silent && ((log != nullptr && log->wants(iteration)) || is_user_due(iteration));
  }
  /// Reports are about this model, whichever goal is being pursued. It must outlive them.
  void begin_solve(const Model& model) { model_ = &model; }
  /// The engine gives up, as on a NumericalFailure, once it has taken more iterations than its patience.
  void begin_step(SolveStep::Engine engine, SolveStep::Goal goal, std::int64_t patience);
  void end_step(SolveStep::End end, std::string_view reason);
  /// It must outlive the reports too, if there is one.
  void report_through(const Postsolve* postsolve) { way_back_.presolve = postsolve; }
  /// For the time that engines run on a submodel. Returns the way that it must go on by, and that ends it.
  WayBack push_postsolve(const Postsolve* submodel) { return std::exchange(way_back_, {nullptr, submodel}); }
  void pop_postsolve(WayBack outer) { way_back_ = outer; }
  /// Completes `progress` from the point x of `engine_model`, and passes it on. `iterate` is called only if more is
  /// asked for.
  void report(const Progress& progress, const Model& engine_model, const VectorView& x,
              const std::function<Iterate()>& iterate);
  [[nodiscard]] bool wants(Listener::Topic topic) const { return log != nullptr && log->wants(topic); }
  void log_vector(std::string_view label, const Vector& values) const { log->take(label, values.cast<double>()); }

  Deadline deadline;
  Counts counts;
  std::optional<Strategy> strategy;
  std::vector<SolveStep> steps;
  Listener* log = nullptr;
  bool is_silent = false;  ///< No iteration is reported.

 private:
  void require_room_for_work() const;
  [[nodiscard]] bool is_user_due(std::int64_t iteration) const;
  void measure(Progress& progress, const Model& engine_model, const VectorView& x) const;

  const Options& options_;
  const Model* model_ = nullptr;
  WayBack way_back_;
  SolveStep step_;  // with the count and the time at its start
  std::int64_t gives_up_at_ = no_limit;
  Times wall_times_;
  Times cpu_times_;
  decltype(Summary::consulted) consulted_;
  std::int64_t iterations_ = 0;
  std::int64_t feasibility_iterations_ = 0;
  std::optional<std::int64_t> feasible_at_;
  std::int64_t last_factor_entries_ = 0;
  double last_report_ = 0;
};

/// Keeps a monitor silent for its own lifetime.
class Silence {
 public:
  explicit Silence(Monitor& monitor) : monitor_(monitor) { monitor.is_silent = true; }
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;
  ~Silence() {
    monitor_.is_silent = false;
    monitor_.report_through(nullptr);
  }

 private:
  Monitor& monitor_;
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
