#pragma once

#include <optional>
#include <vector>

#include "model/terms.hpp"
#include "penalty/subproblem.hpp"

namespace l1qp::L1QP_PRECISION {

/// Where a term reaches one of its limits.
struct Breakpoint {
  Real step;
  int term;
  Side side;
  State beyond;  ///< The term's state on the other side.
};

struct Step {
  Real length = 0;                     ///< Infinite if the merit function falls for ever.
  std::optional<Breakpoint> entering;  ///< If the minimiser is on a breakpoint.
  std::vector<Breakpoint> passed;      ///< In order.
};

/// Finds the first local minimiser of the piecewise quadratic merit function along a direction.
class LineSearch {
 public:
  LineSearch(const Terms& terms, const Point& point, const Tolerances& tolerances)
      : terms_(terms), point_(point), tolerances_(tolerances) {}

  const Step& first_minimizer(const Direction& direction, Real slope);

 private:
  void collect(const Direction& direction, Real horizon);
  Breakpoint pop_nearest();
  [[nodiscard]] Real slope_jump(const Breakpoint& breakpoint, const Vector& dc) const;
  void stop_near(Breakpoint blocking, const Vector& dc, Real horizon);

  const Terms& terms_;
  const Point& point_;
  const Tolerances& tolerances_;
  std::vector<Breakpoint> heap_;
  Step step_;
};

}  // namespace l1qp::L1QP_PRECISION
