#include "active_set/ratio_test.hpp"

#include "active_set/dual_ratio_test.hpp"
#include "tests/support/checks.hpp"
#include "two_phase/expand.hpp"

namespace l1qp::test {

TEST_CASE("the ratio test passes the breakpoints that pay and stops at the first minimiser") {
  // From x = 0 upwards, the rows x <= 1, x <= 2 and x <= 4 each add 1 to the slope.
  Problem problem;
  problem.g = vec({0});
  problem.A = sparse({{1}, {1}, {1}});
  problem.cu = vec({4, 1, 2});
  const Model model = make_model(problem, Mode::l1, {.g = 1, .b = 1});
  const Terms terms(model);
  const Vector values = Vector::Zero(4);
  const Vector change = Vector::Ones(4);
  const Tolerances tolerances(model, {});
  RatioTest search(terms, values, tolerances);

  SECTION("on a breakpoint") {
    const Step& step = search.first_minimizer({change, 0, -1.5, 0});
    CHECK(step.length == 2);
    REQUIRE(step.entering);
    CHECK(step.entering->term == 3);
    REQUIRE(step.passed.size() == 1);
    CHECK(step.passed[0].term == 2);
    CHECK(step.passed[0].beyond == State::above);
  }
  SECTION("between two") {
    const Step& step = search.first_minimizer({change, 0, -5, 1});
    CHECK(step.length == 3);
    CHECK_FALSE(step.entering);
    CHECK(step.passed.size() == 2);
  }
  SECTION("at the first local minimiser of a concave function") {
    CHECK(search.first_minimizer({change, 0, -0.25, -0.5}).length == 1);
  }
  SECTION("nowhere") { CHECK(search.first_minimizer({change, 0, -3.5, 0}).length == inf); }
}

TEST_CASE("EXPAND takes a positive step from a degenerate point, on the largest pivot, and within the tolerance") {
  // x <= 0, 3x <= 0 and x / 2 <= 0 all block the way up from x = 0.
  Problem problem;
  problem.g = vec({-1});
  problem.A = sparse({{1}, {3}, {0.5}});
  problem.cu = vec({0, 0, 0});
  const Model model = make_model(problem, Mode::qp, {});
  Terms terms(model);
  terms.keep_hard_sides_satisfied();
  const Tolerances tolerances(model, {});
  Vector values = Vector::Zero(4);
  const Vector change = vec({1, 1, 3, 0.5});

  constexpr int frequency = 5;
  Expand expand(terms, values, tolerances, frequency);
  for (int count = 0; count < frequency; ++count) {
    CHECK_FALSE(expand.is_spent());
    const Step& step = expand.step({change, 0, -1, 0});
    REQUIRE(step.entering);
    CHECK(step.entering->term == 2);
    CHECK(3 * step.length == Approx(tolerances.primal()[2] / (2 * frequency)));
    values += step.length * change;
  }
  CHECK(expand.is_spent());
  CHECK(values[2] <= tolerances.primal()[2]);
  CHECK(Expand(terms, values, tolerances, 9'999'999).step({change, 0, -1, 0}).length == 0);
}

TEST_CASE("the dual ratio test prefers a large pivot to an exact tie-break, as far as the tolerance allows") {
  const std::array<Real, 3> du{0.01, -2, 1};
  const auto room = [](int k) { return std::array<Real, 3>{0.01, 2.002, 5}[k]; };
  const auto step = [&](Real horizon, Real tolerance) {
    return dual_ratio_test(du, 0, horizon, room, [&](int) { return tolerance; });
  };
  CHECK(step(inf, 0).blocker == 0);
  CHECK(step(inf, 1e-4).blocker == 1);
  CHECK(step(inf, 1e-4).length == near(1.001));
  CHECK(step(0.5, 0).blocker == -1);
  CHECK(step(0.5, 0).length == 0.5);
}

}  // namespace l1qp::test
