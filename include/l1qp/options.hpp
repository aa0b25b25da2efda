#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

#include <l1qp/problem.hpp>
#include <l1qp/progress.hpp>
#include <l1qp/two_phase_options.hpp>

namespace l1qp {

/// v_g and v_b are the weighted sums of the violations of the rows and of the bounds.
enum class Mode {
  qp,          ///< Minimise q subject to the rows and the bounds.
  l1,          ///< Minimise q + rho_g v_g + rho_b v_b.
  l1_bounded,  ///< Minimise q + rho_g v_g subject to the bounds.
};

/// What the best point of an infeasible problem minimises. Each term is multiplied by its weight.
enum class Measure {
  sum,      ///< The violations.
  squares,  ///< Their squares, which spreads the violation.
  count,    ///< One for each violated constraint, which breaks few.
};

enum class Method {
  penalty,
  two_phase_dense,   ///< An inertia-controlling method on dense orthogonal factors.
  two_phase_sparse,  ///< A reduced-gradient method on a sparse basis, for convex problems: on an LP, the simplex
                     ///< method.
};

/// Which parts of the problem's objective count, and how H is read.
enum class ProblemType {
  fp,   ///< None: any feasible point will do.
  lp,   ///< g'x + f
  qp1,  ///< x'Hx/2 + f
  qp2,  ///< All.
  qp3,  ///< As qp1, but the upper triangle of H holds a factor G, and G'G takes its place.
  qp4,  ///< The same with g'x.
};

/// What becomes of a problem in mode qp that is infeasible, as e04nqf has it. Every side with a finite weight is
/// elastic. If none of these is set, the result is the point of least violation and least q. Otherwise those unset
/// are 1.
struct ElasticOptions {
  /// 0: stop at the first proof. 1: then minimise the composite objective. 2: minimise that from the start.
  std::optional<int> mode;
  /// The composite objective. 0: q alone. 1: q + weight * violation. 2: the violation alone.
  std::optional<int> objective;
  std::optional<double> weight;

  bool operator==(const ElasticOptions&) const = default;
};

struct ScaleOptions {
  /// 0: none. 1: rows, columns and objective are equilibrated. 2: x is also scaled to the limits that keep it from
  /// zero.
  int option = 1;
  /// Passes go on, up to ten, while each shrinks the widest spread in a column by this factor. If unset there are two.
  std::optional<double> tolerance;

  bool operator==(const ScaleOptions&) const = default;
};

/// Files that `solve_with_files` reads and writes. An empty name means none.
struct FileOptions {
  std::string print;     ///< The options, the long form of the log, and the solution table.
  std::string summary;   ///< The short form of the log.
  std::string solution;  ///< The solution table.

  /// The solve starts from the first of these three that is named.
  std::string old_basis;
  std::string insert;
  std::string load;
  std::string new_basis;     ///< Written every save_frequency iterations, and at the end.
  std::string backup_basis;  ///< Written after it, but not at the end.
  std::string punch;         ///< What `insert` reads: the MPS basis format.
  std::string dump;          ///< What `load` reads.
  int save_frequency = 100;
  bool appends_logs = false;  ///< The print and summary files keep what they hold.

  bool operator==(const FileOptions&) const = default;
};

enum class Precision { double_precision, single_precision };

/// Where the first working set comes from. The first four give way to a warm start; the others take only its x.
enum class Start {
  automatic,   ///< The plan chooses the engines. Any other start leaves out the two that pivot.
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

/// When rows and variables that a problem does not need are removed first. It must be convex.
enum class Presolving {
  automatic,  ///< In the penalty method, on a problem of more than 60 variables, unless the start is cold.
  always,
  never,
};

/// The engine that the penalty method's plan tries first, if it can take the problem. The others follow if it fails.
enum class FirstEngine { automatic, dense_dual, block_pivoting, interior, working_set };

/// The order in which the matrices of the interior engine and of block pivoting are factorized.
enum class Ordering {
  automatic,       ///< Minimum degree; or nested dissection, if the factors are costly and that makes them cheaper.
  minimum_degree,  ///< That alone.
  dissection,      ///< Whichever of the two is the cheaper, however small the factors. It needs SCOTCH.
};

/// What factorizes the matrices of the interior start, which are most of the work where fill is large.
enum class BackEnd {
  automatic,  ///< MUMPS, if it is installed and saves work on a matrix with very large fill.
  built_in,
  mumps,  ///< In double precision only. A solve throws InputError if it cannot be loaded.
};

/// The processes of an MPI run. Only the command makes these.
class Ranks;

/// The controls of the penalty method's working-set loop. They act whenever that runs, and `Start::cold` gives it all
/// the work. What is unset, l1qp chooses.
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

  /// What multiplies a penalty that is too small. If unset, it jumps well past the multipliers.
  std::optional<double> rho_g_factor;
  std::optional<double> rho_b_factor;
  /// After so many iterations a penalty also rises unless its violation has shrunk by its factor below.
  std::int64_t violation_check_interval = no_limit;
  ByKind required_improvement{0.75, 0.75};

