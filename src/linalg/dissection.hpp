#pragma once

#include <optional>
#include <vector>

#include "support/clock.hpp"

namespace l1qp::L1QP_PRECISION {

/// A nested-dissection order for a symmetric pattern, by SCOTCH: the node that each step eliminates. Dense rows are set
/// aside first, and come last. There is none if l1qp was built without SCOTCH, or that fails.
std::optional<std::vector<int>> dissection_order(const SparseMatrix& lower, const Deadline& deadline);

}  // namespace l1qp::L1QP_PRECISION
