#include "two_phase/reduced_hessian.hpp"

namespace l1qp::L1QP_PRECISION {

double diagonal_spread(const Vector& diagonal) {
  return diagonal.size() == 0 ? 1 : max_abs(diagonal) / diagonal.cwiseAbs().minCoeff();
}

bool ReducedHessian::has_lost_rank() const {
  constexpr Real widest_spread = 1 / digits(10);  // squared, it is far past what the precision can resolve
  return size_ > 1 && !(diagonal_spread(diagonal().head(size_ - 1)) < widest_spread);
}

void ReducedHessian::clear() {
  size_ = 0;
  omega_.reset();
}

void ReducedHessian::append(Vector coupling, Real curvature, Real error) {
  if (size_ == R_.rows()) {
    // An odd length keeps the entries of a column out of one another's cache lines.
    const int capacity = (size_ + size_ / 2 + 16) | 1;
    R_.conservativeResize(capacity, capacity);
  }
  coupling = solve_transposed(std::move(coupling));
  R_.col(size_).head(size_) = coupling;
  R_.row(size_).head(size_ + 1).setZero();
  ++size_;
  const Real pivot = curvature - coupling.squaredNorm();
  // The pivot is the curvature along the direction that is conjugate to the others, and its error grows with that
  // direction's length.
  if (std::abs(pivot) < noise::estimate * coupling.squaredNorm()) {
    omega_ = 0;
    error = (error + noise::sum * std::pow(max_abs(diagonal()), Real(2))) * direction(coupling).squaredNorm();
  }
  judge_last_pivot(pivot, error + noise::pivot * coupling.squaredNorm());
}

void ReducedHessian::judge_last_pivot(Real added, Real error) {
  omega_.reset();
  if (size_ == 0) return;
  Real& pivot = R_(size_ - 1, size_ - 1);
  const Real curvature = pivot * pivot + added;
  const Real largest = max_abs(R_.diagonal().head(size_ - 1));
  if (curvature > std::max(error, rank_tolerance_ * largest * largest)) {
    pivot = std::sqrt(curvature);
  } else {
    pivot = 0;
    omega_ = curvature < -error ? curvature : 0;
  }
}

void ReducedHessian::set_last_pivot(Real curvature) {
  R_(size_ - 1, size_ - 1) = std::sqrt(curvature);
  omega_.reset();
}

void ReducedHessian::remove_last() {
  --size_;
  omega_.reset();
}

Vector ReducedHessian::solve_transposed(Vector v) const {
  const int count = length(v);
  for (int i = 0; i < count; ++i) {
    if (v[i] == 0) continue;
    v[i] /= R_(i, i);
    v.tail(count - i - 1) -= v[i] * R_.row(i).segment(i + 1, count - i - 1).transpose();
  }
  return v;
}

Vector ReducedHessian::direction(const Vector& gradient) const {
  Vector p = omega_ ? Vector::Unit(size_, size_ - 1) : solve_transposed(-gradient);
  for (int i = size_ - (omega_ ? 2 : 1); i >= 0; --i) {
    p[i] = (p[i] - R_.row(i).segment(i + 1, size_ - i - 1).dot(p.tail(size_ - i - 1))) / R_(i, i);
  }
  return p;
}

Vector ReducedHessian::times(const Vector& v) const {
  Vector product = Vector::Zero(size_);
  for (int i = 0; i < length(v); ++i) product[i] = R_.row(i).segment(i, length(v) - i).dot(v.tail(length(v) - i));
  return product;
}

Real ReducedHessian::rotate_rows(int i, int first, Real a, Real b) {
  if (b == 0) return a;
  const Real r = std::hypot(a, b);
  rotate(&R_(i, first), &R_(i + 1, first), size_ - first, a / r, b / r);
  return r;
}

void ReducedHessian::clear_subdiagonal(int first, int end) {
  for (int i = first; i < end; ++i) {
    rotate_rows(i, i, R_(i, i), R_(i + 1, i));
    R_(i + 1, i) = 0;
  }
}

/// Rotations from below gather u in the first row, and leave a subdiagonal for a second sweep to clear.
void ReducedHessian::add_outer_product(Vector u, const Vector& v) {
  int last = length(u) - 1;
  while (last > 0 && u[last] == 0) --last;
  for (int i = last - 1; i >= 0; --i) u[i] = rotate_rows(i, i, u[i], u[i + 1]);
  R_.row(0).head(length(v)) += u[0] * v.transpose();
  clear_subdiagonal(0, last);
}

/// H is taken to be convex here, so omega is zero.
void ReducedHessian::eliminate(int k, const Vector& v) {
  if (max_abs(v) > 0) add_outer_product(R_.col(k).head(k + 1), v);
  for (int i = 0; i < size_; ++i) {
    const int first = std::max(k, i - 1);
    std::copy(&R_(i, first) + 1, &R_(i, 0) + size_, &R_(i, first));
  }
  --size_;
  clear_subdiagonal(k, size_);
  judge_last_pivot(0, size_ > 0 ? noise::pivot * R_.col(size_ - 1).head(size_).squaredNorm() : 0);
}

void ReducedHessian::merge_last_two(Real a, Real b) {
  const int kept = --size_ - 1;
  const Real added = b * b * (R_(size_, size_) * R_(size_, size_) + omega_.value_or(0));
  const Real size = std::abs(a * R_(kept, kept)) + std::abs(b * R_(kept, size_));
  R_.col(kept).head(size_) = a * R_.col(kept).head(size_) + b * R_.col(size_).head(size_);
  judge_last_pivot(added, noise::solve * (size * size + std::abs(added)));
}

}  // namespace l1qp::L1QP_PRECISION
