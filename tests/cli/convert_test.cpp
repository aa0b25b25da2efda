#include "tests/support/checks.hpp"
#include "tests/support/command.hpp"
#include "tests/support/files.hpp"

namespace l1qp::test {

TEST_CASE("convert goes between files and pipes, and never overwrites its input") {
  const Scratch scratch;
  const std::string lp = scratch.path("a.lp");
  write(qpa_example(), lp);
  const std::string text = contents(lp);
  CHECK(run({"convert", lp, scratch.path("a.qplib")}).status == 0);
  CHECK(solve(read(scratch.path("a.qplib"))).x[0] == near(-2.0 / 37));
  const std::string json = run({"convert", "-", "-", "--format", "json"}, {.input = lp}).out;
  CHECK(json.starts_with('{'));
  CHECK(solve(read(scratch.write("piped", json))).x[0] == near(-2.0 / 37));
  CHECK_THAT(run({"solve", "-", "--json", "-"}, {.input = lp}).out, Contains("\"status\": \"local_minimizer\""));

  CHECK_THAT(run({"convert", lp, scratch.path("a.txt")}).err, Contains("the name gives no format"));
  CHECK_THAT(run({"convert", lp, "-", "--format", "gams"}).err, Contains("must be mps, lp, qplib or json"));
  CHECK_THAT(run({"solve", "-", "--spec", "-"}, {.input = lp}).err, Contains("only one file"));
  CHECK_THAT(run({"solve", "-"}, {.input = scratch.write("b", "hello")}).err, Contains("standard input:1: this is no"));
  CHECK(run({"convert", lp, lp}).status == 2);
  CHECK(contents(lp) == text);
}

}  // namespace l1qp::test
