#include <csignal>

#include <nlohmann/json.hpp>

#include "tests/support/checks.hpp"
#include "tests/support/command.hpp"
#include "tests/support/files.hpp"

namespace l1qp::test {
namespace {

Planted write_problem(const std::string& file, int variables, int rank) {
  Random random(4);
  Planted planted = plant({.variables = variables, .rows = variables, .rank = rank}, random);
  write(planted.problem, file);
  return planted;
}

nlohmann::json solve_sparse(const std::string& file, std::vector<std::string> settings) {
  std::vector<std::string> words{"solve", file, "--method", "two-phase-sparse", "--json", "-"};
  for (std::string& setting : settings) words.insert(words.end(), {"--set", std::move(setting)});
  return nlohmann::json::parse(run(words).out);
}

}  // namespace

TEST_CASE("each kind of basis file restarts a solve without a step, and is refused for another problem") {
  const Scratch scratch;
  const std::string file = scratch.path("a.mps");
  const Planted planted = write_problem(file, 30, GENERATE(0, 15));
  solve_sparse(file, {"new-basis-file=" + scratch.path("old-basis"), "punch-file=" + scratch.path("insert"),
                      "dump-file=" + scratch.path("load")});
  for (const std::string kind : {"old-basis", "insert", "load"}) {
    CAPTURE(kind);
    const std::string setting = kind + "-file=" + scratch.path(kind);
    const nlohmann::json again = solve_sparse(file, {setting});
    CHECK(again["objective"] == near(planted.objective));
    CHECK(again["iterations"] == 0);
    const Run other = run({"solve", example("portfolio.qps"), "--set", setting});
    CHECK(other.status == 2);
    CHECK_THAT(other.err, Contains("problem"));
  }
}

TEST_CASE("a killed run restarts from its basis file, and then needs fewer iterations") {
  const Scratch scratch;
  const std::string file = scratch.path("a.mps");
  const Planted planted = write_problem(file, 400, 0);
  // The first line of the log comes at iteration 100, and the rest is too long for the pipe, so the run cannot end.
  const Run killed =
      run({"solve", file, "--method", "two-phase-dense", "--set", "new-basis-file=" + scratch.path("new"), "--set",
           "backup-basis-file=" + scratch.path("backup"), "--set", "save-frequency=30", "--set", "print-level=20",
           "--set", "start-print=100"},
          {.signal = SIGKILL});
  CHECK(killed.status == -1);
  CHECK_THAT(contents(scratch.path("backup")), Contains("PROCEEDING"));
  const auto finish = [&](const std::string& basis) {
    return nlohmann::json::parse(
        run({"solve", file, "--method", "two-phase-dense", "--json", "-", "--set", "old-basis-file=" + basis}).out);
  };
  const nlohmann::json resumed = finish(scratch.path("new"));
  CHECK(resumed["objective"] == near(planted.objective));
  CHECK(resumed["iterations"] < finish("0")["iterations"]);
}

TEST_CASE("the print and summary files take the two forms of the log, and --solution the table") {
  const Scratch scratch;
  const std::string spec = scratch.write("a.opt", "Begin\n Print file " + scratch.path("print") + "\n Summary file " +
                                                      scratch.path("summary") + "\n Rank tol 1e-13\nEnd\n");
  const Run dense = run({"solve", example("portfolio.qps"), "--spec", spec});
  CHECK(dense.err.empty());
  CHECK_THAT(contents(scratch.path("print")),
             Contains("rank-tolerance") && Contains("Cond Rz") && Contains("Lagr multiplier"));
  CHECK_THAT(contents(scratch.path("summary")),
             Contains("Jdel") && !Contains("Cond Rz") && !Contains("Lagr multiplier"));

  // The solution is (1, 1), where the row is on its upper limit with the multiplier -2.
  write(projection(), scratch.path("a.mps"));
  CHECK_THAT(run({"solve", scratch.path("a.mps"), "--solution", "-"}).out,
             Contains("r1                  UL               2            None               2              -2"));
  const std::string listing =
      run({"solve", scratch.path("a.mps"), "--solution", "-", "--method", "two-phase-sparse"}).out;
  CHECK_THAT(listing, Contains("       3  r1         UL     2.000000E+00") && Contains("SBS    1.000000E+00"));
  CHECK(std::ranges::count(listing.substr(0, listing.find("       3  r1")), '\n') == 14);
}

TEST_CASE("an option of another method gets a notice, and a file option is refused where it cannot work") {
  CHECK_THAT(run({"solve", example("portfolio.qps"), "--set", "crash-option=0"}).err,
             Contains("no effect with the method penalty: crash-option"));
  CHECK_THAT(run({"explain", example("portfolio.qps"), "--set", "punch-file=a.bas"}).err,
             Contains("only `l1qp solve`"));
}

TEST_CASE("compare runs every method, says why one was skipped, and keeps a name from being a formula") {
  const Scratch scratch;
  write(qpa_example(), scratch.path("=sum.qps"));
  write(projection(), scratch.path("b.mps"));
  const Run all =
      run({"compare", scratch.path(""), "--all", "--csv", scratch.path("t.csv"), "--report", scratch.path("t.html")});
  CHECK(all.status == 0);
  CHECK_THAT(all.out, Contains("Summary of 2 problems") && Contains("best: dense dual") &&
                          Contains("From a cold start") &&
                          Contains("two-phase-sparse was skipped: the objective is not convex"));
  CHECK_THAT(contents(scratch.path("t.csv")), Contains("'=sum.qps") && !Contains("\n=sum"));
  CHECK_THAT(contents(scratch.path("t.html")), Contains("Performance profile"));

  const nlohmann::json one = nlohmann::json::parse(
      run({"compare", scratch.path("b.mps"), "--json", "-", "--report", scratch.path("t.html")}).out);
  CHECK(one["problems"][0]["runs"].size() == 6);
  CHECK(one["problems"][0]["runs"][3]["objective"] == near(4));
  CHECK(one["problems"][0]["runs"][1]["strategy"] == "cold");
  CHECK(one["problems"][0]["runs"][1]["timings"].size() == 5);
  CHECK_THAT(contents(scratch.path("t.html")), Contains("Violation: two-phase-dense"));
}

TEST_CASE("compare flags specfiles whose claims disagree") {
  // The row misses the bound by 1e-7, which only the looser tolerance overlooks.
  const Scratch scratch;
  Problem problem = projection();
  problem.cu[0] = -1e-7;
  write(problem, scratch.path("a.mps"));
  const Run compared = run({"compare", scratch.path("a.mps"), "--spec", scratch.write("tight", "BEGIN QPA\nEND"),
                            "--spec", scratch.write("loose", "BEGIN QPA\nfeasibility-tolerance 1e-6\nEND")});
  CHECK(compared.status == 1);
  CHECK_THAT(compared.out, Contains("DISAGREEMENT: the status is infeasible"));
}

}  // namespace l1qp::test
