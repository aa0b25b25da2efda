// Which goals a solve pursues, and in what order.

#include "check/goal_models.hpp"
#include "check/ray_models.hpp"
#include "preprocess/submodel.hpp"
#include "solver/driver.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

using Depth = Infeasibility::Depth;

bool has_found_feasible_point(const Outcome& least) { return least.end == End::solved && !least.infeasibility; }

Model violation_problem(const Model& model, const Options& options) {
  return options.mode == Mode::qp ? least_violation_model(model) : hard_violation_model(model);
}

}  // namespace

/// A large penalty never proves that a model is infeasible. So if hard sides stay violated, the violation alone is
/// minimised. That gives a feasible point to go on from, or a certificate that describes the points of least violation.
void Driver::pursue_goals(const Model& model, Context& context, Outcome& outcome) {
  const Options& options = context.options;
  const WarmStart& warm = context.warm;
  std::optional<Iterate> x_alone;
  if (warm.solution && !context.is_warm) x_alone = {warm.solution->x, warm.solution->u, {}};
  if (!std::exchange(has_solved_, true) && context.is_warm && !warm.is_point_alone && !warm.least_violation &&
      prefers_grading_the_start(context.shape, options)) {
    outcome = {End::solved, *warm.solution};
    context.monitor.strategy = Strategy::warm;
    if (Grade(model, {}, evaluator_, options).recognises(outcome))
      return context.monitor.note_feasible(model, outcome.iterate.x);
  }
  const bool knows_least = warm.least_violation && !warm.solution;
  const bool tries_parts = !knows_least && prefers_parts(context.shape, context.is_warm, options);
  std::optional<ConflictSite> site;
  if (tries_parts) site.emplace(model, warm.certificate, context.monitor);
  if (knows_least || (site && !site->is_empty())) {
    outcome = {.end = End::conflict, .iterate = model.first_iterate(), .is_provisional = true};
  } else {
    site.reset();  // for the memory
    walk(Goal::optimum, model, {.guess = or_null(context.is_warm ? warm.solution : x_alone)}, context, outcome);
  }
  if (outcome.end == End::gave_up && options.mode != Mode::qp && context.shape.is_convex && !model.has_squares())
    return try_exact_penalty(model, context, outcome);
  if (outcome.satisfies_hard_sides() && !outcome.infeasibility) return confirm_feasibility(model, context, outcome);
  if (outcome.end != End::conflict) return;

  // The multipliers that end a feasibility phase are a certificate. The penalty method has no such phase.
  if (wanted_depth(options) == Depth::first_proof && options.method != Method::penalty &&
      !outcome.iterate.states.empty() && proves_violation(model, outcome.iterate, options)) {
    outcome.set(End::solved);
    outcome.infeasibility = {outcome.iterate, options.mode != Mode::qp, Depth::first_proof};
    return;
  }

  const bool was_infeasible = knows_least || (context.is_warm && warm.least_violation);
  if (was_infeasible) outcome.is_provisional = false;
  const Model violation = violation_problem(model, options);
  if (tries_parts && !site) site.emplace(model, outcome.iterate.u, context.monitor);
  if (site && try_parts(model, violation, *site, context, outcome)) return;
  site.reset();
  std::optional<Iterate> guess = was_infeasible ? warm.least_violation : as_start(outcome.iterate, model, violation);
  // Too small a penalty may have let x run out to a stand-in for infinity, where rounding would hide the conflict.
  if (guess && !was_infeasible) pull_in(*guess, model);
  Outcome least = minimize_violation(violation, guess, context);
  if (has_found_feasible_point(least)) {
    outcome = resume(Goal::optimum, model, outcome, *as_start(least.iterate, violation, model), context);
    if (outcome.end != End::gave_up) return;
    // A conflict within the tolerance is still one, if no solution keeps within it.
    Options strict = options;
    strict.feasibility_tolerance = 0;
    least = with_proof(std::move(least), violation, options.mode != Mode::qp, strict);
    if (!least.infeasibility) return;
  }
  outcome = find_best_point(model, violation, std::move(least), context);
}

/// Where the objective has taken x too far out to show that the model is feasible, a point nearer in must do so.
void Driver::confirm_feasibility(const Model& model, Context& context, Outcome& outcome) {
  if (!may_hide_conflict(model, evaluator_.evaluate(model, outcome.iterate.x, outcome.iterate.u))) return;
  if (!model.has_hard_side()) return;
  const Model violation = violation_problem(model, context.options);
  Outcome least = minimize_violation(violation, std::nullopt, context);
  if (least.infeasibility || least.end == End::stopped)
    outcome = find_best_point(model, violation, std::move(least), context);
  evaluator_.forget();
}

