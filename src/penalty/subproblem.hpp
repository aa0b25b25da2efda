#pragma once

#include "active_set/curvature_meter.hpp"
#include "active_set/point.hpp"
#include "active_set/ratio_test.hpp"
#include "active_set/tolerances.hpp"
#include "active_set/working_set.hpp"
#include "linalg/conjugate_gradients.hpp"

namespace l1qp::L1QP_PRECISION {

/// A search direction. `curved` is H dx.
struct SearchDirection : KktSolution {
  Real slope = 0;      ///< Of the merit function, before any breakpoint.
  Real curvature = 0;  ///< dx'H dx, or zero if that is rounding error.
  /// Whether du balances H dx, so that moving both leaves the residual as it is.
  bool is_balanced = false;
  /// Of an edge: whether M keeps its curvature on the null space when the edge joins it.
  bool is_curved = false;

  /// A term that changes by no more than this is taken not to change.
  [[nodiscard]] Real least_pivot() const { return std::max(noise::direction * max_abs(dx()), 100 * drift); }
  [[nodiscard]] Motion motion(Real first_slope) const { return {dc, least_pivot(), first_slope, curvature}; }
};

/// The equality-constrained subproblem on the working set, solved by projected preconditioned conjugate gradients
/// with residual updating (Gould, Hribar and Nocedal).
class Subproblem {
 public:
  Subproblem(const Model& model, WorkingSet& working_set, Point& point, const Tolerances& tolerances,
             const PenaltyOptions& options, Monitor& monitor);

  enum class Solved { direction, stationary, stale_factors };

  /// Moves into the multipliers what they can explain of the residual, and looks for descent in the rest. CG stops at
  /// the minimiser, or returns the first direction of zero or negative curvature that it meets.
  Solved solve();
  /// The direction that moves one member by `sign`, and no other.
  Solved solve_edge(int term, Real sign);
  /// Takes a direction found elsewhere.
  void adopt(const Vector& dx);

  [[nodiscard]] const SearchDirection& direction() const { return direction_; }
  /// How the last `solve` changed the multipliers.
  [[nodiscard]] const Vector& multiplier_change() const { return direction_.du; }

  /// Whether M stays positive definite on the null space if `entering` replaces the term whose edge was last solved.
  [[nodiscard]] bool allows_exchange(int entering);

  /// The working set has changed, so a rough minimiser will do at first.
  void restart() { is_first_on_face_ = true; }

 private:
  [[nodiscard]] bool is_negligible(const Vector& projected, Real residual_size) const;
  /// Sets `curvature` from `curved`, and returns the size of the terms that it sums.
  Real measure_curvature(SearchDirection& direction) const;
  void multiply_by_hessian(SearchDirection& direction) const;
  [[nodiscard]] int steps_to_converge() const;
  Solved solve_by_cg();
  /// Minimises the quadratic whose gradient is residual_, adding the steps to `sum`. A direction whose curvature is
  /// below `flat_share` of the size of its terms is left in search_. Returns nothing if the factors are stale.
  std::optional<CgEnd> add_cg_steps(SearchDirection& sum, const CgGoal& goal, bool heeds_tolerances, Real flat_share);
  bool flatten_search_direction();

  const Model& model_;
  WorkingSet& working_set_;
  Point& point_;
  const Tolerances& tolerances_;
  const PenaltyOptions& options_;
  Monitor& monitor_;
  CurvatureMeter curvature_of_;
  SearchDirection direction_;
  SearchDirection search_;
  KktSolution projection_;
  Vector residual_;
  Vector unit_;
  bool is_first_on_face_ = true;
};

}  // namespace l1qp::L1QP_PRECISION
