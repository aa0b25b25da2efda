#pragma once

#include <l1qp/result.hpp>

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// What the user's tolerances ask of a result. The methods, the verdict on feasibility and the check all go by this.
struct Accuracy {
  explicit Accuracy(double tolerance) : feasibility(tolerance), optimality(tolerance) {}
  explicit Accuracy(const Options& options, bool is_rough = is_single) {
    constexpr double least_feasibility = 1e-9;  // a tighter one would take the solve's own errors for a conflict
    constexpr double least_in_single = 1e-3;
    const double floor = is_rough ? least_in_single : 0;
    // Only a tolerance that the user has loosened overrules that of the check.
    const auto loosened = [](double tolerance) { return tolerance > 1e-6 ? tolerance : 0; };
    feasibility = std::max({options.feasibility_tolerance, least_feasibility, floor / 10});
    optimality = std::max({options.check_tolerance, loosened(options.feasibility_tolerance),
                           loosened(options.multiplier_tolerance), floor});
  }

  /// By how much a term may be missed. Rounding its data moves it in proportion to `size`, but beyond some size that
  /// is more likely an offset, such as a time of day, which must not hide a real gap. `unit` is 1 to the user.
  [[nodiscard]] Real allowed_violation(Real size, Real magnitude, Real unit = 1) const {
    constexpr Real largest_size = 1e4;
    return static_cast<Real>(feasibility) * (std::min(unit, Real(1)) + std::min(size, largest_size * unit)) +
           4 * noise::sum * magnitude;
  }

  /// The same for an equation that is a row, whose limit is never a mere offset: a total is rounded like any figure.
  [[nodiscard]] Real allowed_miss(Real limit, Real magnitude, Real unit = 1) const {
    return std::max(allowed_violation(magnitude, magnitude, unit), static_cast<Real>(feasibility) * std::abs(limit));
  }

  /// Whether the user has said that constraints may be missed, and so that what a miss gains in the objective is no
  /// error.
  [[nodiscard]] bool accepts_misses() const { return !is_single && feasibility > 1e-6 && feasibility >= optimality; }

  double feasibility;
  double optimality;  ///< The largest relative residual.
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
