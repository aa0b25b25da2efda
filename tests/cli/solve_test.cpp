#include <csignal>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "tests/support/checks.hpp"
#include "tests/support/command.hpp"
#include "tests/support/files.hpp"

namespace l1qp::test {
namespace {

using Json = nlohmann::json;

/// From a cold start each variable takes an iteration, and each iteration a pass over all of them.
std::string long_problem() {
  std::string columns;
  std::string diagonal;
  for (int j = 0; j < 60'000; ++j) {
    columns += fmt::format(" x{} cost -1\n", j);
    diagonal += fmt::format(" x{0} x{0} 1\n x{0} x{1} 0.1\n", j, (j + 1) % 60'000);
  }
  return "ROWS\n N cost\nCOLUMNS\n" + columns + "QUADOBJ\n" + diagonal + "ENDATA\n";
}

}  // namespace

TEST_CASE("the portfolio example is solved, and summarised for a person") {
  const Run solved = run({"solve", example("portfolio.qps")});
  CHECK(solved.status == 0);
  CHECK(solved.err.empty());
  // The objective is PIQP's, at a tolerance of 1e-12.
  CHECK_THAT(solved.out, Contains("Status      optimal") && Contains("Objective   71.277246") &&
                             Contains("Residuals") && Contains("PROPERTY"));
  CHECK(run({"solve", example("portfolio.qps"), "-q"}).out.empty());
}

TEST_CASE("the production plan is infeasible, and its result verifies") {
  // Brackets allow 40 shelves of 50. The hours allow 52 tables of 60, which need the most hours each.
  const Scratch scratch;
  const std::string plan = example("production-plan.mps");
  const Run solved = run({"solve", plan, "--json", scratch.path("plan.json")});
  CHECK(solved.status == 3);
  CHECK_THAT(solved.out, Contains("row   order_tables      52  >= 60          8"));
  Json json = Json::parse(contents(scratch.path("plan.json")));
  CHECK(json["objective"].get<double>() == near(45 * 120 + 80 * 52 + 30 * 40));
  CHECK(json["violation"]["g"].get<double>() == near(18));
  CHECK(json["least_violation"] == true);
  CHECK(run({"verify", plan, scratch.path("plan.json")}).status == 0);

  json["certificate"]["y"][1] = 0;
  const Run refuted = run({"verify", plan, scratch.write("false.json", json.dump())});
  CHECK(refuted.status == 1);
  CHECK_THAT(refuted.out, Contains("Not verified"));
}

TEST_CASE("with --json - standard output holds the result and nothing else") {
  const Run solved = run({"solve", example("portfolio.qps"), "--json", "-", "-v", "--start", "interior"});
  const Json json = Json::parse(solved.out);
  for (const char* key :
       {"format_version", "status",       "message",    "method", "mode",  "objective", "merit",
        "violation",      "rho",          "x",          "y",      "z",     "row_state", "column_state",
        "row_names",      "column_names", "iterations", "counts", "times", "seconds"}) {
    CAPTURE(key);
    CHECK(json.contains(key));
  }
  const int iterations = json["iterations"].get<int>() + json["counts"]["interior_iterations"].get<int>();
  CHECK(std::ranges::count(solved.err, '\n') == 2 + iterations + std::ssize(json["steps"]));
}

TEST_CASE("the exit status tells the outcomes apart") {
  const std::string plan = example("production-plan.mps");
  CHECK(run({"solve", plan, "--mode", "l1", "--rho-g", "1000", "--rho-b", "1000"}).status == 0);
  CHECK(run({"solve", plan, "--mode=l1-bounded", "--rho-g=0.5"}).status == 4);
  CHECK(run({"solve", plan, "--time-limit", "0"}).status == 5);
  CHECK(run({"solve", plan, "--iteration-limit", "1"}).status == 5);
  CHECK(run({"--help"}).status == 0);
  CHECK_THAT(run({"solve", "--help"}).out, Contains("--time-limit"));
}

TEST_CASE("bad usage gets one message and the exit status 2") {
  const auto refused = [](const std::vector<std::string>& arguments, const std::string& cause) {
    const Run bad = run(arguments);
    CHECK(bad.status == 2);
    CHECK(bad.out.empty());
    CHECK_THAT(bad.err, Contains(cause));
    CHECK(std::ranges::count(bad.err, '\n') == 1);
  };
  const Scratch scratch;
  const std::string file = scratch.write("fund.qps", contents(example("portfolio.qps")));
  refused({"solve", "missing.mps"}, "missing.mps: cannot open it");
  refused({"solve"}, "FILE is missing");
  refused({"slove", file}, "not a command");
  refused({"solve", file, "--fast"}, "--fast");
  refused({"solve", file, "--mode", "l2"}, "qp, l1, l1-bounded");
  refused({"solve", file, "--rho-g", "much"}, "or a number");
  refused({"solve", file, "--time-limit=-1"}, "0 or more");
  refused({"solve", file, "--json", scratch.path("no/folder.json")}, "cannot write it");
  refused({"solve", file, "--json", file}, "would overwrite the problem");
  refused({"verify", file, file}, "not valid JSON");
}

TEST_CASE("a warm start from a solution takes no step") {
  const Scratch scratch;
  run({"solve", example("portfolio.qps"), "--json", scratch.path("first.json")});
  const Run again = run({"solve", example("portfolio.qps"), "--warm-start", scratch.path("first.json"), "--json", "-"});
  CHECK(again.status == 0);
  CHECK(Json::parse(again.out)["iterations"] == 0);
}

TEST_CASE("a terminal shows live progress, and Ctrl-C returns the best point so far") {
  const Scratch scratch;
  const Run stopped = run({"solve", scratch.write("long.qps", long_problem()), "--start", "cold", "--json", "-"},
                          {.has_terminal = true, .signal = SIGINT});
  CHECK(stopped.status == 5);
  CHECK_THAT(stopped.err, Contains("working set") && Catch::EndsWith("\r\x1b[K"));
  const Json json = Json::parse(stopped.out);
  CHECK(json["status"] == "interrupted");
  CHECK(json["objective"].get<double>() < 0);
}

}  // namespace l1qp::test
