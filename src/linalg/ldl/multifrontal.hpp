#pragma once

#include <vector>

#include "linalg/ldl/front_stack.hpp"
#include "linalg/ldl/ldl_factors.hpp"

namespace l1qp::L1QP_PRECISION {

/// Eliminates a sparse matrix front by front. A costly tree is cut into branches, which threads share, and a trunk, in
/// which they share each front. The cuts depend on the tree alone, so any number of threads gives the same bits.
class Multifrontal {
 public:
  explicit Multifrontal(AssemblyTree tree);

  /// `lower` has the pattern from which the tree was made.
  void eliminate(const SparseMatrix& lower, Pivoting pivoting, const PivotTest& test, LdlFactors& factors,
                 const Deadline& deadline);

 private:
  /// A subtree: the fronts from `first` to `root`.
  struct Twig {
    int first;
    int root;
    int branch;
  };

  void cut_branches();
  void eliminate(int first, int end, FrontStack& stack, const FrontContext& context) const;

  AssemblyTree tree_;
  bool is_costly_ = false;
  std::vector<Twig> twigs_;  // in postorder
  std::vector<FrontStack> branches_;
  FrontStack trunk_;
  std::vector<FrontWorkspace> workspaces_;
};

}  // namespace l1qp::L1QP_PRECISION
