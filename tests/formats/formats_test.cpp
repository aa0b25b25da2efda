#include <bit>

#include "model/model.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/files.hpp"

namespace l1qp::test {
namespace {

// Each is: minimise x^2 + xy + x - y + 5, subject to 2x + y >= 4 and 0 <= y <= 3.
const std::string small_lp = R"(\Problem name: small
Minimize
 cost: x - y + 5 + [ 2 x ^ 2 + 2 x * y ] / 2
Subject To
 demand: 2 x + y >= 4
Bounds
 y <= 3
End
)";

const std::string small_qplib = R"(small
QCL
minimize
2 # variables
1 # rows
2
1 1 2.0
2 1 1.0
1.0 the default of g
1
2 -1.0
5.0
2
1 1 2.0
1 2 1.0
1.0E+10
4.0
0
1.0E+10
0
0.0
0
1.0E+10
1
2 3.0
0.0
0
0.0
0
0.0
0
2
1 x
2 y
1
1 demand
)";

const std::string small_json = R"({"H": [[2, 1], [1, 0]], "g": [1, -1], "f": 5, "A": [[2, 1]], "cl": [4],
  "xl": [0, 0], "xu": [null, 3], "row_names": ["demand"], "column_names": ["x", "y"]})";

/// The name gives no hint of the format.
Problem from_text(const std::string& text, std::string* warnings = nullptr, bool relax_integers = false) {
  const Scratch scratch;
  const auto note = [&](const std::string& warning) {
    if (warnings == nullptr) FAIL(warning);
    *warnings += warning + '\n';
  };
  return read(scratch.write("model", text), {relax_integers, note});
}

void check_reads_as_small(const std::string& text) {
  CAPTURE(text);
  const Problem problem = from_text(text);
  CHECK(Matrix(problem.H) == Matrix{{2, 1}, {1, 0}});
  CHECK(Matrix(problem.A) == Matrix{{2, 1}});
  CHECK(stack(problem.g, vec({problem.f})) == vec({1, -1, 5}));
  CHECK(stack(problem.cl, problem.cu) == vec({4, inf}));
  CHECK(stack(problem.xl, problem.xu) == vec({0, 0, inf, 3}));
  CHECK(problem.row_name(0) == "demand");
}

std::vector<std::uint64_t> all_bits(const Problem& problem) {
  std::vector<std::uint64_t> bits{std::bit_cast<std::uint64_t>(problem.f), problem.sense == Sense::maximize};
  for (const Matrix& part :
       std::vector<Matrix>{problem.H, problem.A, problem.g, problem.cl, problem.cu, problem.xl, problem.xu}) {
    for (const Real value : part.reshaped()) bits.push_back(std::bit_cast<std::uint64_t>(value));
  }
  return bits;
}

/// Numbers that use every bit, over many magnitudes; and every kind of limit.
Problem awkward_problem(Random& random) {
  const auto number = [&] {
    return std::ldexp(random.real() / 7 + 1e-5, random.between(-3, 3) * (random.chance(0.2) ? 17 : 1));
  };
  const auto sometimes = [&] { return random.chance(0.5) ? number() : 0.0; };
  const auto limits = [&](int count, Vector& lower, Vector& upper) {
    lower = upper = Vector(count);
    for (int k = 0; k < count; ++k) {
      std::tie(lower[k], upper[k]) = std::minmax({number(), random.chance(0.9) ? number() : -0.0});
      if (random.chance(0.2)) lower[k] = upper[k];
      if (random.chance(0.2)) lower[k] = -inf;
      if (random.chance(0.2)) upper[k] = inf;
    }
  };
  const int n = random.between(1, 8);
  const int m = random.between(0, 30);
  Problem problem;
  problem.name = random.chance(0.5) ? "QPLIB_1" : "";
  problem.H =
      from_triangle(Matrix(Matrix(Matrix::NullaryExpr(n, n, sometimes)).triangularView<Eigen::Lower>()).sparseView());
  problem.A = Matrix(Matrix::NullaryExpr(m, n, sometimes)).sparseView();
  problem.g = Vector::NullaryExpr(n, sometimes);
  problem.f = sometimes();
  if (random.chance(0.2)) problem.g[0] = problem.f = -0.0;
  if (random.chance(0.5)) problem.sense = Sense::maximize;
  limits(m, problem.cl, problem.cu);
  limits(n, problem.xl, problem.xu);
  return problem;
}

TEST_CASE("a round trip through any format changes no bit of any number") {
  const Scratch scratch;
  const std::string file = scratch.path(GENERATE("a.mps", "a.lp", "a.qplib", "a.json", "a.LP.gz"));
  Random random(5);
  for (int trial = 0; trial < 100; ++trial) {
    const Problem problem = awkward_problem(random);
    write(problem, file);
    CAPTURE(file, trial);
    REQUIRE(all_bits(read(file)) == all_bits(problem));
  }
}

