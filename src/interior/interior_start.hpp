#pragma once

#include "model/model.hpp"
#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

struct Proposal {
  enum class Quality {
    converged,  ///< A working set worth starting from.
    suspect,    ///< The hard sides look as if they conflict.
    diverged,   ///< The model may be infeasible or unbounded, and the iterate is of no use.
    too_large,  ///< The factors would not fit, so no step was taken.
    stopped,    ///< By the deadline.
  };

  Quality quality = Quality::diverged;
  Iterate iterate;
  std::optional<Vector> ray;  ///< If the steps diverged along one. It says nothing of whether the hard sides can hold.
  Status stop = Status::time_limit;
};

struct InteriorSettings {
  bool is_convex = true;
  /// Otherwise the steps stop at the first sign of a conflict.
  bool is_known_feasible = false;
  std::int64_t max_factor_entries = std::numeric_limits<std::int64_t>::max();
};

/// Predicts the working set of `model` by primal-dual interior-point steps. It only proposes: the prediction may be
/// wrong, and its members dependent.
Proposal predict_working_set(const Model& model, const InteriorSettings& settings, Monitor& monitor);

}  // namespace l1qp::L1QP_PRECISION
