#pragma once

#include <cstdint>
#include <optional>

#include "model/hessian.hpp"
#include "support/clock.hpp"

namespace l1qp::L1QP_PRECISION {

/// Each diagonal entry may be this much too small, relatively, in a matrix that still counts as semidefinite.
inline constexpr Real convexity_margin = digits(10);

/// Whether H is positive semidefinite, up to rounding. A Cholesky factorization decides, unless it would have more
/// than `max_entries` entries or H is not explicit; the lowest eigenvalue then does.
bool is_convex(const Hessian& H, std::int64_t max_entries, const Deadline& deadline);

/// A shift that makes H positive semidefinite, and is not much larger than it must be.
Real convexifying_shift(const Hessian& H, const Deadline& deadline);

/// A direction that changes none of the `kept` terms (bounds, then rows), along which the curvature of H is below
/// -tolerance, once H is equilibrated among the variables that may move; nothing if there is none. The kept terms may
/// be dependent.
std::optional<Vector> negative_curvature(const Hessian& H, const SparseMatrix& A, const Flags& kept, Real tolerance,
                                         std::int64_t max_entries, const Deadline& deadline);

}  // namespace l1qp::L1QP_PRECISION