  bool operator==(const PenaltyOptions&) const = default;
};

/// The iteration log.
struct PrintOptions {
  /// As in the manual that the method follows; docs/logs.md has the levels. If unset, only a print or summary file gets
  /// any output.
  std::optional<int> level;
  std::int64_t first_iteration = 0;
  std::int64_t last_iteration = no_limit;
  std::int64_t frequency = 1;          ///< Every so many iterations get a line in the long form,
  std::int64_t summary_frequency = 1;  ///< and in the short one.
  bool has_long_lines = false;         ///< Whether `write` gets the long form of a two-phase log.
  bool lists_options = true;           ///< In the print file.
  bool lists_solution = true;          ///< Where the level calls for the solution table.
  bool lists_scales = false;
  bool lists_crash = false;
  bool lists_times = false;
  std::string prefix;  ///< Of every line.
  /// Takes each line, with its end. If both of these are empty, the lines go to standard error.
  std::function<void(std::string_view)> write;
  /// Takes the short form too.
  std::function<void(std::string_view)> write_summary;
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
  ElasticOptions elastic;

  /// These four change the problem; `posed` gives the one that is solved.
  ProblemType problem_type = ProblemType::qp2;
  std::optional<int> hessian_rows;  ///< H is zero outside so many leading rows and columns; G, below so many rows.
  std::optional<Sense> sense;       ///< In place of the problem's.
  double infinite_limit = 1e19;     ///< A limit of this size counts as infinite, as one of 1e19 always does.

  /// The largest relative residual that a claim may have, unless one of the next two is larger. In single precision
  /// all three have floors, which docs/library.md gives.
  double check_tolerance = 1e-6;
  /// By what share of its size a constraint may be missed and count as satisfied. The default is the error of data that
  /// are rounded to seven digits. Where the data allow it, the methods keep four digits more.
  double feasibility_tolerance = 5e-7;
  /// How far a multiplier may stray from its interval. It rises where rounding errors are larger.
  double multiplier_tolerance = 1e-10;

  double time_limit = infinity;  ///< Wall-clock seconds.
  double cpu_time_limit = infinity;
  std::int64_t iteration_limit = no_limit;  ///< Working-set iterations.
  /// The solve ends once the function that it minimises is below this, at a point that satisfies what must hold.
  double objective_limit = -infinity;

  ScaleOptions scale;
  bool perturbs_limits = true;  ///< For a time, at a degenerate point.
  /// The automatic choices of start and preconditioner avoid a factorization with more entries than this, and the dense
  /// method refuses a problem that would need them. If it is lowered, so does the automatic preconditioner.
  std::int64_t max_factor_entries = 80'000'000;
  /// At most so many; if unset, as many as the CPU affinity and OMP_NUM_THREADS allow. Only large factorizations and
  /// their solves use more than one.
  std::optional<int> threads;
  BackEnd back_end = BackEnd::automatic;
  Ranks* ranks = nullptr;
  PenaltyOptions penalty;
  TwoPhaseOptions two_phase;
  DenseOptions dense;
  SparseOptions sparse;

  PrintOptions print;
  FileOptions files;
  /// Called after every progress_stride iterations, but no more often than every progress_interval seconds.
  std::function<void(const Iteration&)> on_progress;
  std::int64_t progress_stride = 1;
  double progress_interval = 0;
  /// Set it from another thread or a signal handler to end the solve with the status `interrupted`.
  const std::atomic<bool>* interrupt = nullptr;
  /// The same, as a question. It is asked at every iteration and within factorizations, so it must be quick.
  std::function<bool()> should_stop;

  Presolving presolve = Presolving::automatic;

  Measure measure = Measure::sum;  ///< For mode qp.
  CrossedBounds crossed_bounds = CrossedBounds::automatic;
  /// The fewest and the most variables plus rows among the problems that `tune` chose these options on.
  std::optional<int> least_tuned_size;
  std::optional<int> most_tuned_size;
  /// Working-set iterations and interior steps together. Unlike a time limit it repeats exactly. It ends a solve with
  /// the status `iteration_limit`.
  std::int64_t work_limit = no_limit;
  FirstEngine first_engine = FirstEngine::automatic;  ///< With the automatic start.
  Ordering ordering = Ordering::automatic;
};

/// The defaults of GALAHAD QPA's manual, for all but the mode: a preset changes the method, not the problem.
Options qpa_preset();
/// "qpa", or "l1qp" for the usual defaults. Throws InputError on another name.
Options preset(std::string_view name);

/// The options with the four that change the problem at their defaults, for a problem that `posed` gave.
Options without_posing(Options options);

/// With 1 the log has a line for each iteration, and with 2 more detail, whatever levels those are in the method's
/// manual. Below 0 it is silent, unless it goes to a file.
Options with_verbosity(Options options, int verbosity);

/// Throws InputError on a value outside its range.
void validate(const Options& options);

/// The names that the command line and JSON results use.
std::string_view to_string(Mode mode);
std::string_view to_string(Method method);
std::string_view to_string(Measure measure);
std::string_view to_string(Precision precision);
std::string_view to_string(Start start);
std::string_view to_string(Preconditioner preconditioner);

}  // namespace l1qp
