#pragma once

#include <optional>

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

struct Model;

/// Factors for the rows and the columns that bring the entries of A, and the diagonal of H, near 1. Each is a power of
/// two. After `reserve` it allocates nothing.
class Equilibration {
 public:
  void reserve(int variables, int rows);
  /// See ScaleOptions for the tolerance.
  void compute(const Model& model, std::optional<double> tolerance = {});
  /// Sets only `root`.
  void find_roots(const Model& model);
  [[nodiscard]] bool is_empty(int i) const { return most_[i] == 0; }

  Array row;
  Array column;
  /// The square roots of H's diagonal, with zero for one that is tiny beside the others and beside its column of A.
  /// Such an entry is what rounding has left of a zero, and says nothing about the variable's unit.
  Array root;

 private:
  void scale_rows(const SparseMatrix& A, bool is_geometric);
  Real scale_columns(const SparseMatrix& A, bool is_geometric);

  Array least_;  // in each row
  Array most_;
};

}  // namespace l1qp::L1QP_PRECISION
