#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string_view>

#include <l1qp/types.hpp>

namespace l1qp {

/// v_g and v_b are the weighted sums of the violations of the rows and of the bounds.
enum class Mode {
  qp,          ///< Minimise q subject to the rows and the bounds.
  l1,          ///< Minimise q + rho_g v_g + rho_b v_b.
  l1_bounded,  ///< Minimise q + rho_g v_g subject to the bounds.
};

enum class Method { penalty };

/// Where the first working set comes from.
enum class Start {
  automatic,  ///< Cold for a small or nonconvex problem, otherwise interior.
  interior,   ///< Predicted by interior-point steps.
  cold,       ///< Built from the equalities and the bounds; no interior-point step is taken.
};

/// What stands for H in the matrix that preconditions the conjugate gradients.
enum class Preconditioner {
  automatic,  ///< Exact, unless its factors would pass max_factor_entries; then band.
  exact,      ///< H itself, so that one solve gives the direction.
  identity,
  band,  ///< The entries of H within semi_bandwidth of the diagonal.
};

/// One line of progress. The figures are in the user's units.
struct Progress {
  enum class Phase { interior, working_set };

  Phase phase = Phase::working_set;
  std::int64_t iteration = 0;  ///< Counted per phase, over the whole solve.
  Real objective = 0;
  Real violation = 0;  ///< v_g + v_b
  /// The penalties in force. The interior phase needs none for a constraint that must hold, and gives the least that
  /// its multipliers call for. While the violation alone is minimised they are infinite, and so is the merit.
  ByKind rho;
  Real merit = 0;
  Real step = 0;
  int working_terms = 0;
  int schur_size = 0;  ///< Changes of the working set since the last factorization.
  double seconds = 0;
};

struct Options {
  Mode mode = Mode::qp;
  Method method = Method::penalty;
  Start start = Start::automatic;

  /// The penalties on rows and on bounds; 1 if unset. Where the mode raises one, this is its starting value, which is
  /// chosen from the data if unset.
  std::optional<Real> rho_g;
  std::optional<Real> rho_b;

  /// The largest relative residual that a claim may have. The method itself works to far more digits.
  Real check_tolerance = Real(1e-6);

  /// By how much a constraint may be violated and count as satisfied, and a multiplier stray from its interval. Each
  /// holds both in the user's units and in the scaled ones, and rises where rounding errors are larger.
  Real feasibility_tolerance = Real(1e-10);
  Real multiplier_tolerance = Real(1e-10);

  double time_limit = std::numeric_limits<double>::infinity();              ///< Wall-clock seconds.
  std::int64_t iteration_limit = std::numeric_limits<std::int64_t>::max();  ///< Working-set iterations.

  Preconditioner preconditioner = Preconditioner::automatic;
  int semi_bandwidth = 5;
  /// The automatic choices of start and preconditioner avoid a factorization with more entries than this.
  std::int64_t max_factor_entries = 80'000'000;
  int max_schur_size = 150;  ///< Changes of the working set absorbed, at most, between two factorizations.

  /// Called after an iteration, but no more often than every progress_interval seconds.
  std::function<void(const Progress&)> on_progress;
  double progress_interval = 0;

  /// Set it from another thread or a signal handler to end the solve with the status `interrupted`.
  const std::atomic<bool>* interrupt = nullptr;
};

/// Throws InputError on a value outside its range.
void validate(const Options& options);

/// The names that the command line and JSON results use.
std::string_view to_string(Mode mode);
std::string_view to_string(Method method);
std::string_view to_string(Start start);
std::string_view to_string(Preconditioner preconditioner);

}  // namespace l1qp
