// Nonlinear model predictive control of a vehicle that sees a post too late to keep its distance from it.
//
// At each tick the model is linearised about the last plan, and one QP is solved, under a cap on its work. The distance
// is soft, with an l1 weight and a square weight; the dynamics and the limit on the turning rate are hard.

#include <cmath>
#include <cstdio>

#include <l1qp/solver.hpp>

namespace {

constexpr int stages = 15;
constexpr int size = 4 * stages;
constexpr double tick = 0.1;
constexpr double speed = 5;
constexpr double most_turn = 1;
constexpr double distance = 1.5;
constexpr double sight = 3;
constexpr double inf = l1qp::infinity;

Eigen::Vector2d post() { return {10, -0.1}; }

/// The state is the position and the heading.
Eigen::Vector3d drive(const Eigen::Vector3d& state, double turn) {
  return state + tick * Eigen::Vector3d(speed * std::cos(state[2]), speed * std::sin(state[2]), turn);
}

/// A stage's variables are a turning rate and the state after it. Its rows are the dynamics and the distance.
struct Linearised {
  Eigen::MatrixXd A = Eigen::MatrixXd::Zero(size, size);
  l1qp::Vector cl = l1qp::Vector::Zero(size);
  l1qp::Vector cu = l1qp::Vector::Constant(size, inf);

  void set(const Eigen::Vector3d& state, const l1qp::Vector& plan) {
    for (int k = 0; k < size; k += 4) {
      const Eigen::Vector3d before = k > 0 ? plan.segment<3>(k - 3) : state;
      Eigen::Matrix3d slopes = Eigen::Matrix3d::Identity();
      slopes.col(2).head<2>() = tick * speed * Eigen::Vector2d(-std::sin(before[2]), std::cos(before[2]));
      A.block<3, 3>(k, k + 1).setIdentity();
      A(k + 2, k) = -tick;
      cl.segment<3>(k) = drive(before, 0);
      if (k > 0) {
        A.block<3, 3>(k, k - 3) = -slopes;
        cl.segment<3>(k) -= slopes * before;
      }
      cu.segment<3>(k) = cl.segment<3>(k);
      const Eigen::Vector2d away = (plan.segment<2>(k + 1) - post()).normalized();
      A.block<1, 2>(k + 3, k + 1) = away;
      cl[k + 3] = post()[0] - state[0] < sight ? distance + away.dot(post()) : -inf;
    }
  }
};

l1qp::Vector by_stage(const Eigen::Vector4d& values) { return values.replicate(stages, 1); }

}  // namespace

int main() {
  l1qp::Problem problem;
  problem.H = Eigen::MatrixXd(by_stage({0.5, 1e-3, 1, 1}).asDiagonal()).sparseView();
  problem.g.setZero(size);
  problem.A.resize(size, size);
  problem.xu = by_stage({most_turn, inf, inf, inf});
  problem.xl = -problem.xu;
  problem.harden_bounds();
  problem.row_weights.lower = problem.row_weights.upper = by_stage({inf, inf, inf, 1});
  problem.row_square_weights.lower = by_stage({0, 0, 0, 100});
  l1qp::Options options;
  options.mode = l1qp::Mode::l1;
  options.rho_g = 20;
  options.work_limit = 100;
  l1qp::Solver solver(problem, options);

  Eigen::Vector3d state = Eigen::Vector3d::Zero();
  l1qp::Vector plan = l1qp::Vector::Zero(size);
  for (int k = 0; k < size; k += 4) plan[k + 1] = speed * tick * (k / 4.0 + 1);
  Linearised rows;
  double nearest = inf;
  double hardest = 0;
  for (int step = 0; step < 70; ++step) {
    rows.set(state, plan);
    solver.update({.cl = rows.cl, .cu = rows.cu, .A_view = l1qp::view(rows.A)});
    const l1qp::Vector& x = solver.solve().x;  // safe to apply, even if the cap was reached
    state = drive(state, x[0]);
    nearest = std::min(nearest, (state.head<2>() - post()).norm());
    hardest = std::max(hardest, std::abs(x[0]));
    plan << x.tail(size - 4), 0, drive(x.tail<3>(), 0);
    solver.shift(4, 4);
  }
  std::printf("inputs %s their limits; %s the post; %s 0.1 of the lane\n", hardest <= most_turn ? "within" : "beyond",
              nearest > 0.5 ? "clears" : "hits", std::abs(state[1]) < 0.1 ? "back within" : "more than");
}
