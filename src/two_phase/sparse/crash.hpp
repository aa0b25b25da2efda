#pragma once

#include <vector>

#include "active_set/terms.hpp"
#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

/// Chooses a first basis that is nearly triangular. Every other term gets a state that makes it a member: on a limit
/// where that is natural, and otherwise held where it is. `values` is brought into line, apart from the basic terms.
void crash_basis(const Model& model, const Options& options, Terms& terms, Vector& values, Monitor& monitor);

}  // namespace l1qp::L1QP_PRECISION
