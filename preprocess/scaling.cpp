#include "preprocess/scaling.hpp"

#include "linalg/products.hpp"
#include "support/magnitudes.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A cost or a curvature that is this far below the others is what rounding has left of a zero.
constexpr Real least_telling_cost = digits(12);

template <class Figures>
Real typical_size(const Figures& figures) {
  Magnitudes sizes;
  for (Eigen::Index k = 0; k < figures.size(); ++k) sizes.add(figures[k]);
  return sizes.mean_above(least_telling_cost);
}

Real typical_curvature(const Hessian& H, const Array& column) {
  Magnitudes sizes;
  for (int j = 0; j < H.size(); ++j) {
    for (Entry entry(H.entries(), j); entry; ++entry) sizes.add(entry.value() * column[entry.row()] * column[j]);
  }
  return sizes.mean_above(least_telling_cost);
}

/// The unit for x, once the matrix is equilibrated. The methods' tolerances suit limits of about 1. Larger ones may be
/// offsets, so by default they stay; but small ones would be lost in those tolerances.
Real unit_of_x(const Model& model, const Vector& balance, int option) {
  constexpr Real least_harmless = digits(4);
  const Real typical = expected_size(model, balance, 0.75);
  if (typical > 0 && typical < least_harmless) return power_of_two(typical);
  if (option < 2) return 1;
  const Array offset = (model.limit.lower.cwiseMax(0) - model.limit.upper.cwiseMin(0)).cwiseQuotient(balance);
  return power_of_two(std::max(typical_size(offset), Real(1)));
}

}  // namespace

Scaling::Scaling(Model& model, const ScaleOptions& options) {
  renew(model, options);
  factors_ = {};  // only a model whose matrices change needs them again
}

void Scaling::renew(Model& model, const ScaleOptions& options) {
  term_.setOnes(model.terms());
  cost_ = 1;
  if (options.option == 0) return;
  Equilibration& factors = factors_;
  factors.compute(model, options.tolerance);
  term_.head(model.n()) = factors.column;
  term_.tail(model.m()) = factors.row.inverse();
  const Real unit = unit_of_x(model, term_, options.option);
  factors.row /= unit;
  factors.column *= unit;
  term_.head(model.n()) = factors.column.inverse();
  term_.tail(model.m()) = factors.row;
  typical_curvature_ = typical_curvature(model.H, factors.column);
  const Real typical = std::max(typical_size(model.g.array() * factors.column), *typical_curvature_);
  if (typical > 0) cost_ = power_of_two(1 / typical);
  // A violation problem has only its weights for a cost, and those shrink with the unit of x.
  if (typical == 0 && unit < 1) cost_ = 1 / unit;
  scale_entries(model.A, factors.row, factors.column);
  model.H.scale(factors.column, cost_);
  scale_vectors(model);
}

bool Scaling::scale_vectors(Model& model) const {
  constexpr Real most_drift = 64;
  if (!typical_curvature_) return true;
  model.g.array() *= cost_ / term_.head(model.n()).array();
  model.f *= cost_;
  model.cost_scale *= cost_;
  model.scale.array() *= term_.array();
  for (const auto side : {&Sides::lower, &Sides::upper}) {
    (model.limit.*side).array() *= term_.array();
    (model.weight.*side).array() *= cost_ / term_.array();
    (model.measure.*side).array() /= term_.array();
  }
  const Real typical = std::max(typical_size(model.g), cost_ * *typical_curvature_);
  return typical == 0 || (typical < most_drift && most_drift * typical > 1);
}

Iterate Scaling::scale(Iterate iterate) const {
  iterate.x.array() *= term_.head(iterate.x.size()).array();
  iterate.u.array() *= cost_ / term_.array();
  return iterate;
}

Iterate Scaling::unscale(Iterate iterate) const {
  iterate.x.array() /= term_.head(iterate.x.size()).array();
  iterate.u.array() *= term_.array() / cost_;
  return iterate;
}

Vector Scaling::unscale_ray(const Vector& ray) const { return ray.cwiseQuotient(term_.head(ray.size())); }

}  // namespace l1qp::L1QP_PRECISION
