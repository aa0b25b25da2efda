#pragma once

#include "penalty/point.hpp"
#include "penalty/working_set.hpp"

namespace l1qp {

/// Chooses a first working set from the structure alone: the equalities, and the bounds of the variables that they
/// do not need. It sets the terms' states and a point on those bounds; a factorization must follow.
void crash(const Model& model, Terms& terms, Point& point, WorkingSet& working_set, const Tolerances& tolerances);

/// Takes the point, the multipliers and the states of a guess, as far as they make sense for these limits. A hard side
/// starts as satisfied even if it is not, so that its multiplier is zero and not an arbitrary rho.
void adopt_guess(const Iterate& guess, Terms& terms, Point& point);

}  // namespace l1qp
