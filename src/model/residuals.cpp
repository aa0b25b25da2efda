#include "model/residuals.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Curvature along a ray below this, relative to |d|'|H||d|, counts as none.
constexpr Real flat_curvature = digits(10);

Vector clipped(const Model& model, const Sides& weight, const Vector& u) {
  const Vector most = (model.limit.lower.array() > -infinity).select(weight.lower, 0);
  const Vector least = (model.limit.upper.array() < infinity).select(-weight.upper, 0);
  return u.cwiseMin(most).cwiseMax(least);
}

/// The limit that a multiplier of this sign presses on.
Real pressed_limit(const Model& model, int term, Real multiplier) {
  return multiplier == 0 ? 0 : model.limit.pressed(term, multiplier);
}

/// The largest excess on a hard side, relative to 1 + reach.
Real hard_excess(const Model& model, const Vector& excess, const Vector& reach) {
  Real worst = 0;
  for (int term = 0; term < model.terms(); ++term) {
    if (model.weight.pressed(term, -excess[term]) < infinity) continue;
    worst = std::max(worst, std::abs(excess[term]) / (1 + reach[term]));
  }
  return worst;
}

Real penalty(const Model& model, int term, Real excess) {
  const Real weight = model.weight.pressed(term, -excess);
  return weight < infinity ? weight * std::abs(excess) : 0;
}

}  // namespace

Real primal_residual(const Model& model, const Vector& x, Real reach_share) {
  return hard_excess(model, model.excess(model.values(x)), reach_share * model.reach(x));
}

Residuals optimality_residuals(const Model& model, const Vector& x, const Vector& u, const Vector& u_error) {
  const Vector multipliers = clipped(model, model.weight, u);
  const Vector values = model.values(x);
  const Vector reach = model.reach(x);
  const Vector excess = model.excess(values);
  const Vector gradient = model.gradient(x);

  Real gap = 0;
  Real merit_size = 1 + std::abs((gradient + model.g).dot(x) / 2 + model.f);
  for (int term = 0; term < model.terms(); ++term) {
    const Real multiplier = multipliers[term];
    const Real cost = penalty(model, term, excess[term]);
    const Real slack = std::abs(multiplier * (values[term] - pressed_limit(model, term, multiplier)) + cost);
    const Real rounding = 4 * epsilon * reach[term] * std::abs(multiplier);
    gap += std::max(slack - rounding, Real(0));
    merit_size += cost;
  }
  Vector imbalance = gradient - model.combination(multipliers);
  if (u_error.size() > 0) {
    const Vector excused = model.absolute_combination(u_error);
    imbalance -= imbalance.cwiseMin(excused).cwiseMax(-excused);
  }
  const Vector size = model.dual_reach(x, multipliers);
  // Far enough along a ray, any slope is small beside |H||x|. What the imbalance is worth in the objective is not.
  const Real worth_size =
      merit_size + std::abs(model.f) + model.g.cwiseAbs().dot(x.cwiseAbs()) + multipliers.cwiseAbs().dot(reach);
  const Real rounding = std::min(4 * epsilon * size.dot(x.cwiseAbs()) / worth_size, digits(3));
  const Real worth = std::abs(imbalance.dot(x)) / worth_size - rounding;
  return {.primal = hard_excess(model, excess, reach),
          .dual = std::max(max_abs(imbalance.array() / (1 + size.array())), worth),
          .complementarity = gap / merit_size};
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
  return falls ? hard_excess(model, leaving, model.reach(direction)) : infinity;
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
