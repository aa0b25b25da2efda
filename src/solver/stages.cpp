#include "solver/stages.hpp"

#include "interior/interior_start.hpp"
#include "penalty/rising_penalties.hpp"
#include "solver/stage_models.hpp"
#include "two_phase/dense/dense_method.hpp"
#include "two_phase/sparse/sparse_method.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// With so few variables, the working-set method alone needs less work than the interior steps.
constexpr int most_variables_for_cold_start = 60;
/// Without convexity the interior steps are some ten times as many. They pay only on a large problem whose factors are
/// small beside the n (n + m) operations, or so, of a cold start.
constexpr int most_nonconvex_variables_for_cold_start = 2000;
constexpr std::int64_t cold_operations_per_factor_entry = 500;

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

Answer unbounded_from(const Iterate& feasible, const Vector& ray) {
  Answer answer;
  answer.outcome = Outcome::unbounded;
  answer.iterate = feasible;
  answer.ray = ray;
  return answer;
}

}  // namespace

Finding::Depth wanted_depth(const Options& options) {
  const auto& [mode, objective, weight] = options.elastic;
  if (!mode && !objective && !weight) return Finding::Depth::least_objective;
  return mode != 0 && objective == 2 ? Finding::Depth::least_violation : Finding::Depth::first_proof;
}

Preconditioning& MethodMemory::preconditioning(const Model& stage, const Options& options) {
  std::optional<Preconditioning>& kept = stage.has_objective ? with_objective_ : without_objective_;
  return kept ? *kept : kept.emplace(A_, options);
}

Finding Stages::solve(const Model& model, const WarmStart& warm) {
  const bool weighs_all_sides = options_.mode == Mode::qp;
  const bool crashes = options_.start > Start::given || (warm.is_point_alone && options_.method != Method::penalty);
  if (!crashes || !warm.solution) return satisfy_hard_sides(model, warm, weighs_all_sides);
  const Iterate point{.x = warm.solution->x, .u = {}, .states = {}};
  return satisfy_hard_sides(model, {.solution = point, .least_violation = std::nullopt}, weighs_all_sides);
}

/// In mode qp the violation is weighed over all sides, subject to those that the user made hard. That is itself a
/// model with hard sides, so this calls itself once.
Finding Stages::satisfy_hard_sides(const Model& model, const WarmStart& warm, bool weighs_all_sides) {
  Finding finding;
  if (!warm.least_violation) {
    finding.answer = start_and_solve(model, warm.solution);
    if (finding.answer.outcome != Outcome::violated) return finding;
    if (std::optional<Finding> proof = first_proof(model, finding.answer)) return std::move(*proof);
  }
  const bool deserves_interior_start = std::exchange(gave_up_early_, false);
  const std::optional<Vector> ray = std::exchange(ray_, std::nullopt);

  const Model violation = weighs_all_sides ? least_violation_model(model) : hard_violation_model(model);
  WarmStart start{.solution = warm.least_violation, .least_violation = std::nullopt};
  if (!finding.answer.iterate.states.empty()) start.solution = as_start(finding.answer.iterate, model, violation);
  if (weighs_all_sides) {
    finding = satisfy_hard_sides(violation, start, false);
  } else {
    finding.answer = start_and_solve(violation, start.solution);
  }
  if (finding.certificate || finding.answer.outcome != Outcome::minimizer) return finding;

  const Iterate least = finding.answer.iterate;
  if (proves_violation(violation, least, options_)) {
    finding.certificate = certificate_of(violation, least, options_);
    finding.least_violation = least;
    finding.is_hard_conflict = !weighs_all_sides;
    return finding;
  }
  const Model feasible = admitting(model, least.x);
  const Iterate from_feasible = as_start(least, violation, feasible);
  if (ray) {
    finding.answer = unbounded_from(from_feasible, *ray);
  } else if (deserves_interior_start) {
    finding.answer = solve_from(feasible, std::nullopt, from_feasible);
  } else {
    finding.answer = run_method(feasible, &from_feasible);
  }
  finding.answer.iterate = carried_over(std::move(finding.answer.iterate), feasible, model);
  return finding;
}

/// The multipliers that end a feasibility phase are a certificate. The penalty method has no such phase, so its first
/// proof is the least violation.
std::optional<Finding> Stages::first_proof(const Model& model, const Answer& answer) const {
  const bool has_phases = options_.method != Method::penalty && !answer.iterate.states.empty();
  if (!has_phases || !model.has_objective || wanted_depth(options_) != Finding::Depth::first_proof) return std::nullopt;
  if (!proves_violation(model, answer.iterate, options_)) return std::nullopt;
  Finding proof{answer, answer.iterate.u, answer.iterate, options_.mode != Mode::qp, Finding::Depth::first_proof};
  proof.answer.outcome = Outcome::minimizer;
  return proof;
}

