#include "interior/runaway.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

constexpr Real least_growth = 1 / digits(4);
/// Shares of the size of a sum's terms: below the first it is zero, and above the second it is clearly not.
constexpr Real rounding = digits(14);
constexpr Real significant = digits(6);

bool is_ray(const Model& model, const Vector& d) {
  if (((model.H * d).array().abs() > rounding * model.H.absolute_product(d).array()).any()) return false;
  const Vector change = model.values(d);
  const Vector reach = model.reach(d);
  Real slope = model.g.dot(d);
  Real size = model.g.cwiseAbs().dot(d.cwiseAbs());
  for (int term = 0; term < model.terms(); ++term) {
    const Side side = change[term] > 0 ? Side::upper : Side::lower;
    if (std::isinf(model.limit[side][term])) continue;
    const Real weight = model.weight[side][term];
    if (weight < infinity) {
      slope += weight * std::abs(change[term]);
      size += weight * reach[term];
    } else if (std::abs(change[term]) > rounding * reach[term]) {
      return false;
    }
  }
  return slope < -significant * size;
}

}  // namespace

std::optional<Vector> ray_of_runaway(const Model& model, const Vector& x, Real first_size) {
  const Real size = max_abs(x);
  if (!(size > least_growth * first_size)) return std::nullopt;
  // The entries that have not kept up are taken to be bounded.
  Vector d = (x.array().abs() > std::sqrt(size) * std::sqrt(first_size)).select(x / size, 0);
  return is_ray(model, d) ? std::optional(std::move(d)) : std::nullopt;
}

}  // namespace l1qp::L1QP_PRECISION
