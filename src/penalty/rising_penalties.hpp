#pragma once

#include "model/outcome.hpp"
#include "precond/preconditioning.hpp"

namespace l1qp::L1QP_PRECISION {

/// The penalty method. Finite penalties stand in for the infinite weights of `model`, and rise until those sides hold
/// or rising stops helping. If the start has no states, it starts cold from that point, as the options say.
Outcome solve_by_penalties(const Model& model, bool is_convex, const Iterate& start, Preconditioning& preconditioning,
                           const Options& options, Monitor& monitor);

}  // namespace l1qp::L1QP_PRECISION
