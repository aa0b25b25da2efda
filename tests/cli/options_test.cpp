#include "tests/support/checks.hpp"
#include "tests/support/command.hpp"
#include "tests/support/files.hpp"

namespace l1qp::test {

TEST_CASE("flags overrule a specfile, which overrules the preset, wherever each stands") {
  const Scratch scratch;
  const std::string spec = scratch.write("a.spc", "BEGIN QPA\nmaximum-refinements 7\ndeletion-strategy 8\nEND\n");
  const Run printed = run({"options", "--set", "deletion-strategy=9", "--spec", spec, "--preset", "qpa"});
  Options options;
  read_specfile(scratch.write("b.spc", printed.out), options);
  CHECK(options.penalty.deletion_strategy == 9);
  CHECK(options.penalty.max_refinements == 7);
  CHECK(options.penalty.max_schur_size == 75);
  CHECK(run({"options", "--spec", scratch.path("b.spc")}).out == printed.out);
  CHECK(run({"options", "--set", "nonsense=1"}).status == 2);
}

TEST_CASE("solve takes its options from --set, and its precision from --precision") {
  const Run limited =
      run({"solve", example("portfolio.qps"), "--set", "maximum-number-of-iterations=0", "--json", "-"});
  CHECK(limited.status == 5);
  CHECK_THAT(limited.out, Contains("\"qpa\":-18"));
  const Run rough = run({"solve", example("portfolio.qps"), "--precision", "single", "--json", "-"});
  CHECK(rough.status == 0);
  CHECK_THAT(rough.out, Contains("\"precision\": \"single\""));
}

TEST_CASE("tune shows its trials, and writes a specfile that solve accepts") {
  const Scratch scratch;
  const Run tuned = run({"tune", example("portfolio.qps"), "-o", scratch.path("best.spc"), "--budget", "100"});
  CHECK(tuned.status == 0);
  CHECK_THAT(tuned.err, Contains("start=interior"));
  CHECK_THAT(contents(scratch.path("best.spc")), Contains("! l1qp tune ran"));
  CHECK(run({"solve", example("portfolio.qps"), "--spec", scratch.path("best.spc")}).status == 0);
  CHECK_THAT(run({"tune", example("portfolio.qps")}).err, Contains("-o SPEC is missing"));
}

}  // namespace l1qp::test
