#pragma once

#include <cstdint>
#include <vector>

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// An order for a symmetric pattern, and the shape of L in that order. Indices are steps of the
/// elimination, except in `order`.
struct EliminationTree {
  /// Throws TooMuchFill as soon as L is seen to have more than `max_entries` entries.
  EliminationTree(const SparseMatrix& lower, std::vector<int> given, double max_entries);

  [[nodiscard]] int size() const { return length(order); }

  std::vector<int> order;   ///< The node that each step eliminates.
  std::vector<int> parent;  ///< -1 at a root.
  std::vector<int> count;   ///< The entries below the diagonal in each column of L.

  /// The reordered matrix by rows, up to the diagonal: each entry's column, and where `lower` stores its value.
  std::vector<int> row_start;
  std::vector<int> column;
  std::vector<int> source;

  double entries = 0;
  double operations = 0;  ///< The sum of the squared counts.

 private:
  void reorder(const SparseMatrix& lower);
  void count_columns(double max_entries);
};

}  // namespace l1qp::L1QP_PRECISION
