#include "interior/interior_start.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

Outcome propose(const Problem& problem, Mode mode, ByKind rho, const InteriorSettings& settings = {}) {
  const Options options;
  Monitor monitor(options);
  InteriorMemory memory;
  Outcome outcome;
  predict_working_set(make_model(problem, mode, rho), settings, memory, monitor, outcome);
  return outcome;
}

}  // namespace

TEST_CASE(
    "interior steps end near the solution, with modest multipliers, if rounded rows conflict even after a revision") {
  // The nearest point to (2, 0.5, -1) with x >= 0 and x1 + x2 + x3 = 1 is (1, 0, 0) but for the rounding of the second
  // row.
  Problem problem;
  problem.H = Matrix::Identity(3, 3).sparseView();
  problem.g = vec({-2, -0.5, 1});
  problem.A = sparse({{1, 1, 1}, {1, 1, 1}});
  problem.cl = problem.cu = vec({1, 1.00000002});
  problem.xl = Vector::Zero(3);
  int revisions = 0;
  const Outcome outcome = propose(problem, Mode::qp, {}, {.revise_equations = [&] { return ++revisions == 1; }});
  CHECK(outcome.end == End::near);
  CHECK(outcome.is_rough);
  CHECK(outcome.iterate.is_interior);
  CHECK(distance(outcome.iterate.x, vec({1, 0, 0})) < 1e-6);
  CHECK(max_abs(outcome.iterate.u) < 1e4);
}

TEST_CASE("the interior start predicts which terms are active and which violated") {
  const Outcome strict = propose(projection(), Mode::qp, {});
  CHECK(strict.end == End::near);
  CHECK(strict.iterate.states == std::vector{State::between, State::between, State::upper});
  // The row's multiplier would be -2, which a penalty of 1 cannot pay.
  const Outcome soft = propose(projection(), Mode::l1, {.g = 1, .b = 1});
  CHECK(soft.iterate.states == std::vector{State::between, State::between, State::above});
  CHECK(distance(soft.iterate.x, vec({2, 2})) < 1e-4);
}

TEST_CASE("the interior start proposes no working set for an infeasible or unbounded problem") {
  Problem problem = projection();
  bool is_provisional = false;
  SECTION("infeasible") {
    problem.cu[0] = -1;
    is_provisional = true;
  }
  SECTION("unbounded") {
    problem.H = sparse({{1, -1}, {-1, 1}});
    problem.A = sparse({{1, -1}});
  }
  const Outcome outcome = propose(problem, Mode::qp, {});
  CHECK(outcome.end == End::conflict);
  CHECK(outcome.is_provisional == is_provisional);
}

TEST_CASE("steps that run away along a ray end the solve, but only from a feasible point") {
  // x and y rise together for ever, while z is held between two rows.
  Problem problem;
  problem.H = sparse({{0, 0, 0}, {0, 0, 0}, {0, 0, 1}});
  problem.g = vec({-1, -1, 1});
  problem.A = sparse({{1, -2, 1}, {0, 0, 1}, {0, 0, 1}});
  problem.xl = vec({0, 0, 0});
  problem.cl = vec({-infinity, 2, -infinity});
  problem.cu = vec({4, infinity, 3});
  Options options = starting(Start::interior);
  Status expected = Status::unbounded;
  SECTION("in mode qp") {}
  SECTION("in mode l1") {
    options.mode = Mode::l1;
    options.rho_g = options.rho_b = 10;
  }
  SECTION("with rows in conflict") {
    problem.cu[2] = 1;
    expected = Status::infeasible;
  }
  CHECK(propose(problem, Mode::l1, {.g = 10, .b = 10}).ray.size() == 3);
  const Result result = solve(problem, options);
  CHECK(result.status == expected);
  CHECK(verify(problem, result).holds);
  if (options.mode == Mode::l1) CHECK(result.iterations == 0);
}

TEST_CASE("a minimiser that is far away is not taken for a ray") {
  Problem problem;
  problem.g = vec({-1, -1});
  problem.xl = vec({0, 0});
  SECTION("behind distant bounds") { problem.xu = vec({1e12, 1e12}); }
  SECTION("under slight curvature") { problem.H = sparse({{1, -1}, {-1, 1 + 1e-9}}); }
  CHECK_FALSE(ray_of_runaway(make_model(problem, Mode::qp, {}), vec({1e8, 1e8}), 1));
  CHECK(solve(problem, starting(Start::interior)).status == Status::optimal);
}

TEST_CASE("the interior start leaves the working-set method little to do") {
  Random random(1);
  const Planted planted = plant({.variables = 250, .rows = 80, .rank = 500}, random);
  const Result cold = solve(planted.problem, starting(Start::cold));
  const Result automatic = solve(planted.problem);
  CHECK(automatic.objective == near(planted.objective));
  CHECK(automatic.counts.interior_iterations > 0);
  CHECK(cold.counts.interior_iterations == 0);
  CHECK(5 * automatic.iterations < cold.iterations);
}

TEST_CASE("the crossover puts every multiplier on an independent working set") {
  Random random(2);
  const Planted planted = plant({.variables = 30, .rows = 60, .rank = 0, .dependent_rows = 30}, random);
  const Result result = solve(planted.problem, starting(Start::interior));
  REQUIRE(result.status == Status::optimal);
  CHECK(result.counts.dual_iterations > 0);
  CHECK(working_set_deficiency(planted.problem, result) == 0);
  for (int i = 0; i < planted.problem.rows(); ++i) {
    if (result.row_state[i] == State::between) CHECK(result.y[i] == 0);
  }
}

TEST_CASE("dependent rows of whole numbers are never taken for rounded ones") {
  // Partitions of a set force many variables to zero, so there is no interior, and the multipliers grow large.
  for (unsigned seed = 0; seed < draws(12); ++seed) {
    Random random(seed);
    constexpr int items = 120;
    constexpr int columns = 700;
    Matrix A = Matrix::Zero(items + 1, columns);
    Problem problem;
    problem.g = Vector::Constant(columns, 1000);
    for (int i = 0; i < items; ++i) A(i, i / 4) = 1;
    for (int j = items / 4; j < columns; ++j) {
      for (int i = 2 * random.between(0, 15); i < items; i += 2 * random.between(1, 15)) {
        A(i, j) = 1;
        A(i + 1, j) = random.chance(0.9) ? 1 : 0;
      }
      problem.g[j] = random.between(100, 2000);
    }
    A.row(items) = A.row(0) + A.row(7);
    problem.A = A.sparseView();
    problem.cl = Vector::Ones(items + 1);
    problem.cl[items] = 2;
    problem.cu = problem.cl;
    problem.xl = Vector::Zero(columns);
    Options options = starting(Start::interior);
    options.presolve = Presolving::never;
    const Result result = solve(problem, options);
    CAPTURE(seed);
    CHECK(result.status == Status::optimal);
    CHECK(result.counts.recovery_iterations == 0);
  }
}

}  // namespace l1qp::test
