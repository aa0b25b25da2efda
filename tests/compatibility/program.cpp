// Written against release 0.1.0, and never to be changed: every later release must compile and pass it.

#include <cstdio>
#include <cstdlib>

#include <l1qp/l1qp.hpp>

namespace {

void expect(bool holds, const char* what) {
  if (holds) return;
  std::printf("broken: %s\n", what);
  std::exit(EXIT_FAILURE);
}

bool near(double value, double expected) { return std::abs(value - expected) < 1e-7; }

}  // namespace

int main() {
  // The nearest point to (3, 3) with x1 + x2 <= 2 and x >= 0.
  l1qp::Problem problem;
  problem.H = Eigen::MatrixXd::Identity(2, 2).sparseView();
  problem.g = l1qp::Vector::Constant(2, -3);
  problem.f = 9;
  problem.A = Eigen::MatrixXd::Ones(1, 2).sparseView();
  problem.cu = l1qp::Vector::Constant(1, 2);
  problem.xl = l1qp::Vector::Zero(2);

  for (const auto method : {l1qp::Method::penalty, l1qp::Method::two_phase_dense, l1qp::Method::two_phase_sparse}) {
    l1qp::Options options;
    options.method = method;
    options.time_limit = 60;
    options.threads = 1;
    const l1qp::Result result = l1qp::solve(problem, options);
    expect(result.status == l1qp::Status::optimal && near(result.objective, 4) && near(result.y[0], -2), "solve");
    expect(result.row_state[0] == l1qp::State::upper && l1qp::exit_codes(result).qpa == 0, "states and codes");
    expect(l1qp::verify(problem, l1qp::parse_result(l1qp::to_json(result, problem), problem)).holds, "verify");
  }
  expect(std::abs(l1qp::solve(l1qp::to_single(problem)).x[0] - 1) < 1e-3, "single precision");

  l1qp::Options options;
  l1qp::apply({{"mode", "l1"}, {"rho-g", "1"}}, options);
  l1qp::Solver solver(problem, options);
  expect(near(solver.solve().violation.g, 2), "mode l1");
  solver.update({.g = 2 * problem.g, .rho_g = 10});
  expect(near(solver.solve().x[1], 1), "update");

  problem.xl.setConstant(2);
  problem.harden_bounds();
  const l1qp::Result conflict = l1qp::solve(problem);
  expect(conflict.status == l1qp::Status::infeasible && conflict.certificate && near(conflict.x[0], 2), "infeasible");
  expect(l1qp::explain(problem).conflicts.size() == 1, "explain");

  problem.xu = l1qp::Vector::Zero(2);
  try {
    l1qp::solve(problem);
  } catch (const l1qp::InputError&) {
    return EXIT_SUCCESS;
  }
  expect(false, "bad input");
}
