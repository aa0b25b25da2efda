#include "model/residuals.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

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

Real primal_residual(const Model& model, const Vector& values, const Vector& magnitude, Real magnitude_share) {
  Real worst = 0;
  for (int term = 0; term < model.terms(); ++term) {
    worst =
        std::max(worst, hard_excess(model, term, model.excess(term, values[term]), magnitude_share * magnitude[term]));
  }
  return worst;
}

Real primal_residual(const Model& model, const Vector& x) {
  return primal_residual(model, model.values(x), model.magnitude(x), 1);
}

Residuals optimality_residuals(const Model& model, const Vector& x, const Evaluation& at_x) {
  const auto& [multipliers, values, magnitude, imbalance, size, objective] = at_x;
  Real primal = 0;
  Real gap = 0;
  Real merit_size = 1 + std::abs(objective);
  for (int term = 0; term < model.terms(); ++term) {
    const Real multiplier = multipliers[term];
    if (multiplier == 0 && values[term] >= model.limit.lower[term] && values[term] <= model.limit.upper[term]) continue;
    const Real excess = model.excess(term, values[term]);
    const Real cost = penalty(model, term, excess);
    const Real slack = std::abs(multiplier * (values[term] - pressed_limit(model, term, multiplier)) + cost);
    const Real rounding = 4 * epsilon * magnitude[term] * std::abs(multiplier);
    primal = std::max(primal, hard_excess(model, term, excess, magnitude[term]));
    gap += std::max(slack - rounding, Real(0));
    merit_size += cost;
  }
  // Far enough along a ray, any slope is small beside |H||x|. What the imbalance is worth in the objective is not.
  const Real worth_size =
      merit_size + std::abs(model.f) + model.g.cwiseAbs().dot(x.cwiseAbs()) + multipliers.cwiseAbs().dot(magnitude);
  const Real rounding = std::min(4 * epsilon * size.dot(x.cwiseAbs()) / worth_size, 10 * noise::estimate);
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
