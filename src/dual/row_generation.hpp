#pragma once

#include "model/outcome.hpp"

namespace l1qp::L1QP_PRECISION {

/// Constraint generation for a model with a positive definite H and far more rows than variables. The dense dual method
/// solves for a few of the rows, the worst of the others join them, and so on until none is violated. All rows are then
/// passed over once in a round, and not once in a step.
///
/// There is no outcome if that method fails, or too many rows are needed.
std::optional<Outcome> solve_by_row_generation(const Model& model, const std::optional<Iterate>& warm,
                                               const Options& options, Monitor& monitor);

}  // namespace l1qp::L1QP_PRECISION
