#include "block/block_pivoting.hpp"

#include <numbers>

#include "check/goal_models.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

/// Strictly convex, with bounds, and feasible. The first rows are equations.
Problem curved_problem(int n, int m, int equations, double density, Random& random) {
  Problem problem;
  const Matrix root = random.integers(n / 2, n, density);
  problem.H = Matrix(root.transpose() * root + Matrix::Identity(n, n)).sparseView();
  problem.g = 5 * random.vector(n);
  problem.A = random.integers(m, n, density).sparseView();
  const Vector inside = problem.A * (random.vector(n) / 2);
  problem.cl = inside.array() - 1;
  problem.cu = inside.array() + 1;
  problem.cl.head(equations) = problem.cu.head(equations) = inside.head(equations);
  problem.xu = Vector::Ones(n);
  problem.xl = -problem.xu;
  return problem;
}

/// Sets the result against that of the primal method alone.
void check_agrees(const Problem& problem, const Result& result, Options options = {}) {
  options.start = Start::cold;
  const Result primal = solve(problem, options);
  CAPTURE(result.message, primal.message);
  REQUIRE(result.status == primal.status);
  CHECK(is_claim(result.status));
  CHECK(result.objective == near(primal.objective, 1e-7));
  CHECK(result.violation.g + result.violation.b == near(primal.violation.g + primal.violation.b, 1e-7));
  CHECK(working_set_deficiency(problem, result) == 0);
}

}  // namespace

TEST_CASE("block pivoting finds the primal method's answer in a few steps, dense or sparse, in every mode") {
  int finished = 0;
  for (unsigned seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Problem problem = curved_problem(170, seed % 4 < 2 ? 8 : 40, 3, seed % 2 == 0 ? 0.5 : 0.02, random);
    Options options;
    options.mode = static_cast<Mode>(seed % 3);
    if (options.mode != Mode::qp) options.rho_g = 0.5;
    if (options.mode == Mode::l1) options.rho_b = 3;
    const Result result = solve(problem, options);
    check_agrees(problem, result, options);
    finished += result.strategy == Strategy::block_pivoting && result.iterations < 40 ? 1 : 0;
  }
  CHECK(finished >= 7);
}

TEST_CASE("block pivoting leaves a dependent equation out of the working set, with no multiplier") {
  Random random(3);
  Problem problem = curved_problem(170, 6, 6, 0.1, random);
  Matrix A = problem.A;
  A.row(5) = A.row(0) + A.row(1);
  problem.A = A.sparseView();
  problem.cl[5] = problem.cu[5] = problem.cl[0] + problem.cl[1];
  const Result result = solve(problem);
  check_agrees(problem, result);
  CHECK(result.iterations == result.counts.block_iterations);
  for (int i = 0; i < 6; ++i) CHECK((result.row_state[i] == State::between) == (result.y[i] == 0));
}

TEST_CASE("block pivoting obeys an iteration limit, and reports each step") {
  Random random(4);
  const Problem problem = curved_problem(170, 5, 1, 0.5, random);
  Options options;
  int reports = 0;
  options.on_progress = [&](const Iteration&) { ++reports; };
  const Result result = solve(problem, options);
  CHECK(result.strategy == Strategy::block_pivoting);
  CHECK(reports == result.iterations);
  CHECK(distance(result.x, solve(problem).x) == 0);
  options.iteration_limit = 2;
  CHECK(solve(problem, options).status == Status::iteration_limit);
}

TEST_CASE("far more rows than variables are taken a few at a time, cold or warm, feasible or not") {
  Random random(5);
  Solver solver(curved_problem(8, 900, 1, 0.7, random));
  for (int round = 0; round < 3; ++round) {
    const Result result = solver.solve();
    check_agrees(solver.problem(), result);
    CHECK(result.strategy == Strategy::dense_dual);
    solver.update({.g = 20 * random.vector(8)});
  }
  solver.update({.xl = Vector::Constant(8, 0.9)});
  CHECK(solver.solve().status == Status::infeasible);
  check_agrees(solver.problem(), solver.solve());
}

