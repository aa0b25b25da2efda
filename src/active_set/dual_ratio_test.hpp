#pragma once

#include <span>

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// Where a step of the multipliers ends: at the one that first reaches an end of its interval, or at none.
struct DualStep {
  Real length;
  int blocker = -1;
};

/// The dual ratio test, in Harris's two passes: the longest step that the tolerances allow, then the largest pivot
/// within it. room(k) is how far multiplier k may move the way that du[k] points.
template <class Room, class Tolerance>
DualStep dual_ratio_test(std::span<const Real> du, Real least_pivot, Real horizon, Room room, Tolerance tolerance) {
  Real bound = horizon;
  for (int k = 0; k < length(du); ++k) {
    if (std::abs(du[k]) <= least_pivot) continue;
    const Real most = std::max(room(k) + tolerance(k), Real(0));
    if (most < bound * std::abs(du[k])) bound = most / std::abs(du[k]);
  }
  DualStep step{.length = horizon};
  for (int k = 0; bound < horizon && k < length(du); ++k) {
    if (std::abs(du[k]) <= least_pivot) continue;
    const Real own = std::max(room(k), Real(0)) / std::abs(du[k]);
    if (own > bound) continue;
    step = {.length = own, .blocker = k};
    least_pivot = std::abs(du[k]);
  }
  return step;
}

}  // namespace l1qp::L1QP_PRECISION
