#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

/// Minimise (x - 10)^2 / 2 subject to the rows x <= 1 and x >= 3. Every x in [1, 3] violates by 2.
Problem torn() {
  Problem problem;
  problem.H = sparse({{1}});
  problem.g = vec({-10});
  problem.f = 50;
  problem.A = sparse({{1}, {1}});
  problem.cl = vec({-inf, 3});
  problem.cu = vec({1, inf});
  return problem;
}

}  // namespace

TEST_CASE("multipliers satisfy Hx + g = A'y + z, with their signs flipped in a maximisation") {
  Problem problem = projection();
  const Result least = solve(problem, starting(GENERATE(Start::cold, Start::interior)));
  CHECK(least.status == Status::optimal);
  CHECK(distance(least.x, vec({1, 1})) < 1e-12);
  CHECK(least.y[0] == near(-2));
  CHECK(least.objective == near(4));

  problem.H *= -1;
  problem.g *= -1;
  problem.f *= -1;
  problem.sense = Sense::maximize;
  const Result most = solve(problem);
  CHECK(most.status == Status::optimal);
  CHECK(most.y[0] == near(2));
  CHECK(most.objective == near(-4));
}

TEST_CASE("the penalty modes differ in what may be violated") {
  // With the row at the price 1/2, x = (5/2, 5/2) if the bound x1 <= 1 is free, and x1 = 2 if that costs 1/2 too.
  Problem problem = projection();
  problem.xu = vec({1, inf});
  Options options = starting(GENERATE(Start::cold, Start::interior), Mode::l1);
  options.rho_g = options.rho_b = 0.5;
  const Result soft = solve(problem, options);
  CHECK(distance(soft.x, vec({2, 2.5})) < 1e-12);
  CHECK(soft.y[0] == -0.5);
  CHECK(soft.column_state[0] == State::above);
  CHECK(soft.merit == near(0.625 + 0.5 * 2.5 + 0.5 * 1));

  options.rho_b = 0;
  const Result unpriced = solve(problem, options);
  CHECK(distance(unpriced.x, vec({2.5, 2.5})) < 1e-12);
  CHECK(unpriced.violation.b == near(1.5));

  options.mode = Mode::l1_bounded;
  const Result bounded = solve(problem, options);
  CHECK(distance(bounded.x, vec({1, 2.5})) < 1e-12);
  CHECK(bounded.violation.b == 0);
}

TEST_CASE("an infeasible problem gets the least objective among its points of least violation") {
  const Result result = solve(torn(), starting(GENERATE(Start::cold, Start::interior)));
  REQUIRE(result.status == Status::infeasible);
  CHECK(result.least_violation);
  CHECK(result.x[0] == near(3));
  CHECK(result.violation.g == near(2));
  CHECK(distance(result.certificate->y, vec({-1, 1})) < 1e-12);
  CHECK(result.row_state == std::vector{State::above, State::lower});
  // The l1 problem has this solution from rho = 7 on, the slope of q there.
  CHECK(result.rho.g == near(7));
  CHECK(result.y.sum() == near(-7));
}

TEST_CASE("a fixed variable leaves its value when that violates less") {
  // x = 1 is fixed, and 3 x = 6 is a row. x = 2 violates by 1, and x = 1 by 3.
  Problem problem;
  problem.g = vec({1});
  problem.A = sparse({{3}});
  problem.cl = problem.cu = vec({6});
  problem.xl = problem.xu = vec({1});
  const Result result = solve(problem, starting(Start::automatic, GENERATE(Mode::qp, Mode::l1)));
  CHECK(result.x[0] == near(2));
  CHECK(result.column_state[0] == State::above);
}

