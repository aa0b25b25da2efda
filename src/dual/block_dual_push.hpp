#pragma once

#include <span>

#include "active_set/working_set.hpp"

namespace l1qp::L1QP_PRECISION {

/// Moves the multipliers of many dependent terms onto the members at once, for a few solves in all. Two solves with
/// different weights tell which members answer to one term alone; only such a member may give its place to that term.
class BlockDualPush {
 public:
  BlockDualPush(Terms& terms, Point& point, WorkingSet& working_set, const Tolerances& tolerances)
      : terms_(terms), point_(point), working_set_(working_set), tolerances_(tolerances) {}

  /// Pushes some of the `pending` terms, or none, and removes those from the list.
  void push_some(std::vector<int>& pending);
  /// Pushes them all, if the members can take their whole multipliers. Otherwise it changes nothing.
  bool push_all(std::span<const int> pending);

 private:
  struct Part {
    int term;
    Real sign;   // of the change in its multiplier
    Real label;  // its weight in the second solve
    Real step;   // zero once it is left out
    int blocker = -1;
    Real pivot = 0;    // the blocker's change for a unit step
    Real largest = 1;  // of the changes that it alone causes
  };

  template <class Weight>
  bool solve(Weight weight, KktSolution& solution);
  void list_parts(std::span<const int> pending);
  [[nodiscard]] bool drives_out(int term) const;
  bool find_blockers();
  bool keep_members_within_intervals();
  void take_steps();

  Terms& terms_;
  Point& point_;
  WorkingSet& working_set_;
  const Tolerances& tolerances_;
  std::vector<Part> parts_;
  KktSolution direction_;
  KktSolution probe_;
  Vector right_side_;
};

}  // namespace l1qp::L1QP_PRECISION
