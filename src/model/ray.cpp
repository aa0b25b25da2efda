#include "model/ray.hpp"

#include "linalg/compensated_sum.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

Vector accurate_product(const Hessian& H, const Vector& d) {
  if (!H.is_explicit()) return H * d;
  Vector product(H.size());
  for (int j = 0; j < H.size(); ++j) {
    CompensatedSum sum;
    sum.add_column(H.entries(), j, d.data());
    product[j] = sum.value();
  }
  return product;
}

bool falls_for_ever(const Model& model, const Vector& x, const Vector& d, Real penalties, const Accuracy& accuracy) {
  const Vector curved = accurate_product(model.H, d);
  const Vector curved_size = model.H.absolute_product(d);
  const Real curvature = d.dot(curved);
  const Real size = d.cwiseAbs().dot(curved_size);
  const Real first_order =
      noise::pivot * d.cwiseAbs().dot(curved.cwiseAbs());  // what errors in d add, if Hd is not zero
  if (curvature < -10 * noise::direction * size - first_order) return true;
  // A curvature is none only if rounding the entries of H could have made it.
  if (!(curvature <= (model.H.is_explicit() ? 4 * epsilon : noise::sum) * size + first_order)) return false;

  // A least-squares problem has a slope of the order of the root of its curvature, so that much proves nothing.
  const Real errors_of_d = noise::solve * noise::solve * size;
  const bool is_exact = accuracy.share_for(model.exact().objective) < 1;
  const Real hidden = is_exact ? std::max(std::abs(curvature), errors_of_d) / size : epsilon;
  const Array linear = model.g.cwiseProduct(d).cwiseAbs();
  const Real in_curved = (curved_size.array() > 0).select(linear, 0).sum();
  const Real doubt = (in_curved > 0 ? 10 * std::sqrt(std::min(hidden, epsilon)) * in_curved : 0) +
                     (is_exact ? noise::solve : noise::update) * (linear.sum() + penalties);
  const Real rounding = 8 * epsilon * model.H.absolute_product(x).dot(d.cwiseAbs());
  return model.gradient(x).dot(d) + penalties < -doubt - rounding;
}

Real residual_of(const Model& model, const Sides& weight, const Vector& x, const Vector& d, Real largest,
                 const Accuracy& accuracy) {
  const Units& units = model.units();
  const Vector change = model.values(d);
  const Vector magnitude = model.magnitude(d);
  Real penalties = 0;
  Real worst = 0;
  for (int term = 0; term < model.terms(); ++term) {
    const Side side = change[term] > 0 ? Side::upper : Side::lower;
    const Real leaving = std::isinf(model.limit[side][term]) ? 0 : std::abs(change[term]);
    if (leaving <= unresolved_share * largest * units.balance[term]) continue;
    if (weight[side][term] == infinity || (model.has_squares() && model.square[side][term] > 0)) {
      worst = std::max(worst, leaving / (accuracy.share_for(model.exact().rows) * magnitude[term]));
    } else if (leaving > noise::direction * magnitude[term]) {
      penalties += weight[side][term] * leaving;
    }
  }
  return falls_for_ever(model, x, d, penalties, accuracy) ? worst : infinity;
}

}  // namespace

Ray examine_ray(const Model& model, const Sides& weight, const Vector& x, const Vector& d, const Accuracy& accuracy) {
  if (!(max_abs(d) > 0) || !d.allFinite()) return {d};
  Ray best{d / max_abs(d)};
  const Vector given = best.direction;
  const Array parts = given.cwiseAbs().cwiseQuotient(model.units().balance.head(model.n()));
  const Real largest = max_abs(parts);
  Eigen::Index last_count = -1;
  for (const Real level : noise_levels) {
    const auto is_kept = parts > std::max(level, unresolved_share) * largest;
    if (std::exchange(last_count, is_kept.count()) == is_kept.count()) continue;
    const Vector direction = is_kept.select(given, 0);
    const Real residual = residual_of(model, weight, x, direction, largest, accuracy);
    if (residual < best.residual) best = {direction / max_abs(direction), residual};
    if (best.residual <= accuracy.optimality) break;
  }
  return best;
}

}  // namespace l1qp::L1QP_PRECISION
