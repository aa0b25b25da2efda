#include "tests/support/checks.hpp"
#include "tests/support/files.hpp"

namespace l1qp::test {
namespace {

/// Minimise (y - 5)^2 / 2 subject to x >= 4, x <= 0, x <= 1 and y <= x + 1, all as rows.
Problem tug_of_war() {
  Problem problem;
  problem.H = sparse({{0, 0}, {0, 1}});
  problem.g = vec({0, -5});
  problem.A = sparse({{1, 0}, {1, 0}, {1, 0}, {-1, 1}});
  problem.cl = vec({4, -inf, -inf, -inf});
  problem.cu = vec({inf, 0, 1, 1});
  return problem;
}

/// Checks the claim too, after it has been stored.
Result relaxed(const Problem& problem, Measure measure, Method method = Method::penalty) {
  Options options = with_method(method);
  options.measure = measure;
  Result result = solve(problem, options);
  CHECK(result.status == Status::infeasible);
  const Verdict verdict = verify(problem, parse_result(to_json(result, problem), problem));
  CAPTURE(verdict.fault);
  CHECK(verdict.holds);
  return result;
}

}  // namespace

TEST_CASE("each measure gives way in its own manner, and keeps the best objective") {
  const Method method = GENERATE(from_range(methods));
  CHECK(distance(relaxed(tug_of_war(), Measure::sum, method).x, vec({1, 2})) < 1e-7);
  CHECK(distance(relaxed(tug_of_war(), Measure::squares, method).x, vec({5.0 / 3, 8.0 / 3})) < 1e-7);
  const Result fewest = relaxed(tug_of_war(), Measure::count, method);
  CHECK(distance(fewest.x, vec({0, 1})) < 1e-7);
  CHECK(fewest.relaxation->broken == std::vector<Constraint>{{Constraint::Kind::row, 0, Side::lower}});
  CHECK(fewest.least_violation);
}

TEST_CASE("a higher priority is never bought, whatever the weights") {
  Problem problem = tug_of_war();
  problem.row_weights = {vec({1e-6, 1, 1, 1}), vec({1, 1e6, 1e6, 1})};
  problem.row_priorities.lower = Eigen::Vector4i(1, 0, 0, 0);
  const Result result = relaxed(problem, GENERATE(Measure::sum, Measure::squares, Measure::count));
  CHECK(result.x[0] >= 4 - 1e-7);
  CHECK(result.x[1] == near(5, 1e-7));
  CHECK(result.relaxation->levels.at(0).violation == near(0));
  CHECK(explain(problem).repair->size() == 2);
}

TEST_CASE("the check refuses a point that is not the least by its measure") {
  const Problem problem = tug_of_war();
  Result result = relaxed(problem, GENERATE(Measure::squares, Measure::count));
  result.x[0] += 0.5;
  CHECK_FALSE(verify(problem, result).holds);
}

TEST_CASE("none of the constraints that the measure count breaks could be restored alone") {
  Random random(5);
  int relaxations = 0;
  for (int draw = 0; draw < 40; ++draw) {
    Problem problem = arbitrary_problem(4, 10, true, false, random);
    if (solve(problem).status != Status::infeasible) continue;
    const std::vector<Constraint> broken = relaxed(problem, Measure::count).relaxation->broken;
    const auto without = [&](std::size_t kept) {
      Problem rest = problem;
      for (std::size_t k = 0; k < broken.size(); ++k) {
        const auto& [kind, index, side] = broken[k];
        const bool is_row = kind == Constraint::Kind::row;
        if (k != kept && side == Side::lower) (is_row ? rest.cl : rest.xl)[index] = -inf;
        if (k != kept && side == Side::upper) (is_row ? rest.cu : rest.xu)[index] = inf;
      }
      return solve(rest).status;
    };
    CHECK(without(broken.size()) != Status::infeasible);
    for (std::size_t k = 0; k < broken.size(); ++k) CHECK(without(k) == Status::infeasible);
    ++relaxations;
  }
  CHECK(relaxations > 10);
}

TEST_CASE("crossed bounds throw unless they are asked for as a conflict, or cross only by rounding") {
  Problem problem = projection();
  problem.xl = vec({0.1 + 0.2, 0});
  problem.xu = vec({0.3, inf});
  CHECK(solve(problem).x[0] == near(0.3));

  problem.xl[0] = 1.3;
  CHECK_THROWS_WITH(solve(problem), Contains("crossed-bounds"));
  Options options;
  options.crossed_bounds = CrossedBounds::conflict;
  const Result result = solve(problem, options);
  CHECK(result.status == Status::infeasible);
  CHECK(result.violation.b == near(1));
  CHECK(result.x[0] == near(1));
  CHECK(explain(problem).conflicts.at(0).members.size() == 2);
}

TEST_CASE("a weights file gives priorities, and weights for one side") {
  Problem problem = tug_of_war();
  const Scratch scratch;
  read_weights(scratch.write("a.csv", "kind,name,side,weight,priority\nrow,r*,upper,3,\nrow,r1,,,2\n"), problem);
  CHECK(distance(problem.row_weights.upper, vec({3, 3, 3, 3})) == 0);
  CHECK(distance(problem.row_weights.lower, vec({1, 1, 1, 1})) == 0);
  CHECK(problem.row_priorities.lower == Eigen::Vector4i(2, 0, 0, 0));
}

TEST_CASE("conflicts come smallest first, each with a proof") {
  // A chain of 30 rows conflicts, and so do the last two rows.
  constexpr int links = 30;
  Matrix A = Matrix::Zero(links + 2, links + 1);
  for (int k = 0; k < links; ++k) {
    A(k, k) = 1;
    A(k, (k + 1) % links) = -1;
  }
  A.bottomRightCorner(2, 1) << 1, -1;
  Problem problem;
  problem.g = Vector::Zero(links + 1);
  problem.A = A.sparseView();
  problem.cl = Vector::Ones(links + 2);
  const std::vector<Conflict> conflicts = explain(problem).conflicts;
  REQUIRE(conflicts.size() == 2);
  CHECK(conflicts[0].members.size() == 2);
  CHECK(conflicts[1].members.size() == links);
  for (const Conflict& conflict : conflicts) {
    Vector sum = Vector::Zero(links + 1);
    for (int k = 0; k < length(conflict.members); ++k)
      sum += conflict.multipliers[k] * A.row(conflict.members[k].index).transpose();
    CHECK(max_abs(sum) < 1e-12);
    CHECK(std::ranges::min(conflict.multipliers) > 0);
  }
}

}  // namespace l1qp::test
