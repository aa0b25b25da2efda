#include "linalg/quasi_definite_system.hpp"

#include "linalg/back_ends.hpp"
#include "linalg/projected_cg.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Costs are in entries that a solve or a product streams from memory. Blocked kernels do so many operations in the
/// time of one, and a step of CG makes so many passes over its vectors.
constexpr double operations_per_entry = 12;
constexpr double passes_per_step = 10;
/// The solves with one matrix rarely take fewer steps in all, so a factorization that costs less is not avoided.
constexpr double least_affordable_steps = 120;
/// The preconditioner's own factorization may take this share of the operations.
constexpr double most_preconditioner_share = 0.25;
constexpr int most_steps_without_factors = 1000;
constexpr Real cg_reduction = digits(8);

double step_cost(const SparseMatrix& lower, double factor_entries) {
  return static_cast<double>(lower.nonZeros()) + 2 * factor_entries +
         passes_per_step * static_cast<double>(lower.cols());
}

}  // namespace

QuasiDefiniteSystem::QuasiDefiniteSystem(const SparseMatrix& lower, const KktShape& shape, bool may_iterate,
                                         const Deadline& deadline)
    : shape_(shape) {
  const int* const start = lower.outerIndexPtr();
  const int* const rows = lower.innerIndexPtr();
  bool is_diagonal = true;
  for (int j = 0; j < shape.variables && is_diagonal; ++j)
    is_diagonal = start[j] + 1 == start[j + 1] || rows[start[j] + 1] >= shape.variables;
  const bool has_choice = may_iterate && !is_diagonal;
  KktShape limited = shape;
  if (has_choice && !is_single && shape.linear_solver.back_end == BackEnd::automatic)
    limited.max_operations = least_affordable_steps * operations_per_entry * step_cost(lower, 0);
  try {
    factors_ = make_quasi_definite_factorization(lower, limited, deadline);
    return;
  } catch (const TooMuchFill& fill) {
    if (!has_choice) throw;
    direct_cost_ = fill.operations / operations_per_entry;
  }
  try {
    prepare_preconditioner(lower, deadline);
  } catch (const TooMuchFill&) {
    preconditioner_ = {};
    factors_ = make_quasi_definite_factorization(lower, shape, deadline);
  }
}

void QuasiDefiniteSystem::prepare_preconditioner(const SparseMatrix& lower, const Deadline& deadline) {
  const int n = shape_.variables;
  const int* const rows = lower.innerIndexPtr();
  for (int j = 0; j < n; ++j) {
    const int* const first = std::lower_bound(rows + lower.outerIndexPtr()[j], rows + lower.outerIndexPtr()[j + 1], n);
    rows_from_.push_back(static_cast<int>(first - rows));
  }
  preconditioner_ = lower;
  preconditioner_.prune([n](Eigen::Index i, Eigen::Index j, Real) { return i == j || i >= n; });
  preconditioner_.data().squeeze();
  KktShape limited = shape_;
  limited.max_operations = most_preconditioner_share * operations_per_entry * direct_cost_;
  factors_ = make_quasi_definite_factorization(preconditioner_, limited, deadline);
}

FactorSummary QuasiDefiniteSystem::factorize(const SparseMatrix& lower, const Deadline& deadline) {
  lower_ = &lower;
  if (!is_iterative()) return factors_->factorize(lower, deadline);
  const int* const start = lower.outerIndexPtr();
  Real* into = preconditioner_.valuePtr();
  for (int j = 0; j < lower.cols(); ++j) {
    *into++ = lower.valuePtr()[start[j]];
    const int from = j < shape_.variables ? rows_from_[j] : start[j] + 1;
    into = std::copy(lower.valuePtr() + from, lower.valuePtr() + start[j + 1], into);
  }
  FactorSummary summary = factors_->factorize(preconditioner_, deadline);
  const double saved = (direct_cost_ - summary.work) / step_cost(lower, summary.entries);
  if (saved < least_affordable_steps) return give_up_cg(deadline);
  // The matrices tend to get harder, so little of the past's savings is carried over.
  credit_ = saved + std::min(credit_, saved);
  return summary;
}

FactorSummary QuasiDefiniteSystem::give_up_cg(const Deadline& deadline) {
  std::unique_ptr<Factorization> full = make_quasi_definite_factorization(*lower_, shape_, deadline);
  FactorSummary summary = full->factorize(*lower_, deadline);
  factors_ = std::move(full);
  preconditioner_ = {};
  has_given_up_cg_ = true;
  return summary;
}

QuasiDefiniteSystem::Work QuasiDefiniteSystem::solve(Vector& v, const Deadline& deadline) {
  if (!is_iterative()) {
    factors_->solve(v);
    return {};
  }
  const bool has_no_choice = std::isinf(direct_cost_);
  const CgGoal goal{.steps = has_no_choice ? most_steps_without_factors : static_cast<int>(std::min(credit_, 1e9)),
                    .reduction = cg_reduction};
  const Vector right_side = v;
  Work work{solve_by_projected_cg(
      *factors_, shape_.variables, [this](const VectorView& of, VectorRef sum) { add_off_diagonal(of, sum); }, goal,
      deadline, v)};
  credit_ -= work.cg_steps;
  if (work.cg_steps < goal.steps || has_no_choice) return work;
  try {
    work.factorization = give_up_cg(deadline);
  } catch (const TooMuchFill&) {
    direct_cost_ = l1qp::infinity;
    return work;
  }
  v = right_side;
  factors_->solve(v);
  return work;
}

void QuasiDefiniteSystem::add_off_diagonal(const VectorView& v, VectorRef sum) const {
  const int* const rows = lower_->innerIndexPtr();
  const Real* const values = lower_->valuePtr();
  for (int j = 0; j < shape_.variables; ++j) {
    const Real own = v[j];
    Real total = 0;
    for (int k = lower_->outerIndexPtr()[j] + 1, end = rows_from_[j]; k < end; ++k) {
      total += values[k] * v[rows[k]];
      sum[rows[k]] += values[k] * own;
    }
    sum[j] += total;
  }
}

}  // namespace l1qp::L1QP_PRECISION