Finding Stages::find_least_objective(const Model& model, Finding conflict, const WarmStart& warm) {
  conflict.depth = Finding::Depth::least_objective;
  const Iterate& least = *conflict.least_violation;
  if (model.H.is_zero() && max_abs(model.g) == 0) {
    conflict.answer.iterate.u.setZero();
    return conflict;
  }
  const Model violation = least_violation_model(model);
  const Model face = admitting(least_objective_model(model, violation, *conflict.certificate), least.x);
  const Iterate start = as_start(least, violation, face);
  std::optional<Iterate> earlier;
  if (warm.solution) earlier = carried_over(*warm.solution, model, face);
  conflict.answer = solve_from(face, earlier, start);

  if (conflict.answer.outcome == Outcome::minimizer || conflict.answer.outcome == Outcome::dead_point) {
    conflict.answer.iterate = carried_over(std::move(conflict.answer.iterate), face, model);
  } else {
    conflict.answer.iterate = least;
  }
  return conflict;
}

bool Stages::starts_inside(const Model& model) const {
  if (options_.start != Start::automatic) return options_.start == Start::interior && model.n() > 0;
  if (options_.method != Method::penalty || has_only_hard_equalities(model)) return false;
  if (is_convex(model)) return model.n() > most_variables_for_cold_start;
  return model.n() > most_nonconvex_variables_for_cold_start && model.H.is_explicit();
}

Answer Stages::start_and_solve(const Model& model, const std::optional<Iterate>& warm, const Iterate* feasible) {
  if (warm) return run_method(model, &*warm);
  if (!starts_inside(model)) return run_method(model, feasible);

  InteriorSettings settings{.is_convex = is_convex(model), .is_known_feasible = feasible != nullptr};
  if (options_.start == Start::automatic) {
    const std::int64_t worthwhile = std::int64_t{model.n()} * model.terms() / cold_operations_per_factor_entry;
    settings.max_factor_entries = std::min(options_.max_factor_entries, settings.is_convex ? no_limit : worthwhile);
  }
  Proposal proposal = predict_working_set(model, settings, monitor_);
  if (proposal.quality == Proposal::Quality::converged) return run_method(model, &proposal.iterate);

  Answer answer;
  answer.iterate = std::move(proposal.iterate);
  answer.iterate.states.clear();
  answer.stop = proposal.stop;
  if (proposal.quality == Proposal::Quality::stopped) return answer;
  if (options_.method != Method::penalty) proposal.ray.reset();  // a two-phase method finds its own
  if (proposal.quality == Proposal::Quality::too_large || feasible != nullptr || !has_hard_side(model, model.weight)) {
    if (!proposal.ray) return run_method(model, feasible);
    const Iterate origin{.x = model.origin(), .u = Vector::Zero(model.terms()), .states = {}};
    return unbounded_from(feasible != nullptr ? *feasible : origin, *proposal.ray);
  }
  ray_ = std::move(proposal.ray);
  gave_up_early_ = proposal.quality == Proposal::Quality::suspect;
  answer.outcome = Outcome::violated;
  return answer;
}

/// The interior start may lead away from the feasible point; the working-set method cannot.
Answer Stages::solve_from(const Model& model, const std::optional<Iterate>& warm, const Iterate& feasible) {
  Answer answer = start_and_solve(model, warm, &feasible);
  return answer.outcome == Outcome::violated ? run_method(model, &feasible) : answer;
}

Answer Stages::run_method(const Model& model, const Iterate* guess) {
  const Iterate origin = guess != nullptr ? Iterate() : Iterate{.x = model.origin(), .u = {}, .states = {}};
  const Iterate& start = guess != nullptr ? *guess : origin;
  if (options_.method == Method::two_phase_dense)
    return solve_by_dense_two_phase(model, is_convex(model), start, options_, monitor_);
  if (options_.method == Method::two_phase_sparse)
    return solve_by_sparse_two_phase(model, is_convex(model), start, options_, monitor_);
  return solve_by_penalties(model, is_convex(model), start, memory_.preconditioning(model, options_), options_,
                            monitor_);
}

}  // namespace l1qp::L1QP_PRECISION
