#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

#include <l1qp/progress.hpp>

namespace l1qp {

inline constexpr std::int64_t no_limit = std::numeric_limits<std::int64_t>::max();

/// v_g and v_b are the weighted sums of the violations of the rows and of the bounds.
enum class Mode {
  qp,          ///< Minimise q subject to the rows and the bounds.
  l1,          ///< Minimise q + rho_g v_g + rho_b v_b.
  l1_bounded,  ///< Minimise q + rho_g v_g subject to the bounds.
};

enum class Method { penalty };

enum class Precision { double_precision, single_precision };

/// Where the first working set comes from. The first four give way to a warm start; the others take only its x.
enum class Start {
  automatic,   ///< Interior, unless the problem is small, or nonconvex and costly to factorize.
  interior,    ///< Predicted by interior-point steps.
  cold,        ///< Built from the equalities and the bounds. Here and below, no interior-point step is taken.
  given,       ///< That of the warm start; without one, empty.
  active,      ///< The constraints that are on a limit at the starting point.
  empty,       ///< Nothing.
  equalities,  ///< The equalities.
  vertex,      ///< As many constraints as are independent: the equalities, then bounds, then rows.
};

/// What stands for H in the matrix that preconditions the conjugate gradients.
enum class Preconditioner {
  automatic,  ///< Exact, unless its factors would be too large; then band.
  exact,      ///< H itself, so that one solve gives the direction.
  identity,
  band,  ///< The entries of H within semi_bandwidth of the diagonal.
  /// These two stand for H only among the variables that were free at the last factorization. Those that are freed
  /// later bring their own entries of H.
  reference_identity,
  reference_band,
};

/// How the reference matrix [M A'; A 0] is factorized.
enum class Elimination {
  automatic,
  /// Through A M^-1 A'. That needs a positive diagonal M, no column of A longer than max_column_entries, and rows that
  /// are well independent; otherwise the matrix is factorized whole.
  schur_complement,
  augmented,  ///< Whole.
};

/// The controls of the penalty method. What is unset, l1qp chooses.
struct PenaltyOptions {
  Preconditioner preconditioner = Preconditioner::automatic;
  int semi_bandwidth = 5;
  /// The automatic preconditioner turns to a band if the factors have this many times the entries of their matrix.
  double max_fill_ratio = infinity;

  Elimination elimination = Elimination::automatic;
  int max_column_entries = 35;
  int max_schur_size = 150;  ///< Changes of the working set absorbed, at most, between two factorizations.
  int max_refinements = 12;  ///< Of each solve with the preconditioner. They end once the residual is rounding error.
  /// The least size of a pivot beside the rest of its column. One below the default rises to it if accuracy suffers.
  double pivot_tolerance = 0.01;
  /// The same, when a proposed working set is searched for dependent members.
  double dependency_pivot_tolerance = 0.01;
  double zero_pivot_tolerance = 1e-12;  ///< An entry of the scaled matrix that is smaller cannot be a pivot.

  /// For one direction; it gets one at least. If unset, twice the degrees of freedom.
  std::optional<int> max_cg_iterations;
  /// CG stops when the preconditioned residual has fallen by this factor. If unset, it is rough on a new working set
  /// and exact after that.
  std::optional<double> cg_relative_tolerance;
  double cg_absolute_tolerance = 0;

  /// Which member leaves: with 0, the one whose multiplier is furthest out; with k > 0, the same among the k that
  /// joined last of those that could leave. If unset, the steepest edge.
  std::optional<int> deletion_strategy;
  /// Iterations between checks that the members are still on their limits; with 0, only at a minimiser.
  int residual_check_interval = 0;
  bool perturbs_limits = true;  ///< For a time, at a degenerate point.

  /// What multiplies a penalty that is too small. If unset, it jumps well past the multipliers.
  std::optional<double> rho_g_factor;
  std::optional<double> rho_b_factor;
  /// After so many iterations a penalty also rises unless its violation has shrunk by its factor below.
  std::int64_t violation_check_interval = no_limit;
  ByKind required_improvement{.g = 0.75, .b = 0.75};
};

/// The iteration log.
struct PrintOptions {
  int level = 0;  ///< 1: a line for each iteration. 2: the linear algebra and the line search too. 3: x, y and z too.
  std::int64_t first_iteration = 0;
  std::int64_t last_iteration = no_limit;
  std::string prefix;  ///< Of every line.
  /// Takes each line, with its end. If empty, the lines go to standard error.
  std::function<void(std::string_view)> write;
};

struct Options {
  Mode mode = Mode::qp;
  Method method = Method::penalty;
  Start start = Start::automatic;
  /// That of the arithmetic. A single::Problem is solved in single precision whatever this says.
  Precision precision = Precision::double_precision;

  /// The penalties on rows and on bounds; 1 if unset. Where the mode raises one, this is its starting value, which is
  /// chosen from the data if unset.
  std::optional<double> rho_g;
  std::optional<double> rho_b;
  double infinite_limit = 1e19;  ///< A limit of this size counts as infinite, as one of 1e19 always does.

  /// The largest relative residual that a claim may have. The method itself works to far more digits. In single
  /// precision this and the other tolerances have floors, which docs/library.md gives.
  double check_tolerance = 1e-6;
  /// By how much a constraint may be violated and count as satisfied, and a multiplier stray from its interval. Each
  /// holds both in the user's units and in the scaled ones, and rises where rounding errors are larger.
  double feasibility_tolerance = 1e-10;
  double multiplier_tolerance = 1e-10;

  double time_limit = infinity;  ///< Wall-clock seconds.
  double cpu_time_limit = infinity;
  std::int64_t iteration_limit = no_limit;  ///< Working-set iterations.
  /// The solve ends once the function that it minimises is below this, at a point that satisfies what must hold.
  double objective_limit = -infinity;

  bool scales = true;  ///< Whether rows, columns and objective are equilibrated.
  /// The automatic choices of start and preconditioner avoid a factorization with more entries than this.
  std::int64_t max_factor_entries = 80'000'000;
  PenaltyOptions penalty;

  PrintOptions print;
  /// Called after an iteration, but no more often than every progress_interval seconds.
  std::function<void(const Iteration&)> on_progress;
  double progress_interval = 0;
  /// Set it from another thread or a signal handler to end the solve with the status `interrupted`.
  const std::atomic<bool>* interrupt = nullptr;
};

/// The defaults of GALAHAD QPA's manual, for all but the mode: a preset changes the method, not the problem.
Options qpa_preset();

/// Throws InputError on a value outside its range.
void validate(const Options& options);

/// The names that the command line and JSON results use.
std::string_view to_string(Mode mode);
std::string_view to_string(Method method);
std::string_view to_string(Precision precision);
std::string_view to_string(Start start);
std::string_view to_string(Preconditioner preconditioner);

}  // namespace l1qp
