#pragma once

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// S = QR for a small symmetric matrix that gains and loses a row and column at a time, each in O(k^2). Unlike an
/// LDL' factorization it may pass through a singular matrix, as the first half of an exchange does.
class UpdatableQr {
 public:
  [[nodiscard]] int size() const { return size_; }
  void clear() { size_ = 0; }

  /// `border` is the new last column, with its diagonal entry.
  void append(const VectorView& border);
  void remove(int index);
  /// v = S^-1 v
  void solve(VectorRef v) const;

 private:
  using Rows = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  /// Rotates rows i and j of Q' and of R, the latter from column `from`, so that (a, b) would become (*, 0).
  void rotate(int i, int j, int from, int r_columns, Real a, Real b);

  Rows q_transposed_;
  Rows r_;
  int size_ = 0;
  mutable Vector rotated_;
};

}  // namespace l1qp::L1QP_PRECISION
