#pragma once

#include <l1qp/result.hpp>

#include "solver/stages.hpp"

namespace l1qp {

/// Puts a finding about `model`, the user's problem as make_model gives it, into the user's terms. Nothing is checked.
Result build_result(const Problem& problem, const Model& model, const Options& options, Finding finding,
                    bool is_convex);

}  // namespace l1qp