TEST_CASE("a narrow gap is found beside large values, and a feasible set without interior is not mistaken for one") {
  const Options options = starting(GENERATE(Start::cold, Start::interior));
  Problem problem = projection();
  problem.A = sparse({{1, 1}, {1, 1}});
  problem.cl = vec({-inf, 1e4});
  problem.cu = vec({1e4, inf});
  CHECK(solve(problem, options).status == Status::optimal);
  problem.cl[1] += 1e-5;
  const Result result = solve(problem, options);
  CHECK(result.status == Status::infeasible);
  CHECK(result.violation.g == Approx(1e-5).epsilon(1e-5));
}

TEST_CASE("an unbounded problem gets a feasible point and a ray, unless it is infeasible") {
  // (x1 - x2)^2 / 2 - x1 with x1 - x2 >= 1 falls along (1, 1).
  const Options options = starting(GENERATE(Start::cold, Start::interior));
  Problem problem;
  problem.H = sparse({{1, -1}, {-1, 1}});
  problem.g = vec({-1, 0});
  problem.A = sparse({{1, -1}, {1, -1}});
  problem.cl = vec({1, -inf});
  problem.cu = vec({inf, 2});
  const Result result = solve(problem, options);
  REQUIRE(result.status == Status::unbounded);
  CHECK(distance(*result.ray, vec({1, 1})) < 1e-12);
  CHECK(result.violation.g < 1e-12);

  problem.cu[1] = 0;
  const Result neither = solve(problem, options);
  CHECK(neither.status == Status::infeasible);
  CHECK(neither.violation.g == near(1));
}

TEST_CASE("a limit returns the point so far, from which a warm start finishes") {
  Random random(1);
  const Planted planted = plant({.variables = 70, .rows = 50, .rank = 70}, random);
  const Start start = GENERATE(Start::cold, Start::interior);
  Options options = starting(start);
  std::atomic<bool> interrupt = false;
  Status expected = Status::time_limit;
  SECTION("of time") { options.time_limit = 0; }
  SECTION("of iterations") {
    options.start = Start::cold;
    options.iteration_limit = 5;
    expected = Status::iteration_limit;
  }
  SECTION("set by the user") {
    options.interrupt = &interrupt;
    options.on_progress = [&](const Progress& progress) { interrupt = progress.iteration >= 3; };
    expected = Status::interrupted;
  }
  const Result stopped = solve(planted.problem, options);
  CHECK(stopped.status == expected);
  CHECK(stopped.iterations + stopped.counts.interior_iterations <= 5);

  Solver solver(planted.problem);
  solver.warm_start(stopped);
  CHECK(solver.solve().objective == near(planted.objective));
}

TEST_CASE("a variable that lacks curvature does not hide its violated bound") {
  // x2 <= 0 and x3 >= 1 conflict with x3 <= x2. The violation problem holds x3 where it is, outside its bound.
  Problem problem;
  problem.H = sparse({{0, 0, 0}, {0, 12, -6}, {0, -6, 18}});
  problem.g = vec({-2, 3, 0});
  problem.A = sparse({{1, -1, 1}});
  problem.cl = vec({-3});
  problem.cu = vec({-1});
  problem.xl = vec({-1, -inf, 1});
  problem.xu = vec({-1, 0, 6});
  const Result result = solve(problem, starting(Start::cold));
  CHECK(result.status == Status::infeasible);
  CHECK(result.violation.g + result.violation.b == near(1));
}

TEST_CASE("interior steps that run off along a ray are not taken for a solution") {
  // H (0, 1, 2, 0, 0)' = 0, and g falls along it.
  Problem problem;
  problem.H = sparse({{9, 0, 0, -3, -3}, {0, 4, -2, 4, -4}, {0, -2, 1, -2, 2}, {-3, 4, -2, 5, -3}, {-3, -4, 2, -3, 5}});
  problem.g = vec({0, 0, -2, 0, 2});
  problem.A = sparse({{-2, 0, 0, 0, 0}});
  problem.cl = vec({0});
  problem.xl = vec({0, 1, 1, -2, -inf});
  problem.xu = vec({3, inf, inf, 1, inf});
  CHECK(solve(problem, starting(Start::interior)).status == Status::unbounded);
}

