#pragma once

#include "relaxation/priority_levels.hpp"
#include "relaxation/shared_limit.hpp"

namespace l1qp {

/// Chooses few constraints to give up, of which none can be restored alone. It fills in those and their proofs, gives
/// the result a point that satisfies the rest, and says there whether the number is proved least. Returns the solve
/// for the objective. Throws OutOfBudget if it ends before it has any such choice.
Result break_fewest(const Problem& problem, const PriorityLevels& levels, const SharedLimit& limit,
                    Relaxation& relaxation, Result& result);

}  // namespace l1qp
