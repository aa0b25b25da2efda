// Sequential quadratic programming with elastic steps: minimise x1 + x2 on the unit circle. At the start, the origin,
// the linearised constraint reads 0 = 1. A plain QP step does not exist there; one on the l1 penalty always does.

#include <cstdio>

#include <l1qp/l1qp.hpp>

int main() {
  constexpr double rho = 2;
  const auto constraint = [](const l1qp::Vector& x) { return x.squaredNorm() - 1; };
  const auto merit = [&](const l1qp::Vector& x) { return x.sum() + rho * std::abs(constraint(x)); };

  l1qp::Problem step;  // in a box, the trust region, which is hard
  step.g = l1qp::Vector::Ones(2);
  step.A.resize(1, 2);
  l1qp::Options options;
  options.mode = l1qp::Mode::l1_bounded;
  options.rho_g = rho;
  l1qp::Solver solver(step, options);

  l1qp::Vector x = l1qp::Vector::Zero(2);
  double multiplier = 0;
  double radius = 0.5;
  for (int iteration = 0; iteration < 100; ++iteration) {
    const l1qp::Vector target = l1qp::Vector::Constant(1, -constraint(x));
    solver.update({.H = (-2 * multiplier * Eigen::MatrixXd::Identity(2, 2)).sparseView(),
                   .A = (2 * x.transpose()).sparseView(),
                   .cl = target,
                   .cu = target,
                   .xl = l1qp::Vector::Constant(2, -radius),
                   .xu = l1qp::Vector::Constant(2, radius)});
    const l1qp::Result model = solver.solve();
    if (!is_solved(model.status)) return 1;
    multiplier = model.y[0];
    const double predicted = rho * std::abs(constraint(x)) - model.merit;
    if (predicted < 1e-12) {
      std::printf("x = %.4f %.4f\n", x[0], x[1]);
      return 0;
    }
    if (merit(x) - merit(x + model.x) > 0.1 * predicted) {
      x += model.x;
    } else {
      radius = model.x.lpNorm<Eigen::Infinity>() / 2;
    }
  }
  return 1;
}
