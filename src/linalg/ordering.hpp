#pragma once

#include <vector>

#include "support/clock.hpp"

namespace l1qp::L1QP_PRECISION {

/// AMD's order for a symmetric pattern, unless a plain one is as good: the node that each step eliminates. Each column
/// of `lower` starts with its diagonal entry.
std::vector<int> minimum_degree_order(const SparseMatrix& lower, const Deadline& deadline);

}  // namespace l1qp::L1QP_PRECISION
