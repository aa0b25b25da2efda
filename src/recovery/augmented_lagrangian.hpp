#pragma once

#include "kkt/regularized_kkt.hpp"

namespace l1qp::L1QP_PRECISION {

/// The subproblem of the proximal method of multipliers. Around a centre (x0, u0) it minimises
///
///     q(x) + sigma/2 |x - x0|^2 + the penalty of each term, smoothed so that its multiplier is u0 + (limit - Cx) /
///     delta
///
/// as far as the term's weights allow. That is piecewise quadratic, and semismooth Newton steps with an exact line
/// search minimise it. Their matrix [H + sigma I, C'; C, -delta I] on the active terms is never singular, so no step
/// depends on a decision about rank.
class AugmentedLagrangian {
 public:
  /// The model must outlive this, and its H be explicit.
  AugmentedLagrangian(const Model& model, bool is_convex, Monitor& monitor)
      : model_(model), is_convex_(is_convex), monitor_(monitor) {}

  /// Moves the centre to the minimiser, and gives it the states there. Returns false if it stopped short.
  bool minimize(Iterate& centre);

  Real sigma = 0;  ///< It rises if H needs more to be convex.
  Real delta = 0;

 private:
  [[nodiscard]] Array multipliers(const Array& change, Real step) const;
  [[nodiscard]] std::vector<State> states() const;
  /// Whether the most careful factorization costs next to nothing.
  [[nodiscard]] bool is_small() const { return model_.n() + active_rows_ <= 500; }
  [[nodiscard]] bool can_pivot() const;
  void factorize(const std::vector<State>& states);
  void factorize(bool pivots);
  void find_direction(const Vector& gradient);
  [[nodiscard]] Real line_search(const Vector& gradient) const;

  const Model& model_;
  bool is_convex_;
  Monitor& monitor_;
  // The multiplier that each side would have without its weight. They are updated and never recomputed, since 1 / delta
  // would magnify the rounding errors of Cx.
  Array lower_;
  Array upper_;
  Array shift_;  // sigma, and what keeps the rounding errors of H from deciding a pivot's sign
  Vector dx_;
  Array du_;  // of lower_ and upper_

  RegularizedKkt matrix_{false};
  bool has_pivoted_ = false;
  Flags is_active_;
  Flags is_present_;  // all variables, and the active rows
  int active_rows_ = 0;
  std::pair<Real, Real> factorized_with_;
};

}  // namespace l1qp::L1QP_PRECISION
