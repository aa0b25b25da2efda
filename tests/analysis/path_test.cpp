#include "model/constraints.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/files.hpp"

namespace l1qp::test {
namespace {

/// Minimise the sum of (x_j - j)^2 / 2 subject to x <= 0. Then x_j = max(j - rho, 0), so bound j holds from rho = j.
Problem staircase(int n) {
  Problem problem;
  problem.H = Matrix::Identity(n, n).sparseView();
  problem.g = -Vector::LinSpaced(n, 1, n);
  problem.xu = Vector::Zero(n);
  return problem;
}

Result solve_l1(const Problem& problem, Real rho) {
  Options options;
  options.mode = Mode::l1;
  options.rho_g = options.rho_b = rho;
  return solve(problem, options);
}

void check_arbitrary_paths(unsigned first_seed, unsigned seeds, int most_variables) {
  unsigned thresholds = 0;
  for (unsigned seed = first_seed; seed < first_seed + seeds; ++seed) {
    Random random(seed);
    const int n = random.between(1, most_variables);
    const Problem problem = arbitrary_problem(n, random.between(1, 2 * n), true, false, random);
    const Result target = solve(problem);
    const Path found = path(problem, {}, {.points = seed % 2 == 0 ? 200 : 8});
    CAPTURE(seed, found.message);
    CHECK(found.status == target.status);
    if (!found.threshold || *found.threshold == 0) continue;
    ++thresholds;
    const Real least = target.violation.g + target.violation.b;
    const Result above = solve_l1(problem, *found.threshold * 1.001);
    const Result below = solve_l1(problem, *found.threshold * 0.999);
    CHECK(above.violation.g + above.violation.b == near(least));
    CHECK((below.status == Status::unbounded || below.violation.g + below.violation.b > least + 1e-10));
  }
  CHECK(thresholds > seeds / 2);
}

}  // namespace

TEST_CASE("the path finds the rho at which each constraint comes to hold") {
  const Path found = path(staircase(4));
  CHECK(found.status == Status::optimal);
  CHECK(found.threshold == near(4, 1e-6));
  REQUIRE(found.events.size() == 4);
  for (int j = 0; j < 4; ++j) {
    CHECK(found.events[j].constraint == Constraint{Constraint::Kind::bound, j, Side::upper});
    CHECK(found.events[j].rho == near(j + 1, 1e-6));
    CHECK(found.events[j].last_violated == found.events[j].rho);
  }
  CHECK(found.points[1].violation == near(1 + 2 + 3, 1e-6));
}

TEST_CASE("with few points the path brackets each event, and still finds the threshold exactly") {
  const int n = 150;
  const Path found = path(staircase(n), {}, {.points = 10});
  CHECK(found.points.size() < 40);
  CHECK(found.threshold == near(n, 1e-6));
  REQUIRE(found.events.size() == n);
  for (const PathEvent& event : found.events) {
    CHECK(event.last_violated <= event.constraint.index + 1.0001);
    CHECK(event.rho >= event.constraint.index + 0.9999);
  }
}

TEST_CASE("the path of an infeasible LP starts where it is bounded and ends at the least violation") {
  const Problem problem = read(example("production-plan.mps"));
  const Path found = path(problem);
  CHECK(found.status == Status::infeasible);
  REQUIRE(found.bounding_rho);
  CHECK(solve_l1(problem, *found.bounding_rho * 0.999).status == Status::unbounded);
  CHECK(found.points.back().violation == near(18));
  CHECK(found.events.back().rho == inf);
  CHECK_THAT(to_csv(found, problem), Catch::StartsWith("rho,objective,violation,violated,satisfied\n"));
}

TEST_CASE("the penalty is exact just above the path's threshold and not just below") {
  check_arbitrary_paths(0, 30, 10);
}

TEST_CASE("many more paths", "[.long]") { check_arbitrary_paths(1000, 2000, 30); }

}  // namespace l1qp::test
