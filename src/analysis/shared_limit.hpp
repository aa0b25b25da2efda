#pragma once

#include <l1qp/solver.hpp>

#include "support/clock.hpp"

namespace l1qp {

/// One time limit for a sequence of solves.
class SharedLimit {
 public:
  explicit SharedLimit(Options options) : options_(std::move(options)) {
    options_.on_progress = nullptr;
    options_.print.level = 0;
    options_.objective_limit = -infinity;
  }

  [[nodiscard]] double elapsed() const { return clock_.elapsed(); }
  /// The user's options, for a solve whose progress would mean nothing to them.
  [[nodiscard]] const Options& quiet_options() const { return options_; }

  void tighten_multiplier_tolerance(Real most) {
    options_.multiplier_tolerance = std::min(options_.multiplier_tolerance, most);
  }

  Result solve(Solver& solver) const {
    const Seconds spent = clock_.now();
    // A solve takes no less wall time than processor time, so one limit can stand for both.
    const double left = std::min(options_.time_limit - spent.wall, options_.cpu_time_limit - spent.cpu);
    solver.update({.time_limit = std::max(left, 0.0)});
    return solver.solve();
  }
  [[nodiscard]] Result solve(Problem problem) const {
    Solver solver(std::move(problem), options_);
    return solve(solver);
  }

 private:
  Options options_;
  Deadline clock_;
};

}  // namespace l1qp
