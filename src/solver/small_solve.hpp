#pragma once

#include "penalty/dense_dual.hpp"
#include "solver/stages.hpp"

namespace l1qp::L1QP_PRECISION {

/// The short way through the penalty method, for a small, strictly convex problem: no preprocessing, dense factors,
/// and no allocation after the first solve. It claims only solutions, and leaves all else to the general way.
class SmallSolve {
 public:
  /// Whether the problem is small, and the options ask for nothing that only the general way has.
  static bool suits(const Problem& problem, const Options& options);

  /// The model must outlive this.
  SmallSolve(const Model& model, Monitor& monitor);

  [[nodiscard]] bool is_usable() const { return method_.is_usable(); }
  /// If it finds and checks the solution, it writes that into `warm` and `result`. Otherwise it returns false.
  bool solve(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor, Result& result);

 private:
  std::optional<Residuals> refine_and_check(const Options& options, Monitor& monitor);
  void write(const Problem& problem, const Options& options, Result& result) const;

  const Model& model_;
  Seconds began_;
  DenseDual method_;
  Evaluation evaluation_;
};

}  // namespace l1qp::L1QP_PRECISION
