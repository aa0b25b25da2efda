#include "solver/phase_sequence.hpp"

#include "model/accuracy.hpp"
#include "solver/phase_models.hpp"
#include "solver/strategy.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

using Depth = Infeasibility::Depth;
using Purpose = PhaseStart::Purpose;

/// One objective's multipliers say nothing of another's, nor does its lack of curvature.
std::optional<Iterate> as_start(const Iterate& solution, const Model& from, const Model& to) {
  if (solution.states.empty()) return std::nullopt;
  Iterate start = carried_over(solution, from, to);
  start.u.setZero();
  const Vector excess = to.excess(to.values(start.x));
  for (int term = 0; term < to.terms(); ++term) {
    if (is_on_limit(start.states[term])) continue;
    start.states[term] = excess[term] < 0 ? State::below : excess[term] > 0 ? State::above : State::between;
  }
  return start;
}

/// Whether a cold start ends with the dual method, which gives up only if the hard sides seem to conflict; and whether
/// the interior steps that would follow are worth avoiding.
bool starts_by_dual_method(const Model& model, const SolveContext& context) {
  if (suits_row_generation(model, context.is_convex, context.options)) return true;
  return repays_interior_start(model) && (context.suits_dense_dual || (context.strategy == Strategy::block_pivoting &&
                                                                       may_follow_block_pivoting(model)));
}

/// Adds the proof to the solution of a violation problem, if it is one.
Outcome with_proof(Outcome least, const Model& violation, bool is_among_hard_sides, const Options& options) {
  if (least.termination != Termination::minimizer || !proves_violation(violation, least.iterate, options)) return least;
  least.infeasibility = {least.iterate, is_among_hard_sides};
  least.infeasibility->least.u = certificate_of(violation, least.iterate, options);
  return least;
}

bool has_found_feasible_point(const Outcome& least) {
  return least.termination == Termination::minimizer && !least.infeasibility;
}

/// Goes on with a model whose first attempt left hard sides violated, from the point that `violation` found.
Outcome resume(Phase& phase, const Model& model, const Outcome& attempt, const Model& violation, const Iterate& least,
               const SolveContext& context) {
  PhaseStart start{.feasible = as_start(least, violation, model)};
  if (attempt.ray.size() > 0) return {Termination::unbounded, *start.feasible, attempt.ray};
  if (attempt.termination != Termination::seems_infeasible) start.guess = start.feasible;
  return phase.solve(model, start, context);
}

}  // namespace

Depth wanted_depth(const Options& options) {
  const auto& [mode, objective, weight] = options.elastic;
  if (!mode && !objective && !weight) return Depth::least_objective;
  return mode != 0 && objective == 2 ? Depth::least_violation : Depth::first_proof;
}

Outcome PhaseSequence::solve(const Model& model, const WarmStart& warm, const SolveContext& context) {
  const bool is_warm = context.strategy == Strategy::warm;
  const bool was_infeasible = is_warm && warm.least_violation;
  const bool has_pass =
      (is_warm || (!warm.solution && starts_by_dual_method(model, context))) && ElasticPass::suits(model, context);
  // The driver has tried the dense dual method already.
  PhaseStart start{.guess = warm.solution, .purpose = context.suits_dense_dual ? Purpose::general : Purpose::first};
  if (start.guess && !is_warm) start.guess->states.clear();
  if (!has_pass) return solve_in_phases(model, warm, was_infeasible ? nullptr : &start, context);

  if (!was_infeasible && !context.suits_dense_dual) {
    Outcome trial = optimality_.solve(model, {.guess = warm.solution, .purpose = Purpose::trial}, context);
    if (!trial.leaves_violation()) return trial;
  }
  if (std::optional<Outcome> outcome = elastic_.solve(model, warm.solution, context)) return std::move(*outcome);
  if (!is_warm) start.purpose = Purpose::general;
  if (!is_warm || !repays_interior_start(model))
    return solve_in_phases(model, warm, was_infeasible ? nullptr : &start, context);
  // The last working set has proved to be far off.
  SolveContext afresh = context;
  afresh.strategy = Strategy::interior;
  start = {};
  return solve_in_phases(model, {}, was_infeasible ? nullptr : &start, afresh);
}

