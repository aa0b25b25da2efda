#include "linalg/projected_cg.hpp"

namespace l1qp::L1QP_PRECISION {

/// With P the preconditioner, P^-1 v already meets the rows' equations, every direction P^-1 [r; 0] keeps them, and on
/// those directions the matrix is positive definite.
int solve_by_projected_cg(const Factorization& preconditioner, int variables, const AddDifference& add_difference,
                          const CgGoal& goal, const Deadline& deadline, Vector& v) {
  const int n = variables;
  preconditioner.solve(v);
  Vector residual = Vector::Zero(n);
  add_difference(v.head(n), residual);
  Vector direction = Vector::Zero(length(v));
  Vector image = Vector::Zero(n);  // P direction
  Vector product(n);
  Vector projected(length(v));
  const auto precondition = [&] {
    projected << residual, Vector::Zero(length(v) - n);
    preconditioner.solve(projected);
    return residual.dot(projected.head(n));
  };
  const auto extend = [&](Real beta) {
    direction = beta * direction - projected;
    product = image = beta * image - residual;
    add_difference(direction.head(n), product);
    return direction.head(n).dot(product);
  };
  int steps = 0;
  conjugate_gradients(goal, deadline, precondition, extend, [&](Real alpha) {
    v += alpha * direction;
    residual += alpha * product;
    ++steps;
  });
  // The steps do not see the part of the residual that is a combination of rows. This moves it into the multipliers.
  if (steps < goal.steps) v -= projected;
  return steps;
}

}  // namespace l1qp::L1QP_PRECISION
