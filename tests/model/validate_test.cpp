#include "tests/support/checks.hpp"

namespace l1qp::test {

TEST_CASE("a malformed problem is refused with its cause") {
  Problem problem = qpa_example();
  problem.column_names = {"a", "b", "c"};
  REQUIRE_NOTHROW(validate(problem));
  std::string cause;
  SECTION("crossed bounds") {
    problem.xl[2] = 3;
    cause = "variable \"c\": the lower bound 3 is above the upper bound 2";
  }
  SECTION("a NaN in a limit") {
    problem.cu[1] = std::nan("");
    cause = "row \"r2\": a bound is NaN";
  }
  SECTION("an infinite cost") {
    problem.g[1] = inf;
    cause = "g(1) is inf";
  }
  SECTION("a NaN in a matrix") {
    problem.A.coeffRef(1, 2) = std::nan("");
    cause = "A(1, 2) is nan";
  }
  SECTION("one triangle of H") {
    problem.H.coeffRef(0, 2) = 0;
    cause = "H is not symmetric";
  }
  SECTION("a vector of the wrong length") {
    problem.cl = vec({1});
    cause = "cl has 1 entries, but the problem has 2 rows";
  }
  SECTION("a negative weight") {
    problem.row_weights.upper = vec({1, -1});
    cause = "the weight is -1";
  }
  SECTION("no variables") {
    problem = {};
    cause = "no variables";
  }
  CHECK_THROWS_AS(solve(problem), InputError);
  CHECK_THROWS_WITH(Solver(problem), Contains(cause));
}

TEST_CASE("an option outside its range is refused") {
  Options options;
  options.rho_g = -1;
  CHECK_THROWS_WITH(solve(projection(), options), Contains("rho_g is -1"));
  options = {};
  options.time_limit = std::nan("");
  CHECK_THROWS_WITH(solve(projection(), options), Contains("time_limit"));
}

TEST_CASE("absent parts of a problem are zero or infinite") {
  Problem problem;
  problem.g = vec({1, -1});
  problem.xl = vec({2, -1e30});
  problem.xu = vec({1e19, 5});
  const Result result = solve(problem);
  CHECK(result.status == Status::optimal);
  CHECK(distance(result.x, vec({2, 5})) == 0);
  CHECK(result.y.size() == 0);
}

}  // namespace l1qp::test
