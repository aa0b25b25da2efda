#pragma once

#include <l1qp/analysis.hpp>

#include "relaxation/shared_limit.hpp"

namespace l1qp {

/// Fills in the margin of an explanation whose problem is feasible.
void find_margin(const Problem& problem, const SharedLimit& limit, Explanation& explanation);

}  // namespace l1qp
