#pragma once

#include "solver/driver.hpp"

namespace l1qp::L1QP_PRECISION {

/// What the solves of one problem keep between them.
struct Drivers {
  Driver main;
  Driver composite;  ///< For the composite objective of elastic mode.
};

/// Does what the options put around the driver: transforms the problem, opens the log, and turns to single precision,
/// elastic mode, crossed limits or priorities.
void dispatch(Drivers& drivers, const Problem& given, const Options& options, WarmStart& warm, Monitor& monitor,
              Result& result);

}  // namespace l1qp::L1QP_PRECISION
