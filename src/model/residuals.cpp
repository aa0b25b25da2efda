#include "model/residuals.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Curvature along a ray below this, relative to |d|'|H||d|, counts as none.
constexpr Real flat_curvature = digits(10);

Vector clipped(const Model& model, const Sides& weight, Vector u) {
  clip(model, weight, u);
  return u;
}

/// The limit that a multiplier of this sign presses on.
Real pressed_limit(const Model& model, int term, Real multiplier) {
  return multiplier == 0 ? 0 : model.limit.pressed(term, multiplier);
}

/// The excess of a term, relative to 1 + reach; zero unless its side is hard.
Real hard_excess(const Model& model, int term, Real excess, Real reach) {
  return excess == 0 || model.weight.pressed(term, -excess) < infinity ? 0 : std::abs(excess) / (1 + reach);
}

Real penalty(const Model& model, int term, Real excess) {
  const Real weight = model.weight.pressed(term, -excess);
  return weight < infinity ? weight * std::abs(excess) : 0;
}

}  // namespace

Real primal_residual(const Model& model, const Vector& values, const Vector& reach, Real reach_share) {
  Real worst = 0;
  for (int term = 0; term < model.terms(); ++term) {
    worst = std::max(worst, hard_excess(model, term, model.excess(term, values[term]), reach_share * reach[term]));
  }
  return worst;
}

Real primal_residual(const Model& model, const Vector& x) {
  return primal_residual(model, model.values(x), model.reach(x), 1);
}

Residuals optimality_residuals(const Model& model, const Vector& x, const Evaluation& at_x) {
  const auto& [multipliers, values, reach, imbalance, size, objective] = at_x;
  Real primal = 0;
  Real gap = 0;
  Real merit_size = 1 + std::abs(objective);
  for (int term = 0; term < model.terms(); ++term) {
    const Real multiplier = multipliers[term];
    if (multiplier == 0 && values[term] >= model.limit.lower[term] && values[term] <= model.limit.upper[term]) continue;
    const Real excess = model.excess(term, values[term]);
    const Real cost = penalty(model, term, excess);
    const Real slack = std::abs(multiplier * (values[term] - pressed_limit(model, term, multiplier)) + cost);
    const Real rounding = 4 * epsilon * reach[term] * std::abs(multiplier);
    primal = std::max(primal, hard_excess(model, term, excess, reach[term]));
    gap += std::max(slack - rounding, Real(0));
    merit_size += cost;
  }
  // Far enough along a ray, any slope is small beside |H||x|. What the imbalance is worth in the objective is not.
  const Real worth_size =
      merit_size + std::abs(model.f) + model.g.cwiseAbs().dot(x.cwiseAbs()) + multipliers.cwiseAbs().dot(reach);
  const Real rounding = std::min(4 * epsilon * size.dot(x.cwiseAbs()) / worth_size, digits(3));
  const Real worth = std::abs(imbalance.dot(x)) / worth_size - rounding;
  return {.primal = primal,
          .dual = std::max(max_abs(imbalance.array() / (1 + size.array())), worth),
          .complementarity = gap / merit_size};
}

Residuals optimality_residuals(const Model& model, const Vector& x, const Vector& u, const Vector& u_error) {
  Evaluation at_x(model, x, u);
  if (u_error.size() > 0) {
    const Vector excused = model.absolute_combination(u_error);
    at_x.imbalance -= at_x.imbalance.cwiseMin(excused).cwiseMax(-excused);
  }
  return optimality_residuals(model, x, at_x);
}

Real ray_residual(const Model& model, const Vector& x, const Vector& d) {
  if (!(max_abs(d) > 0)) return infinity;
  const Vector direction = d / max_abs(d);
  const Vector change = model.values(direction);
  const Vector leaving = (model.limit.lower.array() > -infinity).select(change.cwiseMin(0), 0) +
                         (model.limit.upper.array() < infinity).select(change.cwiseMax(0), 0);

  Real slope = model.gradient(x).dot(direction);
  for (int term = 0; term < model.terms(); ++term) slope += penalty(model, term, leaving[term]);
  const Vector curved = model.H * direction;
  const Real curvature = direction.dot(curved);
  // The entries of d that should be zero are noise. That shows in second order, and where Hd is not zero, in first.
  const Real noise = flat_curvature * (direction.cwiseAbs().dot(model.H.absolute_product(direction)) +
                                       flat_curvature * model.H.largest() + digits(3) * curved.lpNorm<1>());
  const bool falls = curvature < -noise || (curvature <= noise && slope < 0);
  if (!falls) return infinity;
  const Vector reach = model.reach(direction);
  Real worst = 0;
  for (int term = 0; term < model.terms(); ++term)
    worst = std::max(worst, hard_excess(model, term, leaving[term], reach[term]));
  return worst;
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
