#pragma once

#include "model/answer.hpp"
#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

/// The sparse two-phase method. If the start has no states, a crash finds the first basis. The outcome `violated` comes
/// with the multipliers of the feasibility phase, which are a certificate. Negative curvature stops it as
/// `unsupported`.
Answer solve_by_sparse_two_phase(const Model& model, bool is_convex, const Iterate& start, const Options& options,
                                 Monitor& monitor);

}  // namespace l1qp::L1QP_PRECISION