/// Without a start for the first phase, it goes straight to the violation.
Outcome PhaseSequence::solve_in_phases(const Model& model, const WarmStart& warm, const PhaseStart* first_start,
                                       const SolveContext& context) {
  const Options& options = context.options;
  Outcome first{warm.least_violation ? Termination::violated : Termination::seems_infeasible};
  if (first_start != nullptr) first = optimality_.solve(model, *first_start, context);
  if (!first.leaves_violation()) return first;

  // The multipliers that end a feasibility phase are a certificate. The penalty method has no such phase.
  if (wanted_depth(options) == Depth::first_proof && options.method != Method::penalty &&
      !first.iterate.states.empty() && proves_violation(model, first.iterate, options)) {
    first.termination = Termination::minimizer;
    first.infeasibility = {first.iterate, options.mode != Mode::qp, Depth::first_proof};
    return first;
  }

  const Model violation = options.mode == Mode::qp ? least_violation_model(model) : hard_violation_model(model);
  const PhaseStart start{first_start != nullptr ? as_start(first.iterate, model, violation) : warm.least_violation};
  Outcome least = minimize_violation(violation, start, context);
  if (has_found_feasible_point(least)) {
    Outcome outcome = resume(optimality_, model, first, violation, least.iterate, context);
    if (outcome.termination != Termination::stopped || outcome.stop != Status::numerical_failure) return outcome;
    // A conflict within the tolerance is still one, if no solution keeps within it.
    Options strict = options;
    strict.feasibility_tolerance = 0;
    least = with_proof(std::move(least), violation, options.mode != Mode::qp, strict);
    if (!least.infeasibility) return outcome;
  }

  const bool goes_on = least.infeasibility && !least.infeasibility->is_among_hard_sides &&
                       wanted_depth(options) == Depth::least_objective;
  return goes_on ? minimize_on_face(model, violation, std::move(least), warm, context) : least;
}

/// In mode qp the violation problem has hard sides of its own: those that the user made so.
Outcome PhaseSequence::minimize_violation(const Model& violation, const PhaseStart& start,
                                          const SolveContext& context) {
  Outcome least = violation_.solve(violation, start, context);
  if (least.leaves_violation()) {
    const Model hard = hard_violation_model(violation);
    Outcome nearest = with_proof(Phase().solve(hard, {as_start(least.iterate, violation, hard)}, context), hard, true,
                                 context.options);
    if (!has_found_feasible_point(nearest)) return nearest;
    least = resume(violation_, violation, least, hard, nearest.iterate, context);
  }
  return with_proof(std::move(least), violation, context.options.mode != Mode::qp, context.options);
}

Outcome PhaseSequence::minimize_on_face(const Model& model, const Model& violation, Outcome least,
                                        const WarmStart& warm, const SolveContext& context) {
  least.infeasibility->depth = Depth::least_objective;
  if (model.H.is_zero() && max_abs(model.g) == 0) {
    least.iterate.u.setZero();
    return least;
  }
  drop_idle_entries(violation, least.iterate.x, context.options, least.infeasibility->least.u);
  const Model face = least_objective_model(model, violation, least.infeasibility->least.u);
  PhaseStart start{.feasible = as_start(least.iterate, violation, face)};
  const ByKind total = violation.violation(violation.values(least.iterate.x));
  const Real rounding = noise::sum * violation.magnitude(least.iterate.x).dot(violation.finite_measure().lower);
  start.spare_violation = Accuracy(context.options).optimality * (1 + total.g + total.b) / 2 + rounding;
  if (warm.solution) start.guess = carried_over(*warm.solution, model, face);

  Outcome best = face_.solve(face, start, context);
  if (best.termination == Termination::stopped && best.stop == Status::numerical_failure) {
    least.infeasibility->depth = Depth::least_violation;
    least.cause = "rounding errors kept the method from the best objective among such points";
    return least;
  }
  const bool is_reached = best.termination == Termination::minimizer || best.termination == Termination::dead_point;
  if (is_reached) trim_rounding(face, best.iterate);
  best.iterate = is_reached ? carried_over(std::move(best.iterate), face, model) : std::move(least.iterate);
  best.infeasibility = std::move(least.infeasibility);
  return best;
}

}  // namespace l1qp::L1QP_PRECISION
