#pragma once

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// Iterative refinement. Each call of `pass` makes a correction, and returns the error that it leaves. A pass that
/// does not quarter the error has met the level of rounding, or is too slow to be worth another.
template <class Pass>
Real refine_until(Real good_enough, int most_passes, Pass pass, Real error = infinity) {
  for (int count = 0; count < most_passes && error > good_enough; ++count) {
    const Real before = std::exchange(error, pass());
    if (!(error < before / 4)) break;
  }
  return error;
}

}  // namespace l1qp::L1QP_PRECISION
