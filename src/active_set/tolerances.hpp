#pragma once

#include "model/model.hpp"

namespace l1qp::L1QP_PRECISION {

/// How far each term's value and multiplier may stray. A tolerance is small both in the scaled units and in the
/// user's, but never below the rounding errors at the current point.
class Tolerances {
 public:
  Tolerances(const Model& model, const Options& options);

  [[nodiscard]] const Vector& primal() const { return primal_; }
  [[nodiscard]] const Vector& dual() const { return dual_; }

  /// Whether members this far from their limits are within tolerance, and together worth nothing in the objective.
  [[nodiscard]] bool allow_gaps(const Vector& gaps, const Vector& u) const;

  /// At x with its multipliers, which in a feasibility phase do not balance the objective.
  void update(const VectorView& x, const Vector& u, bool has_objective = true);
  /// Until it is called again, no tolerance is below this.
  void set_floor(Real floor) { floor_ = floor; }
  /// From the next update on, a multiplier is excused only what the arithmetic cannot resolve.
  void sharpen(const Vector& u) {
    optimality_ = std::min(optimality_, noise::sum * max_abs(u));
    is_sharp_ = true;
  }
  [[nodiscard]] bool is_sharp() const { return is_sharp_; }

  /// Accepts a violation that no step can remove, if it is small enough to be an error in the data's last digits.
  bool forgive_violation(int term, Real violation);
  /// Accepts a multiplier that lies outside its interval, but whose edge proved to give no descent. Throws
  /// NumericalFailure if it is too far outside to be rounding error.
  void forgive_multiplier(int term, Real excess);

 private:
  const Model& model_;
  Real feasibility_;
  Real optimality_;
  Vector primal_;
  Vector dual_;
  Vector forgiven_violation_;
  Vector forgiven_excess_;
  Vector most_excess_;
  Real objective_size_ = 0;
  Real floor_ = 0;
  bool is_sharp_ = false;
};

}  // namespace l1qp::L1QP_PRECISION
