#pragma once

#include <l1qp/analysis.hpp>

#include "relaxation/shared_limit.hpp"

namespace l1qp {

/// These fill in parts of an explanation whose result is infeasible, and has a best point.
void find_repair(const Problem& problem, Measure measure, const SharedLimit& limit, Explanation& explanation);
void find_alternatives(const Problem& problem, int most, const SharedLimit& limit, Explanation& explanation);

}  // namespace l1qp
