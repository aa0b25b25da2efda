#pragma once

#include <l1qp/solver.hpp>

#include "model/monitor.hpp"

namespace l1qp {

/// One time limit for a sequence of solves.
class SharedLimit {
 public:
  explicit SharedLimit(const Options& options) : options_(options) { options_.on_progress = nullptr; }

  [[nodiscard]] double elapsed() const { return watch_.seconds(); }
  /// The user's options, for a solve whose progress would mean nothing to them.
  [[nodiscard]] const Options& quiet_options() const { return options_; }

  void tighten_multiplier_tolerance(Real most) {
    options_.multiplier_tolerance = std::min(options_.multiplier_tolerance, most);
  }

  Result solve(Solver& solver) const {
    solver.update({.time_limit = std::max(options_.time_limit - elapsed(), 0.0)});
    return solver.solve();
  }
  [[nodiscard]] Result solve(Problem problem) const {
    Solver solver(std::move(problem), options_);
    return solve(solver);
  }

 private:
  Options options_;
  Stopwatch watch_;
};

}  // namespace l1qp
