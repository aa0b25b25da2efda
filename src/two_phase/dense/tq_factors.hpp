#pragma once

#include <vector>

#include "two_phase/reduced_hessian.hpp"

namespace l1qp::L1QP_PRECISION {

/// The working rows W of A, on the free variables, as W Q = [0 T], with Q = [Z_R Z_A Y] orthogonal and T triangular.
/// A bound in the working set removes a variable rather than adding a row. Z_R spans the directions that are being
/// minimised over; those of Z_A are held by artificial constraints. Each change takes O(n^2) operations.
///
/// Q keeps Z in its first columns and Y in its last, from the end backwards, so that neither moves when the other
/// grows. T has a row for each working row, in their order of joining, and is then lower triangular.
class TqFactors {
 public:
  /// `rows` is the transpose of A, and must outlive this.
  explicit TqFactors(const SparseMatrix& rows);

  [[nodiscard]] int reduced() const { return reduced_; }
  [[nodiscard]] int artificial() const { return nullity() - reduced_; }
  [[nodiscard]] const std::vector<int>& working_rows() const { return working_; }
  [[nodiscard]] Vector diagonal() const {
    return working_.empty() ? Vector() : Vector(T_.diagonal().head(length(working_)));
  }

  /// Starts with no rows, these variables free, and every direction artificial.
  void reset(const std::vector<int>& free);
  /// Returns false, and changes nothing, if less than this share of the term's gradient is independent of the members.
  /// Z_R loses a direction if it has one, and R, if given, follows.
  bool add(int term, Real least_share, ReducedHessian* R);
  /// The direction that this frees becomes the first of Z_A.
  void remove(int term);

  /// The first direction of Z_A becomes the last of Z_R, and the reverse.
  void admit() { ++reduced_; }
  void suspend() { --reduced_; }
  /// Makes Z_A c the first direction of Z_A, up to its length and sign.
  void bring_forward(const Vector& c);

  /// `count` columns of Z from `first` on: their products with v, which has an entry for each variable; and their sum
  /// with these coefficients.
  [[nodiscard]] Vector project(const Vector& v, int first, int count) const;
  [[nodiscard]] Vector combine(const Vector& coefficients, int first) const;
  /// The multipliers of the working rows that best explain a gradient on the free variables.
  [[nodiscard]] Vector multipliers(const Vector& gradient) const;
  /// The shortest change of the free variables that changes the working rows by `gaps`.
  [[nodiscard]] Vector correction(Vector gaps) const;

 private:
  [[nodiscard]] int variables() const { return length(position_); }
  [[nodiscard]] int nullity() const { return length(free_) - length(working_); }
  [[nodiscard]] int slot_of_y(int i) const { return variables() - 1 - i; }
  [[nodiscard]] auto column(int slot) { return Q_.col(slot).head(length(free_)); }
  [[nodiscard]] auto column(int slot) const { return Q_.col(slot).head(length(free_)); }

  [[nodiscard]] Vector coordinates(int term, int first, int count) const;
  Real reflect(int first, Vector w, int target, ReducedHessian* R);
  Real gather_in_last(const Vector& w, ReducedHessian* R);
  void rotate_with_y(int i, Real c, Real s);
  void fix(int j);
  void remove_row(int row);
  void set_free(int j);

  const SparseMatrix& rows_;
  std::vector<int> free_;
  std::vector<int> position_;  // in free_, or -1
  std::vector<int> working_;
  Matrix Q_;
  Matrix T_;
  int reduced_ = 0;
  Vector carried_;    // a column on its way between Z and Y,
  Vector carried_t_;  // and its products with the working rows
};

}  // namespace l1qp::L1QP_PRECISION
