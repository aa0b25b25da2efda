#pragma once

#include <array>

#include "support/clock.hpp"

namespace l1qp::L1QP_PRECISION {

/// Ends a loop that has stopped making progress. The function that it minimises must fall over each stretch of passes,
/// which is long enough for every term to join the working set and leave it again.
class Watchdog {
 public:
  explicit Watchdog(int terms) : stretch_(shortest_stretch + 2 * std::int64_t{terms}) {}

  /// Counts a pass, and returns whether a stretch has ended.
  bool is_due() { return ++passes_ >= (ceiling_ < infinity ? shortest_stretch : stretch_); }
  /// A sign of ill-conditioning shortens the stretch, since such passes are costly and rarely mend themselves.
  void note_trouble() { passes_ += stretch_ / troubles_in_a_stretch; }

  /// Throws NumericalFailure unless the value is the least so far. A feasibility phase has a record of its own.
  void require_progress(Real value, bool is_feasibility = false) {
    if (value > std::exchange(ceiling_, infinity)) throw NumericalFailure("the crossover lost the interior point");
    Real& least = least_[is_feasibility ? 1 : 0];
    // Steps within the tolerances can creep on for ever, so each pass must gain more than they do.
    const Real creep = static_cast<Real>(stretch_) * 10 * noise::direction * (1 + std::abs(value));
    if (!(value + std::min(creep, noise::estimate * (1 + std::abs(value))) < least))
      throw NumericalFailure("the working-set method stalled");
    least = value;
    passes_ = 0;
  }
  /// For another function.
  void restart() {
    least_.fill(infinity);
    ceiling_ = infinity;
  }
  /// For a start that is all but optimal, and has this value. The crossover may step off it, but must soon be back.
  void expect_return_to(Real value) { ceiling_ = value + 10 * noise::estimate * (1 + std::abs(value)); }

 private:
  static constexpr int shortest_stretch = 200;
  static constexpr int troubles_in_a_stretch = 10;

  std::int64_t stretch_;
  std::int64_t passes_ = 0;
  Real ceiling_ = infinity;
  std::array<Real, 2> least_{infinity, infinity};
};

}  // namespace l1qp::L1QP_PRECISION
