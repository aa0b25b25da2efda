#pragma once

#include "solver/driver.hpp"

namespace l1qp::L1QP_PRECISION {

/// e04nqf's elastic mode: after a proof of infeasibility, or from the start, it minimises q + weight * violation.
void solve_elastic(Drivers& drivers, const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor,
                   Result& result);

}  // namespace l1qp::L1QP_PRECISION
