#include <numeric>

#include "linalg/lu/lu_factors.hpp"
#include "tests/support/checks.hpp"
#include "two_phase/dense/tq_factors.hpp"

namespace l1qp::test {

TEST_CASE("the TQ factors and R stay those of the working set, as terms come and go") {
  const int n = 12;
  Random random(1);
  const Matrix A = Matrix::NullaryExpr(8, n, [&] { return random.real(); });
  const Matrix root = random.integers(2 * n, n, 0.8);
  const Matrix H = root.transpose() * root;
  const SparseMatrix rows = A.transpose().sparseView();
  Matrix C(n + 8, n);
  C << Matrix::Identity(n, n), A;

  TqFactors factors(rows);
  ReducedHessian R(0);
  std::vector<int> all(n);
  std::iota(all.begin(), all.end(), 0);
  factors.reset(all);
  Flags is_member(n + 8, 0);
  for (int change = 0; change < 200; ++change) {
    const int term = random.between(0, n + 7);
    if (is_member[term] != 0) factors.remove(term);
    is_member[term] = static_cast<char>(is_member[term] == 0 && factors.add(term, 1e-8, &R));
    while (factors.artificial() > 0) {
      const Vector z = factors.combine(vec({1}), factors.reduced());
      R.append(factors.project(H * z, 0, factors.reduced()), z.dot(H * z), 0);
      factors.admit();
    }
    const Vector gradient = random.vector(n);
    const Vector p = factors.combine(R.direction(factors.project(gradient, 0, factors.reduced())), 0);
    Vector balance = gradient + H * p;
    balance -= A.transpose() * place(factors.multipliers(balance), factors.working_rows(), Vector::Zero(8));
    for (int k = 0; k < n + 8; ++k) {
      if (is_member[k] != 0) CHECK(std::abs(C.row(k).dot(p)) < 1e-10);
      if (is_member[k] == 0 && k < n) CHECK(std::abs(balance[k]) < 1e-8);
    }
  }
}

TEST_CASE("the LU factors repair a singular basis, and follow it through updates") {
  const int m = 30;
  Random random(2);
  Matrix A = random.integers(m, 60, 0.15);
  A.col(1) = 2 * A.col(0);
  const SparseMatrix stored = A.sparseView();
  Matrix all(m, 60 + m);
  all << A, -Matrix::Identity(m, m);
  LuOptions options;
  options.pivoting = GENERATE(LuPivoting::partial, LuPivoting::rook, LuPivoting::complete);
  options.density_tolerance = GENERATE(0, 1);

  LuFactors factors(stored);
  std::vector<int> first(m);
  std::iota(first.begin(), first.end(), 0);
  std::vector<int> basis = factors.factorize(first, options, {});
  CHECK(std::ranges::count_if(basis, [](int term) { return term < 2; }) == 1);
  for (int entering = m; entering < 60; ++entering) {
    const Matrix B = all(Eigen::all, basis);
    const Vector v = random.vector(m);
    Vector solution = v;
    factors.solve_transposed(solution, 0);
    CHECK(distance(B.transpose() * solution, v) < 1e-9);
    solution = A.col(entering);
    if (entering % 2 == 0) {
      factors.solve(solution, 0, true);
    } else {
      Elements entries;
      for (Entry entry(stored, entering); entry; ++entry) entries.push_back({entry.index(), entry.value()});
      factors.solve_sparse(entries, 0);
      solution.setZero();
      for (const auto& [index, value] : entries) solution[index] += value;
    }
    CHECK(distance(B * solution, A.col(entering)) < 1e-9);
    Eigen::Index row = 0;
    if (solution.cwiseAbs().maxCoeff(&row) == 0) continue;
    CHECK(factors.replace(static_cast<int>(row), solution[row]) < 1e-10);
    basis[row] = entering;
  }
}

TEST_CASE("a column whose pivot is below the singularity tolerance gives way to a slack") {
  const SparseMatrix A = sparse({{1, 1}, {1, 1.000001}});
  LuFactors factors(A);
  LuOptions options;
  CHECK(std::ranges::max(factors.factorize({0, 1}, options, {})) == 1);
  options.singularity_tolerance = 1e-5;
  CHECK(std::ranges::max(factors.factorize({0, 1}, options, {})) > 1);
}

TEST_CASE("stricter pivoting passes over a singleton that is small in its row, or in the matrix") {
  const auto first_pivot = [](LuPivoting pivoting, const SparseMatrix& A) {
    LuElimination elimination(A);
    elimination.run({0, 1, 2}, {.pivoting = pivoting}, {});
    return elimination.pivots.front().value;
  };
  const SparseMatrix small_in_row = sparse({{0.001, 1, 1}, {0, 1, 2}, {0, 3, 1}});
  CHECK(first_pivot(LuPivoting::partial, small_in_row) == 0.001);
  CHECK(first_pivot(LuPivoting::rook, small_in_row) >= 1);
  const SparseMatrix small_in_matrix = sparse({{0.001, 0, 0}, {0, 1, 2}, {0, 3, 1}});
  CHECK(first_pivot(LuPivoting::rook, small_in_matrix) == 0.001);
  CHECK(first_pivot(LuPivoting::complete, small_in_matrix) >= 1);
}

}  // namespace l1qp::test
