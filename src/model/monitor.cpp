#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

void Monitor::begin_iteration() {
  deadline.poll();
  if (iterations_ >= options_.iteration_limit) throw OutOfBudget(Status::iteration_limit);
  ++iterations_;
}

void Monitor::check_objective(const Model& stage, const VectorView& x) const {
  if (std::isinf(options_.objective_limit) || !stage.has_objective) return;
  if (stage.merit(x) / stage.cost_scale < options_.objective_limit) throw OutOfBudget(Status::objective_limit);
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

void Monitor::sum_up(Summary& summary) const {
  const auto completed = [](Times times) {
    times.solve = std::max(times.interior + times.working_set - times.analyse - times.factorize, 0.0);
    return times;
  };
  const Seconds now = deadline.now();
  summary.iterations = iterations_;
  summary.counts = counts;
  summary.times = completed(wall_times_);
  summary.cpu_times = completed(cpu_times_);
  summary.seconds = now.wall;
  summary.cpu_seconds = now.cpu;
}

bool Monitor::is_user_due() const {
  return options_.on_progress && deadline.elapsed() >= last_report_ + options_.progress_interval;
}

void Monitor::measure(Progress& progress, const Model& stage, const VectorView& x) const {
  const Model& model = view_->model();
  const Vector values = model.values(x);
  const ByKind violation = model.violation(values);
  progress.objective = model.sense * model.objective(x) / model.cost_scale;
  progress.violation = violation.g + violation.b;
  progress.violated = static_cast<int>((model.excess(values).array().abs() > digits(9) * model.scale.array()).count());
  if (options_.mode != Mode::qp) progress.rho.g = fixed_rho(options_).g;
  if (options_.mode == Mode::l1) progress.rho.b = fixed_rho(options_).b;
  progress.merit = progress.objective + model.sense * (progress.rho.g * violation.g + progress.rho.b * violation.b);
  if (!stage.has_objective) {
    progress.rho = {.g = infinity, .b = infinity};
    progress.merit = model.sense * infinity;
  }
  for (std::optional<Constraint>* change : {&progress.joined, &progress.left}) {
    if (*change) *change = view_->restore(**change);
  }
  progress.iteration = progress.phase == Progress::Phase::interior ? counts.interior_iterations : iterations_;
  progress.cg_iterations = counts.cg_iterations;
  progress.factorizations = counts.factorizations;
  progress.factor_entries = last_factor_entries_;
  progress.seconds = deadline.elapsed();
}

void Monitor::report(const Progress& progress, const Model& stage, const VectorView& x, const Vector& u) {
  bool must_stop = false;
  const auto estimate = [&] {
    const Iterate iterate = view_->restore({.x = x, .u = u, .states = {}});
    const l1qp::Vector multipliers = (stage.sense * iterate.u).cast<double>();
    const int n = length(iterate.x);
    return Estimate{iterate.x.cast<double>(), multipliers.tail(length(multipliers) - n), multipliers.head(n)};
  };
  Iteration iteration{progress, estimate, [&] { must_stop = true; }};
  measure(iteration, stage, x);
  if (log) log(iteration);
  if (!is_user_due()) return;
  last_report_ = iteration.seconds;
  options_.on_progress(iteration);
  if (must_stop) throw OutOfBudget(Status::interrupted);
}

}  // namespace l1qp::L1QP_PRECISION
