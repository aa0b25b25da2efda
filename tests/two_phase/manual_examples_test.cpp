// The data and the expected figures are those of the QPOPT, nag_qp and e04mfc manuals.

#include "model/constraints.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

Problem qpopt_example() {
  const Vector count = Vector::LinSpaced(8, 1, 8);
  Problem problem;
  problem.H = Matrix(Matrix::NullaryExpr(8, 8, [](Eigen::Index i, Eigen::Index j) {
                return i == j ? 1.69 : std::abs(i - j);
              })).sparseView();
  problem.g = 8 - count.array();
  problem.xl = 0.1 - 1.1 * count.array();
  problem.xu = count;
  const Matrix unit = Matrix::Identity(8, 8);
  problem.A = Matrix(unit.bottomRows(7) - unit.topRows(7)).sparseView();
  problem.cl = -0.95 - 0.05 * count.head(7).array();
  return problem;
}

Problem nag_qp_example() {
  Problem problem;
  problem.H = sparse({{2, 0, 0, 0, 0, 0, 0},
                      {0, 2, 0, 0, 0, 0, 0},
                      {0, 0, 2, 2, 0, 0, 0},
                      {0, 0, 2, 2, 0, 0, 0},
                      {0, 0, 0, 0, 2, 0, 0},
                      {0, 0, 0, 0, 0, -2, -2},
                      {0, 0, 0, 0, 0, -2, -2}});
  problem.g = vec({-0.02, -0.2, -0.2, -0.2, -0.2, 0.04, 0.04});
  problem.A = sparse({{1, 1, 1, 1, 1, 1, 1},
                      {0.15, 0.04, 0.02, 0.04, 0.02, 0.01, 0.03},
                      {0.03, 0.05, 0.08, 0.02, 0.06, 0.01, 0},
                      {0.02, 0.04, 0.01, 0.02, 0.02, 0, 0},
                      {0.02, 0.03, 0, 0, 0.01, 0, 0},
                      {0.7, 0.75, 0.8, 0.75, 0.8, 0.97, 0},
                      {0.02, 0.06, 0.08, 0.12, 0.02, 0.01, 0.97}});
  problem.xl = vec({-0.01, -0.1, -0.01, -0.04, -0.1, -0.01, -0.01});
  problem.xu = vec({0.01, 0.15, 0.03, 0.02, 0.05, 1e25, 1e25});
  problem.cl = vec({-0.13, -1e25, -1e25, -1e25, -1e25, -0.0992, -0.003});
  problem.cu = vec({-0.13, -0.0049, -0.0064, -0.0037, -0.0012, 1e25, 0.002});
  return problem;
}

Result solve_from(const Vector& x, const Problem& problem, Method method, ProblemType type = ProblemType::qp2) {
  Options options = with_method(method);
  options.problem_type = type;
  Solver solver(problem, options);
  Result start;
  start.x = x;
  solver.warm_start(start);
  return solver.solve();
}

Result solve_nag_qp(const Problem& problem, Method method, ProblemType type) {
  return solve_from(vec({-0.01, -0.03, 0, -0.01, -0.1, 0.02, 0.01}), problem, method, type);
}

std::vector<int> istates(const Result& result) {
  std::vector<int> numbers;
  for (const State state : states_by_term(result)) numbers.push_back(istate(state));
  return numbers;
}

}  // namespace

TEST_CASE("QPOPT's indefinite example, from both of its starting points, with H explicit and implicit") {
  const Problem problem = GENERATE(qpopt_example(), by_products(qpopt_example()));
  const Vector start = GENERATE(vec({-1, -2, -3, -4, -5, -6, -7, -8}), vec({-1, 12, -3, 14, -5, 16, -7, 18}));
  const Result result = solve_from(start, problem, Method::two_phase_dense);
  CHECK(result.status == Status::local_minimizer);
  CHECK(result.objective == near(-621.487825));
  CHECK(distance(result.x, vec({-1, -2, -3.05, -4.15, -5.3, 6, 7, 8})) < 1e-9);
  CHECK(distance(result.z, vec({304.455, 0, 0, 0, 0, -0.61, -24.42, -34.23})) < 1e-8);
  CHECK(distance(result.y, vec({212.895, 131.525, 64.4295, 17.793, 0, 0, 0})) < 1e-8);
  CHECK(istates(result) == std::vector{1, 0, 0, 0, 0, 2, 2, 2, 1, 1, 1, 1, 0, 0, 0});
  CHECK(exit_codes(result).qpopt == 0);
  CHECK(solve_from(start, problem, Method::penalty).status == Status::local_minimizer);
}

