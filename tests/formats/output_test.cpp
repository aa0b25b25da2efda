#include "formats/csv.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/files.hpp"

namespace l1qp::test {

TEST_CASE("a written problem reads back to the same bits") {
  const Scratch scratch;
  for (unsigned seed = 0; seed < 20; ++seed) {
    Random random(seed);
    Problem problem = arbitrary_problem(8, 6, false, false, random);
    problem.g /= 3;
    problem.A /= 7;
    problem.xl /= 3;
    problem.xu /= 3;
    problem.f = 0.1;
    problem.sense = seed % 2 == 0 ? Sense::maximize : Sense::minimize;
    const std::string file = scratch.path(seed % 3 == 0 ? "copy.qps.gz" : "copy.qps");
    write(problem, file);
    const Problem copy = read(file);
    CHECK(Matrix(copy.H) == Matrix(problem.H));
    CHECK(Matrix(copy.A) == Matrix(problem.A));
    for (const auto part : {&Problem::g, &Problem::cl, &Problem::cu, &Problem::xl, &Problem::xu}) {
      CHECK(distance(copy.*part, problem.*part) == 0);
    }
    CHECK(copy.f == problem.f);
    CHECK(copy.sense == problem.sense);
  }
  CHECK(contents(scratch.path("copy.qps.gz")).starts_with("\x1F\x8B"));
}

TEST_CASE("names that MPS cannot hold are changed, with a warning") {
  Problem problem = qpa_example();
  problem.row_names = {"objective", "a b"};
  problem.column_names = {"x", "x", "x_2"};
  const Scratch scratch;
  std::string warning;
  write(problem, scratch.path("copy.mps"), [&](const std::string& text) { warning = text; });
  const Problem copy = read(scratch.path("copy.mps"));
  CHECK(copy.row_names == std::vector<std::string>{"objective", "a_b"});
  CHECK(Matrix(copy.H) == Matrix(problem.H));
  CHECK_THAT(warning, Contains(R"("a b" is written as "a_b")"));
}

TEST_CASE("a report puts the verdict first, escapes names, and stays small for 100,000 violated rows") {
  const int m = 100'000;
  Problem problem;
  problem.g = vec({0});
  problem.A = Matrix::Ones(m, 1).sparseView();
  problem.cl = Vector::LinSpaced(m, m, 1);
  problem.row_names.assign(m, "plain");
  problem.row_names[0] = "<script>alert('&')</script>";
  Result result;
  result.status = Status::infeasible;
  result.x = result.z = vec({0});
  result.column_state = {State::between};
  result.row_state.assign(m, State::below);
  History history;
  for (int k = 0; k < m; ++k) {
    Progress progress;
    progress.violation = progress.merit = m - k;
    history.record(progress);
  }
  CHECK(history.samples().back().step == m);

  const std::string html = to_html(result, problem, history);
  CHECK(html.size() < 50'000);
  CHECK_THAT(html,
             !Contains("<script") && !Contains("http:") && Contains("&#60;script&#62;") && Contains("99970 more"));
  CHECK(html.find("<h1>infeasible") < html.find("Violated constraints"));
  CHECK(html.find("Violated constraints") < html.find("<svg"));
}

TEST_CASE("text in a CSV file cannot be taken for a formula") { CHECK(csv_text("=A\"1") == "\"'=A\"\"1\""); }

}  // namespace l1qp::test
