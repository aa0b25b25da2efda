#include "model/ray.hpp"

#include "linalg/compensated_sum.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// The curvature along a direction whose largest entry is 1, and the size of its terms.
struct Bend {
  Real curvature;
  Real size;
  Real first_order;  // what errors in the direction add, if Hd is not zero
};

Bend bend_along(const Hessian& H, const Vector& d) {
  Vector curved = H * d;
  for (int j = 0; H.is_explicit() && j < H.size(); ++j) {
    CompensatedSum sum;
    sum.add_column(H.entries(), j, d.data());
    curved[j] = sum.value();
  }
  return {d.dot(curved), d.cwiseAbs().dot(H.absolute_product(d)), noise::pivot * curved.lpNorm<1>()};
}

}  // namespace

Real ray_residual(const Model& model, const Sides& weight, const Vector& x, const Vector& d) {
  if (!(max_abs(d) > 0)) return infinity;
  const Vector direction = d / max_abs(d);
  const Vector change = model.values(direction);
  const Vector magnitude = model.magnitude(direction);
  Real penalties = 0;
  Real worst = 0;
  for (int term = 0; term < model.terms(); ++term) {
    const Side side = change[term] > 0 ? Side::upper : Side::lower;
    const Real leaving = std::isinf(model.limit[side][term]) ? 0 : std::abs(change[term]);
    if (weight[side][term] == infinity) {
      worst = std::max(worst, leaving / (1 + magnitude[term]));
    } else if (leaving > noise::direction * magnitude[term]) {
      penalties += weight[side][term] * leaving;
    }
  }

  // A curvature is none only if rounding the entries of H could have made it. The entries of d that should be zero
  // would bring one of their own, so they are cleared if there is any.
  const auto is_flat = [&](const Bend& bend) {
    return bend.curvature <= (model.H.is_explicit() ? 4 * epsilon : noise::sum) * bend.size + bend.first_order;
  };
  Bend bend = bend_along(model.H, direction);
  if (bend.curvature <
      -10 * noise::direction * (bend.size + 10 * noise::direction * model.H.largest()) - bend.first_order)
    return worst;
  if (!is_flat(bend)) bend = bend_along(model.H, (direction.array().abs() > noise::update).select(direction, 0));
  if (!is_flat(bend)) return infinity;

  // A least-squares problem has a slope of the order of the root of its curvature, so that much proves nothing.
  const Vector gradient = model.gradient(x);
  const Real least_share = bend.size > noise::sum * model.H.largest() ? 10 * std::sqrt(epsilon) : noise::update;
  const Real linear_size = model.g.cwiseAbs().dot(direction.cwiseAbs()) + penalties;
  const Real rounding =
      8 * epsilon * model.H.absolute_product(x).dot(direction.cwiseAbs()) + noise::pivot * max_abs(gradient);
  return gradient.dot(direction) + penalties < -least_share * linear_size - rounding ? worst : infinity;
}

}  // namespace l1qp::L1QP_PRECISION
