#include "active_set/watchdog.hpp"
#include "check/diagnosis.hpp"
#include "check/grade.hpp"
#include "model/residuals.hpp"
#include "recovery/proximal_method.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

/// The nearest point to (1, 2, 3) on a plane whose equation is given again in thirds. Meant exactly, it is
/// (1, 2, 3) - 3 (1, 2, 2) / 9.
Problem plane_twice() {
  Problem problem;
  problem.H = sparse({{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
  problem.g = vec({-1, -2, -3});
  problem.A = sparse({{1, 2, 2}, {0.33333333, 0.66666667, 0.66666666}});
  problem.cl = problem.cu = vec({8, 2.66666667});
  problem.row_names = {"total", "third"};
  return problem;
}

/// A state that triples at each step unless it is steered. The inputs are too weak to keep it within 1 for long.
Problem runaway_plant(int steps) {
  Matrix A = Matrix::Zero(steps, 2 * Eigen::Index{steps});
  for (int t = 0; t < steps; ++t) {
    A(t, t) = 1;
    A(t, steps + t) = -1;
    if (t > 0) A(t, t - 1) = -3;
  }
  Problem problem;
  problem.H = Matrix(Matrix::Identity(A.cols(), A.cols())).sparseView();
  problem.g = Vector::Zero(A.cols());
  problem.A = A.sparseView();
  problem.cl = problem.cu = 3 * Vector::Unit(steps, 0);
  problem.xu = Vector::Ones(A.cols());
  problem.xl = -problem.xu;
  return problem;
}

}  // namespace

TEST_CASE("an equation that is repeated with rounded figures is missed by that rounding, and the result says so") {
  Options options = starting(GENERATE(Start::automatic, Start::cold, Start::interior));
  options.method = GENERATE(from_range(methods));
  const Result result = solve(plane_twice(), options);
  REQUIRE(result.status == Status::optimal);
  CHECK(distance(result.x, vec({2, 4, 7}) / 3) < 1e-6);
  CHECK(result.violation.g > 0);
  CHECK(result.violation.g < 1e-6);
  CHECK(max_abs(result.y) < 1e3);  // enforcing both would take 1e8
}

TEST_CASE("the least violation of unstable dynamics is found, though its bases magnify errors by 3^80") {
  Options options = starting(GENERATE(Start::automatic, Start::cold));
  options.method = GENERATE(from_range(methods));
  const Result result = solve(runaway_plant(80), options);
  CAPTURE(result.message);
  REQUIRE(result.status == Status::infeasible);
  // The state can be held only at 1/2 or less, and the first step gets it to 2.
  CHECK(result.violation.g + result.violation.b == near(1.5, 1e-6));
}

TEST_CASE("regularised steps alone reach a planted solution, with an independent working set") {
  for (unsigned seed = 0; seed < 40; ++seed) {
    Random random(seed);
    const Planted planted =
        plant({.variables = 12, .rows = 14, .rank = 6, .degeneracy = 0.5, .dependent_rows = 4}, random);
    const Model model = make_model(planted.problem, Mode::qp, {});
    const Options options;
    Monitor monitor(options);
    const Grader grade = [&](const Iterate& point) {
      Evaluator evaluator;
      return Grade(model, {}, evaluator, options).errors(point);
    };
    const Outcome outcome = recover(model, true, model.first_iterate(), grade, options, monitor);
    CAPTURE(seed, outcome.cause);
    CHECK(outcome.end == End::solved);
    CHECK(model.objective(outcome.iterate.x) == near(planted.objective, 1e-6));
    CHECK(std::ranges::count_if(outcome.iterate.states, is_on_limit) <= model.n());
  }
}

TEST_CASE("the watchdog ends a loop that does not gain, or only creeps") {
  const auto passes_survived = [](Real gain) {
    Watchdog watchdog(10);
    int passes = 0;
    try {
      for (; passes < 10'000; ++passes) {
        if (watchdog.is_due()) watchdog.require_progress(1 - gain * passes);
      }
    } catch (const NumericalFailure&) {
      return passes;
    }
    return passes;
  };
  CHECK(passes_survived(0) < 500);
  CHECK(passes_survived(1e-13) < 500);
  CHECK(passes_survived(1e-6) == 10'000);
}

TEST_CASE("a failure names the rows that are nearly dependent, or the variables along which H is nearly singular") {
  Problem problem = plane_twice();
  CHECK_THAT(diagnose(problem, make_model(problem, Mode::qp, {}), vec({1, 1, 1}), vec({0, 0, 0, 1e8, -3e8})),
             Contains("dependent to") && Contains("total") && Contains("third"));
  problem.H = sparse({{1, -1, 0}, {-1, 1 + 1e-12, 0}, {0, 0, 1}});
  problem.column_names = {"a", "b", "idle"};
  CHECK_THAT(diagnose(problem, make_model(problem, Mode::qp, {}), vec({1e9, 1e9, 1}), Vector::Zero(5)),
             Contains("condition number of at least") && Contains("variable \"a\"") && !Contains("idle"));
}

TEST_CASE("a point so far along a gentle ray that rounding hides its slope is not a solution") {
  Problem problem;
  problem.H = 1e6 * sparse({{1, -1}, {-1, 1}});
  problem.g = vec({-4, 3.999});
  Result result = solve(problem);
  CHECK(result.status == Status::unbounded);
  result.status = Status::optimal;
  result.x = vec({1e10, 1e10});
  result.objective = problem.g.dot(result.x);
  CHECK_THAT(verify(problem, result).fault, Contains("dual residual"));
}

TEST_CASE("the check is not deceived by terms that cancel") {
  // Along (1, 1) the curvature is 1e-9 of the entries, and the minimum of -2000 lies at 2e6 (1, 1), nearly.
  Problem problem;
  problem.H = sparse({{1, -1}, {-1, 1 + 1e-9}});
  problem.g = vec({-1e-3, -1e-3});
  Result result = solve(problem);
  REQUIRE(result.status == Status::optimal);
  CHECK(result.objective == near(-2000, 1e-6));
  SECTION("a small curvature is not a ray") {
    result.status = Status::unbounded;
    result.ray = vec({1, 1});
  }
  SECTION("a point that is a fifth short is not the minimiser") {
    result.x *= 0.8;
    result.objective = result.x.dot(problem.H * result.x) / 2 + problem.g.dot(result.x);
  }
  CHECK_FALSE(verify(problem, result).holds);
}

}  // namespace l1qp::test
