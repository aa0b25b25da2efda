#pragma once

#include "solver/stages.hpp"

namespace l1qp::L1QP_PRECISION {

/// Solves the problem rounded to single precision, then measures and checks the result on `model`, which is the
/// problem unrounded. It exists in double precision only.
Result solve_rounded(const Problem& problem, const Model& model, std::optional<bool> is_convex, const Options& options,
                     WarmStart& warm, Monitor& monitor);

}  // namespace l1qp::L1QP_PRECISION