/// The least violation of a part is a lower bound for the whole. If the points that its certificate describes satisfy
/// all the other constraints, that bound is met, and one solve has found the best point. Otherwise that solve shows
/// where the part must grow. Returns whether the outcome ends the solve.
bool Driver::try_parts(const Model& model, const Model& violation, ConflictSite& site, Context& context,
                       Outcome& outcome) {
  const Options& options = context.options;
  const bool wants_any_proof = wanted_depth(options) == Depth::first_proof;
  if (wanted_depth(options) == Depth::least_violation) return false;
  while (site.is_worth_a_try(wants_any_proof)) {
    Outcome least;
    do {
      least = minimize_violation_of_part(violation, site.rows(), context);
    } while (least.end == End::solved && !(wants_any_proof && least.infeasibility) && site.grow(violation, least));
    if (least.end == End::stopped) return outcome = std::move(least), true;
    if (!least.infeasibility || !is_certificate(violation, least.infeasibility->least.u, options)) return false;
    if (wants_any_proof) {
      least.infeasibility->depth = Depth::first_proof;
      return outcome = std::move(least), true;
    }

    Vector& certificate = least.infeasibility->least.u;
    const Model face = least_objective_model(model, violation, certificate);
    if (site.take_conflicts(face, context.monitor)) continue;
    Outcome best;
    walk(Goal::best_point, face, {.spare_violation = spare_violation(violation, certificate, least.iterate.x, options)},
         context, best);
    if (best.end == End::conflict && site.take_failure(best.iterate.u)) continue;
    if (best.end == End::stopped) return outcome = std::move(best), true;
    if (best.end != End::solved) return false;
    trim_rounding(face, best.iterate);
    least.iterate = least_violation_at(best.iterate, face, violation, std::move(certificate));
    if (!Grade(violation, {}, evaluator_, options).accepts(least) ||
        !proves_violation(violation, least.iterate, options))
      return false;
    best.iterate = carried_over(std::move(best.iterate), face, model);
    best.infeasibility = {std::move(least.iterate), false, Depth::least_objective};
    return outcome = std::move(best), true;
  }
  return false;
}

/// From a cold start, and with a driver of its own, since the model has other sizes.
Outcome Driver::solve_linear(Goal goal, const Model& model, Context& context) {
  const WarmStart none;
  Context own{context.options, context.monitor, none, ProblemShape(model)};
  own.shape.is_convex = true;
  Outcome outcome;
  Driver().walk(goal, model, {}, own, outcome);
  return outcome;
}

/// The outcome is in the terms of the whole.
Outcome Driver::minimize_violation_of_part(const Model& violation, const Flags& has_row, Context& context) {
  const Submodel part(violation, has_row, Submodel::Variables::of_the_rows);
  Outcome least;
  if (part.model().n() == 0) return least;
  const ReportsOfSubmodel reports(part, context.monitor);
  least = with_proof(solve_linear(Goal::part, part.model(), context), part.model(), false, context.options);
  least.iterate = part.extend(least.iterate);
  if (least.infeasibility) least.infeasibility->least = part.extend(least.infeasibility->least);
  return least;
}

/// In mode qp the violation problem has hard sides of its own: those that the user made so.
Outcome Driver::minimize_violation(const Model& violation, const std::optional<Iterate>& guess, Context& context) {
  // A certificate does not depend on the objective, so the last solve's may still stand.
  Outcome least{End::solved, guess.value_or(Iterate())};
  const bool stands = guess && max_abs(guess->u) > 0 &&
                      Grade(violation, {}, evaluator_, context.options).accepts(least) &&
                      (evaluator_.is_exact() || !context.warm.solution);
  context.conflict_has_moved = !stands;
  if (!stands) walk(Goal::violation, violation, {.guess = or_null(guess)}, context, least);
  if (least.end == End::conflict) {
    const Model hard = hard_violation_model(violation);
    const std::optional<Iterate> start = as_start(least.iterate, violation, hard);
    Outcome nearest;
    walk(Goal::hard_violation, hard, {.guess = or_null(start)}, context, nearest);
    nearest = with_proof(std::move(nearest), hard, true, context.options);
    if (!has_found_feasible_point(nearest)) return nearest;
    least = resume(Goal::violation, violation, least, *as_start(nearest.iterate, hard, violation), context);
  }
  return with_proof(std::move(least), violation, context.options.mode != Mode::qp, context.options);
}

