#include "check/grade.hpp"

#include <fmt/core.h>

#include "check/goal_models.hpp"
#include "model/ray.hpp"
#include "model/term_rules.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// The share of the tolerance within which a solution is accepted. The rest is for what the later goals add, and for
/// another program's way of summing. A miss of a constraint needs none, since its tolerance is that of the data.
constexpr double accepted_share = 0.25;
/// Interior steps that miss rough rows by no more tolerances than this have shown that regularised steps can meet them.
constexpr double close_miss = 100;

}  // namespace

Residuals Grade::errors(const Iterate& point) const {
  const Evaluation& at_x = evaluator_.evaluate(model_, point.x, point.u);
  Residuals errors = evaluator_.error_ratios(accuracy_);
  if (outset_.spare_violation < l1qp::infinity) {
    const ByKind violation = model_.violation(at_x.values);
    errors.primal = std::max(errors.primal, (violation.g + violation.b) / outset_.spare_violation);
  }
  return errors;
}

bool Grade::accepts(const Outcome& outcome) const {
  const Iterate& point = outcome.iterate;
  const Residuals found = errors(point);
  if (!(found.primal <= 1)) return false;
  if (outcome.end == End::ray)
    return examine_ray(model_, model_.weight, point.x, outcome.ray, accuracy_).residual <= accuracy_.optimality;
  const bool is_solution = std::max(found.dual, found.complementarity) <= accepted_share;
  if (model_.has_objective) return is_solution;
  // A violation problem has done its work once it has a feasible point. Otherwise its multipliers must be a proof.
  return own::is_feasible(model_, point.x, options_) ||
         (is_solution && (!proves_violation(model_, point, options_) || is_certificate(model_, point.u, options_)));
}

bool Grade::recognises(const Outcome& start) const {
  const Iterate& point = start.iterate;
  if (point.states.empty() || std::ranges::count_if(point.states, is_on_limit) > model_.n()) return false;
  // Within the tolerance is not enough: a user who has moved a figure by less still expects x to follow.
  if (!accepts(start) || !evaluator_.is_exact()) return false;
  const Vector& values = evaluator_.evaluation().values;
  const Vector& magnitude = evaluator_.evaluation().magnitude;
  for (int term = 0; term < model_.terms(); ++term) {
    const State state = point.states[term];
    const Real miss = is_on_limit(state) ? values[term] - model_.limit[side_of(state)][term]
                                         : values[term] - value_interval(model_.limit, term, state).clamp(values[term]);
    const bool fits = !is_on_limit(state) || state == state_on(model_.limit, term, side_of(state));
    if (!fits || !(std::abs(miss) <= noise::update * (magnitude[term] + model_.units().term[term]))) return false;
  }
  return true;
}

bool Grade::is_too_far(const Iterate& point) const {
  return hides_slopes(model_, point.x) ||
         miss_from_afar(model_, evaluator_.evaluate(model_, point.x, point.u), accuracy_) > 1;
}

std::string Grade::fault(const Outcome& outcome) const {
  const Residuals found = errors(outcome.iterate);
  if (found.primal <= 1 && outcome.end == End::ray) return "the direction is no ray";
  if (found.primal <= 1 && std::max(found.dual, found.complementarity) <= accepted_share)
    return "the multipliers are no certificate";
  return fmt::format("in tolerances, the errors are {:.2g} (primal), {:.2g} (dual) and {:.2g} (complementarity)",
                     found.primal, found.dual, found.complementarity);
}

void Grade::keep(const Outcome& outcome, bool is_suspect) {
  keep(outcome.iterate);
  if (outcome.is_rough) has_come_close_ = errors(outcome.iterate).primal <= close_miss;
  if (outcome.end != End::solved) return;
  const double error = std::max(errors(outcome.iterate).worst(), is_suspect ? 1.0 : 0.0);
  if (!(error <= passing_error_)) return;
  passing_error_ = error;
  passing_ = outcome;
}

bool Grade::is_feasible() const {
  const auto is_within = [&](const Iterate& point) { return own::is_feasible(model_, point.x, options_); };
  return was_feasible() || passing_ || has_come_close_ || is_within(model_.first_iterate()) ||
         std::ranges::any_of(points_, is_within);
}

void Grade::take_best(Outcome& outcome) {
  if (passing_) {
    outcome = std::move(*passing_);
    return;
  }
  if (outcome.end == End::stopped) return;
  const auto worst = [&](const Iterate& point) { return errors(point).worst(); };
  outcome = {.iterate = points_.empty() ? model_.first_iterate() : *std::ranges::min_element(points_, {}, worst),
             .cause = std::move(outcome.cause)};
  has_come_close_ = false;  // the regularised steps have had their chance
  if (is_feasible()) return;
  // Whether there is anything to find is for the violation problem to say.
  outcome.end = End::conflict;
  outcome.is_provisional = true;
  outcome.iterate.states.clear();
}

bool has_chased_rounding(const Model& scaled, const Iterate& point) {
  if (scaled.exact().limits) return false;
  Real largest_hard = 0;
  for (int term = 0; term < scaled.terms(); ++term) {
    if (scaled.weight.pressed(term, point.u[term]) == infinity)
      largest_hard = std::max(largest_hard, std::abs(point.u[term]));
  }
  // The cost is scaled to about 1, and multipliers of that size do no harm even where they cancel.
  if (!scaled.has_objective || !(largest_hard * noise::estimate > 1)) return false;
  // Nor do any, if rounding the rows would move the objective by little more than rounding its own terms would.
  constexpr Real harmless_leverage = 100;
  const Real in_rows = point.u.cwiseAbs().dot(scaled.magnitude(point.x));
  const Real in_objective = point.x.cwiseAbs().dot(scaled.g.cwiseAbs() + scaled.H.absolute_product(point.x));
  return in_rows > harmless_leverage * in_objective && independence(scaled, point.u) < rounded_dependence;
}

}  // namespace l1qp::L1QP_PRECISION
