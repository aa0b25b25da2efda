#pragma once

#include "kkt/final_factors.hpp"
#include "solver/pivoting_start.hpp"

namespace l1qp::L1QP_PRECISION {

/// Solves a convex model that may well be infeasible in one pass, as the l1 problem with a large rho. If nothing is
/// violated, x solves the model. Otherwise one more solve on the last working set gives dx/drho and du/drho. If x no
/// longer moves, the latter is a certificate, and x has the least objective among the points of least violation.
///
/// It is for re-solves in which a few pivots suffice, and for dense models, whose interior steps are dear. With
/// interior steps it measures no quicker than the three phases. It keeps its factors for the next model, which must
/// have the same H and A.
class ElasticPass {
 public:
  static bool suits(const Model& model, const SolveContext& context);

  /// `last` is a solution of a related model, if there is one. There is no outcome unless it would pass the check with
  /// a margin, or a limit was reached.
  std::optional<Outcome> solve(const Model& model, const std::optional<Iterate>& last, const SolveContext& context);

 private:
  Model& copy_of(const Model& model);
  std::optional<Outcome> solve_for(const Model& model, Real rho, const std::optional<Iterate>& guess,
                                   const SolveContext& context);
  std::optional<Outcome> prove_infeasible(const Model& model, const Iterate& point, const SolveContext& context);

  std::optional<Model> elastic_;
  PivotingStart pivoting_;
  std::optional<FinalFactors> factors_;
};

}  // namespace l1qp::L1QP_PRECISION
