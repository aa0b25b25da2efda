#include "model/constraints.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

Problem definite_problem(int n, int m, Random& random) {
  Problem problem;
  const Matrix B = random.integers(n, n, 3.0 / n);
  problem.H = (B.transpose() * B + Matrix::Identity(n, n)).sparseView();
  problem.g = 5 * random.vector(n);
  Matrix A = random.integers(m, n, 4.0 / n);
  for (int i = 0; i < m; ++i) A(i, i % n) += 0.5 + random.real() / 4;
  problem.A = A.sparseView();
  problem.cl = 3 * random.vector(m);
  problem.cu = problem.cl + random.vector(m).cwiseMax(0);
  problem.xl = -problem.xu.setOnes(n);
  return problem;
}

Real hard_violation(const Problem& problem, const Vector& x) {
  const Vector misses = excess_over(limits_of(problem), stack(x, problem.A * x)).tail(problem.rows()).cwiseAbs();
  return (problem.row_weights.lower.array() == inf).select(misses, 0).sum();
}

}  // namespace

TEST_CASE("a square weight adds half of itself times the violation squared, whatever rho is") {
  // (x - 10)^2 / 2 + 2 * 3 v + 4 v^2 / 2 with v = x - 1 is least at x = 8 / 5.
  Problem problem;
  problem.H = sparse({{1}});
  problem.g = vec({-10});
  problem.xu = vec({1});
  problem.bound_weights.upper = vec({3});
  problem.bound_square_weights.upper = vec({4});
  Options options = with_method(GENERATE(from_range(methods)));
  options.mode = Mode::l1;
  options.rho_b = 2;
  const Result result = solve(problem, options);
  CHECK(result.x[0] == near(1.6));
  CHECK(result.z[0] == near(-(6 + 4 * 0.6)));
  CHECK(result.merit == near(1.28 - 16 + 3.6 + 0.72));
  Result spoilt = result;
  spoilt.x[0] = 4;  // the solution without the square
  spoilt.z[0] = -6;
  spoilt.objective = 8 - 40;
  CHECK_FALSE(verify(problem, spoilt).holds);

  problem.H = {};
  CHECK(solve(problem, options).x[0] == near(2));
  problem.bound_square_weights.upper = vec({-1});
  CHECK_THROWS_AS(solve(problem, options), InputError);
}

TEST_CASE("every engine agrees on square weights, cold and warm") {
  Random random(GENERATE(range(1U, 1 + draws(12))));
  const int n = random.chance(0.5) ? 12 : is_sanitized ? 70 : 150;
  Problem problem = definite_problem(n, n + 5, random);
  for (Weights* squares : {&problem.row_square_weights, &problem.bound_square_weights}) {
    const int count = squares == &problem.row_square_weights ? n + 5 : n;
    *squares = {10 * random.vector(count).cwiseMax(0), 10 * random.vector(count).cwiseMax(0)};
  }
  problem.row_weights.lower = random.vector(n + 5).cwiseMax(0);
  const Mode mode = random.chance(0.5) ? Mode::l1 : Mode::l1_bounded;
  Solver solver(problem, starting(Start::automatic, mode));
  for (int round = 0; round < 3; ++round) {
    const Result result = solver.solve();
    REQUIRE(result.status == Status::optimal);
    CHECK(verify(solver.problem(), result).holds);
    for (const Method method : methods) {
      Options options = starting(method == Method::penalty && round == 1 ? Start::interior : Start::cold, mode);
      options.method = method;
      const Result other = solve(solver.problem(), options);
      CHECK(other.status == Status::optimal);
      CHECK(distance(other.x, result.x) < 1e-7);
    }
    solver.update({.g = problem.g + random.vector(n)});
  }
}

