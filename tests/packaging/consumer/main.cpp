// Vectors, exceptions and callbacks cross into the library and back. Eigen comes first, as it may in a user's program,
// and its matrix products are used on both sides.

#include <cstdio>

#include <Eigen/Core>

#include <l1qp/l1qp.hpp>

int main() {
  constexpr int n = 61;
  const Eigen::MatrixXd factor = Eigen::MatrixXd::Random(2 * n, n);
  const Eigen::MatrixXd H = factor.transpose() * factor;
  const l1qp::Vector solution = l1qp::Vector::LinSpaced(n, 1, 2);
  l1qp::Problem problem;
  problem.H = H.sparseView();
  problem.g = l1qp::Vector::Zero(n);
  problem.xl = l1qp::Vector::Zero(n);

  for (const l1qp::Method method : {l1qp::Method::penalty, l1qp::Method::two_phase_dense}) {
    l1qp::Vector last;
    l1qp::Options options;
    options.method = method;
    options.on_progress = [&](const l1qp::Iteration& iteration) { last = iteration.estimate().x; };
    l1qp::Solver solver(problem, options);
    solver.update({.g = -H * solution});
    if ((solver.solve().x - solution).norm() > 1e-9 || last.size() != n) return 1;
  }

  problem.xu = -solution;
  try {
    l1qp::solve(problem);
  } catch (const l1qp::InputError&) {
    std::puts("all is well");
    return 0;
  }
  return 1;
}
