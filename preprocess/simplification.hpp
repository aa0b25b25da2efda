#pragma once

#include "model/monitor.hpp"
#include "preprocess/postsolve_stack.hpp"

namespace l1qp::L1QP_PRECISION {

/// The presolve of Andersen and Andersen, and of Gould and Toint, with weights. It removes empty, singleton, redundant,
/// forcing and duplicate rows, and dominated and parallel columns. It substitutes for slacks, for a variable of each
/// doubleton equation, and for implied free variables, and turns a slack that serves two rows into weights.
///
/// Unlike Singletons, it keeps only a minimiser, and only if the hard sides can hold. So a result must be graded on the
/// original model, and no certificate or ray is taken from here. What has left is free or fixed, for Reduction to
/// remove.
class Simplification final : public Postsolve {
 public:
  enum class Conflict {
    none,
    slight,  ///< Perhaps only the rounding of the data.
    clear,
  };

  /// The model must also be convex.
  static bool suits(const Model& model);
  Simplification(const Model& original, const Deadline& deadline);

  /// With a conflict among the hard sides, there is no model.
  [[nodiscard]] Conflict conflict() const { return conflict_; }
  [[nodiscard]] const Model& model() const { return model_; }
  /// The rows and variables that have left, beside those that were free or fixed already.
  [[nodiscard]] int count() const { return count_; }

  [[nodiscard]] Iterate restore(Iterate iterate) const override;
  [[nodiscard]] Constraint restore(Constraint constraint) const override;

 private:
  Model model_;
  PostsolveStack steps_;
  Conflict conflict_ = Conflict::none;
  int count_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
