#pragma once

#include <functional>

#include "linalg/conjugate_gradients.hpp"
#include "linalg/factorization.hpp"

namespace l1qp::L1QP_PRECISION {

/// sum += (H - M) v
using AddDifference = std::function<void(const VectorView& v, VectorRef sum)>;

/// Solves with [H A'; A -E] in place, by conjugate gradients with the constraint preconditioner [M A'; A -E], whose
/// factors are given. Returns the steps taken, which are `goal.steps` if it has not converged.
int solve_by_projected_cg(const Factorization& preconditioner, int variables, const AddDifference& add_difference,
                          const CgGoal& goal, const Deadline& deadline, Vector& v);

}  // namespace l1qp::L1QP_PRECISION
