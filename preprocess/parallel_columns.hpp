#pragma once

#include "preprocess/sides.hpp"

namespace l1qp::L1QP_PRECISION {

/// A column that is `factor` times another, cost and all. The kept variable then stands for x[kept] + factor x[column].
/// Neither may be in H.
struct ParallelColumns {
  /// Nothing if the costs differ, a bound is soft, or neither has a bound to rest on.
  static std::optional<ParallelColumns> plan(const Model& model, int column, int kept, Real factor);
  /// The bound that a column is on because the other does the same for less, and can do so without limit.
  static std::optional<Side> dominated_side(const Model& model, int column, int other, Real factor);

  [[nodiscard]] Real merged_bound(Side side) const {
    return kept_bounds.at(slot(side)) + factor * bounds.at(slot(times(factor, side)));
  }
  void restore(Iterate& iterate) const;

  int column;
  int kept;
  Real factor;
  std::array<Real, 2> bounds;
  std::array<Real, 2> kept_bounds;
};

}  // namespace l1qp::L1QP_PRECISION
