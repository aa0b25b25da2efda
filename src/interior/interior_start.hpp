#pragma once

#include "model/model.hpp"
#include "model/monitor.hpp"

namespace l1qp {

struct Proposal {
  enum class Quality {
    converged,  ///< A working set worth starting from.
    diverged,   ///< The model looks infeasible or unbounded, and the iterate is of no use.
    too_large,  ///< The factors would not fit, so no step was taken.
    stopped,    ///< By the deadline.
  };

  Quality quality = Quality::diverged;
  Iterate iterate;
  Status stop = Status::time_limit;
};

/// Predicts the working set of `model` by primal-dual interior-point steps. It only proposes: the prediction may be
/// wrong, and its members dependent.
Proposal predict_working_set(const Model& model, bool is_convex, std::int64_t max_entries, Monitor& monitor);

}  // namespace l1qp
