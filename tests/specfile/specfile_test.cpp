#include "tests/support/checks.hpp"
#include "tests/support/files.hpp"

namespace l1qp::test {
namespace {

struct Loaded {
  Options options;
  std::string warnings;
};

Loaded load(const std::string& text) {
  const Scratch scratch;
  Loaded loaded;
  read_specfile(scratch.write("a.spc", text), loaded.options,
                [&](const std::string& one) { loaded.warnings += one + '\n'; });
  return loaded;
}

Loaded load_qpa(const std::string& commands) { return load("BEGIN QPA\n" + commands + "\nEND\n"); }

}  // namespace

TEST_CASE("only l1qp's blocks of a specfile are read, without their comments") {
  const Loaded loaded = load(
      "print-level 9\nBEGIN SLS\n print-level 8\nEND SLS\n\n begin qpa specification\n"
      "* print-level 7\n  MAXIMUM-REFINEMENTS\t3 ! print-level 6\n  output-line-prefix \"* \" * why not\n"
      "End QPA SPECIFICATION\nprint-level 5\nBEGIN L1QP\n rho-g 4\nEND");
  CHECK(loaded.warnings.empty());
  CHECK(loaded.options.print.level == std::nullopt);
  CHECK(loaded.options.print.prefix == "* ");
  CHECK(loaded.options.penalty.max_refinements == 3);
  CHECK(loaded.options.rho_g == 4);
}

TEST_CASE("numbers and logicals may be written in every Fortran way") {
  for (const char* number : {"1.0D-6", "1.d-06", "+.1E-5", "1.0-6", "1Q-6", "0.000001"}) {
    CHECK(load_qpa(std::string("multiplier-tolerance ") + number).options.multiplier_tolerance == 1e-6);
  }
  for (const std::string yes : {"ON", "true", ".TRUE.", "T", "Yes", "y", ""}) {
    CHECK(load_qpa("list F\nlist " + yes).options.print.lists_options);
  }
  for (const std::string no : {"OFF", "no", "N", "False", ".false.", "F"})
    CHECK(!load_qpa("list " + no).options.print.lists_options);
  const Options none =
      load_qpa("maximum-cpu-time-limit -1.0\nstop-print -1\nmaximum-number-of-cg-iterations -1").options;
  CHECK(to_specfile(none) == to_specfile(Options()));
}

TEST_CASE("solve-qp overrules solve-within-bounds, in either order") {
  CHECK(load_qpa("solve-qp T\nsolve-within-bounds T").options.mode == Mode::qp);
  CHECK(load_qpa("solve-within-bounds T\nsolve-qp T").options.mode == Mode::qp);
  CHECK(load_qpa("solve-qp F\nsolve-within-bounds T").options.mode == Mode::l1_bounded);
  CHECK(load_qpa("solve-within-bounds T").options.mode == Mode::l1_bounded);
  CHECK(load_qpa("solve-qp F\nsolve-within-bounds F").options.mode == Mode::l1);
}

TEST_CASE("a keyword that means nothing here loads, with a notice") {
  const std::string command =
      GENERATE("error-printout-device 6", "printout-device 6", "restore-problem-on-output 2",
               "treat-zero-bounds-as-general no", "initial-integer-workspace 1000", "initial-real-workspace 1000",
               "sif-file-device 52", "array-syntax-worse-than-do-loop no", "generate-sif-file no",
               "symmetric-linear-equation-solver ma57", "sif-file-name QPAPROB.SIF");
  CHECK_THAT(load_qpa(command).warnings,
             Contains("a.spc:2: " + command.substr(0, command.find(' ')) + " has no effect"));
}

TEST_CASE("an unknown keyword is a warning that names the nearest, and a bad value an error that gives the range") {
  CHECK_THAT(load_qpa("\nmaximum-refinments 3").warnings, Contains("a.spc:3:") && Contains("\"maximum-refinements\""));
  CHECK_THROWS_WITH(load_qpa("pivot-tolerance-used 0.7"), Contains("a.spc:2:") && Contains("above 0 and at most 0.5"));
  CHECK_THROWS_WITH(load_qpa("preconditioner-used 6"), Contains("5 or reference-band"));
  CHECK_THROWS_WITH(load_qpa("maximum-refinements 1.5"), Contains("a whole number"));
  CHECK_THROWS_WITH(load_qpa("maximum-refinements"), Contains("has no value"));
  CHECK_THROWS_WITH(load_qpa("solve-qp perhaps"), Contains("YES"));
  CHECK_THROWS_WITH(load("BEGIN QPB\nEND\n"), Contains("nothing here is for l1qp"));
  CHECK_THAT(load("BEGIN QPA\nprint-level 1").warnings, Contains("no END"));

  Options options;
  CHECK_THROWS_WITH(apply({{"print_level", "2"}, {"prnt-level", "1"}}, options), Contains("\"print-level\""));
  CHECK(options.print.level == std::nullopt);
}

TEST_CASE("printed options read back to the same values") {
  Options options = GENERATE(Options(), qpa_preset());
  options.mode = GENERATE(Mode::qp, Mode::l1, Mode::l1_bounded);
  options.rho_b = 1.0 / 3;
  options.print.prefix = "say \"x\" ! ";
  for (const std::string& text : {to_specfile(options), to_specfile(options, Options())}) {
    const Loaded loaded = load(text);
    CHECK(loaded.warnings.empty());
    CHECK(to_specfile(loaded.options) == to_specfile(options));
    CHECK(loaded.options.mode == options.mode);
    CHECK(loaded.options.rho_b == options.rho_b);
    CHECK(loaded.options.print.prefix == options.print.prefix);
    CHECK(loaded.options.iteration_limit == options.iteration_limit);
  }
}

TEST_CASE("QPOPT's options are read with their abbreviations, and choose the dense method") {
  const Loaded loaded = load(
      "Begin options for a test\n Rank tolerance 1e-9\n Defaults\n NOLIST\n* a comment\n Problem type = Quadratic "
      "Program\n"
      " Feas phase iteration limit 100 * why not\n Itns=7\n F 1.0d-8\n Chec 3\n Min sum No\n Print file 9\n Warm "
      "start\n Crash tolerance 2\nEnd\n");
  const Options& options = loaded.options;
  CHECK(options.method == Method::two_phase_dense);
  CHECK(options.dense.rank_tolerance == Options().dense.rank_tolerance);
  CHECK(!options.print.lists_options);
  CHECK(options.two_phase.feasibility_iteration_limit == 100);
  CHECK(options.two_phase.optimality_iteration_limit == 7);
  CHECK(options.feasibility_tolerance == 1e-8);
  CHECK(options.two_phase.check_frequency == 3);
  CHECK(options.elastic.mode == 0);
  CHECK(options.files.print == "fort.9");
  CHECK(options.start == Start::given);
  CHECK_THAT(loaded.warnings, Contains("a.spc:14: crash tolerance 2 is out of range"));
  CHECK_THROWS_WITH(load("Begin\nPrint 5\nEnd"), Contains("could mean \"print level\" or \"print file\""));
  CHECK_THROWS_WITH(load("Begin\nProblem type QP5\nEnd"), Contains("QP4"));
  CHECK_THAT(load("Begin\nHesian rows 5\nEnd").warnings, Contains("a.spc:2:") && Contains("\"hessian rows\""));
}

TEST_CASE("e04nqf's options choose the sparse method, and e04mfc's the dense one") {
  const Options sparse =
      load(
          "Begin\n Print Level = 5\n Iterations Limit 20\n QP Solver CG\n LU Rook Pivoting\n Maximize\n ElasticMode 2\n"
          " Expand Frequency 0\n System Information Yes\n Solution No\n New Basis File 12\n Print Frequency 10\nEnd\n")
          .options;
  CHECK(sparse.method == Method::two_phase_sparse);
  CHECK(sparse.iteration_limit == 20);
  CHECK(sparse.sparse.qp_solver == QpSolver::cg);
  CHECK(sparse.sparse.lu.pivoting == LuPivoting::rook);
  CHECK(sparse.sense == Sense::maximize);
  CHECK(sparse.elastic.mode == 2);
  CHECK(sparse.two_phase.expand_frequency == std::numeric_limits<int>::max());
  CHECK(sparse.print.lists_crash);
  CHECK(!sparse.print.lists_solution);
  CHECK(sparse.files.new_basis == "fort.12");

  const Options dense = load(
                            "A title\nbegin e04mfc\nprint_level = Nag_Iter_Long /* a\ncomment */ ftol = 1e-9\nprob = "
                            "Nag_FP; list = Nag_FALSE\nend")
                            .options;
  CHECK(dense.method == Method::two_phase_dense);
  CHECK(dense.print.level == 5);
  CHECK(dense.print.has_long_lines);
  CHECK(dense.feasibility_tolerance == 1e-9);
  CHECK(dense.problem_type == ProblemType::fp);
  for (const Options& options : {sparse, dense})
    CHECK(to_specfile(load(to_specfile(options)).options) == to_specfile(options));
}

TEST_CASE("the reference page lists the keywords as they are") {
  CHECK_THAT(contents(example("../docs/options.md")), Contains(keyword_reference()));
}

}  // namespace l1qp::test
