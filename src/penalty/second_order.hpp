#pragma once

#include <optional>

#include "active_set/point.hpp"
#include "active_set/terms.hpp"
#include "active_set/tolerances.hpp"
#include "support/clock.hpp"

namespace l1qp::L1QP_PRECISION {

struct SecondOrder {
  /// Whether H is positive semidefinite on the null space of the members whose multipliers keep them in place. For a
  /// quadratic, that makes a first-order point a local minimiser.
  bool is_sufficient = false;
  /// Otherwise a direction of negative curvature and zero slope, if one was found.
  std::optional<Vector> descent;
};

/// Examines a first-order point of a nonconvex problem.
SecondOrder test_second_order(const Model& model, const Terms& terms, const Point& point, const Tolerances& tolerances,
                              const Options& options, const Deadline& deadline);

/// Takes out of the working set the held terms, and the members that a direction from that test moves.
void release_for_curvature(Terms& terms, Point& point, const Vector& dc);

}  // namespace l1qp::L1QP_PRECISION
