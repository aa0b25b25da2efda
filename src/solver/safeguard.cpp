#include "solver/safeguard.hpp"

#include "model/ray.hpp"
#include "model/residuals.hpp"
#include "recovery/proximal_method.hpp"
#include "solver/phase_models.hpp"

namespace l1qp::L1QP_PRECISION {

Outcome Safeguard::secure(Outcome outcome, const std::optional<Iterate>& start,
                          const std::optional<Iterate>& feasible) {
  Outcome restored = presolve_.restore(outcome);
  const bool is_stopped = outcome.termination == Termination::stopped;
  const bool knows_feasible = feasible || !model_.has_hard_side();
  if (is_stopped ? outcome.stop != Status::numerical_failure : outcome.leaves_violation() && !knows_feasible)
    return restored;
  const bool stands = is_sound(restored);
  if (stands && !(outcome.termination == Termination::minimizer && has_chased_rounding(outcome.iterate)))
    return restored;

  std::vector<const Iterate*> points{&outcome.iterate};
  if (start) points.push_back(&*start);
  if (feasible) points.push_back(&*feasible);
  const auto is_within = [&](const Iterate* point) {
    return is_feasible(model_, presolve_.restore(*point).x, options_);
  };
  const auto undecided = [&] {
    Outcome open{Termination::seems_infeasible, presolve_.restore(best_start(points))};
    open.iterate.states.clear();
    return open;
  };
  // Whether there is anything to recover is for the violation problem to say, unless interior steps came close.
  constexpr double close_miss = 100;
  const bool is_in_doubt = !knows_feasible && !stands && std::ranges::none_of(points, is_within);
  if (is_in_doubt && !(outcome.iterate.is_interior && grade(outcome.iterate).primal <= close_miss)) return undecided();

  Model model = presolve_.model();
  if (!model.H.is_explicit()) {
    if (std::pow(model.n(), 2) > static_cast<double>(options_.max_factor_entries) / 10) return restored;
    model.H = model.H.formed();
  }
  Outcome recovered = recover(
      model, is_convex_, best_start(points), [&](const Iterate& point) { return grade(point); }, options_, monitor_);
  const bool has_failed = recovered.termination == Termination::stopped;
  const auto was_better = [&] {
    return recovered.stop == Status::numerical_failure && outcome.satisfies_hard_sides() &&
           grade(outcome.iterate).worst() < grade(recovered.iterate).worst();
  };
  if (has_failed && stands) return restored;
  if (has_failed && is_in_doubt && recovered.stop == Status::numerical_failure) return undecided();
  if (has_failed && was_better()) {
    // The check may yet pass it, since it asks for no margin.
    if (grade(outcome.iterate).worst() <= 1) return restored;
    recovered.iterate = std::move(outcome.iterate);
  }
  return presolve_.restore(std::move(recovered));
}

Residuals Safeguard::errors_at(const Iterate& point) const {
  const Evaluation at_x(model_, point.x, point.u);
  Residuals errors = error_ratios(model_, point.x, at_x, accuracy_);
  if (spare_violation_ < l1qp::infinity) {
    const ByKind violation = model_.violation(at_x.values);
    errors.primal = std::max(errors.primal, (violation.g + violation.b) / spare_violation_);
  }
  return errors;
}

bool Safeguard::is_sound(const Outcome& restored) const {
  constexpr double margin = 0.25;
  if (!restored.satisfies_hard_sides()) return false;
  const ScopedTimer timer(monitor_, &Times::check);
  const Iterate& point = restored.iterate;
  const Residuals errors = errors_at(point);
  if (!(errors.primal <= 1)) return false;
  if (restored.termination != Termination::unbounded) {
    // A violation problem has done its work once it has a feasible point.
    return std::max(errors.dual, errors.complementarity) <= margin ||
           (!model_.has_objective && is_feasible(model_, point.x, options_));
  }
  return ray_residual(model_, model_.weight, point.x, restored.ray) <= accuracy_.optimality;
}

bool Safeguard::has_chased_rounding(const Iterate& presolved) const {
  const Model& model = presolve_.model();
  Real largest_hard = 0;
  for (int term = 0; term < model.terms(); ++term) {
    if (model.weight.pressed(term, presolved.u[term]) == infinity)
      largest_hard = std::max(largest_hard, std::abs(presolved.u[term]));
  }
  // The cost is scaled to about 1, and multipliers of that size do no harm even where they cancel.
  return model.has_objective && largest_hard * noise::estimate > 1 &&
         independence(model, presolved.u) < rounded_dependence;
}

/// Multipliers that only cancel one another would spoil the next steps too.
Iterate Safeguard::best_start(const std::vector<const Iterate*>& points) const {
  Iterate best = presolve_.model().first_iterate();
  // A step finds the multipliers of a good point far sooner than the reverse.
  const auto error_of = [&](const Iterate& point) {
    const Residuals errors = grade(point);
    return errors.worst() + errors.primal / noise::estimate;
  };
  double least = error_of(best);
  for (const Iterate* point : points) {
    Iterate candidate = *point;
    if (has_chased_rounding(candidate)) candidate.u.setZero();
    const double error = error_of(candidate);
    if (!(error < least)) continue;
    least = error;
    best = std::move(candidate);
  }
  return best;
}

}  // namespace l1qp::L1QP_PRECISION
