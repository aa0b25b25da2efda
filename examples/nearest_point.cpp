// Finds the point nearest to (3, 3) with x1 + x2 <= 2 and x >= 0, then lets that row be broken at a price.

#include <iostream>

#include <l1qp/l1qp.hpp>

int main() {
  l1qp::Problem problem;
  problem.H = Eigen::Matrix2d::Identity().sparseView();
  problem.g = Eigen::Vector2d(-3, -3);
  problem.A = Eigen::RowVector2d(1, 1).sparseView();
  problem.cu = l1qp::Vector::Constant(1, 2);
  problem.xl = l1qp::Vector::Zero(2);

  const l1qp::Result strict = l1qp::solve(problem);
  std::cout << to_string(strict.status) << " at " << strict.x.transpose() << '\n';

  l1qp::Options options;
  options.mode = l1qp::Mode::l1;
  options.rho_g = 0.5;
  const l1qp::Result soft = l1qp::solve(problem, options);
  std::cout << to_string(soft.status) << " at " << soft.x.transpose() << ", violation " << soft.violation.g << '\n';
}
