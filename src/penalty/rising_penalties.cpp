#include "penalty/rising_penalties.hpp"

#include "penalty/working_set_method.hpp"

namespace l1qp {
namespace {

/// How far rho is put above the multipliers that it has to dominate.
constexpr Real margin = 100;
/// A rise that leaves more than this share of the violation suggests that there is no feasible point.
constexpr Real required_improvement = Real(0.75);
constexpr int max_rises = 5;

/// The rho at which a hard side's weight would equal the given multiplier, for the largest of them.
Real rho_to_match(const Model& model, const Vector& u) {
  const Sides measure = model.finite_measure();
  const Array per_unit = (u.array() > 0).select(measure.lower, measure.upper);
  const Array weight = (u.array() > 0).select(model.weight.lower, model.weight.upper);
  return max_abs((weight == infinity).select(u.array() / per_unit, 0)) / model.cost_scale;
}

/// Multipliers from a guess are the best estimates. Otherwise the gradient stands in for those of the bounds.
ByKind first_rho(const Model& model, const Iterate* guess, const Options& options) {
  const Vector estimates = guess != nullptr ? guess->u : stack(model.gradient(model.origin()), Vector::Zero(model.m()));
  const Real automatic = margin * std::max(rho_to_match(model, estimates), 1 / model.cost_scale);
  return {.g = options.rho_g.value_or(automatic), .b = options.rho_b.value_or(automatic)};
}

Real hard_violation(const Model& model, const Vector& x) {
  const Array excess = model.excess(model.values(x));
  const Array weight = (excess < 0).select(model.weight.lower, model.weight.upper);
  return (weight == infinity).select(excess.abs(), 0).sum();
}

/// Whether a larger rho would stop the fall along a ray.
bool rho_can_bound(const Terms& terms, const Direction& ray) {
  if (ray.curvature < 0) return false;
  for (int term = 0; term < terms.size(); ++term) {
    const Side side = ray.dc[term] > 0 ? Side::upper : Side::lower;
    if (std::abs(ray.dc[term]) > ray.noise() && std::isfinite(terms.limit(term, side)) && terms.is_hard(term, side)) {
      return true;
    }
  }
  return false;
}

Outcome raise_until_feasible(const Model& model, WorkingSetMethod& method, Monitor& monitor) {
  Real last_violation = infinity;
  for (int rises = 0;; ++rises) {
    const Outcome outcome = method.minimize();
    if (method.terms().hard_violations() == 0) return outcome;
    const Iterate iterate = method.iterate();
    if (outcome == Outcome::unbounded) {
      if (!rho_can_bound(method.terms(), method.direction())) return Outcome::violated;
    } else {
      const Real violation = hard_violation(model, iterate.x);
      if (violation > required_improvement * std::exchange(last_violation, violation)) return Outcome::violated;
    }
    if (rises == max_rises) return Outcome::violated;
    const ByKind now = method.terms().rho();
    const Real rho = margin * std::max({now.g, now.b, rho_to_match(model, iterate.u), 1 / model.cost_scale});
    method.set_rho({.g = rho, .b = rho});
    ++monitor.counts.penalty_increases;
  }
}

}  // namespace

Answer solve_by_penalties(const Model& model, bool is_convex, const Iterate* guess, const Options& options,
                          Monitor& monitor) {
  const ScopedTimer timer(monitor.times.working_set);
  WorkingSetMethod method(model, is_convex, options, monitor);
  Answer answer;
  try {
    if (guess != nullptr) {
      method.start_from(*guess, first_rho(model, guess, options));
    } else {
      method.start_cold(first_rho(model, guess, options));
    }
    answer.outcome = raise_until_feasible(model, method, monitor);
    if (answer.outcome == Outcome::unbounded) answer.ray = method.direction().dx();
  } catch (const OutOfBudget& stop) {
    answer.stop = stop.status;
  } catch (const NumericalFailure& failure) {
    answer.cause = failure.what();
  }
  answer.iterate = method.iterate();
  return answer;
}

}  // namespace l1qp
