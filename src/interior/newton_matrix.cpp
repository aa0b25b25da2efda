#include "interior/newton_matrix.hpp"

#include <numeric>

#include "linalg/back_ends.hpp"
#include "linalg/products.hpp"
#include "linalg/projected_cg.hpp"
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
  if (is_exact_) {
    analyse(H, is_convex);
    return;
  }
  try {
    stand_in_ = made_definite(H, max_entries, monitor.deadline).M;
    analyse(stand_in_, is_convex);
  } catch (const TooMuchFill&) {
    if (!is_convex) throw;
    stand_in_ = made_definite(band_of(H, 0), max_entries, monitor.deadline).M;
    analyse(stand_in_, is_convex);
  }
}

void NewtonMatrix::analyse(const SparseMatrix& M, bool is_convex) {
  std::vector<int> nodes(model_.terms());
  std::iota(nodes.begin(), nodes.end(), 0);
  h_diagonal_ = M.diagonal();
  lower_ = kkt_lower(M, 1, model_.A, nodes);
  const KktShape shape{.variables = variables_, .max_entries = max_entries_, .linear_solver = monitor_.linear_solver()};
  if (is_exact_) {
    system_ = std::make_unique<QuasiDefiniteSystem>(lower_, shape, is_convex, monitor_.deadline);
    return;
  }
  std::unique_ptr<Factorization> factors = make_quasi_definite_factorization(lower_, shape, monitor_.deadline);
  stand_in_factors_ = factors.get();
  system_ = std::make_unique<QuasiDefiniteSystem>(std::move(factors));
}

void NewtonMatrix::factorize(const Vector& diagonal) {
  for (int k = 0; k < length(diagonal); ++k) {
    lower_.valuePtr()[lower_.outerIndexPtr()[k]] = k < variables_ ? h_diagonal_[k] + diagonal[k] : -diagonal[k];
  }
  const Seconds began = monitor_.deadline.now();
  summary_ = system_->factorize(lower_, monitor_.deadline);
  if (summary_.entries > static_cast<double>(max_entries_)) throw TooMuchFill();
  needs_refinement_ = is_exact_;
  monitor_.count_factorization(summary_, began);
  if (summary_.went_through_mumps) ++monitor_.counts.mumps_factorizations;
}

void NewtonMatrix::solve(Vector& v) {
  if (is_exact_) return monitor_.solve(*system_, v);
  constexpr Real inexact_newton = digits(6);
  const auto add_difference = [&](const VectorView& of, VectorRef sum) {
    model_.H.add_product(of, 1, sum);
    add_product(stand_in_, of, -1, sum);
  };
  monitor_.counts.cg_iterations +=
      solve_by_projected_cg(*stand_in_factors_, variables_, add_difference,
                            {.steps = 1000, .reduction = inexact_newton}, monitor_.deadline, v);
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
