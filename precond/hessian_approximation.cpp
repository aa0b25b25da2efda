#include "precond/hessian_approximation.hpp"

#include "linalg/products.hpp"
#include "precond/curvature.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

template <class Keeps>
SparseMatrix pruned(SparseMatrix matrix, Keeps keeps) {
  matrix.prune([&](Eigen::Index i, Eigen::Index j, Real) { return keeps(i, j); });
  return matrix;
}

}  // namespace

SparseMatrix band_of(const SparseMatrix& H, int semi_bandwidth) {
  return pruned(H, [&](Eigen::Index i, Eigen::Index j) { return std::abs(i - j) <= semi_bandwidth; });
}

SparseMatrix spliced(const SparseMatrix& among_free, const SparseMatrix& among_fixed, const Flags& is_free) {
  return pruned(among_free, [&](Eigen::Index i, Eigen::Index j) { return is_free[i] != 0 && is_free[j] != 0; }) +
         pruned(among_fixed, [&](Eigen::Index i, Eigen::Index j) { return is_free[i] == 0 && is_free[j] == 0; });
}

Definite made_definite(const SparseMatrix& matrix, std::int64_t max_entries, const Deadline& deadline) {
  const Vector diagonal = matrix.diagonal();
  Vector raised = diagonal;
  const bool is_indefinite = !is_convex(Hessian(matrix), max_entries, deadline);
  if (is_indefinite) {
    const Vector off_diagonal = absolute_product(matrix, Vector::Ones(matrix.cols())) - diagonal.cwiseAbs();
    raised = diagonal.cwiseAbs().cwiseMax(off_diagonal);
  }
  // The margin bounds the condition number, and with it the error in the projection.
  constexpr Real margin_share = digits(3);
  const Real margin = max_abs(matrix) > 0 ? margin_share * max_abs(matrix) : 1;
  return {.M = matrix + diagonal_matrix((raised - diagonal).array() + margin), .was_indefinite = is_indefinite};
}

}  // namespace l1qp::L1QP_PRECISION
