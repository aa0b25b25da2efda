#include <clocale>

#include "tests/support/checks.hpp"
#include "tests/support/files.hpp"

namespace l1qp::test {
namespace {

/// The optimum of a problem file, and the warnings that reading it gave.
std::pair<Real, std::string> optimum_of(std::string_view text) {
  const Scratch scratch;
  std::string warnings;
  const Problem problem =
      read(scratch.write("model", text), {true, [&](const std::string& one) { warnings += one + '\n'; }});
  const Result result = solve(problem);
  CHECK(result.status == Status::optimal);
  return {result.objective, warnings};
}

const std::string two_variables_lp = "Maximize\n obj: 2 a + b\nSubject To\n cap: a + b <= 9\nBounds\n a <= 4\nEnd\n";

}  // namespace

TEST_CASE("a marked column without bounds is binary") {
  const std::string text =
      "ROWS\n N c\n L r\nCOLUMNS\n M 'MARKER' 'INTORG'\n k c -3 r 1\n M 'MARKER' 'INTEND'\nRHS\n B r 8\n";
  CHECK(optimum_of(text + "ENDATA\n").first == near(-3));
  CHECK(optimum_of(text + "BOUNDS\n UP B k 5\nENDATA\n").first == near(-15));
}

TEST_CASE("MPS files of other writers: dollar comments, variables only in BOUNDS, and blank names") {
  CHECK(optimum_of("ROWS\n N c\n G r\nCOLUMNS\n u c 2 r 1\n v r 0 $ not used\nRHS\n B r 7\nENDATA\n").first ==
        near(14));
  const auto [objective, warnings] =
      optimum_of("ROWS\n N c\n G r\nCOLUMNS\n u c 2 r 1\nRHS\n B r 7\nBOUNDS\n UP B w 1\nENDATA\n");
  CHECK(objective == near(14));
  CHECK_THAT(warnings, Contains("\"w\""));
  CHECK(optimum_of("NAME\nROWS\n N  cost\n G  need\nCOLUMNS\n    u         cost               2.0\n"
                   "              need               1.0\nRHS\n    B         need               7.0\nENDATA\n")
            .first == near(14));
}

TEST_CASE("LP files of other writers: a repeated name, lazy rows, one line, and Free after a bound") {
  CHECK(optimum_of(two_variables_lp).first == near(13));
  const auto [objective, warnings] = optimum_of(replaced(two_variables_lp, "Bounds", " cap: b <= 1\nBounds"));
  CHECK(objective == near(9));
  CHECK_THAT(warnings, Contains("both are kept"));
  CHECK(optimum_of(replaced(two_variables_lp, "Bounds", "Lazy Constraints\n late: b <= 2\nBounds")).first == near(10));
  CHECK(optimum_of("Maximize obj: 2 a + b Subject To cap: a + b <= 9 Bounds a <= 4 End").first == near(13));
  CHECK(optimum_of(replaced(two_variables_lp, "a <= 4", "a <= 4 a Free")).first == near(13));
  CHECK(optimum_of(replaced(two_variables_lp, "2 a", "2\u00A0a")).first == near(13));
}

TEST_CASE("parentheses and blanks in an LP file make no new variables") {
  CHECK_THROWS_AS(optimum_of(replaced(two_variables_lp, "2 a + b", "2 (a + b)")), InputError);
  CHECK_THROWS_WITH(optimum_of(replaced(two_variables_lp, "cap:", "my cap:")), Contains("blank"));
}

TEST_CASE("bzip2 is written and read, and a cut file is an error") {
  const Scratch scratch;
  write(projection(), scratch.path("a.mps.bz2"));
  const std::string packed = contents(scratch.path("a.mps.bz2"));
  CHECK(packed.starts_with("BZh"));
  CHECK(optimum_of(packed).first == near(4));
  CHECK_THROWS_WITH(optimum_of(packed.substr(0, packed.size() - 9)), Contains("cut off"));
}

TEST_CASE("keywords are read alike in a Turkish locale") {
  if (std::setlocale(LC_ALL, "tr_TR.ISO-8859-9") == nullptr && std::setlocale(LC_ALL, "tr_TR.UTF-8") == nullptr)
    return skip("no Turkish locale is installed");
  CHECK(optimum_of(replaced(two_variables_lp, "2 a", "2.5 a")).first == near(15));
  std::setlocale(LC_ALL, "C");
}

TEST_CASE("the spellings of GALAHAD's driver, NAG and SQOPT are read") {
  const auto parsed = [](const char* text) {
    Options options;
    parse_specfile(text, "text", options);
    return options;
  };
  CHECK(parsed("BEGIN RUNQPA\n initial-rho-g 30\n write-solution yes\nEND\n").rho_g == 30);
  CHECK(parsed("begin nag_opt_lp max_iter = 11 end\n").iteration_limit == 11);
  CHECK(parsed("Begin\n Minimum Sum of Infeasibilities No\nEnd\n").elastic.mode == 0);
  CHECK(parsed("Begin\n Print level 3 (a note)\nEnd\n").print.level == 3);
}

TEST_CASE("an options file that fits both manuals takes any problem") {
  Options options;
  parse_specfile("Begin\n Print level = 0\nEnd\n", "text", options);
  CHECK(solve(projection(), options).method == Method::two_phase_sparse);
  const Result indefinite = solve(qpa_example(), options);
  CHECK(indefinite.method == Method::two_phase_dense);
  CHECK(indefinite.status == Status::local_minimizer);
}

TEST_CASE("a replaced file keeps its permissions, and nothing is left beside it") {
  using std::filesystem::perms;
  const Scratch scratch;
  const std::string file = scratch.write("a.mps", "old");
  std::filesystem::permissions(file, perms::owner_read | perms::owner_write);
  const perms before = std::filesystem::status(file).permissions();
  write(projection(), file);
  CHECK(std::filesystem::status(file).permissions() == before);
  CHECK(std::distance(std::filesystem::directory_iterator(scratch.path("")), {}) == 1);
}

}  // namespace l1qp::test
