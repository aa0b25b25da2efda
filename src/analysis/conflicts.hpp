#pragma once

#include <l1qp/analysis.hpp>

#include "relaxation/shared_limit.hpp"

namespace l1qp {

/// Fills in the conflicts of an explanation whose result is infeasible.
void find_conflicts(const Problem& problem, int max_conflicts, SharedLimit limit, Explanation& explanation);

}  // namespace l1qp
