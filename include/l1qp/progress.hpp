#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include <l1qp/types.hpp>

namespace l1qp {

/// One line of progress. The figures are in the user's units.
struct Progress {
  /// The penalty method has `working_set` where the others have `feasibility` and `optimality`.
  enum class Phase { interior, working_set, feasibility, optimality, recovery };

  /// What the two-phase methods add.
  struct NullSpace {
    int working_rows = 0;
    int artificial = 0;        ///< Directions that are held though no constraint holds them.
    int dimension = 0;         ///< Of the reduced Hessian.
    double gradient_norm = 0;  ///< Of the reduced gradient, after the step, in scaled units.
    int nonoptimal = 0;        ///< Multipliers, if the dense method has priced.
    double multiplier = 0;     ///< Of the term that left, in scaled units.
    double pivot = 0;
    int segment = 0;               ///< Of partial pricing.
    double working_condition = 0;  ///< These two are lower bounds, from the factors' diagonals.
    double hessian_condition = 0;
    std::optional<double> last_curvature{};  ///< If the reduced Hessian is not positive definite.
  };

  Phase phase = Phase::working_set;
  std::int64_t iteration = 0;  ///< Over the whole solve; the interior steps are counted apart.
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
  NullSpace null_space{};

  int schur_size = 0;                  ///< Changes of the working set since the last factorization.
  double solve_error = 0;              ///< The relative residual of the last linear system.
  std::int64_t cg_iterations = 0;      ///< So far.
  std::int64_t factorizations = 0;     ///< So far.
  std::int64_t penalty_increases = 0;  ///< So far.
  std::int64_t factor_entries = 0;     ///< In the last factors.
  double seconds = 0;
};

/// A point with its multipliers and, after the interior phase, its states; as in a Result.
struct Estimate : States {
  Vector x;
  Vector y;
  Vector z;
  Vector c;  ///< Ax
};

/// What a callback is given. The two functions may be called only during the callback.
struct Iteration : Progress {
  std::function<Estimate()> estimate;
  /// Ends the solve, with the status `interrupted`.
  std::function<void()> stop;
};

}  // namespace l1qp
