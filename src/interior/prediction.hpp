#pragma once

#include "interior/barrier.hpp"

namespace l1qp::L1QP_PRECISION {

/// Predicts the working set from which member of each complementary pair is going to zero. It compares how far each
/// has fallen since an earlier iterate (Tapia's indicators), which unlike their sizes does not depend on the scaling.
class Prediction {
 public:
  /// The model and the sides must last until the next call.
  void begin(const Model& model, const SideList& sides, const BarrierPoint& first);

  void observe(const BarrierPoint& point);
  /// The pairs of which neither member is clearly the one.
  [[nodiscard]] int undecided() const;
  void write(Iterate& iterate) const;

 private:
  /// Below 1 where the primal member has fallen more.
  [[nodiscard]] auto trend() const { return ratio_ / earlier_ratio_; }

  const Model* model_ = nullptr;
  const SideList* sides_ = nullptr;
  Iterate point_;
  Array ratio_;  // primal / dual
  Array earlier_ratio_;
  Array next_ratio_;
  Real mu_ = 0;
  Real earlier_mu_ = 0;
  Real next_mu_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
