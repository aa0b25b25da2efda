#pragma once

#include "linalg/dense/dense_ldl.hpp"

namespace l1qp::L1QP_PRECISION {

/// R'R for a small positive definite matrix that gains and loses a row and column at a time. Only the constructor
/// allocates.
class DenseCholesky {
 public:
  explicit DenseCholesky(int capacity) : R_(capacity, capacity), inverse_(capacity) {}

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int capacity() const { return length(inverse_); }
  void clear() { size_ = 0; }

  /// Factorizes a symmetric matrix of full capacity at once. Only the first call allocates. Returns false, and is left
  /// empty, if elimination leaves no more than `least_share` of a diagonal entry.
  bool assign(const SparseMatrix& matrix, Real least_share);
  /// `column` ends with its diagonal entry, and is left as R'^-1 column. Returns false, and appends nothing, if there
  /// is no room or elimination leaves no more than `least_share` of that entry.
  bool append(Real* column, Real least_share);
  void remove(int position);

  void forward(Real* v) const;   ///< v = R'^-1 v
  void backward(Real* v) const;  ///< v = R^-1 v
  void solve(Real* v) const {
    if (is_diagonal_) {
      Array::Map(v, size_) *= inverse_.array().square();
      return;
    }
    forward(v);
    backward(v);
  }

 private:
  Matrix R_;        // with R' below the diagonal, so that both solves run down columns
  Vector inverse_;  // of the diagonal
  int size_ = 0;
  bool is_diagonal_ = false;  // of what was assigned
  DenseLdl whole_{KktShape()};
  Deadline no_deadline_;
};

}  // namespace l1qp::L1QP_PRECISION
