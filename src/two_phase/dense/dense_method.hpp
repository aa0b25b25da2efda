#pragma once

#include "model/monitor.hpp"
#include "model/outcome.hpp"

namespace l1qp::L1QP_PRECISION {

/// The dense two-phase method. If the start has no states, the first working set is what is nearly active there. The
/// termination `violated` comes with the multipliers of the feasibility phase, which are a certificate.
Outcome solve_by_dense_two_phase(const Model& model, bool is_convex, const Iterate& start, const Options& options,
                                 Monitor& monitor);

/// Throws OutOfBudget, as `unsupported`, if its factors could pass max-factor-entries.
void require_room_for_dense_method(const Model& model, const Options& options);

}  // namespace l1qp::L1QP_PRECISION
