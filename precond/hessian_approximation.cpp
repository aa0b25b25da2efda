#include "precond/hessian_approximation.hpp"

#include "model/products.hpp"
#include "precond/curvature.hpp"

namespace l1qp {

SparseMatrix identity_matrix(int size) {
  SparseMatrix identity(size, size);
  identity.setIdentity();
  return identity;
}

SparseMatrix band_approximation(const SparseMatrix& H, int semi_bandwidth, const Deadline& deadline) {
  const int n = static_cast<int>(H.cols());
  SparseMatrix band = H;
  band.prune([&](Eigen::Index i, Eigen::Index j, Real) { return std::abs(i - j) <= semi_bandwidth; });
  const Vector diagonal = band.diagonal();
  Vector raised = diagonal;
  if (!is_convex(band, std::numeric_limits<std::int64_t>::max(), deadline)) {
    const Vector off_diagonal = absolute_product(band, Vector::Ones(n)) - diagonal.cwiseAbs();
    raised = diagonal.cwiseAbs().cwiseMax(off_diagonal);
  }
  // The margin bounds the condition number, and with it the error in the projection.
  const Real margin = band.nonZeros() > 0 ? digits(3) * max_abs(band) : 1;
  SparseMatrix lift = identity_matrix(n);
  lift.coeffs() = (raised - diagonal).array() + margin;
  return band + lift;
}

}  // namespace l1qp
