#pragma once

#include "check/check.hpp"

namespace l1qp {

/// Checks an infeasible result that has a relaxation: the certificate, each of the proofs, and the best objective.
Verdict check_relaxation(const Problem& problem, const Result& result, CheckSettings settings);

}  // namespace l1qp
