#include "penalty/line_search.hpp"

#include "tests/support/checks.hpp"

namespace l1qp::test {

TEST_CASE("the line search passes the breakpoints that pay and stops at the first minimiser") {
  // From x = 0 upwards, the rows x <= 1, x <= 2 and x <= 4 each add 1 to the slope.
  Problem problem;
  problem.g = vec({0});
  problem.A = sparse({{1}, {1}, {1}});
  problem.cu = vec({4, 1, 2});
  const Model model = make_model(problem, Mode::l1, {.g = 1, .b = 1});
  const SparseMatrix rows = model.A.transpose();
  const Terms terms(model);
  const Point point(model, rows);
  const Tolerances tolerances(model, {});
  LineSearch search(terms, point, tolerances);
  Direction direction;
  direction.dc = Vector::Ones(4);
  direction.curved = Vector::Zero(1);

  SECTION("on a breakpoint") {
    const Step& step = search.first_minimizer(direction, -1.5);
    CHECK(step.length == 2);
    REQUIRE(step.entering);
    CHECK(step.entering->term == 3);
    REQUIRE(step.passed.size() == 1);
    CHECK(step.passed[0].term == 2);
    CHECK(step.passed[0].beyond == State::above);
  }
  SECTION("between two") {
    direction.curvature = 1;
    const Step& step = search.first_minimizer(direction, -5);
    CHECK(step.length == 3);
    CHECK_FALSE(step.entering);
    CHECK(step.passed.size() == 2);
  }
  SECTION("at the first local minimiser of a concave function") {
    direction.curvature = -0.5;
    CHECK(search.first_minimizer(direction, -0.25).length == 1);
  }
  SECTION("nowhere") { CHECK(search.first_minimizer(direction, -3.5).length == inf); }
}

}  // namespace l1qp::test
