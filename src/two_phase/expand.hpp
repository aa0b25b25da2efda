#pragma once

#include "active_set/ratio_test.hpp"

namespace l1qp::L1QP_PRECISION {

/// The EXPAND procedure of Gill, Murray, Saunders and Wright: the feasibility tolerance in use grows a little at each
/// step, from half its size to the whole, so that every step can be positive.
class Expand {
 public:
  Expand(const Terms& terms, const Vector& values, const Tolerances& tolerances, int frequency)
      : ratio_test_(terms, values, tolerances), frequency_(frequency) {}

  const Step& step(const Motion& motion) {
    if (!is_on()) return ratio_test_.first_minimizer(motion);
    const Real growth = Real(0.5) / static_cast<Real>(frequency_);
    return ratio_test_.first_minimizer(motion, {Real(0.5) + growth * static_cast<Real>(++steps_), growth});
  }

  /// Whether the tolerance has grown to its full size, so that x must be put back on the working set.
  [[nodiscard]] bool is_spent() const { return steps_ >= frequency_; }
  /// After x has been put back.
  void restart() {
    if (is_spent()) frequency_ += 10;
    steps_ = 0;
  }

 private:
  [[nodiscard]] bool is_on() const { return frequency_ < 9'999'999; }

  RatioTest ratio_test_;
  int frequency_;
  int steps_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
