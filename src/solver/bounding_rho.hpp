#pragma once

#include "model/outcome.hpp"

namespace l1qp::L1QP_PRECISION {

using SolveLp = std::function<Outcome(const Model&, const Options&, Monitor&)>;

/// For a result that is unbounded in a penalty mode, sets `bounding_rho` and says in the message what to do.
void advise_on_rho(Result& result, const Problem& problem, bool is_convex, const Options& options,
                   const Deadline& deadline, const SolveLp& solve_lp);

}  // namespace l1qp::L1QP_PRECISION
