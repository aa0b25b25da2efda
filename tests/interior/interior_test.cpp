#include "interior/interior_start.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

Proposal propose(const Problem& problem, Mode mode, ByKind rho) {
  const Options options;
  Monitor monitor(options);
  return predict_working_set(make_model(problem, mode, rho), {}, monitor);
}

}  // namespace

TEST_CASE("the interior start predicts which terms are active and which violated") {
  const Proposal strict = propose(projection(), Mode::qp, {});
  CHECK(strict.quality == Proposal::Quality::converged);
  CHECK(strict.iterate.states == std::vector{State::between, State::between, State::upper});
  // The row's multiplier would be -2, which a penalty of 1 cannot pay.
  const Proposal soft = propose(projection(), Mode::l1, {.g = 1, .b = 1});
  CHECK(soft.iterate.states == std::vector{State::between, State::between, State::above});
  CHECK(distance(soft.iterate.x, vec({2, 2})) < 1e-4);
}

TEST_CASE("the interior start proposes nothing for an infeasible or unbounded problem") {
  Problem problem = projection();
  Proposal::Quality expected = Proposal::Quality::diverged;
  SECTION("infeasible") {
    problem.cu[0] = -1;
    expected = Proposal::Quality::suspect;
  }
  SECTION("unbounded") {
    problem.H = sparse({{1, -1}, {-1, 1}});
    problem.A = sparse({{1, -1}});
  }
  CHECK(propose(problem, Mode::qp, {}).quality == expected);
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

TEST_CASE("the hand-over puts every multiplier on an independent working set") {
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

}  // namespace l1qp::test