TEST_CASE("a name that a format cannot hold is changed with a warning, and the others stay") {
  const Scratch scratch;
  Problem problem = from_text(small_lp);
  const std::string awkward = GENERATE("1st", "a b", "x+y", "end", "Free", "inflow", "l1qp_range_1", "", "_1st");
  problem.column_names = {awkward, "_1st"};
  problem.row_names = {"größe"};
  std::string warnings;
  write(problem, scratch.path("a.lp"), [&](const std::string& warning) { warnings += warning; });
  const Problem back = read(scratch.path("a.lp"));
  CHECK(all_bits(back) == all_bits(problem));
  CHECK(back.row_names == problem.row_names);
  CHECK(back.column_name(awkward == "_1st" ? 0 : 1) == "_1st");
  CHECK_THAT(warnings, Contains('"' + awkward + "\" is written as"));
}

TEST_CASE("only JSON keeps weights, and the other formats say so") {
  const Scratch scratch;
  Problem problem = projection();
  problem.row_weights.upper = vec({0.5});
  problem.harden_bounds();
  std::string warnings;
  const auto note = [&](const std::string& warning) { warnings += warning; };
  write(problem, scratch.path("a.json"), note);
  CHECK(warnings.empty());
  CHECK(read(scratch.path("a.json")).row_weights.upper == vec({0.5}));
  CHECK(read(scratch.path("a.json")).bound_weights.lower == vec({inf, inf}));
  write(problem, scratch.path("a.lp"), note);
  CHECK_THAT(warnings, Contains("the weights and priorities are left out"));
}

TEST_CASE("LP files read the same however they are spelt") {
  const auto same = [](std::string_view from, std::string_view to) {
    check_reads_as_small(replaced(small_lp, from, to));
  };
  same("End\n", "end");
  same("\\Problem name: small\nMinimize\n cost:", "\xEF\xBB\xBFMIN");
  same("Subject To\n", "s.t. ");
  same("Subject To", "subject \t to: \\ the rows\n");
  same("2 x + y >= 4", "2x+1y=>.4D+1");
  same("2 x + y >= 4", "x + y\n + x - 1 > 3");
  same("2 x + y >= 4", "4 <= 2 * x + y <= +inf");
  same("[ 2 x ^ 2 + 2 x * y ] / 2", "[x^2+x*y+y*x + x * x]/2");
  same("+ [ 2 x ^ 2 + 2 x * y ]", "- [ -2 x ^2 - 2 x * y ]");
  same("y <= 3", "3 >= y >= 0\n 0 <= x <= 1e30\nbin\ngen\nsemi");

  const Problem named = from_text(
      "max\n x[1,2] + 2 bound\nst\n x[1,2] + bound <= 1\n r1: bound >= 0\nbounds\n bound free\n x[1,2] = 1\nend");
  CHECK(named.column_names == std::vector<std::string>{"x[1,2]", "bound"});
  CHECK(named.row_names == std::vector<std::string>{"r1_", "r1"});
  CHECK(named.xl == vec({1, -inf}));
  CHECK(named.sense == Sense::maximize);
}

TEST_CASE("a byte that is not UTF-8 is Latin-1, and spoils no other character") {
  CHECK(from_text("min\n größe + caf\xE9 + \xC0\x80\nend").column_names ==
        std::vector<std::string>{"größe", "café", "À\u0080"});
}

TEST_CASE("a fault in an LP file is named, with its line") {
  const auto fault = [](std::string_view from, std::string_view to, const char* message) {
    CHECK_THROWS_WITH(from_text(replaced(small_lp, from, to)), Contains(message));
  };
  fault("End\n", "", ":7: the file ends without End");
  fault("End\n", "End\n x <= 1\n", "expected nothing after End");
  fault("2 x + y", "2 x y", ":5: expected +, -, <=, >= or =, but found \"y\"");
  fault(">= 4", ">= 4 y", ":5: expected a new line after the limit");
  fault(">= 4", ">= 4,5", ":5: \"4,5\" is not a number; use a decimal point");
  fault("2 x + y", "2d1 + y", ":5: expected a blank between a coefficient and its variable");
  fault("2 x + y", "1e999 x + y", "a finite coefficient");
  fault("y <= 3", "1 <= y >= 3", ":7: expected two relations that point the same way");
  fault("x ^ 2", "x ^ 3", ":3: expected the power 2");
  fault("x - y", "x ^ 2 - y", ":3: quadratic terms belong in brackets");
  fault("Minimize\n cost:", "min:", "lp_solve");
  fault("2 x + y", "x + [ y ^ 2 ]", ":5: l1qp does not solve problems with quadratic constraints");
  fault("2 x + y", "y = 1 -> x", "indicator constraints");
  fault("End", "SOS\n s1: S1:: x:1 y:2\nEnd", ":8: l1qp does not solve problems with special ordered sets");
  fault("End", "Semi-continuous\n x\nEnd", "semi-continuous variables");
  fault("End", "Generals\n x\nEnd", ":8: the section Generals makes variables integer");
}

