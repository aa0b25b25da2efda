#pragma once

#include <optional>

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// Z'HZ = R'R + omega e e', with R upper triangular and e the last unit vector. Either omega is absent and R is
/// nonsingular, or omega is at most negligible and the last row of R is zero. So only the last direction may lack
/// curvature, which is what controls the inertia. R is held by rows, so that each rotation is two vector operations.
class ReducedHessian {
 public:
  /// A pivot counts as zero below `rank_tolerance` times the largest.
  explicit ReducedHessian(Real rank_tolerance) : rank_tolerance_(rank_tolerance) {}

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_definite() const { return !omega_; }
  [[nodiscard]] std::optional<Real> omega() const { return omega_; }
  [[nodiscard]] Vector diagonal() const { return size_ == 0 ? Vector() : Vector(R_.diagonal().head(size_)); }
  /// Whether the updates have let a pivot other than the last vanish.
  [[nodiscard]] bool has_lost_rank() const;

  void clear();
  /// Adds a direction z, given Z'Hz and z'Hz. A pivot below `error` counts as zero. It must be definite before.
  void append(Vector coupling, Real curvature, Real error);
  /// Gives the last direction the curvature that a step along it measured.
  void set_last_pivot(Real curvature);
  void remove_last();

  /// Newton's step for this reduced gradient; if not definite, the direction that lacks curvature, with last entry 1.
  [[nodiscard]] Vector direction(const Vector& gradient) const;
  /// Rv, and R^-T v
  [[nodiscard]] Vector times(const Vector& v) const;
  [[nodiscard]] Vector solve_transposed(Vector v) const;

  /// R becomes the triangular factor of R + u v'. If not definite, the last entry of u must be zero.
  void add_outer_product(Vector u, const Vector& v);
  /// Direction k leaves, after v[j] times it has been added to each other direction j. An empty v is zero.
  void eliminate(int k, const Vector& v);
  /// The last two directions give way to a times the first plus b times the second.
  void merge_last_two(Real a, Real b);

 private:
  /// Rotates rows i and i + 1, from the column `first` on, so that (a, b) would become (r, 0). Returns r.
  Real rotate_rows(int i, int first, Real a, Real b);
  void clear_subdiagonal(int first, int end);
  void judge_last_pivot(Real added, Real error);

  Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> R_;
  int size_ = 0;
  std::optional<Real> omega_;
  Real rank_tolerance_;
};

/// A lower bound on the condition number of a triangular matrix with this diagonal.
double diagonal_spread(const Vector& diagonal);

}  // namespace l1qp::L1QP_PRECISION
