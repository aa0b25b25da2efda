#include "interior/newton_matrix.hpp"

#include <numeric>

#include "linalg/back_ends.hpp"
#include "linalg/conjugate_gradients.hpp"
#include "linalg/products.hpp"
#include "precond/hessian_approximation.hpp"

namespace l1qp::L1QP_PRECISION {

NewtonMatrix::NewtonMatrix(const Model& model, bool is_convex, std::int64_t max_entries, Monitor& monitor)
    : model_(model),
      variables_(model.n()),
      max_entries_(max_entries),
      is_exact_(model.H.is_explicit()),
      monitor_(monitor) {
  const ScopedTimer timer(monitor, &Times::analyse);
  const SparseMatrix& H = model.H.entries();
  try {
    if (!is_exact_) stand_in_ = made_definite(H, max_entries, monitor.deadline).M;
    analyse(is_exact_ ? H : stand_in_);
  } catch (const TooMuchFill&) {
    const SparseMatrix diagonal = band_of(H, 0);
    if (!is_convex || diagonal.nonZeros() == H.nonZeros()) throw;
    is_exact_ = false;
    stand_in_ = made_definite(diagonal, max_entries, monitor.deadline).M;
    analyse(stand_in_);
  }
}

void NewtonMatrix::analyse(const SparseMatrix& M) {
  std::vector<int> nodes(model_.terms());
  std::iota(nodes.begin(), nodes.end(), 0);
  h_diagonal_ = M.diagonal();
  lower_ = kkt_lower(M, 1, model_.A, nodes);
  factors_ = make_quasi_definite_factorization(
      lower_, {.variables = variables_, .max_entries = max_entries_, .linear_solver = monitor_.linear_solver()},
      monitor_.deadline);
}

void NewtonMatrix::factorize(const Vector& diagonal) {
  for (int k = 0; k < length(diagonal); ++k) {
    lower_.valuePtr()[lower_.outerIndexPtr()[k]] = k < variables_ ? h_diagonal_[k] + diagonal[k] : -diagonal[k];
  }
  const Seconds began = monitor_.deadline.now();
  summary_ = factors_->factorize(lower_, monitor_.deadline);
  if (summary_.entries > static_cast<double>(max_entries_)) throw TooMuchFill();
  needs_refinement_ = is_exact_;
  monitor_.count_factorization(summary_, began);
  if (summary_.went_through_mumps) ++monitor_.counts.mumps_factorizations;
}

void NewtonMatrix::solve(Vector& v) {
  factors_->solve(v);
  if (!is_exact_) correct_for_stand_in(v);
}

/// The factors P differ from the matrix only by H - M. So v already meets the rows' equations, every direction
/// P^-1 [r; 0] keeps them, and on those directions the matrix is positive definite.
void NewtonMatrix::correct_for_stand_in(Vector& v) {
  constexpr Real inexact_newton = digits(6);
  constexpr CgGoal goal{.steps = 1000, .reduction = inexact_newton};
  const int n = variables_;
  const auto add_difference = [&](const Vector& of, Real factor, Vector& sum) {
    model_.H.add_product(of.head(n), factor, sum);
    add_product(stand_in_, of.head(n), -factor, sum);
  };
  Vector residual = Vector::Zero(n);
  add_difference(v, 1, residual);
  Vector direction = Vector::Zero(length(v));
  Vector image = Vector::Zero(n);  // P direction
  const auto precondition = [&] {
    trial_ = stack(residual, Vector::Zero(length(v) - n));
    factors_->solve(trial_);
    return residual.dot(trial_.head(n));
  };
  const auto extend = [&](Real beta) {
    direction = beta * direction - trial_;
    residual_ = image = beta * image - residual;
    add_difference(direction, 1, residual_);
    return direction.head(n).dot(residual_);
  };
  conjugate_gradients(goal, monitor_.deadline, precondition, extend, [&](Real alpha) {
    v += alpha * direction;
    residual += alpha * residual_;
    ++monitor_.counts.cg_iterations;
  });
}

Real NewtonMatrix::measure_residual(const Vector& solution) {
  residual_ = right_side_;
  const int* const rows = lower_.innerIndexPtr();
  const Real* const values = lower_.valuePtr();
  for (int j = 0; j < length(solution); ++j) {
    const int first = lower_.outerIndexPtr()[j];
    Real sum = values[first] * solution[j];
    for (int k = first + 1, end = lower_.outerIndexPtr()[j + 1]; k < end; ++k) {
      sum += values[k] * solution[rows[k]];
      residual_[rows[k]] -= values[k] * solution[j];
    }
    residual_[j] -= sum;
  }
  return max_abs(residual_) / (max_abs(right_side_) + std::numeric_limits<Real>::min());
}

void NewtonMatrix::solve_and_refine(Vector& v) {
  constexpr Real good_enough = digits(7);
  constexpr int max_refinements = 3;
  if (!needs_refinement_) return solve(v);
  right_side_ = v;
  solve(v);
  Real error = measure_residual(v);
  needs_refinement_ = error > good_enough;
  for (int pass = 0; pass < max_refinements && error > good_enough; ++pass) {
    solve(residual_);
    trial_ = v + residual_;
    const Real previous = error;
    error = std::min(previous, measure_residual(trial_));
    if (error < previous) v.swap(trial_);
    if (!(error < previous / 5)) break;
  }
  error_ = error;
}

}  // namespace l1qp::L1QP_PRECISION
