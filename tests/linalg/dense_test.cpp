#include "linalg/dense/dense_ldl.hpp"
#include "linalg/dense/lower_product.hpp"
#include "linalg/ordering.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {

TEST_CASE(
    "the dense product is exact on whole numbers at every edge of its tiles, and leaves the upper triangle alone") {
  Random random(1);
  for (const auto& [rows, columns, depth] :
       {std::tuple(1, 1, 1), {12, 4, 3}, {13, 13, 5}, {50, 7, 200}, {230, 201, 50}}) {
    const Matrix left = random.integers(rows, depth, 1);
    const Matrix right = random.integers(columns, depth, 1);
    const Vector weights = random.integers(depth, 1, 1);
    Matrix expected = random.integers(rows, columns, 1);
    Matrix found = expected;
    for (int j = 0; j < columns; ++j) {
      for (int i = j; i < rows; ++i) expected(i, j) -= left.row(i).cwiseProduct(right.row(j)).dot(weights);
    }
    subtract_lower_product(left, weights.data(), right, found, 2);
    CHECK(found == expected);
  }
}

TEST_CASE("the dense factorization solves a quasi-definite system, and notices an indefinite block") {
  const int variables = GENERATE(1, 7, 90);
  const int size = variables + 30;
  Random random(2);
  Matrix K = random.integers(size, size, 1);
  K += K.transpose().eval();
  for (int k = 0; k < size; ++k) K(k, k) = k < variables ? 10 * size : -10 * size;
  const Vector solution = random.vector(size);
  Vector v = K * solution;
  DenseLdl factors({.variables = variables});
  const FactorSummary summary = factors.factorize(K.sparseView(), Deadline());
  factors.solve(v);
  CHECK(distance(v, solution) < 1e-12);
  CHECK(summary.negative == 30);
  CHECK(summary.corrected == 0);

  K(variables - 1, variables - 1) *= -1;
  CHECK(factors.factorize(K.sparseView(), Deadline()).corrected > 0);
}

TEST_CASE("a small core of nodes with many neighbours is eliminated last") {
  constexpr int core = 6;
  Matrix lower = Matrix::Identity(300, 300);
  lower.bottomLeftCorner(300 - core, core).setOnes();
  const std::vector<int> order = minimum_degree_order(lower.sparseView(), Deadline());
  REQUIRE(order.size() == 300);
  CHECK(std::all_of(order.end() - core, order.end(), [](int node) { return node < core; }));
}

}  // namespace l1qp::test
