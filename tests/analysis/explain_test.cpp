#include "analysis/conflicts.hpp"
#include "model/constraints.hpp"
#include "solver/subsolver.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/files.hpp"

namespace l1qp::test {
namespace {

using Kind = Constraint::Kind;

/// By a fresh solve, on the whole problem, with only these limits.
bool is_feasible_with(Problem problem, const std::vector<Constraint>& constraints) {
  const Problem whole = problem;
  problem.H = {};
  problem.g.setZero();
  problem.cl = problem.cu = problem.xl = problem.xu = Vector();
  for (const Constraint& one : constraints) set_limit(problem, one, limit_of(whole, one));
  const Result result = solve(problem);
  REQUIRE(is_claim(result.status));
  return result.status != Status::infeasible;
}

void check_explanation(const Problem& problem, const Explanation& explanation) {
  Problem rest = problem;
  for (const Conflict& conflict : explanation.conflicts) {
    CHECK(conflict.is_irreducible);
    CHECK_FALSE(is_feasible_with(problem, conflict.members));
    for (const Constraint& member : conflict.members) {
      std::vector<Constraint> others = conflict.members;
      std::erase(others, member);
      CHECK(is_feasible_with(problem, others));
      set_limit(rest, member, member.side == Side::lower ? -inf : inf);
    }
  }
  CHECK(explanation.conflicts_are_complete);
  const auto is_feasible = [](const Problem& one) {
    const Status status = solve(one).status;
    return is_claim(status) && status != Status::infeasible;
  };
  CHECK(is_feasible(rest));
  REQUIRE(explanation.repair);
  const Scratch scratch;
  write(repaired(problem, *explanation.repair), scratch.path("repaired.mps"));
  CHECK(is_feasible(read(scratch.path("repaired.mps"))));
}

void check_arbitrary_conflicts(unsigned first_seed, unsigned seeds, int most_variables) {
  unsigned infeasible = 0;
  for (unsigned seed = first_seed; seed < first_seed + seeds; ++seed) {
    Random random(seed);
    const int n = random.between(1, most_variables);
    const Problem problem = arbitrary_problem(n, random.between(n, 2 * n), true, seed % 3 == 0, random);
    const Explanation explanation = explain(problem);
    CAPTURE(seed);
    CHECK_FALSE(explanation.cut_short_by);
    if (explanation.result.status != Status::infeasible) continue;
    ++infeasible;
    check_explanation(problem, explanation);
  }
  CHECK(infeasible > seeds / 3);
}

}  // namespace

TEST_CASE("each conflict is infeasible, and feasible without any one member; the repaired problem is feasible") {
  check_arbitrary_conflicts(0, 40, 14);
}

TEST_CASE("many more conflicts", "[.long]") { check_arbitrary_conflicts(1000, 2000, 40); }

TEST_CASE("the production plan has two conflicts, and its repair cuts two orders") {
  const Problem problem = read(example("production-plan.mps"));
  const Explanation explanation = explain(problem);
  check_explanation(problem, explanation);
  CHECK(explanation.conflicts.size() == 2);
  REQUIRE(explanation.repair->size() == 2);
  CHECK(name_of(problem, explanation.repair->at(0).constraint) == "order_shelves");
  CHECK(explanation.repair->at(0).to == near(40));
  CHECK(explanation.repair->at(1).to == near(52));

  const Explanation first = explain(problem, {}, {.max_conflicts = 1});
  CHECK(first.conflicts.size() == 1);
  CHECK_FALSE(first.conflicts_are_complete);
  CHECK_FALSE(first.cut_short_by);
}

TEST_CASE("a conflict that the time limit cuts short is infeasible, but is not called irreducible") {
  const Problem problem = read(example("production-plan.mps"));
  Explanation explanation;
  explanation.result = solve(problem);
  Options options;
  options.time_limit = 0;
  find_conflicts(problem, 10, SharedLimit(options, make_subsolver), explanation);
  CHECK(explanation.cut_short_by == Status::time_limit);
  CHECK_FALSE(explanation.conflicts_are_complete);
  REQUIRE(explanation.conflicts.size() == 1);
  CHECK_FALSE(explanation.conflicts[0].is_irreducible);
  CHECK_FALSE(is_feasible_with(problem, explanation.conflicts[0].members));
  CHECK_THAT(to_html(explanation, problem), Contains("NOT YET IRREDUCIBLE"));
}

TEST_CASE("the margin of a feasible problem is how far all its inequalities can be tightened") {
  // x1 >= t, x2 >= t and x1 + x2 <= 2 - t leave room up to t = 2/3.
  Problem problem = projection();
  problem.xu = vec({50, 50});
  const Explanation roomy = explain(problem);
  REQUIRE(roomy.margin);
  CHECK(roomy.margin->size == near(2.0 / 3));
  CHECK_THAT(roomy.margin->tightest,
             Catch::UnorderedEquals(std::vector<Constraint>{
                 {Kind::bound, 0, Side::lower}, {Kind::bound, 1, Side::lower}, {Kind::row, 0, Side::upper}}));
  problem.cu[0] = 0;
  CHECK(explain(problem).margin->size == 0);
  problem.xl = problem.xu = Vector();
  CHECK(explain(problem).margin->size == inf);
}

}  // namespace l1qp::test
