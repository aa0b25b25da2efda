#pragma once

#include <optional>
#include <span>

#include "active_set/terms.hpp"
#include "active_set/tolerances.hpp"

namespace l1qp::L1QP_PRECISION {

/// A direction, by what it does to the terms.
struct Motion {
  const Vector& change;
  Real least_pivot;  ///< A smaller change counts as none.
  Real slope;        ///< Of the merit function, before any breakpoint.
  Real curvature;
  std::optional<std::span<const int>> terms{};  ///< Those that may move, if they are known.
};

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

/// Shares of a term's tolerance: how far a step may take it past a limit, and how far it must move the entering term.
struct Leeway {
  Real most = 1;
  Real least = 0;
};

/// The primal ratio test of every method. It finds the first local minimiser of the piecewise quadratic merit function,
/// passing the breakpoints that pay, and chooses among those that nearly tie by Harris's rule.
class RatioTest {
 public:
  RatioTest(const Terms& terms, const Vector& values, const Tolerances& tolerances)
      : terms_(terms), values_(values), tolerances_(tolerances) {}

  const Step& first_minimizer(const Motion& motion, Leeway leeway = {});

 private:
  void collect(const Motion& motion, Real horizon);
  Breakpoint pop_nearest();
  [[nodiscard]] Real cost(const Breakpoint& breakpoint) const;
  [[nodiscard]] Real latest(const Breakpoint& breakpoint, const Vector& change) const;
  void stop_near(Breakpoint blocking, const Vector& change, Real horizon);

  const Terms& terms_;
  const Vector& values_;
  const Tolerances& tolerances_;
  Leeway leeway_;
  std::vector<Breakpoint> heap_;
  Step step_;
};

}  // namespace l1qp::L1QP_PRECISION
