#pragma once

#include <vector>

#include "precond/assembly_tree.hpp"
#include "precond/front.hpp"

namespace l1qp::L1QP_PRECISION {

/// Eliminates a sparse matrix front by front. A pivot that fails the threshold test is delayed to the parent.
class Multifrontal {
 public:
  explicit Multifrontal(AssemblyTree tree) : tree_(std::move(tree)) {}

  /// `lower` has the pattern from which the tree was made.
  void eliminate(const SparseMatrix& lower, Pivoting pivoting, PivotTest& test, LdlFactors& factors,
                 const Deadline& deadline);

 private:
  /// What a front leaves on the stack for its parent: a packed lower triangle, or the vector v of `factor` v v'.
  struct Contribution {
    std::size_t first_node;
    std::size_t first_value;
    int size;
    int delayed;  // the first nodes
    Real factor;  // zero for a triangle
  };

  bool eliminate_leaf(const AssemblyTree::Node& node, const SparseMatrix& lower, Pivoting pivoting, PivotTest& test,
                      LdlFactors& factors);
  int assemble(const AssemblyTree::Node& node, const SparseMatrix& lower);
  void absorb_last_contribution();
  void push_contribution(int eliminated, int summed);

  AssemblyTree tree_;
  Front front_;
  std::vector<Contribution> contributions_;
  std::vector<int> stacked_nodes_;
  std::vector<Real> stacked_values_;
  std::vector<int> nodes_;
  std::vector<int> run_ends_;
  std::vector<int> position_;  // of each node, in the current front
};

}  // namespace l1qp::L1QP_PRECISION
