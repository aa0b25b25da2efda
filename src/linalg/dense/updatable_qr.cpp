#include "linalg/dense/updatable_qr.hpp"

namespace l1qp::L1QP_PRECISION {

void UpdatableQr::rotate(int i, int j, int from, int r_columns, Real a, Real b) {
  const Real largest = std::max(std::abs(a), std::abs(b));
  if (b == 0 || largest < std::numeric_limits<Real>::min()) return;
  a /= largest;
  b /= largest;
  const Real scale = 1 / std::sqrt(a * a + b * b);
  own::rotate(&r_(i, 0) + from, &r_(j, 0) + from, r_columns - from, a * scale, b * scale);
  own::rotate(&q_transposed_(i, 0), &q_transposed_(j, 0), size_, a * scale, b * scale);
}

void UpdatableQr::append(const VectorView& border) {
  const int last = size_++;
  if (size_ > r_.rows()) {
    const int capacity = std::max(16, 2 * last);
    r_.conservativeResize(capacity, capacity);
    q_transposed_.conservativeResize(capacity, capacity);
    rotated_.resize(capacity);
  }
  rotated_.head(last).noalias() = q_transposed_.topLeftCorner(last, last) * border.head(last);
  r_.col(last).head(last) = rotated_.head(last);
  r_.row(last).head(size_) = border;
  q_transposed_.col(last).head(last).setZero();
  q_transposed_.row(last).head(size_) = Vector::Unit(size_, last);
  for (int i = 0; i < last; ++i) {
    rotate(i, last, i, size_, r_(i, i), r_(last, i));
    r_(last, i) = 0;
  }
}

void UpdatableQr::remove(int index) {
  const int last = size_ - 1;
  const auto drop_column = [&](Rows& rows) {
    for (int i = 0; i < size_; ++i) std::copy_n(&rows(i, index) + 1, last - index, &rows(i, index));
  };
  drop_column(r_);
  for (int i = index; i < last; ++i) {
    rotate(i, i + 1, i, last, r_(i, i), r_(i + 1, i));
    r_(i + 1, i) = 0;
  }
  // The last row of R is now zero. Turn it into the row of S that is to go.
  for (int i = last - 1; i >= 0; --i) rotate(last, i, i, last, q_transposed_(last, index), q_transposed_(i, index));
  drop_column(q_transposed_);
  size_ = last;
}

void UpdatableQr::solve(VectorRef v) const {
  rotated_.head(size_).noalias() = q_transposed_.topLeftCorner(size_, size_) * v;
  for (int i = size_ - 1; i >= 0; --i) {
    const int after = size_ - i - 1;
    v[i] = (rotated_[i] - r_.row(i).segment(i + 1, after).dot(v.tail(after))) / r_(i, i);
  }
}

}  // namespace l1qp::L1QP_PRECISION
