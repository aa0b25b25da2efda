// Model predictive control of a cart that starts too fast to keep to its speed limit. The limit is soft, so there is
// always an answer; the dynamics and the thrust's bounds are hard. Each solve starts from the one before.

#include <cstdio>

#include <l1qp/l1qp.hpp>

namespace {

constexpr int horizon = 20;
constexpr double tick = 0.2;
constexpr double speed_limit = 1;

/// Each step has a thrust, and the position and the speed that follow. Rows 0 and 1 bring in the present state.
l1qp::Problem plan_problem() {
  constexpr int n = 3 * horizon;
  Eigen::MatrixXd A = Eigen::MatrixXd::Zero(2 * horizon, n);
  for (Eigen::Index k = 0; k < horizon; ++k) {
    A.block<2, 3>(2 * k, 3 * k) << -tick * tick / 2, 1, 0, -tick, 0, 1;
    if (k > 0) A.block<2, 2>(2 * k, 3 * k - 2) << -1, -tick, 0, -1;
  }
  l1qp::Problem problem;
  problem.H = Eigen::MatrixXd(Eigen::Vector3d(0.1, 1, 0.1).replicate(horizon, 1).asDiagonal()).sparseView();
  problem.g = l1qp::Vector::Zero(n);
  problem.A = A.sparseView();
  problem.cl = problem.cu = l1qp::Vector::Zero(A.rows());
  problem.xu = Eigen::Vector3d(1, l1qp::infinity, speed_limit).replicate(horizon, 1);
  problem.xl = -problem.xu;
  problem.row_weights.lower = problem.row_weights.upper = l1qp::Vector::Constant(A.rows(), l1qp::infinity);
  problem.bound_weights.lower = problem.bound_weights.upper =
      Eigen::Vector3d(l1qp::infinity, 1, 1).replicate(horizon, 1);
  return problem;
}

}  // namespace

int main() {
  l1qp::Options options;
  options.mode = l1qp::Mode::l1;
  options.rho_b = 1000;
  l1qp::Solver solver(plan_problem(), options);

  double position = -8;
  double speed = 2;
  int ticks_too_fast = 0;
  for (int step = 0; step < 80; ++step) {
    l1qp::Vector state = solver.problem().cl;
    state.head(2) << position + tick * speed, speed;
    solver.update({.cl = state, .cu = state});
    const l1qp::Result plan = solver.solve();
    if (plan.status != l1qp::Status::optimal) return 1;
    position = plan.x[1];
    speed = plan.x[2];
    if (speed > speed_limit + 1e-9) ++ticks_too_fast;
  }
  std::printf("too fast for %d ticks; ends %.3f from the target\n", ticks_too_fast, std::abs(position));
}
