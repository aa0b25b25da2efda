#pragma once

#include "linalg/factorization.hpp"

namespace l1qp::L1QP_PRECISION {

enum class Pivoting { none, threshold };

/// The symmetric pivot [a b; b c].
struct PivotPair {
  Real a;
  Real b;
  Real c;

  [[nodiscard]] Real determinant() const { return a * c - b * b; }
  [[nodiscard]] PivotPair inverse() const {
    const Real scale = 1 / determinant();
    return {c * scale, -b * scale, a * scale};
  }
  /// A bound on the entries of L, given the largest entry in each of the two columns. Infinite if the determinant
  /// suffers cancellation.
  [[nodiscard]] Real growth(Real first_max, Real second_max) const {
    const Real size = std::abs(determinant());
    if (!(2 * size > b * b)) return infinity;
    return std::max(std::abs(c) * first_max + std::abs(b) * second_max,
                    std::abs(b) * first_max + std::abs(a) * second_max) /
           size;
  }
};

/// Without pivoting, each pivot is moved away from zero by its own rounding error, so that one made of nothing else
/// cannot blow up its column. `magnitude` is the sum of the sizes of the terms that formed it. Returns whether the
/// pivot had the wrong sign even so, and was replaced.
inline bool correct_pivot(Real& pivot, bool is_variable, Real magnitude) {
  const Real sign = is_variable ? 1 : -1;
  const Real rounding = epsilon * magnitude;
  pivot += sign * 4 * rounding;
  if (sign * pivot > rounding) return false;
  constexpr Real replacement = digits(10);  // small enough to refine away, and large enough not to blow up
  pivot = sign * (magnitude > 0 ? replacement * magnitude : 1);
  return true;
}

/// Tells a small pivot from rounding error, for all the stages of one factorization.
class PivotTest {
 public:
  PivotTest(const KktShape& shape, const SparseMatrix& lower)
      : shape_(shape), max_growth_(1 / shape.pivot_tolerance), magnitude_(lower.cols()) {
    for (int j = 0; j < length(magnitude_); ++j) magnitude_[j] = std::abs(lower.valuePtr()[lower.outerIndexPtr()[j]]);
  }

  [[nodiscard]] const KktShape& shape() const { return shape_; }
  /// The largest entry of L that threshold pivoting accepts.
  [[nodiscard]] Real max_growth() const { return max_growth_; }
  [[nodiscard]] bool is_variable(int node) const { return node < shape_.variables; }
  /// The sum of the sizes of all that has been added to a node's diagonal entry.
  [[nodiscard]] Real& magnitude(int node) { return magnitude_[node]; }
  [[nodiscard]] Real magnitude(int node) const { return magnitude_[node]; }

  /// The diagonal entry, or zero if it is rounding error.
  [[nodiscard]] Real significant(int node, Real diagonal, Real magnitude) const {
    const Real size = !shape_.is_convex ? std::abs(diagonal) : is_variable(node) ? diagonal : -diagonal;
    return size > shape_.cancellation * (magnitude + least_magnitude) ? diagonal : 0;
  }
  /// Whether an entry off the diagonal is too small to pivot on.
  [[nodiscard]] bool is_negligible(Real entry, Real magnitude) const {
    return std::abs(entry) <= shape_.null_tolerance + 10 * epsilon * std::min(magnitude, usual_magnitude);
  }

 private:
  /// The magnitude misses the errors that the terms brought with them, which are relative to the whole matrix.
  static constexpr Real least_magnitude = noise::sum / noise::solve;

  static constexpr Real usual_magnitude = 1 / digits(4);

  KktShape shape_;
  Real max_growth_;
  Vector magnitude_;
};

}  // namespace l1qp::L1QP_PRECISION
