#pragma once

#include <vector>

#include "linalg/ldl/assembly_tree.hpp"
#include "linalg/ldl/front.hpp"

namespace l1qp::L1QP_PRECISION {

/// The memory in which one thread forms fronts.
struct FrontWorkspace {
  Front front;
  std::vector<int> nodes;
  std::vector<int> position;  ///< Of each node, in the current front.
  std::vector<int> place;
  std::vector<int> run_ends;
  Matrix leaves;        ///< Columns that wait to be added to the front in one product,
  Vector leaf_weights;  ///< with their factors, negated.
};

/// All that the elimination of a front reads, and where it writes.
struct FrontContext {
  const SparseMatrix& lower;
  Pivoting pivoting;
  const PivotTest& test;
  const Deadline& deadline;
  LdlPart& factors;
  FrontWorkspace& workspace;
};

/// Eliminates fronts in postorder, and holds what each leaves for its parent. A pivot that fails the threshold test is
/// delayed to the parent.
class FrontStack {
 public:
  void clear();
  /// Takes the children's contributions off the stack, and puts the front's own on it, unless it is a root.
  void eliminate(const AssemblyTree::Node& node, const FrontContext& context);
  /// Puts on the stack, without copying it, the lowest contribution of `branch` that has not yet been taken.
  void take_next_of(FrontStack& branch);
  /// Those of all the contributions that it holds.
  [[nodiscard]] std::span<const int> nodes() const { return nodes_; }

 private:
  /// The magnitudes and a packed lower triangle, or else the vector v of `factor` v v'.
  struct Contribution {
    const FrontStack* owner;
    std::size_t first_node;
    std::size_t first_value;
    int size;
    int delayed;  // the first nodes
    Real factor;  // zero for a triangle

    [[nodiscard]] const int* nodes() const { return owner->nodes_.data() + first_node; }
  };

  bool eliminate_leaf(const AssemblyTree::Node& node, const FrontContext& context);
  int assemble(const AssemblyTree::Node& node, const FrontContext& context);
  void absorb_last(FrontWorkspace& workspace, int& waiting, int threads);
  void pop();
  void push(Front& front, int eliminated, int summed, int threads);

  std::vector<Contribution> contributions_;
  std::vector<int> nodes_;
  Buffer values_;
  std::size_t taken_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
