#pragma once

#include <cstdint>
#include <optional>

#include <l1qp/types.hpp>

namespace l1qp {

/// What the two two-phase methods share. What is unset, the method chooses.
struct TwoPhaseOptions {
  std::int64_t feasibility_iteration_limit = no_limit;
  std::int64_t optimality_iteration_limit = no_limit;
  /// The solve ends rather than let the reduced Hessian grow past this: the limit on superbasic variables.
  int max_degrees_of_freedom = std::numeric_limits<int>::max();
  /// A step that would change x by more ends the solve, with the status `objective_limit`.
  double infinite_step = 1e20;

  /// Iterations between checks that x is still on the working set.
  int check_frequency = 50;
  /// The iterations over which EXPAND doubles the feasibility tolerance. From 9999999 on it does not.
  int expand_frequency = 10'000;
  /// Dense: a constraint within this of a limit, relatively, joins the first working set; 0.01 if unset.
  /// Sparse: the crash ignores entries below this share of the largest in their column; 0.1 if unset.
  std::optional<double> crash_tolerance;
};

struct DenseOptions {
  /// A pivot of the reduced Hessian that is this small beside the largest counts as zero.
  double rank_tolerance = 2.2e-14;
};

/// How the sparse method solves with the reduced Hessian.
enum class QpSolver {
  cholesky,  ///< With its factor, which gives way to CG while there are too many superbasic variables for it.
  quasi_newton,
  cg,
};

enum class PricingRule { steepest_edge, devex, largest_multiplier };

/// Where the pivot of an LU factorization must be large: in its column, in its row too, or in the whole matrix.
enum class LuPivoting { partial, rook, complete };

struct LuOptions {
  LuPivoting pivoting = LuPivoting::partial;
  double factor_tolerance = 10;  ///< The largest entry of L.
  /// An update is refused, and the basis factorized, if its pivot is off by more than this many parts in 10^9.
  double update_tolerance = 10;
  double density_tolerance = 0.6;          ///< What remains is factorized as a dense matrix once it is this full.
  double singularity_tolerance = 3.7e-11;  ///< A column that has no larger pivot is replaced by a slack.
};

struct SparseOptions {
  /// 0: the first basis is the slacks. 1: a triangular one is sought in all rows. 2: in the equalities and the rows
  /// that are near a limit. 3: in the equalities first.
  int crash_option = 3;
  PricingRule pricing = PricingRule::steepest_edge;
  int partial_price = 1;  ///< Pricing searches one of so many segments, and goes on only if it finds nothing.
  double pivot_tolerance = 3.7e-11;  ///< A smaller share of a direction cannot be a pivot.

  QpSolver qp_solver = QpSolver::cholesky;
  int reduced_hessian_dimension = 2000;  ///< The most superbasic variables for which a factor is held.

  /// The most changes of the basis between two factorizations. Operation counts may call for one sooner.
  int factorization_frequency = 200;
  LuOptions lu;
  /// The dense method is used instead if H is not convex. An options file that fits both manuals sets this.
  bool is_dense_if_nonconvex = false;
};

}  // namespace l1qp
