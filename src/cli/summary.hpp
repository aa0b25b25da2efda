#pragma once

#include <string>

#include <l1qp/problem.hpp>
#include <l1qp/result.hpp>

namespace l1qp::cli {

/// The result for a person to read. `is_detailed` adds the counts and the times by phase.
std::string summary(const Problem& problem, const Result& result, bool is_detailed);

/// The residuals that matter for a result with this status.
std::string residuals_text(Status status, const Residuals& residuals);

}  // namespace l1qp::cli
