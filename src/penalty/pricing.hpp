#pragma once

#include <optional>

#include "active_set/devex.hpp"
#include "active_set/point.hpp"
#include "active_set/terms.hpp"
#include "active_set/tolerances.hpp"

namespace l1qp::L1QP_PRECISION {

/// A member whose multiplier is outside its interval: the merit function falls at the rate `excess` if the term
/// moves by `sign`.
struct Leaving {
  int term;
  Real sign;
  Real excess;
};

/// Chooses the member to release: the steepest edge, with the edges' lengths estimated by Devex weights; or by a
/// deletion strategy, which goes by the multipliers alone.
class Pricing {
 public:
  Pricing(const Terms& terms, const Point& point, const Tolerances& tolerances, std::optional<int> deletion_strategy);

  [[nodiscard]] std::optional<Leaving> worst();

  /// `entering` has replaced `leaving` along `edge`.
  void note_exchange(int leaving, int entering, const Vector& edge);
  /// The residual is now `multiple` times the gradient of the term that left. The multipliers' next change is then a
  /// multiple of the pivot row, so the weights cost no solve of their own.
  void expect_pivot_row(Real multiple) { pending_multiple_ = deletion_strategy_ ? 0 : multiple; }
  void note_multiplier_change(const Vector& du);
  void forget_pivot_row() { pending_multiple_ = 0; }

 private:
  void keep_latest(int count);

  const Terms& terms_;
  const Point& point_;
  const Tolerances& tolerances_;
  std::optional<int> deletion_strategy_;
  EdgeWeights edges_;
  Array score_;
  Real leaving_weight_ = 1;
  Real pending_multiple_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
