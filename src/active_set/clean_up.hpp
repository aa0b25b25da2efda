#pragma once

#include "active_set/terms.hpp"

namespace l1qp::L1QP_PRECISION {

/// When a method removes its perturbation and the drift of its updates, so that its answer stands on the true data: at
/// each end, until that changes nothing. If it keeps uncovering more work, the rounding errors are larger than the
/// tolerances assume. The point is then returned as it is, for the grade to judge.
class CleanUp {
 public:
  /// Also if the multipliers have shrunk much since the last, for the tolerances went by their size.
  [[nodiscard]] bool is_due(const Terms& terms, const Vector& u) const {
    return !is_exhausted() && (terms.changes() != changes_ || multipliers_ > 10 * (1 + max_abs(u)));
  }
  [[nodiscard]] bool is_exhausted() const { return rounds_ >= most_rounds; }
  [[nodiscard]] bool has_begun() const { return rounds_ > 0; }

  void begin() { ++rounds_; }
  void end(const Terms& terms, const Vector& u) {
    changes_ = terms.changes();
    multipliers_ = max_abs(u);
  }
  /// The iterations go on from an end for another reason than rounding errors.
  void forget_rounds() { rounds_ = std::min(rounds_, 1); }

 private:
  static constexpr int most_rounds = 8;

  std::int64_t changes_ = -1;
  Real multipliers_ = 0;
  int rounds_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
