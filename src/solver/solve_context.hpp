#pragma once

#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

/// What the phases of one solve share.
struct SolveContext {
  Strategy strategy;
  bool is_convex;
  const Options& options;
  Monitor& monitor;
  bool suits_dense_dual = false;
};

}  // namespace l1qp::L1QP_PRECISION
