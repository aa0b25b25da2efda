#pragma once

#include <l1qp/problem.hpp>

namespace l1qp {

/// Sets of these constraints that seem to conflict, by bound propagation: each row tightens the bounds of its
/// variables, until some row cannot hold. A set is that row with the reasons for its bounds. Nothing here is proved.
std::vector<std::vector<Constraint>> propagate_conflicts(const Problem& problem,
                                                         const std::vector<Constraint>& constraints);

}  // namespace l1qp
