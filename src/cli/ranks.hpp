#pragma once

#include <l1qp/options.hpp>

namespace l1qp::cli {

/// In a process that mpirun started, joins the others. All but the first then only serve it, and exit when it does.
void join_ranks();

/// Null, unless the command was built with MPI.
Ranks* ranks();

}  // namespace l1qp::cli
