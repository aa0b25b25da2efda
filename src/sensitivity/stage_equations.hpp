#pragma once

#include "kkt/final_factors.hpp"

namespace l1qp {

/// H dx + force = C'du, where each member meets its target, and each spring is drawn to its own. The members may be
/// dependent, and x need not be determined.
class StageEquations {
 public:
  /// The model must outlive it. See ModelVectors for the states and the stiffness, which may be empty. Without
  /// `has_objective`, H counts as zero.
  StageEquations(const Model& model, bool has_objective, bool is_convex, std::vector<State> states, Vector stiffness);

  /// There is no answer if the equations have no solution.
  std::optional<SolutionChange> solve(const Vector& force, const Vector& target, const Options& options);
  /// The same for one choice among many solutions: enough variables stay as they are to determine the others.
  std::optional<SolutionChange> solve_holding(const Vector& force, const Vector& target, const Options& options);

 private:
  void equilibrate();

  const Model& given_;
  bool has_objective_;
  bool pivots_;
  std::vector<State> states_;
  Vector stiffness_;  // these are all in the units of `scaled_`, once there is one
  std::optional<Model> scaled_;
  Vector unit_;  // of each term's value
  Real cost_ = 1;
  std::optional<FinalFactors> factors_;
  std::unique_ptr<StageEquations> holding_;
};

}  // namespace l1qp
