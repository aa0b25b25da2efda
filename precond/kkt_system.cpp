#include "precond/kkt_system.hpp"

#include "linalg/products.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// Relative residuals: one that needs no refinement, and one beyond which the updated factors are not trusted.
constexpr Real refined = digits(11);
constexpr Real trusted = digits(8);
/// One block of the solution may be zero. Its residual is then measured against this share of the other's size.
constexpr Real cross_share = digits(4);

}  // namespace

KktSystem::KktSystem(const SparseMatrix& A)
    : matrix_(A),
      reference_(matrix_),
      schur_(matrix_, reference_),
      is_active_(Array::Zero(matrix_.nodes())),
      work_(matrix_.nodes()) {
  is_active_.head(matrix_.variables()).setOnes();
}

void KktSystem::set_hessian(const SparseMatrix& M, bool is_convex) {
  matrix_.M = M;
  const Real largest = max_abs(M);
  matrix_.factor = largest > 0 ? power_of_two(1 / largest) : 1;
  is_convex_ = is_convex;
}

void KktSystem::assign(int term, bool is_member) {
  if (contains(term) == is_member) return;
  is_active_[term] = 1 - is_active_[term];
  working_terms_ += is_member ? 1 : -1;
}

FactorSummary KktSystem::factorize(KktShape shape, const Deadline& deadline) {
  schur_.clear();
  shape.is_convex = is_convex_;
  FactorSummary summary = reference_.factorize(is_active_, shape, deadline);
  for (const int node : summary.null) assign(node, !contains(node));
  has_right_inertia_ = summary.negative == (is_active_.tail(matrix_.A.rows()) != 0).count();
  // The caller recomputes its residuals after each factorization, which takes some passes over the matrices.
  factor_work_ =
      summary.work + 10.0 * static_cast<double>(matrix_.A.nonZeros() + matrix_.M.nonZeros() + 4 * work_.size());
  overhead_so_far_ = solves_ = 0;
  return summary;
}

void KktSystem::toggle(int term) {
  assign(term, !contains(term));
  schur_.toggle(term);
}

/// The mean cost of a solve, with the factorization spread over all of them, is least when it equals the current cost.
bool KktSystem::wants_factorization() const {
  return schur_.size() > max_schur_size_ || schur_.overhead() * solves_ > factor_work_ + overhead_so_far_;
}

void KktSystem::solve(const Vector* r, const Vector* e, KktSolution& solution) {
  const int n = matrix_.variables();
  solution.dc.setZero(matrix_.nodes());
  solution.du.setZero(matrix_.nodes());
  solution.curved.setZero(n);
  if (e != nullptr) {
    solution.dc.head(n) = e->head(n).array() * (1 - is_active_.head(n));
    add_product(matrix_.A, solution.dx(), 1, solution.dc.tail(matrix_.A.rows()));
    add_product(matrix_.M, solution.dx(), 1, solution.curved);
  }
  balance_ = solution.curved;
  if (r != nullptr) balance_ += *r;
  const Real r_size = r != nullptr ? max_abs(*r) : 0;

  measure_residual(e, r_size, solution);
  Real error = infinity;
  for (int pass = 0; pass <= max_refinements_; ++pass) {
    solution.refinements = pass;
    schur_.solve(work_);
    solves_ += 1;
    overhead_so_far_ += schur_.overhead();
    add_correction(solution);
    const Real previous = std::exchange(error, measure_residual(e, r_size, solution));
    if (!(error > refined && error < previous / 2)) break;
  }
  solution.du.head(n) = balance_.array() * (1 - is_active_.head(n));
  solution.error = error;
  solution.is_accurate = error <= trusted && std::isfinite(solution.dc.sum() + solution.du.sum());
}

/// The products are updated and not recomputed, so that the rounding errors of a large first pass stay out of the
/// residual, which can then fall as far as the solution's own accuracy needs.
void KktSystem::add_correction(KktSolution& solution) {
  const int n = matrix_.variables();
  const int m = matrix_.nodes() - n;
  solution.dc.head(n) += work_.head(n);
  add_product(matrix_.A, work_.head(n), 1, solution.dc.tail(m));
  solution.du.tail(m) -= curvature_scale() * work_.tail(m);
  add_product(matrix_.A_transposed, work_.tail(m), curvature_scale(), balance_);
  if (matrix_.M.nonZeros() == 0) return;
  product_.setZero(n);
  add_product(matrix_.M, work_.head(n), 1, product_);
  solution.curved += product_;
  balance_ += product_;
}

/// Leaves the residual in work_, as the next right-hand side, and returns its relative size.
Real KktSystem::measure_residual(const Vector* e, Real r_size, KktSolution& solution) {
  const int n = matrix_.variables();
  const int m = matrix_.nodes() - n;
  work_.head(n) = -matrix_.factor * balance_.array() * is_active_.head(n);
  if (e != nullptr) {
    work_.tail(m) = (e->tail(m) - solution.dc.tail(m)).array() * is_active_.tail(m);
  } else {
    work_.tail(m) = -solution.dc.tail(m).array() * is_active_.tail(m);
  }
  solution.drift = max_abs(work_.tail(m));

  constexpr Real tiny = std::numeric_limits<Real>::min();
  const Real x_size = max_abs(solution.dx());
  const Real u_size = matrix_.factor * std::max(r_size, max_abs(solution.du.tail(m)));
  return std::max(solution.drift / (x_size + cross_share * matrix_.factor * r_size + tiny),
                  max_abs(work_.head(n)) / (u_size + cross_share * x_size + tiny));
}

}  // namespace l1qp::L1QP_PRECISION
