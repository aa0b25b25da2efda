#include "linalg/lanczos.hpp"

#include <Spectra/SymEigsSolver.h>

namespace l1qp {

std::optional<Eigenpair> largest_eigenpair(int size, const std::function<Vector(Vector)>& product, double tolerance) {
  // The identity is added, since Spectra cannot fill its basis from an operator of low rank.
  struct Operator {
    using Scalar = double;
    [[nodiscard]] Eigen::Index rows() const { return size; }
    [[nodiscard]] Eigen::Index cols() const { return size; }
    void perform_op(const double* in, double* out) const {
      is_multiplying = true;
      Vector::Map(out, size) = product(Vector::Map(in, size)) + Vector::Map(in, size);
      is_multiplying = false;
    }
    int size;
    const std::function<Vector(Vector)>& product;
    mutable bool is_multiplying = false;
  };
  constexpr int basis_size = 24;
  constexpr int max_restarts = 500;
  if (size == 1) return Eigenpair{product(Vector::Ones(1))[0], Vector::Ones(1)};  // too small for Spectra

  Operator shifted{size, product};
  Spectra::SymEigsSolver<Operator> lanczos(shifted, 1, std::min(size, basis_size));
  lanczos.init();
  try {
    lanczos.compute(Spectra::SortRule::LargestAlge, max_restarts, tolerance);
  } catch (const std::runtime_error&) {
    if (shifted.is_multiplying) throw;  // the user's own, and not Spectra's
    return std::nullopt;
  }
  if (lanczos.info() != Spectra::CompInfo::Successful) return std::nullopt;
  return Eigenpair{lanczos.eigenvalues()[0] - 1, lanczos.eigenvectors().col(0)};
}

}  // namespace l1qp
