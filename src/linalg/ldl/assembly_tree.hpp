#pragma once

#include <span>
#include <vector>

#include "linalg/ldl/elimination_tree.hpp"

namespace l1qp::L1QP_PRECISION {

/// The fronts of a multifrontal factorization, each after its children. Columns of L whose patterns are nearly the
/// same share a front.
class AssemblyTree {
 public:
  /// An entry of the matrix, in the front of whichever of its two nodes is eliminated first.
  struct Placement {
    int row;  ///< Positions in the front's nodes.
    int column;
    int source;  ///< Where the matrix stores the value.
  };

  struct Node {
    int width = 0;  ///< The pivots, which come first in `nodes`.
    int children = 0;
    std::span<const int> nodes;
    std::span<const Placement> entries;

    [[nodiscard]] bool is_root() const { return width == length(nodes); }
  };

  /// `labels` gives the name by which the fronts call each node of the analysed matrix. A column of L with fewer
  /// entries than `least_merged` does not join its parent.
  AssemblyTree(const EliminationTree& columns, const std::vector<int>& labels, int least_merged = 0);

  [[nodiscard]] int size() const { return length(width_); }
  [[nodiscard]] Node operator[](int front) const;

 private:
  std::vector<int> width_;
  std::vector<int> children_;
  std::vector<int> node_start_;
  std::vector<int> nodes_;
  std::vector<int> entry_start_;
  std::vector<Placement> entries_;
};

}  // namespace l1qp::L1QP_PRECISION
