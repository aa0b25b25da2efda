#pragma once

#include <l1qp/result.hpp>

#include "model/evaluator.hpp"
#include "model/outcome.hpp"

namespace l1qp::L1QP_PRECISION {

/// Puts an outcome about `model`, the user's problem as make_model gives it, into the user's terms. Nothing is checked.
/// The result keeps its memory.
void write_result(Result& result, const Problem& problem, const Model& model, const Options& options, Outcome& outcome,
                  bool is_convex, Evaluator& evaluator);

/// For a model whose diagonal was raised to make it convex: gives the result the objective of the user's own H.
void note_raised_diagonal(Result& result, const Model& model, const Vector& raise);

/// Fills in what follows from x and rho: the objective, the merit, the violation, Ax, and which terms are violated.
void measure_point(Result& result, const Problem& problem, const Model& model);
void measure_point(Result& result, const Problem& problem, const Model& model, const Evaluation& at_x);

}  // namespace l1qp::L1QP_PRECISION
