#include <numeric>

#include <Eigen/Eigenvalues>

#include "linalg/back_ends.hpp"
#include "linalg/products.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

SparseMatrix lower_of(const Matrix& H, const Matrix& A) {
  std::vector<int> nodes(A.rows() + A.cols());
  std::iota(nodes.begin(), nodes.end(), 0);
  return kkt_lower(H.sparseView(), 1, A.sparseView(), nodes);
}

Matrix whole(const SparseMatrix& lower) { return Matrix(lower).selfadjointView<Eigen::Lower>(); }

/// On a consistent system, so that a singular matrix can be solved too.
Real solve_error(const Factorization& factors, const Matrix& K, Random& random) {
  const Vector right_side = K * random.vector(static_cast<int>(K.rows()));
  Vector solution = right_side;
  factors.solve(solution);
  return max_abs(K * solution - right_side) / (1 + max_abs(solution));
}

}  // namespace

TEST_CASE("both pivoted back ends find the inertia and the rank that the eigenvalues give") {
  const auto make = GENERATE(&make_dense_factorization, &make_sparse_factorization);
  for (unsigned seed = 0; seed < 48; ++seed) {
    Random random(seed);
    const int n = seed % 8 == 0 ? 70 : random.between(1, 25);
    const double density = seed % 3 == 0 ? 0.4 : 0.12;
    const bool is_convex = seed % 2 == 0;
    const Matrix root = random.integers(is_convex ? random.between(0, n) : n, n, density);
    const Matrix H = is_convex ? Matrix(root.transpose() * root) : Matrix(root + root.transpose());
    const SparseMatrix lower = lower_of(H / 16, random.integers(random.between(0, n + 3), n, density) / 4);
    const Array eigenvalues = Eigen::SelfAdjointEigenSolver<Matrix>(whole(lower), Eigen::EigenvaluesOnly).eigenvalues();

    const auto factors = make({.variables = n, .is_convex = is_convex, .null_tolerance = 1e-10});
    const FactorSummary summary = factors->factorize(lower, {});
    CAPTURE(seed);
    CHECK(summary.negative == (eigenvalues < -1e-11).count());
    CHECK(length(summary.null) == (eigenvalues.abs() <= 1e-11).count());
    CHECK(solve_error(*factors, whole(lower), random) < 1e-10);
  }
}

TEST_CASE("a quasi-definite matrix is solved without pivoting, by short columns, by panels and by fronts") {
  const double density = GENERATE(0.004, 0.01, 0.03, 0.08, 0.2, 0.6);
  Random random(3);
  const int n = 200;
  const int m = 120;
  SparseMatrix lower = lower_of(Matrix::Identity(n, n), random.integers(m, n, density));
  const auto factors = make_quasi_definite_factorization(lower, {.variables = n});
  for (const Real regularization : {1.0, 0.01}) {
    for (int i = n; i < n + m; ++i) lower.coeffRef(i, i) = -regularization;
    const FactorSummary summary = factors->factorize(lower, {});
    CHECK(summary.negative == m);
    CHECK(summary.corrected == 0);
    CHECK(solve_error(*factors, whole(lower), random) < 1e-10);
  }
}

TEST_CASE("dense rows over variables with little or no curvature cause no fill") {
  const Real curvature = GENERATE(0.0, 1e-7, 1.0);
  const int n = 10'000;
  Random random(4);
  SparseMatrix H(n, n);
  H.setIdentity();
  H *= curvature;
  Matrix A(3, n);
  for (Real& entry : A.reshaped()) entry = random.real();
  std::vector<int> nodes(n + 3);
  std::iota(nodes.begin(), nodes.end(), 0);
  const SparseMatrix lower = kkt_lower(H, 1, A.sparseView(), nodes);
  const FactorSummary summary = make_sparse_factorization({.variables = n})->factorize(lower, {});
  CHECK(summary.entries < 20 * n);
  CHECK(length(summary.null) == (curvature == 0 ? n - 3 : 0));
}

TEST_CASE("a factorization stops at a limit on fill or time") {
  Random random(5);
  const SparseMatrix lower = lower_of(Matrix::Identity(60, 60), random.integers(40, 60, 0.5));
  CHECK_THROWS_AS(make_quasi_definite_factorization(lower, {.variables = 60, .max_entries = 500}), TooMuchFill);
  Options hurried;
  hurried.time_limit = 0;
  CHECK_THROWS_AS(make_sparse_factorization({.variables = 60})->factorize(lower, Deadline(hurried)), OutOfBudget);
}

}  // namespace l1qp::test