TEST_CASE("the dense dual engine's levels give the best point of the other engines") {
  Random random(GENERATE(range(1U, 25U)));
  Problem problem = definite_problem(8, 12, random);
  problem.harden_bounds();
  if (random.chance(0.6))
    problem.row_priorities.upper = problem.row_priorities.lower = (2 * random.vector(12)).cast<int>();
  Options options;
  options.measure = random.chance(0.5) ? Measure::sum : Measure::squares;
  Solver solver(problem, options);
  solver.solve();
  options.start = Start::cold;
  int by_levels = 0;
  for (int round = 0; round < 6; ++round) {
    const Vector shift = 0.1 * random.vector(12);
    solver.update({.g = problem.g + random.vector(8), .cl = problem.cl + shift, .cu = problem.cu + shift});
    if (round % 3 == 2) solver.update({.A = SparseMatrix(1.01 * solver.problem().A)});
    const Result result = solver.solve();
    const Result other = solve(solver.problem(), options);
    REQUIRE(result.status == Status::infeasible);
    CHECK(verify(solver.problem(), result).holds);
    if (other.status == Status::infeasible) CHECK(distance(result.x, other.x) < 1e-5);
    by_levels += result.steps.size() == 1 && result.steps[0].engine == SolveStep::Engine::dense_dual ? 1 : 0;
  }
  CHECK(by_levels >= 4);
}

TEST_CASE("a solve that is cut short is no worse than its start, in any engine") {
  Random random(GENERATE(range(1U, 9U)));
  const int n = GENERATE(15, 200);
  Problem problem = definite_problem(n, n / 2, random);
  problem.g *= 100;
  problem.harden_bounds();
  problem.row_weights.upper = problem.row_weights.lower =
      (random.vector(n / 2).array() > 0).select(inf, Vector::Ones(n / 2));
  const bool is_kept = random.chance(0.5);
  Result start;
  start.x = 2 * random.vector(n);
  const Vector inside = start.x.cwiseMax(-1).cwiseMin(1);
  problem.cl = problem.A * (is_kept ? inside : random.vector(n)) - Vector::Constant(n / 2, 0.5);
  problem.cu = problem.cl.array() + 1;
  for (const Start how : {Start::automatic, Start::interior, Start::cold}) {
    Options options = starting(how, Mode::l1);
    options.work_limit = random.between(0, 5);
    Solver solver(problem, options);
    solver.warm_start(start);
    const Result result = solver.solve();
    CHECK(result.iterations + result.counts.interior_iterations <= options.work_limit);
    CHECK(max_abs(result.x) <= 1);
    CHECK(hard_violation(problem, result.x) <= hard_violation(problem, inside) + 1e-9);
    if (is_kept) CHECK(result.merit <= make_model(problem, Mode::l1, {1, 1}).merit(inside) + 1e-9);
  }
}

TEST_CASE("new matrices give the answer of a fresh solve, and a bad one changes nothing") {
  Random random(3);
  const int n = GENERATE(10, 300);
  const Problem problem = definite_problem(n, n / 3, random);
  Solver solver(problem, starting(Start::automatic, Mode::l1));
  for (int round = 0; round < 6; ++round) {
    Matrix A = problem.A;
    A(round % A.rows(), (7 * round) % n) = round % 2 == 0 ? 0 : 2;  // the pattern changes too
    const SparseMatrix H = (1 + round) * problem.H;
    solver.update({.H_view = view(H), .A_view = view(A)});
    CHECK(distance(solver.solve().x, solve(solver.problem(), solver.options()).x) < 1e-9);
  }
  const Problem before = solver.problem();
  Matrix lopsided = before.H;
  lopsided(0, 1) += 1;
  CHECK_THROWS_AS(solver.update({.g = Vector::Zero(n), .H_view = view(lopsided)}), InputError);
  CHECK((solver.problem().g == before.g && solver.problem().H.isApprox(before.H)));
}

TEST_CASE("a shifted warm start follows a problem that has moved up by a stage") {
  Problem problem;
  problem.H = sparse({{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}});
  problem.g = vec({5, -5, 0, 5});
  problem.xl = -problem.xu.setOnes(4);
  Solver solver(problem);
  solver.solve();
  solver.update({.g = vec({-5, 0, 5, 5})});
  solver.shift(1, 0);
  CHECK(solver.solve().iterations == 0);
  solver.update({.g = vec({0, 5, -5, 0})});
  solver.shift({{-1, 3, 0, 1}, {}});
  CHECK(solver.solve().iterations == 0);
  CHECK_THROWS_AS(solver.shift(5, 0), InputError);
  CHECK_THROWS_AS(solver.shift({{0, 1, 2, 4}, {}}), InputError);
}

}  // namespace l1qp::test
