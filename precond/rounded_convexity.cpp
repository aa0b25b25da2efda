#include "precond/rounded_convexity.hpp"

#include "linalg/products.hpp"
#include "precond/curvature.hpp"
#include "support/magnitudes.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// The usual error of a figure with seven digits, and four roundings to single precision.
constexpr Real most_rounding = Real(2.5e-7);
/// A zero has no digits of its own, so its error is measured against the other entries, and far less is allowed.
constexpr Real share_for_zeros = digits(3);

/// How far each diagonal entry would have to rise to make up for a relative error of 1 in every entry of its row, by
/// Gershgorin's theorem on H scaled to a unit diagonal.
Vector sensitivities(const Model& model) {
  const SparseMatrix& H = model.H.entries();
  const Units& units = model.units();
  const Array roots = (Vector(H.diagonal()).array() > 0).select(units.roots(), 0);
  Magnitudes curvatures;
  for (int j = 0; j < model.n(); ++j) curvatures.add(std::pow(roots[j] * units.term[j], Real(2)));

  Vector sums = Vector::Zero(model.n());
  for (int j = 0; j < model.n(); ++j) {
    for (Entry entry(H, j); entry; ++entry) {
      if (roots[entry.row()] > 0) sums[j] += std::abs(entry.value()) * roots[j] / roots[entry.row()];
    }
    if (roots[j] > 0 || H.innerVector(j).nonZeros() == 0) continue;
    // Only its rows or its bounds can say what the variable's unit is.
    const Real width = model.limit.upper[j] - model.limit.lower[j];
    const Real unit = std::isfinite(width)                    ? std::max(width, units.term[j])
                      : model.A.innerVector(j).nonZeros() > 0 ? units.term[j]
                                                              : infinity;
    sums[j] = share_for_zeros * curvatures.quantile(0.5) / (unit * unit);
  }
  return sums;
}

}  // namespace

Hessian raised(const Hessian& H, const Vector& raise) {
  return Hessian(SparseMatrix(H.entries() + diagonal_matrix(raise)).pruned());
}

std::optional<Vector> rounding_that_convexifies(const Model& model, std::int64_t max_entries,
                                                const Deadline& deadline) {
  if (!model.H.is_explicit() || model.exact().hessian) return std::nullopt;
  const Vector per_unit = sensitivities(model);
  const auto suffices = [&](Real rounding) {
    return is_convex(raised(model.H, rounding * per_unit), max_entries, deadline);
  };
  if (!suffices(most_rounding)) return std::nullopt;
  // The less is added, the nearer the answer stays to that of the H that was meant.
  constexpr Real step = 32;
  Real rounding = most_rounding;
  while (rounding / step > convexity_margin && suffices(rounding / step)) rounding /= step;
  return rounding * per_unit;
}

bool is_convex_on_equations(const Model& model, std::int64_t max_entries, const Deadline& deadline) {
  Flags is_equation(model.terms());
  for (int term = 0; term < model.terms(); ++term) is_equation[term] = static_cast<char>(model.is_hard_equality(term));
  if (!model.H.is_explicit() || std::ranges::count(is_equation, 1) == 0) return false;
  const Real rounding = noise::solve * model.H.largest();
  if (Vector(model.H.entries().diagonal()).minCoeff() < -rounding) return false;
  return is_convex(raised(model.H, Vector::Constant(model.n(), rounding)), max_entries, deadline) &&
         !negative_curvature(model.H, model.A, is_equation, convexity_margin, max_entries, deadline);
}

}  // namespace l1qp::L1QP_PRECISION
