#include "tests/support/checks.hpp"

namespace l1qp::test {

TEST_CASE("the QPA manual's example has the objective 5.4459, with every start and preconditioner") {
  Options options = starting(GENERATE(Start::automatic, Start::cold, Start::interior));
  options.penalty.preconditioner = GENERATE(Preconditioner::exact, Preconditioner::identity, Preconditioner::band);
  const Result result = solve(qpa_example(), options);
  CHECK(result.status == Status::local_minimizer);
  CHECK(result.objective == Approx(5.4459).margin(5e-5));
  CHECK(distance(result.x, vec({-2, 41, 33}) / 37) < 1e-9);
  CHECK(distance(result.y, vec({65, 91}) / 37) < 1e-9);
  CHECK(result.row_state == std::vector{State::lower, State::equal});
}

TEST_CASE("a penalty that starts too small is raised") {
  // Minimise (x + 1000)^2 / 2 with x >= 1 as a row: the multiplier is 1001.
  Problem problem;
  problem.H = sparse({{1}});
  problem.g = vec({1000});
  problem.A = sparse({{1}});
  problem.cl = vec({1});
  Options options = starting(Start::cold);
  options.rho_g = options.rho_b = 20;
  const Result result = solve(problem, options);
  CHECK(result.status == Status::optimal);
  CHECK(result.x[0] == near(1));
  CHECK(result.counts.penalty_increases == 1);
  CHECK(result.counts.interior_iterations == 0);
  CHECK(result.rho.g == near(1001));
}

TEST_CASE("a vertex at which hundreds of rows meet does not stall the method") {
  // The origin is optimal, since g is a positive combination of the rows, which all pass through it.
  const int n = 40;
  const int m = 400;
  Random random(7);
  const Matrix A = random.integers(m, n, 0.2);
  Problem problem;
  problem.A = A.sparseView();
  problem.g = A.transpose() * random.integers(m, 1, 0.3).cwiseAbs();
  problem.cl = Vector::Zero(m);
  const Result result = solve(problem, starting(Start::cold));
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == near(0));
  CHECK(result.iterations < 2 * m);
  CHECK(working_set_deficiency(problem, result) == 0);
}

TEST_CASE("a saddle point at the start is left along its negative curvature") {
  // x1 x2 on [-1, 2]^2 has a zero gradient at the origin, and its minimum -2 at two corners.
  Problem problem;
  problem.H = sparse({{0, 1}, {1, 0}});
  problem.g = vec({0, 0});
  problem.xl = vec({-1, -1});
  problem.xu = vec({2, 2});
  Options options;
  options.penalty.preconditioner = GENERATE(Preconditioner::exact, Preconditioner::identity);
  const Result result = solve(problem, options);
  CHECK(result.status == Status::local_minimizer);
  CHECK(result.objective == near(-2));
}

TEST_CASE("a bound with a zero multiplier is left if the objective curves down from it") {
  Problem problem;
  problem.H = sparse({{-2}});
  problem.g = vec({0});
  problem.xl = vec({0});
  problem.xu = vec({3});
  CHECK(solve(problem).x[0] == 3);
}

TEST_CASE("a point whose only negative curvature is infeasible is a dead point") {
  // x1 x2 on x >= 0: the origin is in fact a minimiser, but the sufficient conditions cannot show it.
  Problem problem;
  problem.H = sparse({{0, 1}, {1, 0}});
  problem.g = vec({0, 0});
  problem.xl = vec({0, 0});
  const Result result = solve(problem);
  CHECK(result.status == Status::dead_point);
  CHECK(result.objective == 0);
}

