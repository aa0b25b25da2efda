#pragma once

#include "model/tolerances.hpp"
#include "penalty/point.hpp"
#include "penalty/working_set.hpp"

namespace l1qp::L1QP_PRECISION {

/// A search direction. `curved` is H dx.
struct Direction : KktSolution {
  Real slope = 0;      ///< Of the merit function, before any breakpoint.
  Real curvature = 0;  ///< dx'H dx, or zero if that is rounding error.
  /// Whether du balances H dx, so that moving both leaves the residual as it is.
  bool is_balanced = false;
  /// Of an edge: whether M keeps its curvature on the null space when the edge joins it.
  bool is_curved = false;

  /// A term that changes by no more than this is taken not to change.
  [[nodiscard]] Real noise() const { return std::max(digits(11) * max_abs(dx()), 100 * drift); }
};

/// The equality-constrained subproblem on the working set, solved by projected preconditioned conjugate gradients.
class Subproblem {
 public:
  Subproblem(const Model& model, WorkingSet& working_set, Point& point, const Tolerances& tolerances,
             const PenaltyOptions& options, Monitor& monitor);

  enum class Finding { direction, stationary, stale_factors };

  /// Moves into the multipliers what they can explain of the residual, and looks for descent in the rest. CG stops at
  /// the minimiser, or returns the first direction of zero or negative curvature that it meets.
  Finding solve();
  /// The direction that moves one member by `sign`, and no other.
  Finding solve_edge(int term, Real sign);
  /// Takes a direction found elsewhere.
  void adopt(const Vector& dx);

  [[nodiscard]] const Direction& direction() const { return direction_; }
  /// How the last `solve` changed the multipliers.
  [[nodiscard]] const Vector& multiplier_change() const { return direction_.du; }

  /// Whether M stays positive definite on the null space if `entering` replaces the term whose edge was last solved.
  [[nodiscard]] bool allows_exchange(int entering);

  /// The working set has changed, so a rough minimiser will do at first.
  void restart() { is_first_on_face_ = true; }

 private:
  enum class CgEnd { converged, flat, stale_factors };
  struct CgGoal {
    int steps;              // at most
    Real reduction;         // of the projected residual
    Real residual;          // or its size
    bool heeds_tolerances;  // or stop once it is negligible
    Real flat_share;        // of the size of its terms, at which a curvature counts as none
  };

  [[nodiscard]] bool is_negligible(const Vector& projected, Real residual_size) const;
  /// Sets `curvature` from `curved`, and returns the size of the terms that it sums.
  Real measure_curvature(Direction& direction) const;
  void multiply_by_hessian(Direction& direction) const;
  [[nodiscard]] int steps_to_converge() const;
  Finding conjugate_gradients();
  /// Minimises the quadratic whose gradient is residual_, adding the steps to `sum`. A flat direction is left in
  /// search_.
  CgEnd add_cg_steps(Direction& sum, const CgGoal& goal);
  bool flatten_search_direction();

  const Model& model_;
  WorkingSet& working_set_;
  Point& point_;
  const Tolerances& tolerances_;
  const PenaltyOptions& options_;
  Monitor& monitor_;
  Vector row_sums_;  // of |H|: they bound the size of the terms of a curvature
  Direction direction_;
  Direction search_;
  KktSolution projection_;
  Vector residual_;
  Vector unit_;
  bool is_first_on_face_ = true;
};

}  // namespace l1qp::L1QP_PRECISION