TEST_CASE("what an LP file may have meant otherwise gets a warning") {
  std::string warnings;
  CHECK(from_text(replaced(small_lp, " / 2", ""), &warnings).H.coeff(0, 0) == 4);
  CHECK(from_text(replaced(small_lp, "y <= 3", "y <= -3"), &warnings).xl[1] == -inf);
  CHECK(from_text(replaced(small_lp, "y <= 3", "Y <= 3"), &warnings).columns() == 3);
  CHECK(from_text(replaced(small_lp, "End", "Binary\n x\nEnd"), &warnings, true).xu[0] == 1);
  CHECK_THAT(warnings, Contains("count in full") && Contains("negative upper bound") &&
                           Contains("\"Y\" has bounds, but") && Contains("taken as continuous"));
}

TEST_CASE("a QPLIB file's entries count once, whatever its name, unless the caller says otherwise") {
  std::string warnings;
  for (const std::string& text :
       {small_qplib, replaced(small_qplib, "small", "QPLIB_0001"),
        "! a comment\n\n" + replaced(small_qplib, "QCL\nminimize", "qcl\n# another\nMinimize")}) {
    CHECK(Matrix(from_text(text, &warnings).H) == Matrix{{2, 0.5}, {0.5, 0}});
  }
  CHECK_THAT(warnings, Contains(":8: an entry off the diagonal counts once"));
  const Scratch scratch;
  CHECK(read(scratch.write("a", small_qplib), {false, nullptr, QplibTriangle::symmetric}).H.coeff(0, 1) == 1);

  const auto fault = [&](std::string_view from, std::string_view to, const char* message) {
    CHECK_THROWS_WITH(from_text(replaced(small_qplib, from, to), &warnings), Contains(message));
  };
  fault("QCL", "QCQ", ":2: l1qp does not solve problems with quadratic constraints");
  fault("QCL", "QIL", ":2: the type QIL makes variables integer");
  fault("2 # variables", "2147483648", ":4: expected a whole number from 1 to");
  fault("2 1 1.0", "3 1 1.0", ":8: expected a whole number from 1 to 2 in a quadratic term");
  fault("2 1 1.0", "2 1", ":8: the line is too short");
  fault("1 demand\n", "", "is it cut off?");
  fault("1 demand\n", "1 demand\n7\n", ":37: the problem has ended");
}

TEST_CASE("JSON problems may be dense or sparse, and a fault names its key") {
  const auto same = [](std::string_view from, std::string_view to) {
    check_reads_as_small(replaced(small_json, from, to));
  };
  same("null", "Infinity");
  same("null", "\"inf\"");
  same("[[2, 1], [1, 0]]", R"({"row": [0, 1], "column": [0, 0], "value": [2, 1]} /* one triangle */)");

  const auto fault = [](std::string_view from, std::string_view to, const char* message) {
    CHECK_THROWS_WITH(from_text(replaced(small_json, from, to)), Contains(message));
  };
  fault("\"xl\"", "\"lx\"", "\"lx\" is not a key");
  fault("[1, 0]]", "[0, 0]]", "H is not symmetric");
  fault("[[2, 1], [1, 0]]", R"({"row": [0], "column": [1], "value": [1]})", "\"H\" is wrong");
  fault("[[2, 1]]", "[[2]]", "\"A\" needs rows of 2 numbers");
  fault("[null, 3]", "[3]", "\"xu\" has 1 entries, but the problem needs 2");
  fault("\"f\": 5", "\"format_version\": 2", "reads format_version 1, not 2");
  fault("\"f\": 5", "\"status\": \"optimal\"", "this is a result");
  fault("5", std::string(100, '['), "nested");
  fault("}", "", "not valid JSON");
}

TEST_CASE("the MPS files of other programs are read as they were meant") {
  const std::string mps =
      "*SENSE:Maximize\nNAME\nROWS\n N obj\n E c\nCOLUMNS\n x c 1\nRHS\n c 3\nRANGES\n c -1\nBOUNDS\n UP B y 2\n"
      "QUADOBJ\n x y 1\n w w -2\nENDATA\n";
  std::string warnings;
  const Problem problem = from_text(mps, &warnings);
  CHECK(problem.sense == Sense::maximize);
  CHECK(problem.column_names == std::vector<std::string>{"x", "y", "w"});
  CHECK(stack(problem.cl, problem.cu) == vec({2, 3}));
  CHECK_THAT(warnings, Contains("*SENSE") && Contains(":11: the equality \"c\" has a range"));
  CHECK_THROWS_WITH(from_text(replaced(mps, "w w", "x w"), &warnings),
                    Contains(":16: variable \"w\" is not in COLUMNS"));
}

TEST_CASE("a problem is the same after QPLIB and JSON") {
  const Scratch scratch;
  for (const char* name : {"a.qplib", "a.json"}) {
    write(from_text(small_lp), scratch.path(name));
    check_reads_as_small(contents(scratch.path(name)));
  }
}

}  // namespace
}  // namespace l1qp::test
