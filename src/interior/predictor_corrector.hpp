#pragma once

#include "interior/barrier.hpp"

namespace l1qp::L1QP_PRECISION {

/// Mehrotra's predictor and corrector, then Gondzio's corrections: more of them where a factorization costs more
/// solves.
class PredictorCorrector {
 public:
  struct Memory {
    Array target;
    BarrierPoint step, trial;
  };

  PredictorCorrector(Barrier& barrier, Memory& memory)
      : barrier_(barrier), target_(memory.target), step_(memory.step), trial_(memory.trial) {}

  /// Takes one step from the point that the barrier last evaluated. Returns the shorter of the two step lengths.
  Real advance(BarrierPoint& point, const Barrier::Errors& errors);

  [[nodiscard]] const BarrierPoint& last_step() const { return step_; }

 private:
  void improve_centrality(const BarrierPoint& point, Real centre);

  Barrier& barrier_;
  Array& target_;
  BarrierPoint& step_;
  BarrierPoint& trial_;
  Real first_mu_ = 0;
  Real first_residual_ = 0;
  int short_steps_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
