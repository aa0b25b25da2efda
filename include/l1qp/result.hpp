#pragma once

#include <bitset>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <l1qp/options.hpp>
#include <l1qp/types.hpp>

namespace l1qp {

/// The first five are claims: each is checked on the user's own data before it is returned.
enum class Status {
  optimal,          ///< x is a global minimiser.
  local_minimizer,  ///< H is indefinite; the first- and second-order conditions hold at x.
  dead_point,       ///< H is indefinite; the necessary conditions hold at x, the sufficient ones do not.
  infeasible,       ///< x has the least weighted violation and, among such points, the least q. See `certificate`.
  unbounded,        ///< The objective falls for ever along `ray` from x, which is feasible in mode qp.
  iteration_limit,  ///< x is the best point so far, as for the next five.
  time_limit,
  objective_limit,  ///< The objective or a step has passed its limit, so the problem may be unbounded.
  freedom_limit,    ///< The reduced Hessian would have to grow past its limit.
  interrupted,
  numerical_failure,  ///< `message` says where double precision fell short.
  unsupported,        ///< The method cannot take this problem; `message` says what can.
};

/// One run of an engine. The runs follow from the data, the options and the last solve. Logs, callbacks and limits that
/// are not reached never change them.
struct SolveStep {
  /// A two-phase method stands in the place of the working-set engine.
  enum class Engine { dense_dual, block_pivoting, interior, working_set, proximal, two_phase_dense, two_phase_sparse };
  enum class Goal {
    optimum,         ///< The problem as it is posed.
    penalty,         ///< The l1 problem with a large rho, which may stand in for all the others.
    violation,       ///< The least violation.
    hard_violation,  ///< The same, of the constraints that must never give way.
    best_point,      ///< The least objective among the points of least violation.
    part,            ///< The least violation of the rows around a conflict, which may be that of the whole.
    ray,             ///< A direction along which the objective falls for ever.
  };
  enum class End {
    solved,    ///< The point was accepted.
    near,      ///< The next engine starts from this one's point.
    conflict,  ///< The constraints that must hold seem to conflict.
    ray,       ///< The objective falls for ever.
    gave_up,   ///< The next engine starts from where this one did.
    stopped,   ///< By a limit.
  };

  Engine engine = Engine::working_set;
  Goal goal = Goal::optimum;
  End end = End::solved;
  std::int64_t iterations = 0;  ///< For the interior engine, its steps.
  double seconds = 0;
};

/// The route of a solve in one word; `Summary::steps` has all of it.
enum class Strategy {
  dense_dual,      ///< Dual active-set steps on dense factors, for a small problem with a positive definite H.
  interior,        ///< Interior-point steps predict the working set, and the method finishes from there.
  cold,            ///< The method alone, from a working set that it builds.
  warm,            ///< From an earlier working set.
  block_pivoting,  ///< Steps that exchange many constraints at once, for a convex problem with enough curvature.
};

/// What a two-phase method found out about a solution.
enum class Minimizer {
  strong,  ///< x is the only one; the only one nearby, if H is indefinite.
  weak,    ///< Some multiplier or curvature is zero, so there may be others with the same objective.
};

/// A proof of infeasibility: A'y + z = 0, while the limits that y and z weigh add up to the least violation.
template <class Scalar>
struct BasicCertificate {
  Eigen::VectorX<Scalar> y;
  Eigen::VectorX<Scalar> z;
};

/// How an infeasible problem gave way, if it has priorities or another measure than the sum.
struct Relaxation {
  struct Level {
    int priority = 0;
    double violation = 0;  ///< By the measure.
  };

  Measure measure = Measure::sum;
  std::vector<Level> levels{};       ///< The highest priority first.
  std::vector<Constraint> broken{};  ///< With the measure `count`: the constraints that were given up.
  /// With that measure, a certificate for each of those that it cannot be restored alone. Otherwise one for each level
  /// that its violation is least.
  std::vector<std::vector<Multiplier>> proofs{};
  bool has_best_objective = false;  ///< Then y and z are the multipliers of q among the points that give way alike.
};

/// A row or a variable whose limits cross. Its entries in y, z and the certificate are sums over its two sides, and
/// these are the parts of the upper side.
struct Crossing {
  Constraint constraint;
  double multiplier = 0;
  double certificate = 0;
};

/// The relative errors of a claim, on the user's data. docs/checking.md gives the formulas.
struct Residuals {
  double primal = 0;
  double dual = 0;
  double complementarity = 0;
  double proof = 0;  ///< Of the ray or the certificate.

