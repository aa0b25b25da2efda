#pragma once

#include "model/answer.hpp"
#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

/// The dense two-phase method. If the start has no states, the first working set is what is nearly active there. The
/// outcome `violated` comes with the multipliers of the feasibility phase, which are a certificate.
Answer solve_by_dense_two_phase(const Model& model, bool is_convex, const Iterate& start, const Options& options,
                                Monitor& monitor);

/// The numbers that it holds at most, for a problem of this size.
double dense_entries(int variables, int rows);

}  // namespace l1qp::L1QP_PRECISION
