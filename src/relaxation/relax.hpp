#pragma once

#include "model/ranking.hpp"
#include "relaxation/subsolver.hpp"

namespace l1qp {

/// Moves the result of an infeasible problem from the point of least summed violation to the one that the priorities
/// and the measure call for, and checks it. Its certificate stays.
void relax(const Problem& problem, Options options, MakeSubsolver make, Result& result);

#ifndef L1QP_SINGLE
/// Completes the result of an engine that has found the levels' proofs itself, and the multipliers u of q.
void write_relaxation(Result& result, const Model& model, const Ranking& ranking, Measure measure,
                      const std::vector<Vector>& proofs, const Vector& u);
#endif

}  // namespace l1qp