TEST_CASE("the automatic preconditioner turns to a band when the exact factors would be too large") {
  Random random(2);
  const int n = 80;
  const Matrix root = random.integers(2 * n, n, 0.5);
  const Vector solution = random.vector(n);
  Problem problem;
  problem.H = Matrix(root.transpose() * root).sparseView();
  problem.g = -(problem.H * solution);
  problem.xu = Vector::Constant(n, 5);
  Options options = starting(GENERATE(Start::cold, Start::automatic));
  options.max_factor_entries = 1000;
  const Result result = solve(problem, options);
  CHECK(result.status == Status::optimal);
  CHECK(distance(result.x, solution) < 1e-8);
  CHECK(result.counts.factor_entries <= 1000);
  CHECK(result.counts.cg_iterations > 10);
}

TEST_CASE("the cheap preconditioners find the ray of a singular H") {
  Options options = starting(Start::cold);
  options.penalty.preconditioner = GENERATE(Preconditioner::identity, Preconditioner::band);
  for (unsigned seed = 0; seed < 10; ++seed) {
    // H has rank 25 at most and there are 5 rows, so 10 directions are flat and free, and g is not orthogonal to them.
    Random random(seed);
    const Matrix root = random.integers(25, 40, 0.3);
    Problem problem;
    problem.H = Matrix(root.transpose() * root).sparseView();
    problem.g = random.vector(40);
    problem.A = random.integers(5, 40, 0.3).sparseView();
    problem.cl = -Vector::Ones(5);
    problem.cu = Vector::Ones(5);
    const Result result = solve(problem, options);
    CAPTURE(seed, result.message);
    CHECK(result.status == Status::unbounded);
    CHECK(max_abs(result.x) < 1e4);
  }
}

TEST_CASE("a limit on the Schur complement trades updates for factorizations") {
  Random random(3);
  const Planted planted = plant({.variables = 40, .rows = 30, .rank = 40}, random);
  Options options = starting(Start::cold);
  const Result updated = solve(planted.problem, options);
  options.penalty.max_schur_size = 0;
  const Result refactorized = solve(planted.problem, options);
  CHECK(refactorized.objective == near(planted.objective));
  CHECK(refactorized.counts.factorizations > 4 * updated.counts.factorizations);
}

TEST_CASE("a large problem with a little negative curvature is not taken a variable at a time") {
  // A chain with three soft links. The origin is a saddle point.
  const int n = 2500;
  std::vector<Triplet> entries;
  for (int j = 0; j < n; ++j) {
    entries.emplace_back(j, j, j % 1000 == 0 ? -1 : 2);
    if (j > 0) entries.insert(entries.end(), {{j, j - 1, 0.5}, {j - 1, j, 0.5}});
  }
  Problem problem;
  problem.H.resize(n, n);
  problem.H.setFromTriplets(entries.begin(), entries.end());
  problem.g = Vector::Zero(n);
  problem.xu = Vector::Ones(n);
  problem.xl = -problem.xu;
  const Result result = solve(problem, starting(GENERATE(Start::cold, Start::automatic)));
  CHECK(result.status == Status::local_minimizer);
  CHECK((result.x.array().abs() == 1).count() == 3);
  CHECK(result.iterations < 10);
}

TEST_CASE("the multipliers of many dependent terms are gathered in a few iterations") {
  // Each pair of variables is pressed into a corner through which a row passes too. With `shared`, one more variable
  // is in all the rows.
  const bool shared = GENERATE(false, true);
  constexpr int pairs = 400;
  Random random(2);
  Matrix A = Matrix::Zero(pairs, 2 * pairs + 1);
  for (Eigen::Index k = 0; k < pairs; ++k) A.row(k).segment(2 * k, 2) << 1, shared ? 1 : -2;
  if (shared) A.rightCols(1).setConstant(1);
  Problem problem;
  problem.A = A.sparseView();
  problem.g = 2 + random.vector(2 * pairs + 1).array();
  problem.cl.setZero(pairs);
  problem.xl.setZero(2 * pairs + 1);
  Options options = starting(Start::interior);
  options.presolve = Presolving::never;
  const Result result = solve(problem, options);
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == near(0));
  CHECK(result.counts.dual_iterations > 0);
  CHECK(result.iterations < 20);
}

}  // namespace l1qp::test
