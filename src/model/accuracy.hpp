#pragma once

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// What the user's tolerances ask of a result. The methods, the verdict on feasibility and the check all go by this.
struct Accuracy {
  static constexpr double usual = 1e-6;
  static constexpr double default_feasibility_tolerance = 5e-7;
  /// Exact data leave only a method's own errors to be excused, and those get this share of a tolerance.
  static constexpr Real exact_share = Real(1e-4);

  explicit Accuracy(double tolerance = usual)
      : feasibility(tolerance), optimality(tolerance), is_loosened(tolerance > usual), is_dual_loosened(is_loosened) {}
  explicit Accuracy(const Options& options, bool is_rough = is_single) {
    constexpr double least_feasibility = 1e-9;  // a tighter one would take the solve's own errors for a conflict
    constexpr double least_in_single = 1e-3;
    const double floor = is_rough ? least_in_single : 0;
    // Only a tolerance that the user has loosened overrules that of the check.
    const auto loosened = [](double tolerance) { return tolerance > usual ? tolerance : 0; };
    feasibility = std::max({options.feasibility_tolerance, least_feasibility, floor / 10});
    optimality = std::max({options.check_tolerance, loosened(options.feasibility_tolerance),
                           loosened(options.multiplier_tolerance), floor});
    is_loosened = options.feasibility_tolerance > default_feasibility_tolerance;
    is_dual_loosened = is_loosened || options.multiplier_tolerance > usual;
  }

  /// Whether the tolerances are there for rounded data, rather than because the user or the precision asks for them.
  [[nodiscard]] bool is_usual() const { return !is_loosened && optimality <= usual; }
  [[nodiscard]] Real share_for(bool is_exact) const { return is_exact && is_usual() ? exact_share : 1; }

  /// Whoever loosens a tolerance of the methods does so in their own units.
  [[nodiscard]] Real unit(const Model& model, int term) const {
    return is_loosened ? model.scale[term] : model.units().term[term];
  }
  [[nodiscard]] Real cost(const Model& model) const { return is_dual_loosened ? model.cost_scale : model.units().cost; }
  [[nodiscard]] Real slope(const Model& model, int j) const {
    return is_dual_loosened ? model.cost_scale / model.scale[j] : model.units().slope[j];
  }

  /// What a term's value may be off by through the rounding of its own sum.
  static Real rounding(Real magnitude) { return 4 * noise::sum * magnitude; }

  /// By how much a term may be missed. Rounding its data moves it in proportion to `size`, but beyond some size that
  /// is more likely an offset, such as a time of day, which must not hide a real gap.
  [[nodiscard]] Real allowed_violation(Real size, Real magnitude, Real unit) const {
    constexpr Real largest_size = 1e4;
    return static_cast<Real>(feasibility) * (unit + std::min(size, largest_size * unit)) + rounding(magnitude);
  }

  /// The same for an equation that is a row, whose limit is never a mere offset: a total is rounded like any figure.
  [[nodiscard]] Real allowed_miss(Real limit, Real magnitude, Real unit) const {
    return std::max(allowed_violation(magnitude, magnitude, unit), static_cast<Real>(feasibility) * std::abs(limit));
  }

  /// What the check allows a term of this model.
  [[nodiscard]] Real allowed_miss(const Model& model, int term, Real magnitude) const {
    const Real share = share_for(model.exact().limits);
    if (share < 1) return allowed_violation(share * magnitude, magnitude, unit(model, term));
    const Real total = term >= model.n() && model.is_equality(term) ? model.limit.lower[term] : 0;
    return allowed_miss(total, magnitude, unit(model, term));
  }

  /// Whether the user has said that constraints may be missed, and so that what a miss gains in the objective is no
  /// error.
  [[nodiscard]] bool accepts_misses() const { return !is_single && feasibility > usual && feasibility >= optimality; }

  double feasibility;
  double optimality;      ///< The largest relative residual.
  bool is_loosened;       ///< The feasibility tolerance is above its default.
  bool is_dual_loosened;  ///< That, or the multiplier tolerance is above the usual one of the check.
};

/// The accuracy to which a working-set method holds its constraints. It keeps four digits in hand, since the objective
/// feels each error times a multiplier; but only what is asked, if that is within six digits of rounding.
inline Real working_tolerance(const Options& options) {
  constexpr double in_hand = 2e-4;
  constexpr double fine = 1e-10;
  const double asked = options.feasibility_tolerance;
  return attainable(std::max(in_hand * asked, std::min(asked, fine)), noise::sum);
}

}  // namespace l1qp::L1QP_PRECISION
