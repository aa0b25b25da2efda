#include "model/monitor.hpp"

#include "model/constraints.hpp"

namespace l1qp::L1QP_PRECISION {

void Monitor::begin_step(SolveStep::Engine engine, SolveStep::Goal goal, std::int64_t patience) {
  step_ = {engine, goal, {}, iterations_ + counts.interior_iterations, deadline.elapsed()};
  gives_up_at_ = patience == no_limit ? no_limit : iterations_ + patience;
}

void Monitor::end_step(SolveStep::End end, std::string_view reason) {
  steps.push_back({step_.engine, step_.goal, end, iterations_ + counts.interior_iterations - step_.iterations,
                   deadline.elapsed() - step_.seconds});
  if (log != nullptr) log->take(steps.back(), reason);
}

void Monitor::require_room_for_work() const {
  if (iterations_ + counts.interior_iterations >= options_.work_limit)
    throw OutOfBudget(Status::iteration_limit, "the work limit was reached; x is the best point so far");
}

void Monitor::begin_interior_step() {
  require_room_for_work();
  ++counts.interior_iterations;
}

void Monitor::begin_iteration() {
  deadline.poll();
  if (iterations_ >= options_.iteration_limit) throw OutOfBudget(Status::iteration_limit);
  require_room_for_work();
  if (iterations_ >= gives_up_at_) throw NumericalFailure("the start is too far off for single steps");
  ++iterations_;
}

void Monitor::begin_iteration(Progress::Phase phase) {
  const bool is_first = phase == Progress::Phase::feasibility;
  const TwoPhaseOptions& limits = options_.two_phase;
  if (is_first ? feasibility_iterations_ >= limits.feasibility_iteration_limit
               : iterations_ - feasibility_iterations_ >= limits.optimality_iteration_limit) {
    throw OutOfBudget(Status::iteration_limit, std::string("the iteration limit of the ") +
                                                   (is_first ? "feasibility" : "optimality") + " phase was reached");
  }
  begin_iteration();
  if (is_first) ++feasibility_iterations_;
}

void Monitor::note_feasible(const Model& engine_model, const VectorView& x) {
  if (!engine_model.has_objective) return;
  if (!feasible_at_) feasible_at_ = iterations_;
  if (std::isinf(options_.objective_limit)) return;
  if (engine_model.merit(x) / engine_model.cost_scale < options_.objective_limit)
    throw OutOfBudget(Status::objective_limit);
}

void Monitor::add_time(double Times::*part, Seconds seconds) {
  wall_times_.*part += seconds.wall;
  cpu_times_.*part += std::max(seconds.cpu, 0.0);
}

void Monitor::count_factorization(const FactorCost& cost, Seconds began) {
  add_time(&Times::analyse, cost.analysis);
  add_time(&Times::factorize, deadline.now() - began - cost.analysis);
  ++counts.factorizations;
  last_factor_entries_ = static_cast<std::int64_t>(cost.entries);
  if (last_factor_entries_ <= counts.factor_entries) return;
  counts.factor_entries = last_factor_entries_;
  counts.factor_indices = static_cast<std::int64_t>(cost.indices);
}

void Monitor::solve(QuasiDefiniteSystem& system, Vector& v) {
  const Seconds began = system.is_iterative() ? deadline.now() : Seconds();
  const auto [cg_steps, factorization] = system.solve(v, deadline);
  counts.cg_iterations += cg_steps;
  if (factorization) count_factorization(*factorization, began);
}

void Monitor::sum_up(Summary& summary) {
  const auto completed = [](Times times) {
    times.solve = std::max(times.interior + times.working_set - times.analyse - times.factorize, 0.0);
    return times;
  };
  const Seconds now = deadline.now();
  if (strategy) summary.strategy = strategy;
  summary.steps = std::move(steps);
  summary.iterations = iterations_;
  summary.iterations_until_feasible = summary.status == Status::infeasible ? std::nullopt : feasible_at_;
  summary.counts = counts;
  summary.consulted = consulted_;
  summary.times = completed(wall_times_);
  summary.cpu_times = completed(cpu_times_);
  summary.seconds = now.wall;
  summary.cpu_seconds = now.cpu;
}

bool Monitor::is_user_due(std::int64_t iteration) const {
  return options_.on_progress && iteration % options_.progress_stride == 0 &&
         deadline.elapsed() >= last_report_ + options_.progress_interval;
}

void Monitor::measure(Progress& progress, const Model& engine_model, const VectorView& x) const {
  const Model& model = *model_;
  const Vector values = model.values(x);
  const ByKind violation = model.violation(values);
  progress.objective = model.sense * model.objective(x);
  progress.violation = violation.g + violation.b;
  progress.violated = static_cast<int>((model.excess(values).array().abs() > noise::update).count());
  if (options_.mode != Mode::qp) progress.rho.g = fixed_rho(options_).g;
  if (options_.mode == Mode::l1) progress.rho.b = fixed_rho(options_).b;
  progress.merit = progress.objective +
                   model.sense * (progress.rho.g * violation.g + progress.rho.b * violation.b + model.squares(values));
  if (!engine_model.has_objective) {
    progress.rho = {.g = infinity, .b = infinity};
    progress.merit = model.sense * infinity;
  }
  for (std::optional<Constraint>* change : {&progress.joined, &progress.left}) {
    if (*change) *change = way_back_.restore(**change);
  }
  progress.iteration = progress.phase == Progress::Phase::interior ? counts.interior_iterations : iterations_;
  progress.cg_iterations = counts.cg_iterations;
  progress.factorizations = counts.factorizations;
  progress.penalty_increases = counts.penalty_increases;
  progress.factor_entries = last_factor_entries_;
  progress.seconds = deadline.elapsed();
}

void Monitor::report(const Progress& progress, const Model& engine_model, const VectorView& x,
                     const std::function<Iterate()>& iterate) {
  bool must_stop = false;
  const auto estimate = [&] {
    const Iterate restored = way_back_.restore(iterate());
    const l1qp::Vector multipliers = (engine_model.sense * restored.u).cast<double>();
    const int n = length(restored.x);
    return Estimate{states_of(restored), restored.x.cast<double>(), multipliers.tail(length(multipliers) - n),
                    multipliers.head(n), (model_->A * restored.x).cast<double>()};
  };
  Iteration iteration{progress, estimate, [&] { must_stop = true; }};
  measure(
      iteration, engine_model,
      way_back_.restore(Iterate{x, way_back_.presolve != nullptr ? Vector() : Vector::Zero(engine_model.terms()), {}})
          .x);
  if (log != nullptr && log->wants(iteration.iteration)) log->take(iteration);
  // A two-phase method's line for its starting point is for the log alone.
  const bool is_two_phase =
      iteration.phase == Progress::Phase::feasibility || iteration.phase == Progress::Phase::optimality;
  if ((is_two_phase && iteration.iteration == 0) || !is_user_due(iteration.iteration)) return;
  last_report_ = iteration.seconds;
  options_.on_progress(iteration);
  if (must_stop) throw OutOfBudget(Status::interrupted);
}

}  // namespace l1qp::L1QP_PRECISION
