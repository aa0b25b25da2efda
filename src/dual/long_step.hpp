#pragma once

#include <span>
#include <vector>

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// The bound-flipping ratio test of the dual simplex method, in the manner of Fourer and Koberstein. A term whose
/// multiplier changes sign need not end the step: it can go to its other limit instead, for as long as the leaving term
/// then still falls short of its own.
class LongStep {
 public:
  struct Breakpoint {
    int term;
    Real pivot;  ///< How fast its multiplier moves; positive.
    Real room;   ///< How far it may. Rounding can leave that negative.
    Real range;  ///< From its limit to the other; infinite if it cannot flip.
  };

  /// The caller writes up to so many breakpoints there, and says where they end.
  Breakpoint* make_room(int count) {
    if (length(points_) < count) points_.resize(count);
    return points_.data();
  }
  void end_at(const Breakpoint* end) { count_ = end - points_.data(); }

  /// Returns the term that enters, or null if all flips together leave a gap. `gap` is the leaving term's.
  const Breakpoint* choose(Real gap, Real tolerance);
  /// Those that the last step passed.
  [[nodiscard]] std::span<const Breakpoint> flips() const { return {points_.data(), flips_}; }

 private:
  /// Moves to the front those of [first, end) that a step of this length reaches. Returns where they end, and takes
  /// their flips off the gap.
  std::size_t take_reached(std::size_t first, std::size_t end, Real step, Real& gap);
  [[nodiscard]] Real longest_step(std::size_t first, std::size_t end, Real tolerance) const;

  std::vector<Breakpoint> points_;
  std::vector<std::size_t> group_starts_;
  std::size_t count_ = 0;
  std::size_t flips_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
