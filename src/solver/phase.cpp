#include "solver/phase.hpp"

#include "interior/interior_start.hpp"
#include "penalty/rising_penalties.hpp"
#include "solver/strategy.hpp"
#include "two_phase/dense/dense_method.hpp"
#include "two_phase/sparse/sparse_method.hpp"

namespace l1qp::L1QP_PRECISION {

Outcome Phase::solve(const Model& model, PhaseStart start, const SolveContext& context) {
  Monitor& monitor = context.monitor;
  const bool had_guess = start.guess.has_value();
  if (context.is_convex) monitor.consult(&Options::presolve);
  {
    const ScopedTimer timer(monitor, &Times::preprocess);
    singletons_.apply(model, wants_presolve(model, context.is_convex, context.options));
    // A few such terms save less time than the interior steps lose by their weights.
    if (context.options.presolve == Presolving::automatic && 10 * singletons_.count() < model.terms())
      singletons_.apply(model, false);
    monitor.counts.presolved_terms = std::max<std::int64_t>(monitor.counts.presolved_terms, singletons_.count());
  }
  if (std::optional<Outcome> outcome = try_pivoting(start, context)) return std::move(*outcome);
  const bool is_interior = (context.strategy != Strategy::cold && context.strategy != Strategy::warm) || had_guess;
  if (is_interior && !start.guess) {
    if (std::optional<Outcome> outcome = try_simplification(model, start, context)) return std::move(*outcome);
  }
  presolve(context);
  Outcome outcome = solve_presolved(start, is_interior, context);
  return safeguard(model, start, context).secure(std::move(outcome), start.guess, start.feasible);
}

Safeguard Phase::safeguard(const Model& model, const PhaseStart& start, const SolveContext& context) const {
  return {model,          context.is_convex || !model.has_objective, *presolve_, start.spare_violation, context.options,
          context.monitor};
}

/// It has an outcome unless the smaller model's proves nothing about this one. A solution that only lacks accuracy is
/// left as the guess.
std::optional<Outcome> Phase::try_simplification(const Model& model, PhaseStart& start, const SolveContext& context) {
  const Model& whole = singletons_.model();
  const Options& options = context.options;
  Monitor& monitor = context.monitor;
  if (!wants_presolve(model, context.is_convex, options) || options.method != Method::penalty ||
      !Simplification::suits(whole))
    return std::nullopt;
  std::unique_ptr<const Simplification> simplification;
  {
    const ScopedTimer timer(monitor, &Times::preprocess);
    simplification = std::make_unique<Simplification>(whole, monitor.deadline);
  }
  if (simplification->conflict() == Simplification::Conflict::clear && !start.feasible)
    return Outcome{Termination::seems_infeasible, model.first_iterate()};
  if (simplification->conflict() != Simplification::Conflict::none) return std::nullopt;
  // The next solve can take up the factors only of the whole model, so a few terms are not worth removing. Nor are
  // those whose substitution only moves entries about, as on a grid.
  constexpr int least_share = 30;
  const Eigen::Index saved = whole.A.nonZeros() - simplification->model().A.nonZeros();
  const bool pays = least_share * simplification->count() >= whole.terms() && least_share * saved >= whole.A.nonZeros();
  if (!pays && options.presolve != Presolving::always) return std::nullopt;
  monitor.counts.presolved_terms =
      std::max<std::int64_t>(monitor.counts.presolved_terms, singletons_.count() + simplification->count());

  presolve(context, std::move(simplification));
  PhaseStart reduced = start;
  Outcome outcome = solve_presolved(reduced, true, context);
  preconditioning_.reset();
  if (outcome.ray.size() > 0) return std::nullopt;
  const Safeguard guard = safeguard(model, start, context);
  if (outcome.satisfies_hard_sides() && guard.has_chased_rounding(outcome.iterate)) return std::nullopt;
  outcome = presolve_->restore(std::move(outcome));
  const bool is_cut_short = outcome.termination == Termination::stopped && outcome.stop != Status::numerical_failure;
  if (is_cut_short || (outcome.leaves_violation() && !start.feasible) || guard.is_sound(outcome)) return outcome;
  if (outcome.satisfies_hard_sides()) start.guess = std::move(outcome.iterate);
  return std::nullopt;
}

/// Leaves the start in the presolved model's terms.
Outcome Phase::solve_presolved(PhaseStart& start, bool is_interior, const SolveContext& context) {
  Monitor& monitor = context.monitor;
  for (std::optional<Iterate>* iterate : {&start.guess, &start.feasible}) {
    if (*iterate) *iterate = presolve_->reduce(**iterate);
  }
  // Beside the interior start the search for dependent equations is costly, so there it waits for a sign of them.
  const bool starts_inside = !start.guess && is_interior && presolve_->model().n() > 0;
  if (starts_inside) monitor.change_strategy(Strategy::interior);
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
  return std::move(*outcome);
}

/// It has an outcome if it leaves the method nothing to do. Otherwise it may replace the guess, or drop one that has
/// proved too far off for single steps.
std::optional<Outcome> Phase::try_pivoting(PhaseStart& start, const SolveContext& context) {
  using Purpose = PhaseStart::Purpose;
  const bool is_warm = start.guess && !start.guess->states.empty();
  // A method that has factors from the last solve goes on with those.
  if (start.purpose == Purpose::general || (is_warm && preconditioning_)) return std::nullopt;
  context.monitor.begin_phase(&singletons_);
  auto [outcome, guess, is_degenerate, is_lost] = pivoting_.solve(
      singletons_.model(), is_warm ? std::optional(singletons_.reduce(*start.guess)) : std::nullopt, context);
  if (outcome) outcome->iterate = singletons_.restore(std::move(outcome->iterate));
  if (guess) start.guess = singletons_.restore(std::move(*guess));
  if (!is_lost) return outcome;
  if (start.purpose == Purpose::trial)
    return Outcome{Termination::seems_infeasible, singletons_.restore(singletons_.model().first_iterate())};
  if (is_warm && repays_interior_start(singletons_.model())) start.guess.reset();
  return std::nullopt;
}

void Phase::presolve(const SolveContext& context, std::unique_ptr<const Simplification> simplification) {
  Monitor& monitor = context.monitor;
  const ScopedTimer timer(monitor, &Times::preprocess);
  monitor.deadline.poll();
  if (context.options.scale.option > 0) monitor.consult(&ScaleOptions::tolerance);
  if (simplification || !presolve_ || !presolve_->refresh()) {
    preconditioning_.reset();
    presolve_.emplace(singletons_, context.options.scale, std::move(simplification));
  }
  monitor.begin_phase(&*presolve_);
  if (monitor.wants(Listener::Topic::scales))
    monitor.log_vector("scales of the variables and rows kept", presolve_->model().scale);
}

/// Leaves its prediction as the guess. It has an outcome only if that leaves the method nothing to do.
std::optional<Outcome> Phase::start_inside(PhaseStart& start, const SolveContext& context) {
  const Model& model = presolve_->model();
  const bool is_convex = context.is_convex || !model.has_objective;
  std::unique_ptr<RegularizedKkt> analysed;
  const InteriorSettings settings{
      .is_convex = is_convex,
      .is_known_feasible = start.feasible.has_value(),
      .max_factor_entries = interior_factor_limit(model, is_convex, context.options),
      .revise_equations = [&] { return presolve_->set_aside_dependent_equations(context.monitor); },
      .leftover = &analysed};
  std::optional<Outcome> prediction = predict_working_set(model, settings, context.monitor);
  if (!prediction) return std::nullopt;
  if (prediction->termination == Termination::minimizer) {
    start.guess = std::move(prediction->iterate);
    return PivotingStart::polish(model, *start.guess, std::move(analysed), context);
  }
  if (context.options.method != Method::penalty) prediction->ray.resize(0);  // a two-phase method finds its own
  if (prediction->termination == Termination::stopped || (!start.feasible && model.has_hard_side())) return prediction;
  if (prediction->ray.size() == 0) return std::nullopt;
  return Outcome{Termination::unbounded, start.feasible.value_or(model.first_iterate()), prediction->ray};
}

Outcome Phase::run_method(const std::optional<Iterate>& guess, const SolveContext& context) {
  const Options& options = context.options;
  Monitor& monitor = context.monitor;
  const Model& model = presolve_->model();
  const bool is_convex = context.is_convex || !model.has_objective;
  const Iterate start = guess ? *guess : model.first_iterate();
  if (options.method == Method::two_phase_dense)
    return solve_by_dense_two_phase(model, is_convex, start, options, monitor);
  if (options.method == Method::two_phase_sparse)
    return solve_by_sparse_two_phase(model, is_convex, start, options, monitor);
  if (!preconditioning_) preconditioning_.emplace(model.A, options);
  return solve_by_penalties(model, is_convex, start, *preconditioning_, options, monitor);
}

}  // namespace l1qp::L1QP_PRECISION
