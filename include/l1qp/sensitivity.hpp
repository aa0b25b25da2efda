#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <l1qp/solver.hpp>

namespace l1qp {

/// What was asked for does not exist at this point. The message says why.
class NoDerivative : public InputError {
 public:
  using InputError::InputError;
};

/// A figure for each entry of a problem's vectors. One that is empty means zeros.
struct ProblemVectors {
  Vector g{};
  Vector cl{};
  Vector cu{};
  Vector xl{};
  Vector xu{};
  Weights row_weights{};
  Weights bound_weights{};
  Weights row_square_weights{};
  Weights bound_square_weights{};
};

/// The rates at which a problem's data change. A matrix that is empty stays as it is.
struct Direction : ProblemVectors {
  SparseMatrix H{};  ///< Only its symmetric part counts.
  SparseMatrix A{};
};

/// The rates at which a solution changes; or, as the seed of a gradient, the slopes of a loss. For a best point, y and
/// z are those at the result's rho.
struct SolutionRates {
  Vector x{};
  Vector y{};  ///< As a derivative, y and z are empty if the multipliers jump, or with the measure `squares`. As a
               ///< seed, what is empty is zero.
  Vector z{};
  Real objective = 0;
};

/// left * right', which is never formed in full unless you do so.
struct OuterProducts {
  Eigen::MatrixXd left;
  Eigen::MatrixXd right;

  /// Its entries in the places where `pattern` has any.
  [[nodiscard]] SparseMatrix on(const SparseMatrix& pattern) const;
};

/// The slopes of a loss with respect to a problem's data. Of an equation's two limits, the one that is pressed has all.
struct Gradient : ProblemVectors {
  OuterProducts H;  ///< Symmetric.
  OuterProducts A;
};

/// The values that a figure can take, with all others as they are, before the working set changes.
struct Range {
  Real least = -infinity;
  Real most = infinity;
};

/// How a solution, or the best point of an infeasible problem, depends on the problem's data. The working set is
/// factorized when first needed, and each question then costs a few solves. One thread may use it at a time.
class Sensitivity {
 public:
  /// The result must be that of this problem with these options. It copies what it needs. Throws NoDerivative unless
  /// the result has a minimiser or a best point.
  Sensitivity(const Problem& problem, const Result& result, const Options& options = {});
  Sensitivity(Sensitivity&& other) noexcept;
  Sensitivity& operator=(Sensitivity&& other) noexcept;
  ~Sensitivity();

  /// At a kink it is the one-sided derivative along the direction. Throws NoDerivative if x jumps.
  SolutionRates derivative(const Direction& direction);
  /// At a kink it is that of one of the pieces that meet there, and among many solutions that of one choice. Throws
  /// NoDerivative if the loss depends on multipliers that are not unique.
  Gradient gradient(const SolutionRates& seed);
  /// Whether almost any change of A's entries, or of `every_place` in A, makes a best point jump. The gradient with
  /// respect to A then holds only for the changes that keep the conflicting rows dependent.
  bool jumps_with_matrix(bool every_place = false);

  /// Why the solution is not differentiable in every direction; empty if it is.
  const std::string& kink();
  bool is_smooth() { return kink().empty(); }

  Range cost_range(int column);
  /// The limit that a row or a variable is on or beyond; otherwise the nearer one.
  [[nodiscard]] Constraint binding_side(Constraint::Kind kind, int index) const;
  /// Of that limit. The two limits of an equation move together.
  Range row_range(int row);
  Range bound_range(int column);

  [[nodiscard]] const Problem& problem() const;
  [[nodiscard]] const Result& result() const;

 private:
  struct Memory;
  std::unique_ptr<Memory> memory_;
};

/// Prices and ranges, for people.
struct Ranging {
  struct Cost {
    int column = 0;
    Range range;
  };
  struct Limit {
    Constraint constraint;
    /// The rate at which the merit function changes with the limit; at a best point, the objective.
    Real price = 0;
    Range range;
  };

  Result result;
  std::string kink{};  ///< See Sensitivity; or why nothing could be ranged.
  std::vector<Cost> costs{};
  std::vector<Limit> limits{};  ///< By the size of their prices.
  int omitted_costs = 0;
  int omitted_limits = 0;
  std::optional<Status> cut_short_by{};
};

struct RangingOptions {
  /// Names of rows and variables, or patterns with * and ?. Without any, all are ranged.
  std::vector<std::string> names{};
  /// Of the costs, and of the limits. Each range may take a solve with the factors.
  int most = std::numeric_limits<int>::max();
};

/// The time limit and the interrupt of the options cut it short. Throws InputError on a name that matches nothing.
Ranging ranging(Sensitivity& sensitivity, const RangingOptions& ranging_options = {}, const Options& options = {});
/// Solves first. If the result has no minimiser and no best point, nothing is ranged.
Ranging ranging(const Problem& problem, const RangingOptions& ranging_options = {}, const Options& options = {});

/// The objective and the violation, as some limits all move by the same amount.
struct LimitPath {
  struct Point {
    Real change = 0;
    Status status = Status::optimal;  ///< From here to the next point.
    Real objective = 0;               ///< NaN unless there is a solution or a best point.
    Real violation = 0;               ///< v_g + v_b
    /// The objective's first two derivatives from here to the next point, if the path is exact there.
    Real slope = 0;
    Real curvature = 0;
    bool is_exact = true;  ///< No breakpoint lies between this point and the next.
  };

  Status status = Status::numerical_failure;  ///< That of the problem as it is, or what cut the path short.
  std::string message;
  std::string name;                 ///< What was asked for.
  std::vector<Constraint> limits;   ///< Those that move; an equation has both of its sides here.
  std::optional<Real> first_value;  ///< Of the limit, if there is only one.
  std::vector<Point> points;        ///< By rising change: the two ends, and the breakpoints between.
  /// The changes that leave the problem feasible. An end that the path did not meet is infinite.
  std::optional<Range> feasible;
  double seconds = 0;
};

struct LimitPathOptions {
  std::string name{};  ///< Of a row or a variable, or a pattern with * and ?.
  /// Which of two different limits moves. By default it is the upper, unless the solution presses more of the lower
  /// ones that are not zero.
  std::optional<Side> side{};
  Range change{};    ///< By default the path goes on until nothing more happens.
  int points = 200;  ///< About how many solves to spend. The ends of feasibility are found exactly even so.
};

/// The time limit is for the whole.
LimitPath limit_path(const Problem& problem, const LimitPathOptions& path_options, const Options& options = {});

}  // namespace l1qp
