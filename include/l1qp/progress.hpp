#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include <l1qp/types.hpp>

namespace l1qp {

/// One line of progress. The figures are in the user's units.
struct Progress {
  enum class Phase { interior, working_set };

  Phase phase = Phase::working_set;
  std::int64_t iteration = 0;  ///< Counted per phase, over the whole solve.
  double objective = 0;
  double violation = 0;  ///< v_g + v_b
  int violated = 0;      ///< The number of rows and bounds.
  /// The penalties in force. The interior phase needs none for a constraint that must hold, and gives the least that
  /// its multipliers call for. While the violation alone is minimised they are infinite, and so is the merit.
  ByKind rho{};
  double merit = 0;

  double step = 0;
  int breakpoints = 0;                 ///< Passed by the step.
  std::optional<Constraint> joined{};  ///< The working set.
  std::optional<Constraint> left{};
  int working_terms = 0;

  int schur_size = 0;               ///< Changes of the working set since the last factorization.
  double solve_error = 0;           ///< The relative residual of the last linear system.
  std::int64_t cg_iterations = 0;   ///< So far.
  std::int64_t factorizations = 0;  ///< So far.
  std::int64_t factor_entries = 0;  ///< In the last factors.
  double seconds = 0;
};

/// A point with its multipliers, as in a Result.
struct Estimate {
  Vector x;
  Vector y;
  Vector z;
};

/// What a callback is given. The two functions may be called only during the callback.
struct Iteration : Progress {
  std::function<Estimate()> estimate;
  /// Ends the solve, with the status `interrupted`.
  std::function<void()> stop;
};

}  // namespace l1qp
