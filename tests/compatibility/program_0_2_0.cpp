// Written against release 0.2.0, and never to be changed: every later release must compile and pass it. The programs in
// tests/compat hold l1qp-compat to the same.

#include <array>
#include <cstdio>
#include <cstdlib>

#include <l1qp/l1qp.h>
#include <l1qp/l1qp.hpp>

namespace {

void expect(bool holds, const char* what) {
  if (holds) return;
  std::printf("broken: %s\n", what);
  std::exit(EXIT_FAILURE);
}

bool near(double value, double expected) { return std::abs(value - expected) < 1e-7; }

void use_c() {
  const std::array<double, 2> limits{4, 2};
  const int priority = 1;
  double x = 0;
  int status = 0;
  l1qp_solver* const solver = l1qp_create();
  int code = l1qp_new_problem(solver, 1, 1);
  code |= l1qp_set_rows(solver, L1QP_DENSE, 0, 1, &limits[1], nullptr, nullptr, nullptr);
  code |= l1qp_set_bounds(solver, limits.data(), nullptr);
  code |= l1qp_set_row_limits(solver, nullptr, &limits[1]);
  code |= l1qp_set_row_priorities(solver, nullptr, nullptr);
  code |= l1qp_set_bound_priorities(solver, &priority, nullptr);
  code |= l1qp_warm_start_with_multipliers(solver, &x, &x, &x, nullptr, nullptr);
  code |= l1qp_solve(solver, &status);
  code |= l1qp_get_solution(solver, nullptr, &x, nullptr, nullptr, nullptr);
  expect(code == L1QP_OK && status == L1QP_INFEASIBLE && near(x, 4), "priorities in C");
  l1qp_destroy(solver);
}

}  // namespace

int main() {
  // x >= 4 as a bound, and x <= 2 as a row.
  l1qp::Problem problem;
  problem.g = l1qp::Vector::Ones(1);
  problem.A = Eigen::MatrixXd::Ones(1, 1).sparseView();
  problem.cu = l1qp::Vector::Constant(1, 2);
  problem.xl = l1qp::Vector::Constant(1, 4);

  l1qp::Options options;
  l1qp::parse_specfile("BEGIN L1QP\n measure squares\n semi-bandwidth-for-band-preconditioner 2\nEND\n", "text",
                       options);
  expect(options.measure == l1qp::Measure::squares && l1qp::option_value(options, "measure") == "squares", "options");
  const l1qp::Result spread = l1qp::solve(problem, options);
  expect(near(spread.x[0], 3) && spread.relaxation && near(spread.relaxation->levels.at(0).violation, 2), "squares");
  l1qp::KeywordWatch watch(options);
  watch.note(spread);
  expect(watch.idle().size() == 1 && watch.warnings().size() == 1, "an idle keyword");

  problem.bound_priorities.lower = Eigen::VectorXi::Ones(1);
  expect(near(l1qp::solve(problem).x[0], 4), "priorities");
  const l1qp::Conflict conflict = l1qp::explain(problem).conflicts.at(0);
  expect(conflict.multipliers.size() == 2 && l1qp::isolated(problem, conflict).rows() == 1, "a conflict");

  problem.xu = l1qp::Vector::Zero(1);
  options = {};
  options.crossed_bounds = l1qp::CrossedBounds::conflict;
  expect(l1qp::solve(problem, options).status == l1qp::Status::infeasible, "crossed bounds");
  use_c();
}