TEST_CASE("the log starts at iteration 0, and its reduced gradient is that after the step") {
  Problem problem = projection();
  problem.cu[0] = 9;
  problem.xl.resize(0);
  Options options = with_verbosity(with_method(GENERATE(Method::two_phase_dense, Method::two_phase_sparse)), 1);
  std::vector<std::string> lines;
  Progress last;
  options.print.write = [&](std::string_view line) { lines.emplace_back(line); };
  options.on_progress = [&](const Progress& now) { last = now; };
  solve(problem, options);
  CHECK(std::stoi(lines.at(1)) == 0);
  CHECK(last.iteration > 0);
  CHECK(last.null_space.gradient_norm < 1e-12);
}

TEST_CASE("nag_qp's feasible-point and LP examples") {
  const Method method = GENERATE(from_range(methods));
  const Result point = solve_nag_qp(nag_qp_example(), method, ProblemType::fp);
  CHECK(point.status == Status::optimal);
  CHECK(point.objective == 0);
  CHECK(exit_codes(point).nag_qp == 0);
  CHECK(point.violation.g + point.violation.b < 1e-12);

  const Result result = solve_nag_qp(nag_qp_example(), method, ProblemType::lp);
  CHECK(result.objective == near(0.02359648, 1e-8));
  CHECK(distance(result.x, vec({-0.01, -0.1, 0.03, 0.02, -0.06748534, -0.00228013, -0.0002345277})) < 1e-8);
  CHECK(distance(result.z, vec({0.3301, 0.014384, -0.090997, -0.076612, 0, 0, 0})) < 5e-5);
  CHECK(distance(result.y, vec({-1.431, 0, 0, 0, 0, 1.501, 1.517})) < 5e-4);
  CHECK(istates(result) == std::vector{1, 1, 2, 2, 0, 0, 0, 3, 0, 0, 0, 0, 1, 1});
}

TEST_CASE("nag_qp's QP example, with H explicit and implicit") {
  const Problem problem = GENERATE(nag_qp_example(), by_products(nag_qp_example()));
  const Result result = solve_nag_qp(problem, GENERATE(Method::two_phase_dense, Method::penalty), ProblemType::qp2);
  CHECK(result.objective == near(0.03703165, 1e-8));
  CHECK(distance(result.x, vec({-0.01, -0.06986465, 0.01825915, -0.02426081, -0.06200564, 0.01380544, 0.004066496})) <
        1e-8);
  CHECK(distance(result.z, vec({0.47, 0, 0, 0, 0, 0, 0})) < 5e-5);
  CHECK(distance(result.y, vec({-1.908, 0, -0.3144, 0, 0, 1.955, 1.972})) < 5e-4);
  CHECK(istates(result) == std::vector{1, 0, 0, 0, 0, 0, 0, 3, 0, 2, 0, 0, 1, 1});
}

TEST_CASE("e04mfc's portfolio example") {
  Problem problem;
  problem.g = vec({-5, 0, -2});
  problem.xl = vec({-75, -1000, -25});
  problem.A = sparse({{20, 2, 100}, {18, 3, 102}, {15, -0.5, -25}, {-5, 1.5, -25}, {-5, -0.5, 75}});
  problem.cl = vec({0, -600, 0, -500, -1000});
  problem.cu = vec({0, inf, inf, inf, inf});
  const Result result = solve_from(vec({10, 20, 100}), problem, GENERATE(from_range(methods)));
  CHECK(result.objective == near(-355));
  CHECK(distance(result.x, vec({75, -250, -10})) < 1e-9);
  CHECK(distance(result.y, vec({-0.13, 0, 0, 0.25, 0.23})) < 1e-12);
  CHECK(istates(result) == std::vector{0, 0, 0, 3, 0, 0, 1, 1});
  CHECK(exit_codes(result).e04mfc == "NE_NOERROR");
}

}  // namespace l1qp::test
