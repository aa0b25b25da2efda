#include <fmt/core.h>

#include "analysis/conflicts.hpp"
#include "model/constraints.hpp"
#include "report/plain_text.hpp"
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
  const ExplainOptions settings;
  ConflictSearch search(problem, settings, SharedLimit(options, make_subsolver), explanation);
  search.take_proof(explanation.result);
  search.finish(explanation.result);
  CHECK(explanation.cut_short_by == Status::time_limit);
  CHECK_FALSE(explanation.conflicts_are_complete);
  REQUIRE(explanation.conflicts.size() == 1);
  CHECK_FALSE(explanation.conflicts[0].is_irreducible);
  CHECK_FALSE(is_feasible_with(problem, explanation.conflicts[0].members));
  CHECK_THAT(to_html(explanation, problem), Contains("NOT YET IRREDUCIBLE"));
}

TEST_CASE(
    "the margin of a feasible problem is how far its inequalities can be tightened, but for a sign and its opposite") {
  // x1 >= 1/2 + t and x1 + x2 <= 2 - t leave room up to t = 3/4, if x2 stays positive.
  Problem problem = projection();
  problem.xl[0] = 0.5;
  problem.xu = vec({inf, 0.001});  // tightened, it would only meet the sign of x2
  const Explanation explanation = explain(problem);
  REQUIRE(explanation.margin);
  CHECK(explanation.margin->size == near(0.75));
  CHECK(explanation.margin->tightest.size() == 2);
  CHECK(explanation.conflicts.empty());

  problem.cu[0] = 0.5;
  CHECK(explain(problem).margin->size == 0);
  problem.cu[0] = inf;
  CHECK(explain(problem).margin->size == inf);
}

TEST_CASE("a long chain ends irreducible, however its multipliers die away") {
  // A store that leaks cannot be filled to twice what it holds in the long run.
  const int periods = 1500;
  const Real kept = GENERATE(0.9995, 0.99);
  Problem problem;
  std::vector<Triplet> entries;
  for (int t = 0; t < periods; ++t) {
    entries.insert(entries.end(), {{t, t, 1}, {t, periods + t, -1}, {t, 2 * periods + t, 1.1}});
    if (t > 0) entries.emplace_back(t, t - 1, -kept);
    problem.row_names.push_back(fmt::format("level[{}]", t));
  }
  problem.A.resize(periods, 3 * periods);
  problem.A.setFromTriplets(entries.begin(), entries.end());
  problem.g = problem.xl = Vector::Zero(3 * periods);
  problem.cl = problem.cu = Vector::Zero(periods);
  problem.xu = stack(Vector::Constant(periods, inf), Vector::Ones(2 * periods));
  problem.xl.head(periods).setConstant(-inf);
  problem.xl[periods - 1] = 2 / (1 - kept);
  const Explanation explanation = explain(problem, {}, {.conflicts_only = true});
  REQUIRE(explanation.conflicts.size() == 1);
  CHECK(explanation.conflicts[0].is_irreducible);
  CHECK(length(explanation.conflicts[0].members) == 3 * periods + 1);
}

Problem from_lp(std::string_view text, const ReadOptions& options = {}) {
  const Scratch scratch;
  return read(scratch.write("model.lp", text), options);
}

std::string text_of(const Problem& problem, const Options& options = {}) {
  return plain_text(report_on(explain(problem, options), problem, {.rows = 20}));
}

TEST_CASE("the shortfall is in the units of the limit that the repair moves") {
  const Problem problem =
      from_lp("min\n sacks\nst\n store: sacks <= 40\n mill: tonnes - 0.05 sacks <= 0\n order: tonnes >= 5\nend");
  CHECK_THAT(text_of(problem), Contains("In the units of order, 5 is needed") && Contains("3 short"));
}

TEST_CASE("a repair that breaks a sign says so, and hard structure forbids it") {
  Problem problem =
      from_lp("min\n bought\nst\n stock: kept - bought + 3 sold = 0\n goal: kept >= 16\nbounds\n bought <= 10\nend");
  CHECK_THAT(text_of(problem), Contains("breaks the sign of sold") && Contains("--hard-structure"));
  problem.harden_structure();
  const Explanation explanation = explain(problem);
  REQUIRE(explanation.repair->size() == 1);
  CHECK(std::abs(explanation.repair->front().to - explanation.repair->front().from) == near(6));
  CHECK_THAT(text_of(problem), !Contains("breaks"));
}

TEST_CASE("a repair by the count moves its limits no further than it must") {
  Problem problem = from_lp("min\n a + 5 b\nst\n total: a + b = 10\n waste: 3 a + b <= 8\nend");
  set_weights(problem, {{"*", inf}, {"waste", 1}});
  Options options;
  options.measure = Measure::count;
  const Explanation explanation = explain(problem, options);
  REQUIRE(explanation.repair->size() == 1);
  CHECK(explanation.repair->front().to == near(10));
}

TEST_CASE("the verdict on a relaxation says what it proves of the integer problem") {
  const auto message = [](std::string_view limit) {
    const std::string text = fmt::format("max\n vans\nst\n yard: 2 vans <= {}\ngeneral\n vans\nend", limit);
    return solve(from_lp(text, {.relax_integers = true, .on_warning = {}})).message;
  };
  CHECK_THAT(message("5"), Contains("only the relaxation") && Contains("Fractional: variable \"vans\""));
  CHECK_THAT(message("6"), Contains("all whole"));
  CHECK_THAT(message("-1"), Contains("holds with the integer variables too"));
}

}  // namespace l1qp::test
