#include "linalg/dense/dense_cholesky.hpp"

#include "linalg/dense/dense_ldl.hpp"
#include "linalg/products.hpp"
#include "support/vector_units.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// into -= [four columns] multiples
void subtract_four(const Real* columns, Eigen::Index stride, const Real* multiples, int count, Real* into) {
  run_vectorized([&] {
    subtract_four_multiples({columns, columns + stride, columns + 2 * stride, columns + 3 * stride}, multiples, count,
                            into);
  });
}

}  // namespace

bool DenseCholesky::assign(const SparseMatrix& matrix, Real least_share) {
  const auto size = static_cast<int>(matrix.cols());
  size_ = 0;
  is_diagonal_ = matrix.nonZeros() == size && (matrix.diagonal().array() > 0).all();
  DenseLdl& factors = whole_;
  factors.set_variables(size);
  factors.entries.swap(R_);
  factors.load(matrix);
  inverse_ = least_share * factors.entries.diagonal().cwiseAbs();
  const bool is_definite =
      factors.eliminate(no_deadline_).corrected == 0 && (factors.pivots.array() > inverse_.array()).all();
  factors.entries.swap(R_);
  for (int j = 0; is_definite && j < size; ++j) {
    R_(j, j) = std::sqrt(factors.pivots[j]);
    inverse_[j] = 1 / R_(j, j);
    for (int i = j + 1; i < size; ++i) R_(j, i) = R_(i, j) *= R_(j, j);
    ++size_;
  }
  return is_definite;
}

bool DenseCholesky::append(Real* column, Real least_share) {
  forward(column);
  const Real pivot = column[size_] - Vector::Map(column, size_).squaredNorm();
  if (size_ == R_.cols() || !(pivot > least_share * std::abs(column[size_]))) return false;
  for (int i = 0; i < size_; ++i) R_(i, size_) = R_(size_, i) = column[i];
  R_(size_, size_) = std::sqrt(pivot);
  inverse_[size_] = 1 / R_(size_, size_);
  ++size_;
  return true;
}

/// Without its row, R' has an entry above the diagonal in each later column. Rotations of columns remove those.
void DenseCholesky::remove(int position) {
  --size_;
  for (int j = 0; j <= position; ++j) {
    std::copy(&R_(position, j) + 1, &R_(size_, j) + 1, &R_(position, j));
  }
  for (int j = position; j < size_; ++j) {
    Real* const left = &R_(0, j);
    Real* const right = &R_(0, j + 1);
    const Real diagonal = std::sqrt(left[j] * left[j] + right[j + 1] * right[j + 1]);
    const Real cosine = left[j] / diagonal;
    const Real sine = right[j + 1] / diagonal;
    left[j] = diagonal;
    inverse_[j] = 1 / diagonal;
    for (int i = j + 1; i < size_; ++i) {
      right[i] = cosine * right[i + 1] - sine * left[i];
      left[i] = cosine * left[i] + sine * right[i + 1];
    }
  }
  for (int j = position; j < size_; ++j) {
    for (int i = 0; i < j; ++i) R_(i, j) = R_(j, i);
  }
}

// The solves take four columns to a pass, since a pass must wait for the stores of the one before.

void DenseCholesky::forward(Real* v) const {
  for (int first = 0; first < size_; first += 4) {
    const int end = std::min(first + 4, size_);
    for (int j = first; j < end; ++j) {
      Real rest = v[j];
      for (int i = first; i < j; ++i) rest -= R_(i, j) * v[i];
      v[j] = rest * inverse_[j];
    }
    if (end < size_) subtract_four(&R_(end, first), R_.rows(), v + first, size_ - end, v + end);
  }
}

void DenseCholesky::backward(Real* v) const {
  for (int end = size_; end > 0; end -= 4) {
    const int first = std::max(end - 4, 0);
    for (int j = end - 1; j >= first; --j) {
      Real rest = v[j];
      for (int i = end - 1; i > j; --i) rest -= R_(i, j) * v[i];
      v[j] = rest * inverse_[j];
    }
    if (first > 0) subtract_four(&R_(0, first), R_.rows(), v + first, first, v);
  }
}

}  // namespace l1qp::L1QP_PRECISION
