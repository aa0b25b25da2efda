#include "model/residuals.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Storing x and u costs one rounding of each term of Hx + g - C'u, and finding them a few more.
constexpr Real roundings = 8;

Vector clipped(const Model& model, const Sides& weight, Vector u) {
  clip(model, weight, u);
  return u;
}

/// The limit that a multiplier of this sign presses on.
Real pressed_limit(const Model& model, int term, Real multiplier) {
  return multiplier == 0 ? 0 : model.limit.pressed(term, multiplier);
}

/// The excess of a term, relative to 1 + magnitude; zero unless its side is hard.
Real hard_excess(const Model& model, int term, Real excess, Real magnitude) {
  return excess == 0 || model.weight.pressed(term, -excess) < infinity ? 0 : std::abs(excess) / (1 + magnitude);
}

Real penalty(const Model& model, int term, Real excess) {
  const Real weight = model.weight.pressed(term, -excess);
  return weight < infinity ? weight * std::abs(excess) : 0;
}

}  // namespace

Real primal_residual(const Model& model, const Vector& x) {
  const Vector excess = model.excess(model.values(x));
  const Vector magnitude = model.magnitude(x);
  Real worst = 0;
  for (int term = 0; term < model.terms(); ++term)
    worst = std::max(worst, hard_excess(model, term, excess[term], magnitude[term]));
  return worst;
}

Real violation_ratio(const Model& model, const Evaluation& at_x, const Accuracy& accuracy) {
  Real worst = 0;
  for (int term = 0; term < model.terms(); ++term) {
    const Real excess = hard_excess(model, term, model.excess(term, at_x.values[term]), 0);
    if (excess == 0) continue;
    const Real total = term >= model.n() && model.is_equality(term) ? model.limit.lower[term] : 0;
    worst = std::max(worst, excess / accuracy.allowed_miss(total, at_x.magnitude[term]));
  }
  return worst;
}

Real independence(const Model& model, const Vector& u) {
  const Real largest = max_abs(u.cwiseProduct(model.term_sizes()));
  return largest > 0 ? model.combination(u).lpNorm<1>() / largest : 1;
}

Residuals optimality_residuals(const Model& model, const Vector& x, const Evaluation& at_x, bool accepts_misses) {
  const auto& [multipliers, values, magnitude, imbalance, dual_magnitude, dual_size, objective] = at_x;
  Real primal = 0;
  Real gap = 0;
  Real merit_size = 1 + std::abs(objective);
  for (int term = 0; term < model.terms(); ++term) {
    const Real multiplier = multipliers[term];
    if (multiplier == 0 && values[term] >= model.limit.lower[term] && values[term] <= model.limit.upper[term]) continue;
    const Real excess = model.excess(term, values[term]);
    const Real cost = penalty(model, term, excess);
    const Real accepted = accepts_misses && model.weight.pressed(term, -excess) == infinity ? excess : 0;
    const Real slack = std::abs(multiplier * (values[term] - accepted - pressed_limit(model, term, multiplier)) + cost);
    Real rounding = 4 * epsilon * magnitude[term] * std::abs(multiplier);
    // A row with huge terms is violated by their rounding, which can rival a small least violation.
    if (!model.has_objective && std::abs(excess) <= noise::sum * magnitude[term]) rounding += 2 * cost;
    primal = std::max(primal, hard_excess(model, term, excess, magnitude[term]));
    gap += std::max(slack - rounding, Real(0));
    merit_size += cost;
  }
  // The tolerance is on what is left after cancellation; the terms themselves excuse only their rounding. A slope that
  // passes may still be worth much: for a convex q, `gain` bounds its fall while each x_j moves by its own size.
  Real slope = 0;
  Real gain = 0;
  for (int j = 0; j < model.n(); ++j) {
    const Real beyond = std::abs(imbalance[j]) - roundings * epsilon * dual_magnitude[j];
    if (!(beyond > 0)) continue;
    const Side ahead = imbalance[j] > 0 ? Side::lower : Side::upper;
    const Real room = model.weight[ahead][j] < infinity ? infinity : std::abs(model.limit[ahead][j] - x[j]);
    slope = std::max(slope, beyond / (1 + dual_size[j]));
    gain += beyond * std::min(room, std::abs(x[j]));
  }
  // Far enough along a ray, any slope is lost in the rounding of Hx. What it is worth in the objective is not.
  const Real objective_size = merit_size + std::abs(model.f) + multipliers.cwiseAbs().dot(magnitude);
  const Real linear_size = model.g.cwiseAbs().dot(x.cwiseAbs());
  const Real at_stake = std::abs(imbalance.dot(x));
  const Real rounding =
      std::min(4 * epsilon * dual_magnitude.dot(x.cwiseAbs()), 10 * noise::estimate * (objective_size + linear_size));
  // Nor can rounding excuse a good part of the objective itself, however much the terms of g'x cancel.
  const Real excused = std::min(rounding, objective_size / 10);
  const Real worth = (at_stake - excused) / (objective_size + linear_size);
  return {.primal = primal, .dual = std::max({slope, gain / merit_size, worth}), .complementarity = gap / merit_size};
}

Residuals optimality_residuals(const Model& model, const Vector& x, const Vector& u, const Vector& u_error) {
  Evaluation at_x(model, x, u);
  if (u_error.size() > 0) {
    const Vector excused = model.absolute_combination(u_error);
    at_x.imbalance -= at_x.imbalance.cwiseMin(excused).cwiseMax(-excused);
  }
  return optimality_residuals(model, x, at_x);
}

Farkas weigh_certificate(const Model& model, const Sides& weight, const Vector& u) {
  const Vector multipliers = clipped(model, weight, u);
  Farkas farkas;
  for (int term = 0; term < model.terms(); ++term) {
    const Real share = multipliers[term] * pressed_limit(model, term, multipliers[term]);
    farkas.gap += share;
    farkas.noise += epsilon * std::abs(share);
  }
  const Array size = model.absolute_combination(multipliers);
  farkas.residual =
      farkas.gap > 0 ? max_abs(model.combination(multipliers).array() / (max_abs(multipliers) + size)) : infinity;
  return farkas;
}

}  // namespace l1qp::L1QP_PRECISION
