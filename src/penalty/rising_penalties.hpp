#pragma once

#include "model/answer.hpp"
#include "model/monitor.hpp"

namespace l1qp {

/// The penalty method. Finite penalties stand in for the infinite weights of `model`, and rise until those sides hold
/// or rising stops helping. Without a guess it starts cold.
Answer solve_by_penalties(const Model& model, bool is_convex, const Iterate* guess, const Options& options,
                          Monitor& monitor);

}  // namespace l1qp
