#include "solver/strategy.hpp"

#include "tests/support/checks.hpp"

namespace l1qp::test {

namespace {

Problem flat(Problem problem) {
  problem.H = {};
  return problem;
}

}  // namespace

TEST_CASE("a log, a callback or a limit that is not reached changes neither the strategy nor a bit") {
  const auto [problem, strategy] =
      GENERATE(std::pair(dense_box(30), Strategy::dense_dual), std::pair(lattice(7), Strategy::block_pivoting),
               std::pair(flat(lattice(7)), Strategy::interior), std::pair(qpa_example(), Strategy::cold));
  const Result plain = solve(problem);
  CHECK(plain.strategy == strategy);

  std::string log;
  std::int64_t calls = 0;
  Options watching = with_verbosity({}, 2);
  watching.print.write = [&](std::string_view line) { log += line; };
  watching.print.lists_scales = true;
  const int columns = problem.columns();
  watching.on_progress = [&](const Iteration& now) { calls += now.estimate().x.size() == columns ? 1 : 0; };
  watching.iteration_limit = 1'000'000;
  watching.objective_limit = -1e30;
  watching.time_limit = 1000;
  const Result watched = solve(problem, watching);
  CHECK(watched.strategy == strategy);
  CHECK(watched.counts == plain.counts);
  CHECK(distance(watched.x, plain.x) == 0);
  CHECK(distance(watched.z, plain.z) == 0);
  CHECK(calls == plain.iterations + plain.counts.interior_iterations);
  CHECK_THAT(log, Contains("strategy " + std::string(to_string(strategy))));
  CHECK(parse_result(to_json(watched, problem), problem).strategy == strategy);
}

TEST_CASE("the dense dual method is chosen by its cost, and not by the number of variables") {
  const auto suits = [](int n, int m, bool is_full, bool is_warm) {
    Problem problem;
    problem.g = Vector::Ones(n);
    problem.H = Matrix(Matrix::Identity(n, n) + Matrix::Constant(n, n, is_full ? 1 : 0)).sparseView();
    problem.A = (is_full ? Matrix(Matrix::Ones(m, n)) : Matrix(Matrix::Identity(m, n))).sparseView();
    const Model model = make_model(problem, Mode::qp, {});
    return suits_dense_dual(model, {}, is_warm ? WarmStart{.solution = model.first_iterate()} : WarmStart());
  };
  CHECK(suits(260, 780, true, false));
  CHECK(!suits(260, 780, false, false));
  CHECK(!suits(180, 1, true, false));
  CHECK(!suits(400, 400, true, false));
  CHECK(suits(400, 400, true, true));
}

TEST_CASE("the dense dual method stops at an iteration limit, and goes on from there") {
  Problem problem = dense_box(30);
  problem.g *= 10;
  const Result whole = solve(problem);
  REQUIRE(whole.iterations > 4);
  Options options;
  options.iteration_limit = 3;
  const Result part = solve(problem, options);
  CHECK(part.status == Status::iteration_limit);
  CHECK(part.strategy == Strategy::dense_dual);
  CHECK(part.iterations == 3);

  Solver solver(problem);
  solver.warm_start(part);
  CHECK(solver.solve().iterations <= whole.iterations - 3);
  CHECK(distance(solver.solve().x, whole.x) < 1e-12);
}

TEST_CASE("what the user's product throws during the test of convexity reaches the user") {
  for (int last = 13; last < 30; ++last) {
    Problem problem = dense_box(40);
    problem.H_product = {[H = problem.H, calls = std::make_shared<int>(0), last](const Vector& v) -> Vector {
      if (++*calls == last) throw std::runtime_error("the user's own");
      return H * v;
    }};
    problem.H = {};
    CHECK_THROWS_WITH(solve(problem), "the user's own");
  }
}

TEST_CASE("a lowered max-factor-entries is never passed: where nothing fits, the solve says so") {
  Random random(1);
  const Planted planted = plant({.variables = 150, .rows = 120, .rank = 0}, random);
  Options options;
  options.max_factor_entries = 20;
  const Result result = solve(planted.problem, options);
  CHECK(result.status == Status::unsupported);
  CHECK_THAT(result.message, Contains("max-factor-entries"));
  CHECK(result.counts.factor_entries <= 20);
}

TEST_CASE("a cold solve that needs no iteration calls back once") {
  Problem problem = dense_box(GENERATE(30, 120));
  problem.xl = problem.xu = Vector();
  int calls = 0;
  Options options;
  options.on_progress = [&](const Iteration&) { ++calls; };
  CHECK(solve(problem, options).iterations == 0);
  CHECK(calls == 1);
}

}  // namespace l1qp::test
