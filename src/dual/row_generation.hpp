#pragma once

#include "model/outcome.hpp"

namespace l1qp::L1QP_PRECISION {

/// Whether so few of the rows can be active that most are better left out until they are violated. Below some hundreds,
/// a pass over all of them costs less than setting up a round.
inline bool has_many_rows(double variables, double rows) { return rows > std::max(512.0, 8 * variables); }

/// Constraint generation for a model with a positive definite H and far more rows than variables. The dense dual method
/// solves for a few of the rows, the worst of the others join them, and so on until none is violated. All rows are then
/// passed over once in a round, and not once in a step.
void solve_by_row_generation(const Model& model, const Iterate* warm, const Options& options, Monitor& monitor,
                             Outcome& outcome);

}  // namespace l1qp::L1QP_PRECISION
