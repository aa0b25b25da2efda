#pragma once

#include "solver/elastic_pass.hpp"
#include "solver/phase.hpp"
#include "solver/warm_start.hpp"

namespace l1qp::L1QP_PRECISION {

/// How far the options ask a solve to go with an infeasible model.
Infeasibility::Depth wanted_depth(const Options& options);

/// Takes a model through as many as it needs of three phases:
///
///  1. the model itself;
///  2. if hard sides stay violated, the violation problem, which finds a feasible point or proves there is none;
///  3. the model again from that point, or the least objective among the points of least violation.
///
/// Where an ElasticPass can stand in for the last two, it is tried first. Between solves the model's vectors may
/// change, but not its H or A.
class PhaseSequence {
 public:
  Outcome solve(const Model& model, const WarmStart& warm, const SolveContext& context);

 private:
  Outcome solve_in_phases(const Model& model, const WarmStart& warm, const PhaseStart* first_start,
                          const SolveContext& context);
  Outcome minimize_violation(const Model& violation, const PhaseStart& start, const SolveContext& context);
  Outcome minimize_on_face(const Model& model, const Model& violation, Outcome least, const WarmStart& warm,
                           const SolveContext& context);

  Phase optimality_;
  ElasticPass elastic_;
  Phase violation_;
  Phase face_;
};

}  // namespace l1qp::L1QP_PRECISION
