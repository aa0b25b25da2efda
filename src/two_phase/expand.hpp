#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/terms.hpp"
#include "model/tolerances.hpp"

namespace l1qp::L1QP_PRECISION {

/// A direction, by what it does to the terms outside the working set.
struct Motion {
  std::span<const int> terms;  ///< Those that may move.
  const Vector& change;        ///< By term.
  Real least_pivot;            ///< A smaller change counts as none.
  Real slope;
  Real curvature;
};

/// The step along a direction, by the EXPAND procedure: the feasibility tolerance grows a little at each iteration, so
/// that every step can be positive, and of the limits that a step within it can stop at, the largest pivot is taken.
/// A limit that costs a finite weight to pass is passed while the objective still falls.
class Expand {
 public:
  struct Limit {
    Real step;
    int term;
    Side side;
  };
  struct Step {
    Real length = 0;  ///< Infinite if the objective falls for ever.
    std::optional<Limit> reached;
    std::vector<std::pair<int, State>> passed;  ///< With their new states, in order.
  };

  Expand(const Terms& terms, const Tolerances& tolerances, int frequency)
      : terms_(terms), tolerances_(tolerances), frequency_(frequency) {}

  const Step& step(const Vector& values, const Motion& motion);
  /// Whether the tolerance has grown to its full size, so that x must be put back on the working set.
  [[nodiscard]] bool is_spent() const { return steps_ >= frequency_ && is_on(); }
  /// After x has been put back.
  void restart();

 private:
  struct Crossing : Limit {
    State beyond;
  };

  [[nodiscard]] bool is_on() const { return frequency_ < 9'999'999; }
  Real collect(const Vector& values, const Motion& motion, Real horizon);
  void stop_at(Limit limit, const Motion& motion, Real most);

  const Terms& terms_;
  const Tolerances& tolerances_;
  int frequency_;
  int steps_ = 0;
  std::vector<Limit> walls_;
  std::vector<Crossing> crossings_;
  std::vector<Crossing> passed_;
  Step step_;
};

}  // namespace l1qp::L1QP_PRECISION
