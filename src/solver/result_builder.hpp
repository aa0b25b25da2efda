#pragma once

#include <l1qp/result.hpp>

#include "solver/stages.hpp"

namespace l1qp::L1QP_PRECISION {

/// Puts a finding about `model`, the user's problem as make_model gives it, into the user's terms. Nothing is checked.
Result build_result(const Problem& problem, const Model& model, const Options& options, Finding finding,
                    bool is_convex);

/// Fills in what follows from x and rho: the objective, the merit, the violation, Ax, and which terms are violated.
void measure_point(Result& result, const Problem& problem, const Model& model);

}  // namespace l1qp::L1QP_PRECISION
