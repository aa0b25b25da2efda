#pragma once

#include "solver/stages.hpp"

namespace l1qp {

/// Preprocess, stages and restore: all that lies between a Model and a finding about it, in its own units.
Finding find(const Model& model, bool is_convex, WarmStart warm, const Options& options, Monitor& monitor);

/// One whole solve of a valid problem, up to the checked result. `warm` is replaced by where it ended.
Result solve_and_check(const Problem& problem, const Options& options, WarmStart& warm, Monitor& monitor);

}  // namespace l1qp
