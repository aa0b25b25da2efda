#pragma once

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// A sum of products with twice the working precision, by Ogita, Rump and Oishi's Dot2.
class CompensatedSum {
 public:
  void add(Real a, Real b) {
    const Real product = a * b;
    const Real next = sum_ + product;
    const Real taken = next - sum_;
    error_ += std::fma(a, b, -product) + ((sum_ - (next - taken)) + (product - taken));
    sum_ = next;
  }
  /// Adds sign times the product of a column with v.
  void add_column(const SparseMatrix& matrix, int j, const Real* v, Real sign = 1) {
    for (Entry entry(matrix, j); entry; ++entry) add(sign * entry.value(), v[entry.row()]);
  }
  [[nodiscard]] Real value() const { return sum_ + error_; }

 private:
  Real sum_ = 0;
  Real error_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
