#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "tests/support/checks.hpp"
#include "tests/support/command.hpp"
#include "tests/support/files.hpp"

namespace l1qp::test {
namespace {

/// Each of 48 deliveries needs 2 from its own store, and the three depots that fill the stores have 28 each.
std::string deliveries_lp() {
  std::string rows;
  std::array<std::string, 3> depots;
  for (int k = 0; k < 48; ++k) {
    rows += fmt::format(" delivery_{0}: out_{0} >= 2\n store_{0}: in_{0} - out_{0} = 0\n", k);
    depots.at(k % 3) += fmt::format(" + in_{}\n", k);
  }
  for (int k = 0; k < 3; ++k) rows += fmt::format(" depot_{}:{} <= 28\n", k, depots.at(k));
  return "Minimize\n cost: in_0\nSubject To\n" + rows + "End\n";
}

std::size_t longest_line(std::string_view text) {
  std::size_t longest = 0;
  for (std::size_t first = 0, end = 0; first < text.size(); first = end + 1) {
    end = std::min(text.find('\n', first), text.size());
    longest = std::max(longest, end - first);
  }
  return longest;
}

}  // namespace

TEST_CASE("explain names the rare family of a large conflict within a screen, and writes the conflict as a problem") {
  const Scratch scratch;
  const std::string model = scratch.write("model.lp", deliveries_lp());
  const Run brief = run({"explain", model, "--write-conflict", scratch.path("conflict.lp")});
  CHECK_THAT(brief.out,
             Contains("15 delivery_* need more than depot_") && Contains("through 15 store_*") && Contains("2 short"));
  CHECK(std::ranges::count(brief.out, '\n') <= 100);
  CHECK(longest_line(brief.out) <= 120);
  CHECK(std::ranges::count(run({"explain", model, "--all"}).out, '\n') > 93);

  const Problem conflict = read(scratch.path("conflict.lp"));
  CHECK(conflict.rows() == 31);
  CHECK(solve(conflict).status == Status::infeasible);
}

TEST_CASE("crossed bounds are a conflict for the command") {
  const Scratch scratch;
  const std::string model =
      scratch.write("model.lp", "Minimize\n x\nSubject To\n r: x + y >= 0\nBounds\n 7 <= x <= 4\nEnd\n");
  const Run solved = run({"solve", model, "--json", scratch.path("result.json")});
  CHECK(solved.status == 3);
  CHECK(nlohmann::json::parse(contents(scratch.path("result.json")))["violation"]["b"] == near(3));
  CHECK(run({"verify", model, scratch.path("result.json")}).status == 0);
  CHECK_THAT(run({"explain", model}).out, Contains("Conflict 1: 2 constraints"));
}

TEST_CASE("no report is written over a problem file, and no control character is printed") {
  const Scratch scratch;
  const std::string first = scratch.write("a.lp", deliveries_lp());
  CHECK(run({"compare", "--csv", first, scratch.write("b.lp", deliveries_lp())}).status == 2);
  CHECK(contents(first) == deliveries_lp());

  Problem named = projection();
  named.row_names = {"a\x1B[2Jb"};
  named.xl = vec({2, 2});
  write(named, scratch.path("named.json"));
  CHECK_THAT(run({"explain", scratch.path("named.json")}).out, Contains("[2Jb") && !Contains("\x1B"));
}

TEST_CASE("solve names a keyword that it never consulted, and tune keeps the machine's limits out of its specfile") {
  const std::string file = example("portfolio.qps");
  CHECK_THAT(run({"solve", file, "--set", "maximum-number-of-cg-iterations=3"}).err,
             Contains("never consulted maximum-number-of-cg-iterations") && Contains("preconditioner-used"));
  CHECK(run({"solve", file, "--set", "maximum-number-of-cg-iterations=3", "--preconditioner=identity", "--start=empty"})
            .err.empty());
  CHECK(run({"solve", file, "--preset", "qpa"}).err.empty());
  CHECK_THAT(run({"solve", file, "--set", "least-tuned-size=9000"}).err,
             Contains("were tuned on problems of at least 9000"));

  const Scratch scratch;
  CHECK(run({"tune", file, "-o", scratch.path("a.spc"), "--budget=1", "--threads=1", "--time-limit=9", "--report",
             scratch.path("a.html")})
            .status == 0);
  CHECK_THAT(contents(scratch.path("a.spc")), !Contains("threads") && !Contains("time-limit"));
  CHECK_THAT(contents(scratch.path("a.html")), Contains("Trials"));
}

}  // namespace l1qp::test
