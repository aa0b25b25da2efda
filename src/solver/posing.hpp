#pragma once

#include <l1qp/options.hpp>
#include <l1qp/problem.hpp>

#include "model/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// Whether the options pose another problem than the one given.
bool changes_problem(const Options& options);

/// See `posed`. The problem's vectors must be valid.
Problem pose(Problem problem, const Options& options);

/// Throws InputError unless the problem that the options pose is valid.
void validate_posed(const Problem& problem, const Options& options);

}  // namespace l1qp::L1QP_PRECISION
