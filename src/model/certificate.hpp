#pragma once

#include "model/proof.hpp"

namespace l1qp::L1QP_PRECISION {

/// What the multipliers u prove about the limits.
struct Farkas {
  Real residual = 0;  ///< Of C'u = 0, relative.
  Real gap = 0;       ///< The limits, weighted by u. No point violates less than this.
  Real noise = 0;     ///< What rounding alone may have added to the gap.

  [[nodiscard]] bool holds(const Accuracy& accuracy) const { return gap > noise && residual <= accuracy.optimality; }
};

/// The finite limits, weighted by u.
Real gap_of(const Sides& limit, const Vector& u);

/// Each multiplier is first moved into the interval that `weight` gives its term.
Farkas weigh_certificate(const Model& model, const Sides& weight, const Vector& u, const Accuracy& accuracy);

}  // namespace l1qp::L1QP_PRECISION
