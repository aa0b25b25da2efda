#include <zlib.h>

#include "tests/support/checks.hpp"
#include "tests/support/files.hpp"

namespace l1qp::test {
namespace {

const std::string small = R"(NAME small
ROWS
 N cost
 G DEMAND_3
COLUMNS
 x cost 1 DEMAND_3 2
 y cost -1 DEMAND_3 1
RHS
 rhs DEMAND_3 4
BOUNDS
 UP bnd y 3
QUADOBJ
 x x 2
 x y 1
ENDATA
)";

struct Reading {
  Problem problem;
  std::string warnings;
};

Reading read_from(const std::string& text, bool relax_integers = false) {
  const Scratch scratch;
  Reading reading;
  reading.problem = read(scratch.write("plan.mps", text),
                         {relax_integers, [&](const std::string& warning) { reading.warnings += warning + '\n'; }});
  return reading;
}

void check_is_small(const std::string& text) {
  const auto [problem, warnings] = read_from(text);
  CHECK(Matrix(problem.H) == Matrix{{2, 1}, {1, 0}});
  CHECK(Matrix(problem.A) == Matrix{{2, 1}});
  CHECK(distance(problem.g, vec({1, -1})) == 0);
  CHECK(distance(problem.cl, vec({4})) == 0);
  CHECK(distance(problem.xl, vec({0, 0})) == 0);
  CHECK(distance(problem.xu, vec({inf, 3})) == 0);
  CHECK(problem.row_name(0) == "DEMAND_3");
  CHECK(warnings.empty());
}

std::string gzipped(const std::string& text) {
  const Scratch scratch;
  gzFile file = gzopen(scratch.path("packed").c_str(), "wb");
  gzwrite(file, text.data(), static_cast<unsigned>(text.size()));
  gzclose(file);
  return contents(scratch.path("packed"));
}

}  // namespace

TEST_CASE("a file reads the same however it was saved") {
  check_is_small(small);
  check_is_small(gzipped(small));
  check_is_small("\xEF\xBB\xBF" + small);
  check_is_small(small.substr(0, small.size() - 1));
  check_is_small(small + "\x1A");
  std::string windows;
  std::string utf16 = "\xFF\xFE";
  for (const char character : small) {
    windows += character == '\n' ? "\r\n" : character == ' ' ? "\t" : std::string(1, character);
    utf16 += std::string{character, '\0'};
  }
  check_is_small(windows);
  check_is_small(utf16);
}

TEST_CASE("a file reads the same however it was spelled") {
  check_is_small(replaced(small, "COLUMNS\n", "* a comment\n\ncolumns\n"));
  check_is_small(replaced(small, " rhs DEMAND_3 4", " DEMAND_3 +0.4D1"));
  check_is_small(replaced(small, " rhs DEMAND_3 4", "RHS DEMAND_3 4"));
  check_is_small(replaced(small, " UP bnd y 3", " up y 3"));
  check_is_small(replaced(small, "NAME small\n", ""));
  check_is_small(replaced(small, "QUADOBJ", "QSECTION cost"));
  check_is_small(replaced(small, "QUADOBJ", "QMATRIX\n y x 1"));
  check_is_small(replaced(small, "QUADOBJ", "ENDATA\nNAME small\nQUADOBJ"));
  check_is_small(replaced(small, " x y 1", " y x 1"));
}

TEST_CASE("names in fixed columns may contain blanks") {
  const Problem problem = read_from(R"(NAME          TWO WORDS
ROWS
 N  COST
 L  ROW 1
COLUMNS
    MY X      COST               1.5   ROW 1              2.0
RHS
              ROW 1              8.0
BOUNDS
 LO BOUND 1   MY X              -1.0
ENDATA
)")
                              .problem;
  CHECK(problem.name == "TWO WORDS");
  CHECK(problem.column_name(0) == "MY X");
  CHECK(problem.row_name(0) == "ROW 1");
  CHECK(problem.A.coeff(0, 0) == 2);
  CHECK(problem.cu[0] == 8);
  CHECK(problem.xl[0] == -1);
}

