#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <l1qp/options.hpp>
#include <l1qp/problem.hpp>
#include <l1qp/result.hpp>

namespace l1qp {

/// Solves once. Bad input throws InputError; a solve that ends without a solution is a status.
Result solve(const Problem& problem, const Options& options = {});
single::Result solve(const single::Problem& problem, const Options& options = {});

/// The problem as the options pose it: its type, its Hessian rows, its sense and what counts as infinite. That is the
/// one to verify a result against. Throws InputError if it is not valid.
Problem posed(Problem problem, const Options& options);

/// Rows to append to a problem. As there, all but A may be left empty.
template <class Scalar>
struct BasicRows {
  Eigen::SparseMatrix<Scalar> A;
  Eigen::VectorX<Scalar> cl{};
  Eigen::VectorX<Scalar> cu{};
  BasicWeights<Scalar> weights{};
  std::vector<std::string> names{};
  Priorities priorities{};
};

/// A copy of an Eigen vector or expression. A short one is held in place, so that making it allocates nothing.
template <class Scalar>
class BasicValues {
 public:
  template <class Derived>
  BasicValues(const Eigen::EigenBase<Derived>& values) {  // NOLINT(google-explicit-constructor)
    if (values.size() <= most_in_place) {
      short_ = values.derived();
    } else {
      long_ = values.derived();
    }
  }

  [[nodiscard]] Eigen::Map<Eigen::VectorX<Scalar>> vector() {
    return {long_.size() > 0 ? long_.data() : short_.data(), size()};
  }
  [[nodiscard]] Eigen::Index size() const { return short_.size() + long_.size(); }

 private:
  static constexpr int most_in_place = 512;

  Eigen::Matrix<Scalar, Eigen::Dynamic, 1, Eigen::DontAlign, most_in_place> short_;
  Eigen::VectorX<Scalar> long_;
};

/// New values for parts of a problem and of its options. What is left out stays as it is.
template <class Scalar>
struct BasicUpdate {
  std::optional<Eigen::SparseMatrix<Scalar>> H{};  ///< It replaces a product too, as a product replaces it.
  std::optional<BasicHessianProduct<Scalar>> H_product{};
  std::optional<BasicValues<Scalar>> g = std::nullopt;
  std::optional<Scalar> f{};
  std::optional<Eigen::SparseMatrix<Scalar>> A{};  ///< Of the same size. Its pattern may differ, as may that of H.
  std::optional<BasicValues<Scalar>> cl = std::nullopt;
  std::optional<BasicValues<Scalar>> cu = std::nullopt;
  std::optional<BasicValues<Scalar>> xl = std::nullopt;
  std::optional<BasicValues<Scalar>> xu = std::nullopt;
  std::optional<BasicWeights<Scalar>> row_weights{};
  std::optional<BasicWeights<Scalar>> bound_weights{};
  /// Rows go after the changes above are made, and then rows are added.
  std::vector<int> remove_rows{};
  std::optional<BasicRows<Scalar>> add_rows{};

  std::optional<double> rho_g{};
  std::optional<double> rho_b{};
  std::optional<double> time_limit{};

  std::optional<Priorities> row_priorities{};
  std::optional<Priorities> bound_priorities{};
};

/// Holds a problem between solves, each of which starts from the result of the one before. While only vectors change,
/// the preprocessing and the factors are kept too.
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

  /// These throw InputError, and change nothing, if the problem or the options would then be bad.
  void update(BasicUpdate<Scalar> update);
  void set_options(Options options);

  /// Makes the next solve start from `earlier`, of which x, or the states, may be all that is set. Without states, the
  /// working set is what is active at x. One that is stale or dependent is repaired.
  void warm_start(BasicResult<Scalar> earlier);
  /// Makes the next solve start as the first did.
  void forget();

  [[nodiscard]] const BasicProblem<Scalar>& problem() const;
  [[nodiscard]] const Options& options() const;

 private:
  struct Memory;
  std::unique_ptr<Memory> memory_;
};

using Rows = BasicRows<Real>;
using Update = BasicUpdate<Real>;
using Solver = BasicSolver<Real>;

namespace single {
using Rows = BasicRows<Real>;
using Update = BasicUpdate<Real>;
using Solver = BasicSolver<Real>;
}  // namespace single

}  // namespace l1qp
