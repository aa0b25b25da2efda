#pragma once

#include <span>

#include "model/evaluation.hpp"
#include "model/outcome.hpp"
#include "model/ranking.hpp"

namespace l1qp::L1QP_PRECISION {

/// The check of a best point whose errors are all rounding errors, each beside its own terms. That implies the general
/// check, and seldom needs the model's units, and never a model for each level, which would cost more than a small
/// re-solve.
class LevelCheck {
 public:
  /// The outcome has the best point, with the multipliers of q. `at_x` may be of any model with this H, g and A. If
  /// they pass with the levels' proofs, the outcome gets the first of those that is not zero. They may be right even if
  /// not.
  bool adopt_proof(const Model& model, const Ranking& ranking, std::span<const Vector> proofs, const Evaluation& at_x,
                   const Options& options, Outcome& outcome);

 private:
  std::optional<Residuals> measure(const Model& model, const Ranking& ranking, std::span<const Vector> proofs,
                                   const Vector& u, const Evaluation& at_x);
  void combine(const Model& model, const Vector& u);
  Real force_of(const Model& model, const Vector& u);
  Real slope_error(const Model& model, const Vector& u, const Evaluation& at_x);
  bool is_complementary(const Model& model, const Ranking& ranking, int level, const Vector& u, const Evaluation& at_x);

  bool by_squares_ = false;
  Sides limit_;  // as the levels so far have left them
  Flags is_pinned_;
  Vector sum_;
  Vector size_;
};

}  // namespace l1qp::L1QP_PRECISION
