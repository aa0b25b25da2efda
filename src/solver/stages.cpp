#include "solver/stages.hpp"

#include "interior/interior_start.hpp"
#include "penalty/rising_penalties.hpp"
#include "solver/stage_models.hpp"

namespace l1qp {
namespace {

/// With so few variables, the working-set method alone needs less work than the interior steps.
constexpr int most_variables_for_cold_start = 60;

bool has_hard_side(const Model& model, const Sides& weight) {
  return ((weight.lower.array() == infinity && model.limit.lower.array() > -infinity) ||
          (weight.upper.array() == infinity && model.limit.upper.array() < infinity))
      .any();
}

/// The working set is then known, and there is nothing to predict.
bool has_only_hard_equalities(const Model& model) {
  const auto lower = model.limit.lower.array();
  const auto upper = model.limit.upper.array();
  const auto is_hard = model.weight.lower.array() == infinity && model.weight.upper.array() == infinity;
  return ((lower == upper && is_hard) || (lower == -infinity && upper == infinity)).all();
}

/// One objective's multipliers say nothing of another's, nor does its lack of curvature.
Iterate as_start(const Iterate& solution, const Model& from, const Model& to) {
  Iterate start = carried_over(solution, from, to);
  start.u.setZero();
  const Vector excess = to.excess(to.values(start.x));
  for (int term = 0; term < to.terms(); ++term) {
    if (is_on_limit(start.states[term])) continue;
    start.states[term] = excess[term] < 0 ? State::below : excess[term] > 0 ? State::above : State::between;
  }
  return start;
}

}  // namespace

Finding Stages::solve(const Model& model, const Iterate* warm_start) {
  Finding finding = satisfy_hard_sides(model, warm_start);
  if (!finding.certificate) return finding;
  finding.is_hard_conflict = options_.mode != Mode::qp;
  if (finding.is_hard_conflict || !has_hard_side(model, model.measure)) return finding;

  // That violation problem let the user's hard sides give way, so it is not the one that counts.
  const Model violation = least_violation_model(model);
  Finding least = satisfy_hard_sides(violation, nullptr);
  least.is_hard_conflict = least.certificate.has_value();
  if (!least.certificate && least.answer.outcome == Outcome::minimizer)
    least.certificate = certificate_of(violation, least.answer.iterate);
  return least;
}

Finding Stages::satisfy_hard_sides(const Model& model, const Iterate* warm_start) {
  const Answer first = start_and_solve(model, warm_start, nullptr);
  if (first.outcome != Outcome::violated) return {.answer = first, .certificate = std::nullopt};

  const Model violation = hard_violation_model(model);
  const bool has_working_set = !first.iterate.states.empty();
  const Iterate start = has_working_set ? as_start(first.iterate, model, violation) : Iterate{};
  const Answer least = start_and_solve(violation, has_working_set ? &start : nullptr, nullptr);
  if (least.outcome == Outcome::stopped) return {.answer = least, .certificate = std::nullopt};
  if (proves_violation(violation, least.iterate))
    return {.answer = least, .certificate = certificate_of(violation, least.iterate)};

  const Model feasible = admitting(model, least.iterate.x);
  const Iterate from_feasible = as_start(least.iterate, violation, feasible);
  Answer last = run_method(feasible, &from_feasible);
  last.iterate = carried_over(std::move(last.iterate), feasible, model);
  return {.answer = std::move(last), .certificate = std::nullopt};
}

Finding Stages::find_least_objective(const Model& model, Finding conflict) {
  const Iterate least = conflict.answer.iterate;
  const Model violation = least_violation_model(model);
  const Model face = admitting(least_objective_model(model, violation, *conflict.certificate), least.x);
  const Iterate start = as_start(least, violation, face);
  conflict.answer = start_and_solve(face, nullptr, &start);
  if (conflict.answer.outcome == Outcome::violated) conflict.answer = run_method(face, &start);

  if (conflict.answer.outcome == Outcome::minimizer || conflict.answer.outcome == Outcome::dead_point) {
    conflict.answer.iterate = carried_over(std::move(conflict.answer.iterate), face, model);
  } else {
    conflict.answer.iterate = least;
  }
  return conflict;
}

bool Stages::starts_inside(const Model& model) const {
  if (options_.start != Start::automatic) return options_.start == Start::interior && model.n() > 0;
  return model.n() > most_variables_for_cold_start && !has_only_hard_equalities(model) &&
         (is_convex_ || !model.has_objective);
}

/// `fallback` is a start to use only where there would otherwise be a cold one.
Answer Stages::start_and_solve(const Model& model, const Iterate* warm_start, const Iterate* fallback) {
  if (warm_start != nullptr) return run_method(model, warm_start);
  if (!starts_inside(model)) return run_method(model, fallback);

  const std::int64_t max_entries =
      options_.start == Start::automatic ? options_.max_factor_entries : std::numeric_limits<std::int64_t>::max();
  Proposal proposal = predict_working_set(model, is_convex_ || !model.has_objective, max_entries, monitor_);
  if (proposal.quality == Proposal::Quality::converged) return run_method(model, &proposal.iterate);

  Answer answer;
  answer.iterate = std::move(proposal.iterate);
  answer.iterate.states.clear();
  answer.stop = proposal.stop;
  if (proposal.quality == Proposal::Quality::stopped) return answer;
  if (proposal.quality == Proposal::Quality::too_large || !has_hard_side(model, model.weight))
    return run_method(model, fallback);
  answer.outcome = Outcome::violated;
  return answer;
}

Answer Stages::run_method(const Model& model, const Iterate* guess) {
  return solve_by_penalties(model, is_convex_ || !model.has_objective, guess, options_, monitor_);
}

}  // namespace l1qp