  [[nodiscard]] double worst() const { return std::max({primal, dual, complementarity, proof}); }
};

struct Counts {
  std::int64_t interior_iterations = 0;
  std::int64_t major_iterations = 0;  ///< Factorizations of a working set; the other factorizations are interior.
  std::int64_t dual_iterations = 0;   ///< The working-set iterations that were led by a multiplier.
  std::int64_t cg_iterations = 0;     ///< Steps of conjugate gradients. A direct solve is none.
  std::int64_t refinements = 0;
  std::int64_t factorizations = 0;
  std::int64_t schur_factorizations = 0;  ///< Those that went through A M^-1 A'.
  std::int64_t mumps_factorizations = 0;
  std::int64_t modified_factorizations = 0;  ///< Those whose matrix had to be changed to give a preconditioner.
  std::int64_t factor_entries = 0;           ///< The numbers in the largest factors,
  std::int64_t factor_indices = 0;           ///< and the integers that place them.
  std::int64_t schur_updates = 0;
  std::int64_t penalty_increases = 0;
  std::int64_t perturbations = 0;
  std::int64_t residual_checks = 0;
  std::int64_t recoveries = 0;           ///< The runs of the proximal engine,
  std::int64_t recovery_iterations = 0;  ///< and its share of the iterations.
  std::int64_t block_iterations = 0;     ///< Those that exchanged a block of constraints.
  std::int64_t presolved_terms = 0;      ///< The most rows and variables that the presolve removed.

  std::int64_t direct_solves = 0;  ///< Directions of the working-set method that took one solve with exact factors.

  bool operator==(const Counts&) const = default;
};

/// Seconds by kind of work. The last three divide the sum of `interior` and `working_set` in another way.
struct Times {
  double preprocess = 0;
  double interior = 0;
  double working_set = 0;
  double check = 0;

  double analyse = 0;
  double factorize = 0;
  double solve = 0;  ///< Computing directions, and stepping along them.
};

/// The part of a result that is the same in either precision.
struct Summary : States {
  Status status = Status::numerical_failure;
  std::string message;
  Method method = Method::penalty;
  Mode mode = Mode::qp;
  Precision precision = Precision::double_precision;

  double objective = 0;  ///< q(x)
  double merit = 0;      ///< q(x) with the penalty terms added; subtracted, in a maximisation.
  ByKind violation;      ///< v_g and v_b. A hard side counts with weight 1.
  int violated_rows = 0;
  int violated_bounds = 0;
  ByKind rho;  ///< The user's penalty or, where the mode raises it, one that is large enough for this x.
  std::optional<Minimizer> minimizer;

  /// If unbounded in a penalty mode: the merit function is unbounded while the penalties are all below this, which is
  /// infinite if none will do. For a convex problem it is bounded once they are all above it, unless the time ran out
  /// before that was known; the message says which.
  std::optional<double> bounding_rho;
  bool least_violation = false;  ///< If infeasible: whether x is known to violate least, by the measure in force.

  Residuals residuals;
  double tolerance = 0;         ///< The largest residual that a claim was allowed.
  std::int64_t iterations = 0;  ///< Of the working-set method.
  /// Those until the constraints that must hold first did.
  std::optional<std::int64_t> iterations_until_feasible;
  Counts counts;
  double seconds = 0;  ///< Wall-clock, from the problem in memory to the checked result.
  Times times;
  double cpu_seconds = 0;  ///< Processor times are good to half a millisecond.
  Times cpu_times;
  std::optional<Strategy> strategy{};  ///< Unset if the solve ended before it had one.
  std::optional<Relaxation> relaxation{};
  std::vector<Crossing> crossings{};
  /// The options that this solve came to need, by their offsets. A KeywordWatch names the others. It is not stored.
  std::bitset<sizeof(Options)> consulted{};
  std::vector<SolveStep> steps{};
};

template <class Scalar>
struct BasicResult : Summary {
  /// Hx + g = A'y + z. A multiplier is positive at a lower limit and negative at an upper one (the reverse in a
  /// maximisation), and that of a violated term is rho times its weight in size. If the problem is infeasible and
  /// x is not known to have the least q among the points of least violation, y, z and a raised rho are 0.
  Eigen::VectorX<Scalar> x;
  Eigen::VectorX<Scalar> y;
  Eigen::VectorX<Scalar> z;
  Eigen::VectorX<Scalar> c;  ///< Ax

  std::optional<Eigen::VectorX<Scalar>> ray;            ///< If unbounded.
  std::optional<BasicCertificate<Scalar>> certificate;  ///< If infeasible.
};

using Certificate = BasicCertificate<Real>;
using Result = BasicResult<Real>;

namespace single {
using Certificate = BasicCertificate<Real>;
using Result = BasicResult<Real>;
}  // namespace single

[[nodiscard]] constexpr bool is_claim(Status status) { return status <= Status::unbounded; }
[[nodiscard]] constexpr bool is_solved(Status status) { return status <= Status::dead_point; }

std::string_view to_string(Status status);
std::string_view to_string(State state);
std::string_view to_string(Minimizer minimizer);
std::string_view to_string(Strategy strategy);
std::string_view to_string(SolveStep::Engine engine);
std::string_view to_string(SolveStep::Goal goal);
std::string_view to_string(SolveStep::End end);

}  // namespace l1qp
