#pragma once

#include <string>

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// How a method ended on a Model.
enum class Outcome {
  minimizer,   ///< Global if H is convex, otherwise local.
  dead_point,  ///< The necessary conditions hold, the sufficient ones do not.
  unbounded,   ///< x satisfies the hard sides, and so does the ray.
  violated,    ///< Hard sides are still violated. Whether they must be is for the violation problem to say.
  stopped,     ///< By a limit, or by rounding errors.
};

struct Answer {
  Outcome outcome = Outcome::stopped;
  Iterate iterate;
  Vector ray;
  Status stop = Status::numerical_failure;  ///< If stopped.
  std::string cause;                        ///< Of the stop, where the status does not say it all.
  std::optional<Minimizer> minimizer;
};

}  // namespace l1qp::L1QP_PRECISION
