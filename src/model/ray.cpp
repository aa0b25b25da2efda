#include "model/ray.hpp"

namespace l1qp::L1QP_PRECISION {

Real ray_residual(const Model& model, const Sides& weight, const Vector& x, const Vector& d) {
  if (!(max_abs(d) > 0)) return infinity;
  const Vector direction = d / max_abs(d);
  const Vector change = model.values(direction);
  const Vector magnitude = model.magnitude(direction);
  const Vector gradient = model.gradient(x);
  Real slope = gradient.dot(direction);
  Real slope_size = model.dual_magnitude(x, Vector::Zero(model.terms())).dot(direction.cwiseAbs()) +
                    noise::estimate * max_abs(gradient);
  Real worst = 0;
  for (int term = 0; term < model.terms(); ++term) {
    const Side side = change[term] > 0 ? Side::upper : Side::lower;
    const Real leaving = std::isinf(model.limit[side][term]) ? 0 : std::abs(change[term]);
    if (weight[side][term] == infinity) {
      worst = std::max(worst, leaving / (1 + magnitude[term]));
    } else if (leaving > noise::direction * magnitude[term]) {
      slope += weight[side][term] * leaving;
      slope_size += weight[side][term] * leaving;
    }
  }

  // The entries of d that should be zero are noise. That shows in second order, and where Hd is not zero, in first.
  constexpr Real flat = 10 * noise::direction;
  const Vector curved = model.H * direction;
  const Real curvature = direction.dot(curved);
  const Real error = flat * (direction.cwiseAbs().dot(model.H.absolute_product(direction)) + flat * model.H.largest() +
                             10 * noise::estimate * curved.lpNorm<1>());
  return curvature < -error || (curvature <= error && slope < -noise::update * slope_size) ? worst : infinity;
}

}  // namespace l1qp::L1QP_PRECISION
