#include "interior/newton_matrix.hpp"

#include <numeric>

#include "model/products.hpp"

namespace l1qp {

NewtonMatrix::NewtonMatrix(const Model& model, std::int64_t max_entries, Monitor& monitor)
    : variables_(model.n()), monitor_(monitor), h_diagonal_(model.H.diagonal()) {
  std::vector<int> nodes(model.terms());
  std::iota(nodes.begin(), nodes.end(), 0);
  lower_ = kkt_lower(model.H, 1, model.A, nodes);
  factors_ = make_quasi_definite_factorization(lower_, {.variables = variables_, .max_entries = max_entries});
}

void NewtonMatrix::factorize(const Vector& diagonal) {
  for (int k = 0; k < length(diagonal); ++k) {
    lower_.valuePtr()[lower_.outerIndexPtr()[k]] = k < variables_ ? h_diagonal_[k] + diagonal[k] : -diagonal[k];
  }
  summary_ = factors_->factorize(lower_, monitor_.deadline);
  needs_refinement_ = true;
  ++monitor_.counts.factorizations;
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

}  // namespace l1qp
