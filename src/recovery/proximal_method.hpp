#pragma once

#include <functional>

#include "model/outcome.hpp"

namespace l1qp::L1QP_PRECISION {

/// The residuals of an iterate, as multiples of what the check allows.
using Grader = std::function<Residuals(const Iterate&)>;

/// Takes over from a working-set method that has broken down, by Rockafellar's proximal method of multipliers. It needs
/// neither a vertex nor independent constraints. Its weights start large and fall only while the check is not met, so a
/// row that depends on others up to rounding is left missed by that rounding, and not chased.
///
/// The hard sides must be known to be feasible within the tolerance, and H be explicit. It ends `stopped`, with the
/// best point that it saw, if it cannot meet the check.
Outcome recover(const Model& model, bool is_convex, const Iterate& start, const Grader& grade, const Options& options,
                Monitor& monitor);

}  // namespace l1qp::L1QP_PRECISION
