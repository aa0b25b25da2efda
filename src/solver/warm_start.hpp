#pragma once

#include "solver/stages.hpp"

namespace l1qp::L1QP_PRECISION {

WarmStart where_it_ended(Finding finding);

/// From a result of which only x, or only the states, need be set. Throws InputError if it does not fit the problem.
WarmStart as_warm_start(Result earlier, const Problem& problem);

/// Keeps the given rows, in that order, and appends `added` rows outside the working set.
void rearrange_rows(WarmStart& warm, const std::vector<int>& kept, int added);

}  // namespace l1qp::L1QP_PRECISION
