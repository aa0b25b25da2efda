#pragma once

#include "model/accuracy.hpp"
#include "model/evaluation.hpp"

namespace l1qp::L1QP_PRECISION {

/// The errors in the first-order conditions of `model` at x, each relative to the size of its own terms.
Residuals optimality_residuals(const Model& model, const Vector& x, const Evaluation& at_x,
                               bool accepts_misses = false);

/// The same for the multipliers u. `u_error`, if given, bounds their rounding errors, whose effect is then excused.
Residuals optimality_residuals(const Model& model, const Vector& x, const Vector& u, const Vector& u_error = {});

/// The largest violation of a side that must hold, relative to 1 + |C||x|.
Real primal_residual(const Model& model, const Vector& x);

/// The same, as a multiple of what the feasibility tolerance allows.
Real violation_ratio(const Model& model, const Evaluation& at_x, const Accuracy& accuracy);

/// How nearly the term with the largest multiplier depends on the others that have one: the size of C'u, as a share
/// of that term's part in it. A change of the data by this share would make them dependent.
Real independence(const Model& model, const Vector& u);
/// Below this, the multipliers are large only because the data were rounded, as far as five digits can tell.
inline constexpr Real rounded_dependence = digits(5);

/// What the multipliers u prove about the limits.
struct Farkas {
  Real residual = 0;  ///< Of C'u = 0, relative.
  Real gap = 0;       ///< The limits, weighted by u. No point violates less than this.
  Real noise = 0;     ///< What rounding alone may have added to the gap.
};

/// Each multiplier is first moved into the interval that `weight` gives its term.
Farkas weigh_certificate(const Model& model, const Sides& weight, const Vector& u);

}  // namespace l1qp::L1QP_PRECISION
