#include <nlohmann/json.hpp>

#include "tests/support/checks.hpp"
#include "tests/support/command.hpp"
#include "tests/support/files.hpp"

namespace l1qp::test {

using Json = nlohmann::json;

TEST_CASE("explain prints the conflicts with the user's names, and writes a repaired file that solves") {
  const Scratch scratch;
  const Run explained = run({"explain", example("production-plan.mps"), "--write-repaired", scratch.path("mended.mps"),
                             "--json", scratch.path("why.json"), "--report", scratch.path("why.html")});
  CHECK(explained.status == 3);
  CHECK_THAT(explained.out, Contains("4 shelves <= 160") && Contains("2 chairs + 5 tables <= 500"));
  CHECK(run({"solve", scratch.path("mended.mps")}).status == 0);
  CHECK_THAT(contents(scratch.path("why.html")), Contains("Conflict 2") && Contains("<svg"));

  const Json json = Json::parse(contents(scratch.path("why.json")));
  const Json brackets = Json::parse(R"([{"kind": "row", "index": 2, "name": "brackets", "side": "upper"},
                                        {"kind": "row", "index": 5, "name": "order_shelves", "side": "lower"}])");
  CHECK(std::ranges::count(json["conflicts"], brackets) == 1);
  CHECK(run({"verify", example("production-plan.mps"), scratch.path("why.json")}).status == 0);
}

TEST_CASE("explain gives the margin of a feasible problem and the ray of an unbounded one") {
  CHECK_THAT(run({"explain", example("portfolio.qps")}).out, Contains("Margin") && Contains("Tightest constraints"));
  const Scratch scratch;
  const Run open =
      run({"explain", scratch.write("open.mps", "ROWS\n N cost\nCOLUMNS\n runaway cost -1\n steady cost 1\nENDATA\n")});
  CHECK(open.status == 4);
  CHECK_THAT(open.out, Contains("Variables along the ray") && Contains("runaway") && !Contains("steady"));
}

TEST_CASE("weights move the violation from the orders to the hours") {
  // Brackets are hard, so 10 shelves are lost, at 10 each. The 40 missing hours cost less than any order.
  const Run solved =
      run({"solve", example("production-plan.mps"), "--weights", example("production-weights.csv"), "--json", "-"});
  const Json json = Json::parse(solved.out);
  CHECK(json["violation"]["g"].get<double>() == near(140));
  CHECK(json["row_state"][1] == "above");
}

TEST_CASE("hard bounds hold however cheap they would be to break") {
  const auto bound_violation = [](const std::vector<std::string>& more) {
    std::vector<std::string> words{"solve",   example("portfolio.qps"), "--mode=l1", "--rho-g=1000", "--rho-b=1",
                                   "--json=-"};
    words.insert(words.end(), more.begin(), more.end());
    return Json::parse(run(words).out)["violation"]["b"].get<double>();
  };
  CHECK(bound_violation({}) > 0.01);
  CHECK(bound_violation({"--hard-bounds"}) == 0);
}

TEST_CASE("path gives a table, JSON, CSV and a plot") {
  const Scratch scratch;
  const Run followed = run({"path", example("portfolio.qps"), "--json", scratch.path("p.json"), "--csv",
                            scratch.path("p.csv"), "--report", scratch.path("p.html")});
  CHECK(followed.status == 0);
  CHECK_THAT(followed.out, Contains("the penalty is exact above rho"));
  const Json json = Json::parse(contents(scratch.path("p.json")));
  CHECK(std::ranges::count(contents(scratch.path("p.csv")), '\n') == length(json["points"]) + 1);
  CHECK_THAT(contents(scratch.path("p.html")), Contains("Objective against violation"));
  // The multipliers are unique here, so the threshold is the largest of them.
  const Result solution = solve(read(example("portfolio.qps")));
  CHECK(json["threshold"].get<double>() == near(std::max(max_abs(solution.y), max_abs(solution.z)), 1e-6));
  CHECK(run({"path", example("portfolio.qps"), "--json", "-", "--csv", "-"}).status == 2);
}

}  // namespace l1qp::test
