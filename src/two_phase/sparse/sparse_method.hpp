#pragma once

#include "model/monitor.hpp"
#include "model/outcome.hpp"

namespace l1qp::L1QP_PRECISION {

/// The sparse two-phase method. If the start has no states, a crash finds the first basis. `violated` comes
/// with the multipliers of the feasibility phase, which are a certificate. Negative curvature stops it as
/// `unsupported`.
Outcome solve_by_sparse_two_phase(const Model& model, bool is_convex, const Iterate& start, const Options& options,
                                  Monitor& monitor);

}  // namespace l1qp::L1QP_PRECISION