TEST_CASE("ranges, bound types, the sense and the constant follow the format") {
  const Problem problem = read_from(R"(NAME
OBJSENSE MAX
OBJNAME gain
ROWS
 N spare
 N gain
 G g
 L l
 E up
 E down
COLUMNS
 a gain 1 spare 1
 b g 1 l 1
 c up 1 down 1
 d gain 1
 e gain 1
 f gain 1
RHS
 rhs gain 7 g 10
 rhs l 10 up 10
 rhs down 10
RANGES
 rng g -2 l 2
 rng up 2 down -2
BOUNDS
 LO bnd a -1
 UP bnd a 1e30
 FX bnd b 2
 FR bnd c
 MI bnd d
 UP bnd e 5
 PL bnd e
 UP bnd f 0
ENDATA
)")
                              .problem;
  CHECK(problem.sense == Sense::maximize);
  CHECK(problem.f == -7);
  CHECK(distance(problem.g, vec({1, 0, 0, 1, 1, 1})) == 0);
  CHECK(distance(problem.cl, vec({-inf, 10, 8, 10, 8})) == 0);
  CHECK(distance(problem.cu, vec({inf, 12, 10, 12, 10})) == 0);
  CHECK(distance(problem.xl, vec({-1, 2, -inf, -inf, 0, 0})) == 0);
  CHECK(distance(problem.xu, vec({inf, 2, inf, inf, inf, 0})) == 0);
  CHECK(Matrix(problem.A).col(0) == Vector::Unit(5, 0));
}

TEST_CASE("where conventions differ the reader warns") {
  const Reading sets =
      read_from(replaced(replaced(small, "BOUNDS", " other DEMAND_3 9\nBOUNDS"), "QUADOBJ", " UP more y 1\nQUADOBJ"));
  CHECK(sets.problem.cl[0] == 4);
  CHECK(sets.problem.xu[1] == 3);
  CHECK_THAT(sets.warnings, Contains("plan.mps:10: RHS has several sets") && Contains("BOUNDS has several sets"));

  const Reading negative = read_from(replaced(small, "y 3", "y -3"));
  CHECK(negative.problem.xl[1] == -inf);
  CHECK_THAT(negative.warnings, Contains("negative upper bound"));

  const Reading twice = read_from(replaced(small, " y cost", " x DEMAND_3 5\n y cost"));
  CHECK(twice.problem.A.coeff(0, 0) == 7);
  CHECK_THAT(twice.warnings, Contains("summed"));

  CHECK_THAT(read_from(replaced(small, "RHS", " x DEMAND_3 5\nRHS")).warnings,
             Contains("plan.mps:8:") && Contains("summed"));

  const Reading half = read_from(replaced(small, "QUADOBJ", "QMATRIX"));
  CHECK(half.problem.H.coeff(1, 0) == 0.5);
  CHECK_THAT(half.warnings, Contains("not symmetric"));
}

TEST_CASE("integer variables are refused unless they are to be relaxed") {
  const std::string marked = replaced(small, " y cost", " m 'MARKER' 'INTORG'\n y cost");
  CHECK_THROWS_WITH(read_from(marked), Contains("plan.mps:7:") && Contains("--relax-integers"));
  CHECK(read_from(marked, true).problem.columns() == 2);
  const std::string binary = replaced(small, " UP bnd y 3", " BV bnd y");
  CHECK_THROWS_WITH(read_from(binary), Contains("--relax-integers"));
  CHECK(read_from(binary, true).problem.xu[1] == 1);
}

TEST_CASE("a fault in a file is named with its line") {
  const auto fault = [](std::string_view from, std::string_view to, const std::string& message) {
    CHECK_THROWS_WITH(read_from(replaced(small, from, to)), Contains("plan.mps:" + message));
  };
  fault("DEMAND_3 2", "DEMAND3 2", R"(6: row "DEMAND3" is not in ROWS; did you mean "DEMAND_3"?)");
  fault("DEMAND_3 2", "DEMAND_3 NaN", "6: \"NaN\" is not a number");
  fault("DEMAND_3 2", "DEMAND_3 2,5", "6: \"2,5\" is not a number; use a decimal point");
  fault("DEMAND_3 2", "DEMAND_3 1e999", "6: \"1e999\" is infinite");
  fault("DEMAND_3 2", "DEMAND_3", "6: expected a variable, then one or two pairs");
  fault("y 3", "y", "11: the bound on \"y\" has no value");
  fault(" G DEMAND_3", " G cost", "4: row \"cost\" is already in ROWS");
  fault(" y 1\nENDATA\n", "", "14: the file ends without ENDATA");
  fault("QUADOBJ", "QCMATRIX DEMAND_3", "12: l1qp does not solve problems with quadratic constraints");
  fault("BOUNDS", "BONDS", "10: \"BONDS\" is not a section");
  fault(small, "", "1: the file is empty");
  const std::string packed = gzipped(small);
  CHECK_THROWS_WITH(read_from(packed.substr(0, packed.size() - 20)), Contains("cut off"));
  CHECK_THROWS_WITH(read("no/such.mps"), Contains("no/such.mps: cannot open it"));
}

}  // namespace l1qp::test
