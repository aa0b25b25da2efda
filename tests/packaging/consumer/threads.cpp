// Separate solvers at once, on every method and back end. Each must give the bits that it gives alone.

#include <cmath>
#include <cstdio>
#include <future>

#include <l1qp/l1qp.hpp>

namespace {

/// A cube of variables between bounds, each tied to its neighbours.
l1qp::Problem cube(int side, bool is_convex) {
  const int n = side * side * side;
  l1qp::Problem problem;
  l1qp::SparseMatrix lower(n, n);
  lower.reserve(Eigen::VectorXi::Constant(n, 4));
  for (int j = 0; j < n; ++j) {
    lower.insert(j, j) = is_convex ? 6 : 1;
    for (const int stride : {1, side, side * side}) {
      if (j + stride < n) lower.insert(j + stride, j) = -1;
    }
  }
  problem.H = l1qp::from_triangle(lower);
  problem.g = 3 * l1qp::Vector::LinSpaced(n, 0, n).array().sin();
  problem.A = Eigen::RowVectorXd::Ones(n).sparseView();
  problem.cu.setZero(1);
  problem.xl = -problem.xu.setOnes(n);
  return problem;
}

struct Case {
  int side;
  std::vector<l1qp::Setting> settings;
  bool is_convex = true;
};

l1qp::Vector solve_twice(const Case& given) {
  l1qp::Options options;
  apply(given.settings, options);
  l1qp::Solver solver(cube(given.side, given.is_convex), options);
  solver.solve();
  solver.update({.g = 1.0001 * solver.problem().g});
  const l1qp::Result& result = solver.solve();
  if (!is_solved(result.status)) throw std::runtime_error(result.message);
  return result.x;
}

}  // namespace

int main() {
  const std::vector<Case> cases{{3, {}},
                                {3, {}, false},
                                {3, {{"precision", "single"}}},
                                {3, {{"method", "two-phase-dense"}}},
                                {3, {{"method", "two-phase-sparse"}}},
                                {3, {{"preconditioner", "identity"}, {"factorization-used", "1"}}},
                                {5, {{"back-end", "mumps"}, {"threads", "1"}}},
                                {13, {{"back-end", "built-in"}, {"threads", "2"}}}};
  for (const Case& given : cases) {
    auto first = std::async(std::launch::async, solve_twice, given);
    auto second = std::async(std::launch::async, solve_twice, given);
    const l1qp::Vector together = first.get();
    if (together != second.get() || together != solve_twice(given)) return 1;
  }
  std::puts("the same bits");
}
