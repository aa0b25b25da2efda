#pragma once

#include "model/model.hpp"
#include "support/clock.hpp"

namespace l1qp::L1QP_PRECISION {

/// For an H that is not convex: what must be added to its diagonal to make it so, if the rounding of its entries can
/// explain that much. A covariance that was stored in single precision is the usual case. Exact figures are not
/// rounded.
std::optional<Vector> rounding_that_convexifies(const Model& model, std::int64_t max_entries, const Deadline& deadline);

/// For an H that is not convex: whether its lowest eigenvalue is at the level of rounding beside its largest entry, and
/// it has no negative curvature where the hard equations hold. A local solution is then a global one.
bool is_convex_on_equations(const Model& model, std::int64_t max_entries, const Deadline& deadline);

/// H + diag(raise)
Hessian raised(const Hessian& H, const Vector& raise);

}  // namespace l1qp::L1QP_PRECISION
