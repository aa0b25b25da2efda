#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <l1qp/options.hpp>
#include <l1qp/problem.hpp>
#include <l1qp/result.hpp>
#include <l1qp/update.hpp>

namespace l1qp {

class Sensitivity;

/// Solves once. Bad input throws InputError; a solve that ends without a solution is a status.
Result solve(const Problem& problem, const Options& options = {});
single::Result solve(const single::Problem& problem, const Options& options = {});

/// The problem as the options pose it: its type, its Hessian rows, its sense and what counts as infinite. That is the
/// one to verify a result against. Throws InputError if it is not valid.
Problem posed(Problem problem, const Options& options);

/// Holds a problem between solves, each of which starts from the result of the one before. While only vectors change,
/// the preprocessing and the factors are kept too; while H and A keep their patterns, the analysis and the buffers.
template <class Scalar>
class BasicSolver {
 public:
  /// Throws InputError on a bad problem or bad options.
  explicit BasicSolver(BasicProblem<Scalar> problem, Options options = {});
  BasicSolver(BasicSolver&& other) noexcept;
  BasicSolver& operator=(BasicSolver&& other) noexcept;
  ~BasicSolver();

  /// The result is the solver's own, and the next solve overwrites it: copy it to keep it.
  const BasicResult<Scalar>& solve() &;
  BasicResult<Scalar> solve() &&;

  /// At the solution or the best point, for which it solves if need be. It is in sensitivity.hpp, and outlives updates.
  Sensitivity sensitivity() requires std::is_same_v<Scalar, Real>;

  /// These throw InputError, and change nothing, if the problem or the options would then be bad.
  void update(BasicUpdate<Scalar> update);
  void set_options(Options options);

  /// Makes the next solve start from `earlier`, of which x, or the states, may be all that is set. Without states, the
  /// working set is what is active at x. One that is stale or dependent is repaired.
  void warm_start(BasicResult<Scalar> earlier);
  /// Moves the warm start up by one stage of so many variables and rows. The last stage keeps its own.
  void shift(int columns, int rows);
  void shift(const Shift& from);
  /// Makes the next solve start as the first did.
  void forget();

  [[nodiscard]] const BasicProblem<Scalar>& problem() const;
  [[nodiscard]] const Options& options() const;

 private:
  struct Memory;
  std::unique_ptr<Memory> memory_;
};

using Solver = BasicSolver<Real>;

namespace single {
using Solver = BasicSolver<Real>;
}  // namespace single

}  // namespace l1qp