/// Goes on with a goal whose first attempt left hard sides violated, now that a feasible point is known.
Outcome Driver::resume(Goal goal, const Model& model, const Outcome& attempt, const Iterate& feasible,
                       Context& context) {
  Outcome outcome{End::ray, feasible, attempt.ray};
  const auto has_ray = [&] {
    return outcome.ray.size() > 0 && Grade(model, {}, evaluator_, context.options).accepts(outcome);
  };
  if (has_ray()) return outcome;
  const bool has_diverged = !attempt.is_provisional && attempt.iterate.states.empty();
  if (has_diverged && goal == Goal::optimum && prefers_ray_goal(context.shape, context.options)) {
    outcome.ray = find_ray(model, context);
    if (has_ray()) return outcome;
  }
  walk(goal, model, {.guess = attempt.is_provisional ? nullptr : &feasible, .feasible = &feasible}, context, outcome);
  return outcome;
}

/// The loop would meet the constraints along the way one at a time. The result is empty if it has found none.
Vector Driver::find_ray(const Model& model, Context& context) {
  if (max_abs(model.g) == 0) return {};
  Model cone = worst_ray_model(recession_model(model));
  cone.has_objective = false;
  const Silence silence(context.monitor);  // its points are not the model's
  const Outcome found = solve_linear(Goal::ray, cone, context);
  return found.end == End::solved ? found.iterate.x : Vector();
}

/// Returns `least` as it is, if that is no proof or if no best point is wanted.
Outcome Driver::find_best_point(const Model& model, const Model& violation, Outcome least, Context& context) {
  if (!least.infeasibility || least.infeasibility->is_among_hard_sides ||
      wanted_depth(context.options) != Depth::least_objective)
    return least;
  least.infeasibility->depth = Depth::least_objective;
  if (model.H.is_zero() && max_abs(model.g) == 0) {
    least.iterate.u.setZero();
    return least;
  }
  drop_idle_entries(violation, least.iterate.x, context.options, least.infeasibility->least.u);
  const Model face = least_objective_model(model, violation, least.infeasibility->least.u);
  const std::optional<Iterate> feasible = as_start(least.iterate, violation, face);
  std::optional<Iterate> guess;
  if (context.warm.solution) guess = carried_over(*context.warm.solution, model, face);

  Outcome best;
  walk(Goal::best_point, face,
       {or_null(guess), or_null(feasible),
        spare_violation(violation, least.infeasibility->least.u, least.iterate.x, context.options)},
       context, best);
  if (best.end == End::gave_up) {
    least.infeasibility->depth = Depth::least_violation;
    least.cause = "rounding errors kept the method from the best objective among such points";
    return least;
  }
  if (best.end == End::solved) trim_rounding(face, best.iterate);
  best.iterate =
      best.end == End::solved ? carried_over(std::move(best.iterate), face, model) : std::move(least.iterate);
  best.infeasibility = std::move(least.infeasibility);
  return best;
}

/// Penalties can be so large that q is lost in their rounding errors. They are then usually exact, so the other goals,
/// which keep the two apart, find the working set.
void Driver::try_exact_penalty(const Model& model, Context& context, Outcome& outcome) {
  const auto rho = static_cast<Real>(std::max(fixed_rho(context.options).g, fixed_rho(context.options).b));
  Options as_qp = context.options;
  as_qp.mode = Mode::qp;
  const Model hard = hardened_model(model, rho);
  const WarmStart none;
  Context afresh{as_qp, context.monitor, none, context.shape};
  Outcome exact;
  Driver().pursue_goals(hard, afresh, exact);
  context.monitor.report_through(nullptr);
  if (exact.end == End::stopped)
    outcome = {.end = End::stopped, .iterate = std::move(outcome.iterate), .stop = exact.stop};
  if (exact.end != End::solved) return;
  if (exact.infeasibility) exact.iterate.u += rho * exact.infeasibility->least.u;
  Outcome finished;
  walk(Goal::optimum, model, {.guess = &exact.iterate, .feasible = &exact.iterate}, context, finished);
  if (finished.end != End::gave_up) outcome = std::move(finished);
}

}  // namespace l1qp::L1QP_PRECISION
