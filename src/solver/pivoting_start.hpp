#pragma once

#include "block/block_pivoting.hpp"
#include "dual/dense_dual.hpp"
#include "model/outcome.hpp"
#include "solver/solve_context.hpp"

namespace l1qp::L1QP_PRECISION {

/// The two methods that need no scaled copy of a convex model: block pivoting, and then the dense dual method. They
/// keep their factors for the next model, which must have the same H and A.
class PivotingStart {
 public:
  struct Attempt {
    std::optional<Outcome> outcome{};  ///< If the model is solved, or a limit was reached.
    std::optional<Iterate> guess{};    ///< Otherwise, perhaps, a good start for the primal method.
    bool is_degenerate = false;        ///< The guess is a solution, but its working set is dependent.
    bool is_lost = false;              ///< A method was tried, and came nowhere near.
  };

  Attempt solve(const Model& model, const std::optional<Iterate>& warm, const SolveContext& context);

  /// Finishes from the prediction of an interior start, with that start's analysis. There is no outcome if the primal
  /// method is needed.
  static std::optional<Outcome> polish(const Model& model, const Iterate& prediction,
                                       std::unique_ptr<RegularizedKkt> analysed, const SolveContext& context);

 private:
  Attempt take_dual_steps(const Model& model, const std::optional<Iterate>& warm, const SolveContext& context);

  std::optional<BlockPivoting> block_pivoting_;
  std::optional<DenseDual> dense_dual_;
};

}  // namespace l1qp::L1QP_PRECISION
