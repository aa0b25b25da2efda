#pragma once

#include <l1qp/options.hpp>
#include <l1qp/problem.hpp>
#include <l1qp/result.hpp>

namespace l1qp {

/// Solves once. Bad input throws InputError; a solve that ends without a solution is a status.
Result solve(const Problem& problem, const Options& options = {});

/// Holds a problem between solves, each of which starts from the result of the one before.
class Solver {
 public:
  /// Throws InputError on a bad problem or bad options.
  explicit Solver(Problem problem, Options options = {});

  Result solve();

  /// Makes the next solve start from this point and working set. A stale or dependent working set is repaired.
  void warm_start(Result earlier);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Options& options() const { return options_; }

 private:
  Problem problem_;
  Options options_;
  std::optional<Result> previous_;
};

}  // namespace l1qp