TEST_CASE("an infeasible fit on a fine grid takes one pass, though its active rows are nearly parallel") {
  // A cosine series must stay above a curve, and at every hundredth point also 0.1 below it.
  constexpr int points = 1000;
  const Array grid = Array::LinSpaced(points, 0, std::numbers::pi);
  const Vector curve = (5 * grid).sin().abs() + 0.3 * (3 * grid).cos().sign();
  const Matrix basis = (grid.matrix() * Vector::LinSpaced(40, 0, 39).transpose()).array().cos();
  const auto some = Eigen::seq(37, points - 1, 100);
  Matrix A(points + 10, basis.cols());
  A << basis, basis(some, Eigen::all);
  Problem problem;
  problem.H = Matrix(Matrix(basis.transpose() * basis / points).selfadjointView<Eigen::Lower>()).sparseView();
  problem.g = -basis.transpose() * curve / points;
  problem.A = A.sparseView();
  problem.cl = stack(curve, Vector::Constant(10, -inf));
  problem.cu = stack(Vector::Constant(points, inf), curve(some).array() - 0.1);
  const Result result = solve(problem);
  CHECK(result.status == Status::infeasible);
  CHECK(result.violation.g >= 1 - 1e-9);
  CHECK(result.counts.interior_iterations == 0);
}

TEST_CASE("a re-solve that turns infeasible and back takes one pass, with no interior step") {
  Random random(6);
  const int n = GENERATE(30, 150);
  Problem problem = curved_problem(n, 6, 0, 0.1, random);
  Matrix A = problem.A;
  A.bottomRows(2).setZero();
  A.bottomRightCorner(2, 2).setOnes();
  problem.A = A.sparseView();
  problem.cl.tail(2) = vec({0, -inf});
  problem.cu.tail(2) = vec({inf, 0.5});
  problem.row_weights.lower = problem.row_weights.upper = Vector::LinSpaced(6, 1, 2);
  Solver solver(problem);
  REQUIRE(solver.solve().status == Status::optimal);
  for (const Real least : {0.75, 1.0, 0.25}) {
    problem.cl[4] = least;
    solver.update({.cl = problem.cl});
    const Result result = solver.solve();
    CHECK(result.status == (least > 0.5 ? Status::infeasible : Status::optimal));
    CHECK(result.counts.interior_iterations == 0);
    CHECK(result.counts.cg_iterations == 0);
    check_agrees(problem, result);
  }
}

TEST_CASE("a dense problem that is infeasible gets its best point without an interior step") {
  Problem problem = dense_box(GENERATE(80, 240));
  const int n = problem.columns();
  problem.A = Matrix::Ones(2, n).sparseView();
  problem.cl = vec({1, -inf});
  problem.cu = vec({inf, 0.25});
  const Result result = solve(problem);
  CHECK(result.status == Status::infeasible);
  CHECK(result.violation.g == near(0.75));
  CHECK(result.counts.interior_iterations == 0);
  CHECK(result.objective == near(solve(problem, starting(Start::interior)).objective, 1e-8));
}

TEST_CASE("polishing a violation problem does not slide along a slope that is too slight to matter") {
  // x0 <= 1 conflicts with x0 + x1 / 1e8 >= 2. x1 could gain next to nothing by going to its bound.
  Problem problem;
  problem.g = Vector::Zero(2);
  problem.A = sparse({{1, 1e-8}, {1, 1}});
  problem.cl = vec({2, -5});
  problem.xl = vec({-inf, -1e-3});
  problem.xu = vec({1, 1e-3});
  problem.bound_weights = {Vector::Constant(2, inf), Vector::Constant(2, inf)};
  const Model violation = least_violation_model(make_model(problem, Mode::qp, {}));
  const Options options;
  Monitor monitor(options);
  Evaluator evaluator;
  const Iterate predicted{.x = vec({1 - 1e-9, 5e-4}),
                          .u = vec({-1, 0, 1, 0}),
                          .states = {State::upper, State::between, State::below, State::between},
                          .is_interior = true};
  BlockPivoting method(violation);
  method.solve(violation, &predicted, evaluator, options, monitor);
  CHECK(monitor.counts.block_iterations == 0);
  CHECK(distance(method.iterate().x, vec({1, 5e-4})) < 1e-12);
}

}  // namespace l1qp::test
