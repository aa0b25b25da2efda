#pragma once

#include <l1qp/options.hpp>
#include <l1qp/problem.hpp>

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// Whether the options change the problem.
bool changes_problem(const Options& options);

/// See `posed`. The problem's vectors must be valid.
Problem transformed(Problem problem, const Options& options);

/// The problem that a solve with these options works on, if that is not the given one.
std::optional<Problem> changed_problem(const Problem& given, const Options& options);

/// Throws InputError unless the transformed problem is valid.
void validate_transformed(const Problem& problem, const Options& options);

}  // namespace l1qp::L1QP_PRECISION
