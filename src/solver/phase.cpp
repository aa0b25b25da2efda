#include "solver/phase.hpp"

#include "interior/interior_start.hpp"
#include "penalty/rising_penalties.hpp"
#include "solver/safeguard.hpp"
#include "solver/strategy.hpp"
#include "two_phase/dense/dense_method.hpp"
#include "two_phase/sparse/sparse_method.hpp"

namespace l1qp::L1QP_PRECISION {

Outcome Phase::solve(const Model& model, PhaseStart start, const SolveContext& context) {
  presolve(model, context);
  for (std::optional<Iterate>* iterate : {&start.guess, &start.feasible}) {
    if (*iterate) *iterate = presolve_->reduce(**iterate);
  }
  // Beside the interior start the search for dependent equations is costly, so there it waits for a sign of them.
  const bool starts_inside = !start.guess && context.strategy == Strategy::interior && presolve_->model().n() > 0;
  if (!starts_inside) {
    const ScopedTimer timer(context.monitor, &Times::preprocess);
    presolve_->set_aside_dependent_equations(context.monitor);
  }
  std::optional<Outcome> outcome = starts_inside ? start_inside(start, context) : std::nullopt;
  if (!outcome) outcome = run_method(start.guess ? start.guess : start.feasible, context);
  while (outcome->satisfies_hard_sides() &&
         presolve_->take_back_missed_equations(*outcome, Accuracy(context.options))) {
    outcome = run_method(outcome->termination == Termination::unbounded ? start.feasible : outcome->iterate, context);
  }
  return Safeguard(model, context.is_convex || !model.has_objective, *presolve_, start.spare_violation, context.options,
                   context.monitor)
      .secure(std::move(*outcome), start.guess, start.feasible);
}

void Phase::presolve(const Model& model, const SolveContext& context) {
  Monitor& monitor = context.monitor;
  const ScopedTimer timer(monitor, &Times::preprocess);
  monitor.deadline.poll();
  if (!presolve_ || !presolve_->refresh(model)) {
    preconditioning_.reset();
    presolve_.emplace(model, context.options.scale);
  }
  monitor.begin_phase(&*presolve_);
  if (monitor.wants(Listener::Topic::scales))
    monitor.log_vector("scales of the variables and rows kept", presolve_->model().scale);
}

/// Leaves its prediction as the guess. It has an outcome only if that leaves the method nothing to do.
std::optional<Outcome> Phase::start_inside(PhaseStart& start, const SolveContext& context) {
  const Model& model = presolve_->model();
  const bool is_convex = context.is_convex || !model.has_objective;
  const InteriorSettings settings{is_convex, start.feasible.has_value(),
                                  interior_factor_limit(model, is_convex, context.options),
                                  [&] { return presolve_->set_aside_dependent_equations(context.monitor); }};
  std::optional<Outcome> prediction = predict_working_set(model, settings, context.monitor);
  if (!prediction) return std::nullopt;
  if (prediction->termination == Termination::minimizer) {
    start.guess = std::move(prediction->iterate);
    return std::nullopt;
  }
  if (context.options.method != Method::penalty) prediction->ray.resize(0);  // a two-phase method finds its own
  if (prediction->termination == Termination::stopped || (!start.feasible && model.has_hard_side())) return prediction;
  if (prediction->ray.size() == 0) return std::nullopt;
  return Outcome{Termination::unbounded, start.feasible.value_or(model.first_iterate()), prediction->ray};
}

Outcome Phase::run_method(const std::optional<Iterate>& guess, const SolveContext& context) {
  const auto& [strategy, has_convex_objective, options, monitor] = context;
  const Model& model = presolve_->model();
  const bool is_convex = has_convex_objective || !model.has_objective;
  const Iterate start = guess ? *guess : model.first_iterate();
  if (options.method == Method::two_phase_dense)
    return solve_by_dense_two_phase(model, is_convex, start, options, monitor);
  if (options.method == Method::two_phase_sparse)
    return solve_by_sparse_two_phase(model, is_convex, start, options, monitor);
  if (!preconditioning_) preconditioning_.emplace(model.A, options);
  return solve_by_penalties(model, is_convex, start, *preconditioning_, options, monitor);
}

}  // namespace l1qp::L1QP_PRECISION
