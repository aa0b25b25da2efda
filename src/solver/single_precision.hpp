#pragma once

#include "solver/warm_start.hpp"

namespace l1qp::L1QP_PRECISION {

/// Solves the problem rounded to single precision, then measures and checks the result on the problem unrounded.
void solve_in_single_precision(const l1qp::Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor,
                               l1qp::Result& result);

}  // namespace l1qp::L1QP_PRECISION

namespace l1qp {

/// For what only the code in double precision can organise. Its solves are still in single precision.
single::Result solve_as_double(const single::Problem& problem, Options options);

}  // namespace l1qp
