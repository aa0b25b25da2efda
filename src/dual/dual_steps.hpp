#pragma once

#include <optional>

#include "active_set/dual_ratio_test.hpp"
#include "active_set/working_set.hpp"

namespace l1qp::L1QP_PRECISION {

/// The dual active-set method, for a working set whose multipliers are right but whose point is slightly wrong, as it
/// is after the interior start, a change of limits, or the removal of the perturbation. The primal loop would spoil the
/// multipliers to get there; these steps keep each one in its interval. M must be convex.
///
/// They treat the point as stationary, which shifts g by the residual. The primal loop follows, and undoes that.
class DualSteps {
 public:
  DualSteps(Terms& terms, Point& point, WorkingSet& working_set, Tolerances& tolerances, Monitor& monitor);

  /// Factorizes a proposed working set, whose terms may be dependent. One that is dropped may have a multiplier, which
  /// is then moved onto the members; the term takes the place of one of them where they cannot take it all.
  void cross_over();

  /// Puts the members on their limits, and every other term where its state says. It may give up.
  void restore_feasibility();

 private:
  /// The multiplier of `term` is to move by `sign`, by `room` at most, until its value has moved by `gap`.
  struct Push {
    int term;
    Side side;
    Real sign;
    Real room;
    Real gap;
    State beyond;  // once the room is used up
  };

  [[nodiscard]] std::optional<Push> most_misplaced() const;
  [[nodiscard]] DualStep ratio_test(Real horizon) const;
  std::vector<int> factorize_proposal();
  bool restore_within(Real radius);
  bool push(const Push& push);
  Real move_multiplier(const Push& push);
  void close_gaps();
  void solve(const Vector* r, const Vector* e);
  void advance(Real step);
  void drop(int term);
  void begin_iteration();

  Terms& terms_;
  Point& point_;
  WorkingSet& working_set_;
  Tolerances& tolerances_;
  Monitor& monitor_;
  KktSolution direction_;
  Vector gradient_;
  Vector gaps_;
  int iterations_left_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
