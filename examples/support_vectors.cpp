// A support vector machine with a soft margin. Its hinge loss is the l1 penalty on the rows label * (w'p + b) >= 1, so
// it needs no slack variables, and rho is the usual C.

#include <cstdio>

#include <l1qp/l1qp.hpp>

int main() {
  // Two classes on either side of the line p1 = 2, and one stray point.
  const Eigen::MatrixXd points{{0, 0}, {1, 1}, {1, -1}, {0, 2}, {3, 1}, {3, -1}, {4, 0}, {4, 2}, {0.5, 0}};
  const l1qp::Vector labels{{-1, -1, -1, -1, 1, 1, 1, 1, 1}};
  Eigen::MatrixXd rows(points.rows(), 3);
  rows << labels.asDiagonal() * points, labels;

  l1qp::Problem problem;  // in w and b
  problem.H = Eigen::MatrixXd(Eigen::Vector3d(1, 1, 0).asDiagonal()).sparseView();
  problem.g = l1qp::Vector::Zero(3);
  problem.A = rows.sparseView();
  problem.cl = l1qp::Vector::Ones(points.rows());
  l1qp::Options options;
  options.mode = l1qp::Mode::l1;
  options.rho_g = 10;

  const l1qp::Result fit = l1qp::solve(problem, options);
  if (fit.status != l1qp::Status::optimal) return 1;
  std::printf("boundary at p1 = %.2f, margin %.2f, hinge loss %.2f from %d point\n", -fit.x[2] / fit.x[0],
              1 / fit.x.head(2).norm(), fit.violation.g, fit.violated_rows);
}
