#pragma once

#include "model/evaluation.hpp"

namespace l1qp::L1QP_PRECISION {

/// The errors in the first-order conditions of `model` at x, each relative to the size of its own terms.
Residuals optimality_residuals(const Model& model, const Vector& x, const Evaluation& at_x);

/// The same for the multipliers u. `u_error`, if given, bounds their rounding errors, whose effect is then excused.
Residuals optimality_residuals(const Model& model, const Vector& x, const Vector& u, const Vector& u_error = {});

/// The largest violation of a side that must hold, relative to 1 + magnitude_share |C||x|.
Real primal_residual(const Model& model, const Vector& x);
Real primal_residual(const Model& model, const Vector& values, const Vector& magnitude, Real magnitude_share);

/// What the multipliers u prove about the limits.
struct Farkas {
  Real residual = 0;  ///< Of C'u = 0, relative.
  Real gap = 0;       ///< The limits, weighted by u. No point violates less than this.
  Real noise = 0;     ///< What rounding alone may have added to the gap.
};

/// Each multiplier is first moved into the interval that `weight` gives its term.
Farkas weigh_certificate(const Model& model, const Sides& weight, const Vector& u);

}  // namespace l1qp::L1QP_PRECISION
