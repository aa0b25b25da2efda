#include "model/constraints.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

/// Minimise x subject to the rows x <= 1 and x >= 3.
Problem torn_line() {
  Problem problem;
  problem.g = vec({1});
  problem.A = sparse({{1}, {1}});
  problem.cl = vec({-inf, 3});
  problem.cu = vec({1, inf});
  problem.row_names = {"cap", "need"};
  return problem;
}

}  // namespace

TEST_CASE("weights decide which constraint gives way, and rho does not") {
  Problem problem = torn_line();
  problem.row_weights = {.lower = vec({1, 5}), .upper = vec({2, 1})};
  Options options = starting(GENERATE(Start::cold, Start::interior));
  options.rho_g = GENERATE(0.001, 1e6);
  const Result result = solve(problem, options);
  CHECK(result.status == Status::infeasible);
  CHECK(result.x[0] == near(3));
  CHECK(result.violation.g == near(4));
  CHECK(distance(result.certificate->y, vec({-2, 2})) < 1e-12);
}

TEST_CASE("a hard side is never violated, in any mode") {
  Problem problem = torn_line();
  problem.row_weights = {.lower = vec({1, inf}), .upper = vec({1e6, 1})};
  const Result result =
      solve(problem, starting(GENERATE(Start::cold, Start::interior), GENERATE(Mode::qp, Mode::l1, Mode::l1_bounded)));
  CHECK(is_claim(result.status));
  CHECK(result.x[0] == near(3));
}

TEST_CASE("hard constraints that conflict are named, and the soft ones are not") {
  Problem problem = torn_line();
  problem.xl = vec({2});
  problem.harden_bounds();
  problem.row_weights.upper = vec({inf, 1});
  const Result result = solve(problem, starting(Start::automatic, GENERATE(Mode::qp, Mode::l1)));
  REQUIRE(result.status == Status::infeasible);
  CHECK_THAT(result.message, Contains(R"(conflict among themselves: the bound on variable "x1", row "cap")"));
  CHECK(distance(result.certificate->y, vec({-1, 0})) == 0);
  CHECK(result.certificate->z[0] == 1);
}

TEST_CASE("a rho too small to bound the problem is reported with the least that would") {
  // -x1 - 5 x2 with x1 <= 0 and 2 x2 <= 0: x1 needs rho above 1, and x2 above 5/2.
  Problem problem;
  problem.g = vec({-1, -5, 0});
  problem.H = sparse({{0, 0, 0}, {0, 0, 0}, {0, 0, 1}});
  problem.A = sparse({{1, 0, 0}, {0, 2, 1}});
  problem.cu = vec({0, 0});
  Options options = starting(Start::automatic, Mode::l1);
  options.rho_g = options.rho_b = 0.1;
  const Result result = solve(problem, options);
  REQUIRE(result.status == Status::unbounded);
  CHECK(result.bounding_rho == near(2.5));
  CHECK_THAT(result.message, Contains("rho_g and rho_b above 2.5 would bound it"));

  problem.cu[0] = inf;
  CHECK(solve(problem, options).bounding_rho == inf);
  problem.cu[0] = 0;
  problem.H.coeffRef(2, 2) = -1;
  options.rho_g = 10;
  CHECK_THAT(solve(problem, options).message, Contains("no rho can bound it"));
}

TEST_CASE("a refused update changes nothing") {
  Solver solver(projection());
  CHECK_THROWS_WITH(solver.update({.g = vec({0, 0}), .cl = vec({3})}), Contains("lower bound 3 is above"));
  CHECK_THROWS_AS(solver.update({.g = vec({0})}), InputError);
  CHECK_THROWS_AS(solver.update({.cu = vec({0}), .rho_g = -1}), InputError);
  CHECK(solver.solve().objective == near(4));
}

namespace {

void check_updates(unsigned seed, int most_variables) {
  Random random(seed);
  const int n = random.between(1, most_variables);
  const int m = random.between(1, n + 2);
  Options options = starting(Start::automatic, static_cast<Mode>(seed % 3));
  Solver solver(arbitrary_problem(n, m, true, false, random), options);
  for (int round = 0; round < 6; ++round) {
    const Result warm = solver.solve();
    const Result cold = solve(solver.problem(), solver.options());
    CAPTURE(seed, round, warm.message, cold.message);
    CHECK(warm.status == cold.status);
    if (cold.status == Status::optimal) CHECK(warm.merit == near(cold.merit, 1e-7));
    if (cold.status == Status::infeasible && cold.rho.g > 0 && options.mode == Mode::qp)
      CHECK(warm.objective == near(cold.objective, 1e-7));

    const Problem other = arbitrary_problem(n, m, true, true, random);
    Update update;
    if (random.chance(0.3)) update.g = other.g;
    if (random.chance(0.3)) std::tie(update.cl, update.cu) = std::tie(other.cl, other.cu);
    if (random.chance(0.3)) std::tie(update.xl, update.xu) = std::tie(other.xl, other.xu);
    if (random.chance(0.2)) update.row_weights = other.row_weights;
    if (random.chance(0.2)) update.bound_weights = other.bound_weights;
    if (random.chance(0.5)) update.rho_g = update.rho_b = random.between(1, 30);
    solver.update(update);
    if (random.chance(0.3)) solver.warm_start(warm);
  }
}

}  // namespace

TEST_CASE("a warm solve agrees with a cold one after any sequence of updates") {
  for (unsigned seed = 0; seed < draws(90); ++seed) check_updates(seed, 15);
}

TEST_CASE("many more updates", "[.long]") {
  for (unsigned seed = 1000; seed < 6000; ++seed) check_updates(seed, seed % 20 == 0 ? 100 : 25);
}

}  // namespace l1qp::test
