#pragma once

#include "linalg/ldl/assembly_tree.hpp"

namespace l1qp::L1QP_PRECISION {

/// Where a supernodal factorization keeps each entry of L, and where each of its updates goes. A supernode is a panel
/// of `width` pivots with `below` more rows, stored in full by columns. Nodes are numbered by the steps that eliminate
/// them.
struct SupernodeLayout {
  /// Consecutive supernodes of one shape. The order makes such runs long, so that the loops over them have the same
  /// lengths time after time: on short columns, mispredicted branches would cost more than the arithmetic.
  struct Run {
    int width;
    int below;
    int count;

    [[nodiscard]] std::ptrdiff_t panel() const { return std::ptrdiff_t{width} * (width + below); }
    [[nodiscard]] std::ptrdiff_t updates() const { return std::ptrdiff_t{below} * (below + 1) / 2; }
  };

  SupernodeLayout(const AssemblyTree& tree, int size, int matrix_entries);

  std::vector<Run> runs;
  std::vector<int> order;    ///< The node of the matrix that each step eliminates.
  std::vector<int> rows;     ///< Those below each panel's pivots.
  std::vector<int> targets;  ///< For each panel, the places of the lower triangle on those rows, by columns.
  std::vector<int> places;   ///< Of the entries of the matrix.
  int values = 0;

 private:
  void find_targets();
};

}  // namespace l1qp::L1QP_PRECISION
