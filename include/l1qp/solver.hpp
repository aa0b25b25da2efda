#pragma once

#include <memory>
#include <optional>

#include <l1qp/options.hpp>
#include <l1qp/problem.hpp>
#include <l1qp/result.hpp>

namespace l1qp {

/// Solves once. Bad input throws InputError; a solve that ends without a solution is a status.
Result solve(const Problem& problem, const Options& options = {});

/// New values for parts of a problem and of its options. What is left out stays as it is.
struct Update {
  std::optional<Vector> g{};
  std::optional<Real> f{};
  std::optional<Vector> cl{};
  std::optional<Vector> cu{};
  std::optional<Vector> xl{};
  std::optional<Vector> xu{};
  std::optional<Weights> row_weights{};
  std::optional<Weights> bound_weights{};
  std::optional<Real> rho_g{};
  std::optional<Real> rho_b{};
  std::optional<double> time_limit{};
};

/// Holds a problem between solves, each of which starts from the result of the one before.
class Solver {
 public:
  /// Throws InputError on a bad problem or bad options.
  explicit Solver(Problem problem, Options options = {});
  Solver(Solver&& other) noexcept;
  Solver& operator=(Solver&& other) noexcept;
  ~Solver();

  Result solve();

  /// Throws InputError, and changes nothing, if the problem or the options would then be bad.
  void update(Update update);

  /// Makes the next solve start from this point and working set. A stale or dependent working set is repaired.
  void warm_start(Result earlier);

  [[nodiscard]] const Problem& problem() const;
  [[nodiscard]] const Options& options() const;

 private:
  struct Memory;
  std::unique_ptr<Memory> memory_;
};

}  // namespace l1qp
