#pragma once

#include "support/clock.hpp"

namespace l1qp::L1QP_PRECISION {

/// When conjugate gradients stop. The residual is measured in the norm of the preconditioner's inverse.
struct CgGoal {
  int steps;
  Real reduction;
  Real residual = 0;  ///< Its size; the first step is taken even below this.
};

enum class CgEnd { converged, flat };

/// The preconditioned conjugate gradient recurrence, on vectors that the caller keeps:
///
///     precondition()  finds z = M^-1 r, and returns r'z; zero stops the steps
///     extend(beta)    sets p = beta p - z, and returns p'Hp; unless that is positive they stop, as `flat`
///     advance(alpha)  adds alpha p to the solution, and alpha Hp to r
template <class Precondition, class Extend, class Advance>
CgEnd conjugate_gradients(const CgGoal& goal, const Deadline& deadline, Precondition precondition, Extend extend,
                          Advance advance) {
  Real product = infinity;
  Real target = 0;
  for (int count = 0; count < goal.steps; ++count) {
    deadline.poll();
    const Real previous = std::exchange(product, precondition());
    if (!(product > target)) break;
    if (count == 0) target = std::max(goal.reduction * goal.reduction * product, goal.residual * goal.residual);
    const Real curvature = extend(product / previous);
    if (!(curvature > 0)) return CgEnd::flat;
    advance(product / curvature);
  }
  return CgEnd::converged;
}

}  // namespace l1qp::L1QP_PRECISION
