#include "model/certificate.hpp"

#include "model/evaluation.hpp"
#include "model/implied_bounds.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

Real gap_of(const Sides& limit, int term, Real multiplier) {
  return multiplier == 0 ? 0 : multiplier * limit.pressed(term, multiplier);
}

Farkas weigh(const Model& model, const Vector& u, Real largest, std::optional<Sides>& implied,
             const Accuracy& accuracy) {
  const Units& units = model.units();
  Farkas farkas;
  for (int term = 0; term < model.terms(); ++term) {
    farkas.gap += gap_of(model.limit, term, u[term]);
    farkas.noise += epsilon * std::abs(gap_of(model.limit, term, u[term]));
  }
  const Vector left = model.combination(u);
  const Vector size = accuracy.share_for(model.exact().rows) * model.absolute_combination(u);
  Real spare = farkas.gap / 2;
  for (int j = 0; j < model.n(); ++j) {
    const Real share_of_largest = std::abs(left[j]) * units.balance[j] / largest;
    if (share_of_largest <= unresolved_share) continue;
    Real error = std::abs(left[j]) / size[j];
    // A bound on the variable, given or implied, can take up a slight remainder exactly, at a price in the gap.
    if (error > share_of_largest && error > accuracy.optimality / 10) {
      Real price = gap_of(model.limit, j, u[j]) - gap_of(model.limit, j, u[j] - left[j]);
      if (!(price <= spare)) {
        if (!implied) implied = implied_bounds(model);
        price = -gap_of(*implied, j, -left[j]);
      }
      if (price <= spare) {
        spare -= std::max(price, Real(0));
        error = share_of_largest;
      }
    }
    farkas.residual = std::max(farkas.residual, error);
  }
  if (!(farkas.gap > 0) || !left.allFinite()) farkas.residual = infinity;
  return farkas;
}

}  // namespace

Real gap_of(const Sides& limit, const Vector& u) {
  Real gap = 0;
  for (int term = 0; term < length(u); ++term)
    gap += std::isfinite(limit.pressed(term, u[term])) ? gap_of(limit, term, u[term]) : 0;
  return gap;
}

Farkas weigh_certificate(const Model& model, const Sides& weight, const Vector& u, const Accuracy& accuracy) {
  Vector given = u;
  clip(model, weight, given);
  const Array parts = given.cwiseAbs().cwiseProduct(model.units().balance);
  const Real largest = max_abs(parts);
  std::optional<Sides> implied;
  Farkas best{.residual = infinity};
  for (const Real level : noise_levels) {
    const Farkas farkas = weigh(model, (parts > level * largest).select(given, 0), largest, implied, accuracy);
    if (level == 0 || farkas.residual < best.residual) best = farkas;
    if (best.holds(accuracy)) break;
  }
  return best;
}

}  // namespace l1qp::L1QP_PRECISION