TEST_CASE("the same problem gives the same bits") {
  Random random(6);
  const Problem problem = plant({.variables = 70, .rows = 140, .rank = 0, .degeneracy = 0.5}, random).problem;
  const Options options = starting(GENERATE(Start::cold, Start::interior));
  CHECK(distance(solve(problem, options).x, solve(problem, options).x) == 0);
}

TEST_CASE("a claim that fails the check is withdrawn") {
  // No pair of doubles satisfies this row to thirty digits.
  Problem problem = projection();
  problem.A = sparse({{0.1, 0.7}});
  problem.cl = problem.cu = vec({1e-9});
  problem.xl = vec({1, -inf});
  Options options;
  options.check_tolerance = 1e-30;
  const Result result = solve(problem, options);
  CHECK(result.status == Status::numerical_failure);
  CHECK_THAT(result.message, Contains("tolerance"));
  // Either the row or the gradient can be met exactly, but not both.
  CHECK_THAT(result.message,
             (Contains("relative violation") && Contains("r1")) || (Contains("out of balance") && Contains("x1")));
}

TEST_CASE("verify accepts true claims and names the fault in false ones") {
  Problem problem = projection();
  Result result = solve(problem);
  REQUIRE(verify(problem, result).holds);
  std::string fault;
  SECTION("a wrong objective") {
    result.objective += 0.01;
    fault = "the objective is given as";
  }
  SECTION("a violated row") {
    problem.cu[0] = 1.9;
    fault = "primal residual";
  }
  SECTION("a multiplier of the wrong sign") {
    problem.cl = vec({2});
    problem.cu = vec({inf});
    fault = "dual residual";
  }
  SECTION("a multiplier on an inactive row") {
    problem.cu[0] = 3;
    fault = "complementarity";
  }
  SECTION("a saddle point") {
    // The gradient at (1, 1) is unchanged, but q now curves down along the row.
    problem.H = sparse({{0, 1}, {1, 0}});
    result.status = GENERATE(Status::optimal, Status::local_minimizer, Status::dead_point);
    fault = "negative curvature";
  }
  SECTION("a ray that does not fall") {
    result.status = Status::unbounded;
    result.ray = vec({-1, 1});
    fault = "does not fall";
  }
  SECTION("a point far along a ray") {
    problem.H = sparse({{1, -1}, {-1, 1}});
    problem.cu[0] = inf;
    result.x = vec({1e10, 1e10});
    result.y[0] = 0;
    result.objective = 9 - 6e10;
    fault = "dual residual";
  }
  SECTION("a certificate that proves nothing") {
    result.status = Status::infeasible;
    result.certificate = Certificate{.y = vec({-1}), .z = vec({1, 1})};
    fault = "contradiction";
  }
  SECTION("a point that does not violate least") {
    problem = torn();
    result = solve(problem);
    result.x[0] = 4;
    result.objective = 18;
    fault = "the gap between the violation";
  }
  SECTION("a point of least violation that is not the best") {
    problem = torn();
    result = solve(problem);
    result.x[0] = 2;
    result.objective = 32;
    fault = "best objective";
  }
  const Verdict verdict = verify(problem, result);
  CHECK_FALSE(verdict.holds);
  CHECK_THAT(verdict.fault, Contains(fault));
}

TEST_CASE("a tiny multiplier on a huge variable still counts towards the least violation") {
  Problem problem;
  problem.g = vec({1, 0});
  problem.A = sparse({{5e-11, 1}});
  problem.cl = vec({1});
  problem.xl = vec({1e6, 0});
  problem.xu = vec({1e7, 0.5});
  Options unscaled;
  unscaled.scale.option = 0;
  const Result result = solve(problem, unscaled);
  CHECK(result.status == Status::infeasible);
  CHECK(result.violation.g + result.violation.b == near(0.5 - 5e-4));
}

}  // namespace l1qp::test
