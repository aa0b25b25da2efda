#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <l1qp/types.hpp>

namespace l1qp {

/// What multiplies the violation of each side. An empty vector means ones. Infinity makes a side hard; zero drops it.
template <class Scalar>
struct BasicWeights {
  Eigen::VectorX<Scalar> lower;
  Eigen::VectorX<Scalar> upper;
};

/// In an infeasible problem, the violation is made least for the highest priority first, and no gain at a lower one is
/// bought with it. Weights count within a priority. An empty vector means zeros.
struct Priorities {
  Eigen::VectorXi lower{};
  Eigen::VectorXi upper{};
};

/// Where a problem came from. The readers fill it in, and the reports name it.
struct Source {
  std::string file{};
  std::string weights_file{};
  int relaxed_integers = 0;  ///< The integer variables that are taken as continuous.
};

/// What a lower limit above its own upper limit means. Limits that cross only by rounding are always an equality.
enum class CrossedBounds {
  automatic,  ///< An error for `solve`, `Solver`, `posed` and `validate`, and a conflict for all else.
  error,      ///< Bad input.
  conflict,   ///< Two constraints that cannot both hold.
};

/// A symmetric H that is known only by its products.
template <class Scalar>
struct BasicHessianProduct {
  /// v -> Hv
  std::function<Eigen::VectorX<Scalar>(const Eigen::VectorX<Scalar>&)> multiply;
  /// Optional: a sparse symmetric matrix that is like H, such as its diagonal. It changes the speed, not the answer.
  Eigen::SparseMatrix<Scalar> approximation{};
  /// Your word that q is convex (concave, if maximised). Without it Lanczos steps decide, which may take many products
  /// if H is singular.
  bool is_convex = false;
};

/// Optimise q(x) = x'Hx/2 + g'x + f subject to the rows cl <= Ax <= cu and the bounds xl <= x <= xu.
///
/// g gives the number of variables and A the number of rows. Any other part may be left empty: H is then zero, and
/// a limit is infinite. So is any limit of 1e19 or more in size.
template <class Scalar>
struct BasicProblem {
  Eigen::SparseMatrix<Scalar> H;                         ///< Symmetric, with both triangles stored.
  std::optional<BasicHessianProduct<Scalar>> H_product;  ///< In place of H.
  Eigen::VectorX<Scalar> g;
  Scalar f = 0;
  Eigen::SparseMatrix<Scalar> A;
  Eigen::VectorX<Scalar> cl;
  Eigen::VectorX<Scalar> cu;
  Eigen::VectorX<Scalar> xl;
  Eigen::VectorX<Scalar> xu;
  Sense sense = Sense::minimize;

  BasicWeights<Scalar> row_weights;
  BasicWeights<Scalar> bound_weights;

  std::string name;
  std::vector<std::string> row_names;     ///< If empty: r1, r2, ...
  std::vector<std::string> column_names;  ///< If empty: x1, x2, ...

  Priorities row_priorities{};
  Priorities bound_priorities{};
  Source source{};
  /// Variables that are meant to be whole numbers. They are taken as continuous, and the result's message says what
  /// that leaves proved.
  std::vector<int> integer_columns{};
  /// In the penalty modes, a side that is violated by v adds its square weight times v^2 / 2 to the merit function; rho
  /// does not multiply that. Here an empty vector means zeros. A hard side stays hard.
  BasicWeights<Scalar> row_square_weights{};
  BasicWeights<Scalar> bound_square_weights{};

  [[nodiscard]] int columns() const { return static_cast<int>(g.size()); }
  [[nodiscard]] int rows() const { return static_cast<int>(A.rows()); }
  [[nodiscard]] bool is_linear() const { return H.nonZeros() == 0 && !H_product; }
  [[nodiscard]] std::string row_name(int row) const {
    return row_names.empty() ? 'r' + std::to_string(row + 1) : row_names.at(row);
  }
  [[nodiscard]] std::string column_name(int column) const {
    return column_names.empty() ? 'x' + std::to_string(column + 1) : column_names.at(column);
  }

  /// Gives both sides of every variable's bounds an infinite weight.
  void harden_bounds() {
    bound_weights.upper = bound_weights.lower.setConstant(columns(), std::numeric_limits<Scalar>::infinity());
  }
  /// The same for each limit of zero on a variable, and each equation whose right side is zero: signs and balances.
  void harden_structure() {
    const auto harden = [](Eigen::VectorX<Scalar>& weights, Eigen::Index size, Eigen::Index k) {
      if (weights.size() == 0) weights.setOnes(size);
      if (k < weights.size()) weights[k] = std::numeric_limits<Scalar>::infinity();
    };
    for (Eigen::Index j = 0; j < columns(); ++j) {
      if (j < xl.size() && xl[j] == 0) harden(bound_weights.lower, columns(), j);
      if (j < xu.size() && xu[j] == 0) harden(bound_weights.upper, columns(), j);
    }
    for (Eigen::Index i = 0; i < std::min(cl.size(), cu.size()); ++i) {
      if (cl[i] != 0 || cu[i] != 0) continue;
      harden(row_weights.lower, rows(), i);
      harden(row_weights.upper, rows(), i);
    }
  }
};

using Weights = BasicWeights<Real>;
using HessianProduct = BasicHessianProduct<Real>;
using Problem = BasicProblem<Real>;

namespace single {
using Weights = BasicWeights<Real>;
using HessianProduct = BasicHessianProduct<Real>;
using Problem = BasicProblem<Real>;
}  // namespace single

/// Throws InputError on sizes that disagree, a NaN, an H that is not symmetric, or a lower limit above its upper one.
void validate(const Problem& problem);
void validate(const single::Problem& problem);
void validate(const Problem& problem, CrossedBounds crossed_bounds);
void validate(const single::Problem& problem, CrossedBounds crossed_bounds);

/// The problem with every number rounded. Throws InputError if one is too large for single precision.
single::Problem to_single(const Problem& problem);

}  // namespace l1qp
