#include "preprocess/simplification.hpp"

#include "model/residuals.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

/// A sparse problem of small whole numbers that is feasible and bounded. Many of its rows are short, repeated or
/// forcing.
Problem reducible(Random& random) {
  const int n = random.between(2, 14);
  const int m = random.between(1, 12);
  const Vector x = random.integers(n, 1, 0.7);
  Matrix A = Matrix::Zero(m, n);
  for (int i = 0; i < m; ++i) {
    for (int count = random.between(1, 4); count > 0; --count) A(i, random.between(0, n - 1)) = random.between(-3, 3);
    if (i > 0 && random.chance(0.15)) A.row(i) = random.between(-2, 2) * A.row(random.between(0, i - 1));
  }
  if (random.chance(0.3)) A.col(n - 1) = random.between(-2, 2) * A.col(0);
  const Vector values = stack(x, A * x);
  Vector lower(n + m);
  Vector upper(n + m);
  Vector u = Vector::Zero(n + m);
  for (int term = 0; term < n + m; ++term) {
    const bool is_equality = random.chance(term < n ? 0.05 : 0.4);
    lower[term] = is_equality ? values[term] : random.chance(0.25) ? -inf : values[term] - random.between(0, 2);
    upper[term] = is_equality ? values[term] : random.chance(0.5) ? inf : values[term] + random.between(0, 2);
    u[term] = random.between(upper[term] < inf ? -2 : 0, lower[term] > -inf ? 2 : 0);
  }
  Problem problem;
  problem.A = A.sparseView();
  const Vector curved = random.integers(n, 1, random.chance(0.5) ? 0.3 : 0);
  problem.H = Matrix(curved * curved.transpose()).sparseView();
  problem.g = u.head(n) + A.transpose() * u.tail(m);
  std::tie(problem.xl, problem.xu, problem.cl, problem.cu) =
      std::tuple(lower.head(n), upper.head(n), lower.tail(m), upper.tail(m));
  return problem;
}

/// A new variable with a cost relaxes both sides of a new pair of rows.
void add_shared_slack(Problem& problem, Random& random) {
  const int n = problem.columns();
  const int m = problem.rows();
  const Real sign = random.chance(0.5) ? 1 : -1;
  const Real factor = random.chance(0.5) ? 2 : -1;
  Matrix A = Matrix::Zero(m + 2, n + 1);
  A.topLeftCorner(m, n) = problem.A;
  A.block(m, 0, 1, n) = random.integers(1, n, 0.5);
  A.row(m + 1) = factor * A.row(m);
  A.col(n).tail(2) << sign * random.between(1, 3), -factor * sign * random.between(1, 3);
  problem.A = A.sparseView();
  problem.H.conservativeResize(n + 1, n + 1);
  const Real upper = factor * random.between(-2, 2);
  const Real bound = random.chance(0.5) ? -sign * inf : random.between(-1, 1);
  problem.g = stack(problem.g, vec({sign * random.between(1, 4)}));
  problem.xl = stack(problem.xl, vec({sign > 0 ? bound : -inf}));
  problem.xu = stack(problem.xu, vec({sign > 0 ? inf : bound}));
  problem.cl = stack(problem.cl, vec({1.0 * random.between(-2, 2), factor > 0 ? -inf : upper}));
  problem.cu = stack(problem.cu, vec({inf, factor > 0 ? upper : inf}));
}

Options without_presolve(Mode mode) {
  Options options = starting(Start::cold, mode);
  options.presolve = Presolving::never;
  options.rho_g = options.rho_b = 3;
  return options;
}

/// The smaller model is solved as a problem of its own, so that no later step can mend a wrong postsolve. Returns the
/// number of terms removed.
int check_postsolve(unsigned seed) {
  Random random(seed);
  Problem problem = reducible(random);
  if (seed % 3 == 0) add_shared_slack(problem, random);
  const auto soften = [&](Weights& weights, Eigen::Index size) {
    weights.lower = weights.upper = Vector::Constant(size, inf);
    for (Real& weight : weights.lower) weight = seed % 2 == 0 && random.chance(0.3) ? 1 : inf;
    for (Real& weight : weights.upper) weight = seed % 2 == 0 && random.chance(0.3) ? 2 : inf;
  };
  soften(problem.row_weights, problem.rows());
  soften(problem.bound_weights, problem.columns());
  const Model model = make_model(problem, Mode::l1, {3, 3});
  const Simplification simplification(model, {});
  CAPTURE(seed);
  REQUIRE(simplification.conflict() == Simplification::Conflict::none);

  const Model& smaller = simplification.model();
  const int n = model.n();
  const int m = model.m();
  Problem rest = problem;
  std::tie(rest.g, rest.f, rest.A) = std::tie(smaller.g, smaller.f, smaller.A);
  std::tie(rest.xl, rest.xu) = std::tuple(smaller.limit.lower.head(n), smaller.limit.upper.head(n));
  std::tie(rest.cl, rest.cu) = std::tuple(smaller.limit.lower.tail(m), smaller.limit.upper.tail(m));
  rest.bound_weights = {smaller.weight.lower.head(n) / 3, smaller.weight.upper.head(n) / 3};
  rest.row_weights = {smaller.weight.lower.tail(m) / 3, smaller.weight.upper.tail(m) / 3};
  Result result = solve(rest, without_presolve(Mode::l1));
  REQUIRE(result.status == Status::optimal);

  std::vector<State> states = result.column_state;
  states.insert(states.end(), result.row_state.begin(), result.row_state.end());
  // A result does not call a term violated if that is by nothing, as a method does.
  const Vector u = stack(result.z, result.y);
  for (int term = 0; term < n + m; ++term) {
    if (states[term] == State::between && u[term] != 0) states[term] = u[term] > 0 ? State::below : State::above;
  }
  const Iterate point = simplification.restore({result.x, u, states});
  CHECK(optimality_residuals(model, point.x, point.u).worst() < 1e-9);
  CHECK(model.merit(point.x) == near(result.merit, 1e-9));
  const Vector values = model.values(point.x);
  for (int term = 0; term < n + m; ++term) {
    const State state = point.states[term];
    if (is_on_limit(state)) CHECK(values[term] == near(model.limit[side_of(state)][term], 1e-9));
    if (state == State::between) CHECK(point.u[term] == near(0, 1e-9));
  }
  result.column_state.assign(point.states.begin(), point.states.begin() + n);
  result.row_state.assign(point.states.begin() + n, point.states.end());
  if (!point.needs_crossover) CHECK(working_set_deficiency(problem, result) == 0);
  return simplification.count();
}

int count_of(const Problem& problem) { return Simplification(make_model(problem, Mode::qp, {}), {}).count(); }

/// Strictly convex, so that only its rows can let the presolve remove anything.
Problem in_unit_box(const Matrix& A, const Vector& cl, const Vector& cu) {
  Problem problem;
  problem.H = Matrix::Identity(A.cols(), A.cols()).sparseView();
  problem.g = -Vector::Ones(A.cols());
  problem.A = A.sparseView();
  std::tie(problem.cl, problem.cu) = std::tie(cl, cu);
  problem.xl = Vector::Zero(A.cols());
  problem.xu = Vector::Ones(A.cols());
  return problem;
}

}  // namespace

TEST_CASE("the postsolve gives a solution, its multipliers and an independent working set") {
  int removed = 0;
  for (unsigned seed = 0; seed < 400; ++seed) removed += check_postsolve(seed);
  CHECK(removed > 2000);
}

TEST_CASE("many more problems for the postsolve", "[.long]") {
  for (unsigned seed = 1000; seed < 41'000; ++seed) check_postsolve(seed);
}

TEST_CASE("the presolve removes forcing, redundant, duplicate and doubleton rows") {
  CHECK(count_of(in_unit_box(Matrix{{1, 1, 1}}, vec({-inf}), vec({1}))) == 0);
  CHECK(count_of(in_unit_box(Matrix{{1, 1, 1}}, vec({-inf}), vec({0}))) == 4);
  CHECK(count_of(in_unit_box(Matrix{{1, 1, 1}}, vec({-inf}), vec({3}))) == 1);
  CHECK(count_of(in_unit_box(Matrix{{1, 1, 1}, {-2, -2, -2}}, vec({-inf, -inf}), vec({2, -1}))) == 1);
  Problem doubleton = in_unit_box(Matrix{{1, 2, 0}, {1, 1, 1}}, vec({1, -inf}), vec({1, 1}));
  doubleton.H.coeffRef(0, 0) = 0;
  CHECK(count_of(doubleton) == 2);
}

TEST_CASE("the presolve merges parallel columns, drops a dominated one, and turns a shared slack into weights") {
  // The first two variables have curvature, and keep the rows alive. The other two have parallel columns.
  Problem problem = in_unit_box(Matrix{{1, 2, 1, 2}, {2, 1, -1, -2}}, vec({-inf, -inf}), vec({2, 1}));
  problem.H.coeffRef(2, 2) = problem.H.coeffRef(3, 3) = 0;
  CHECK(count_of(problem) == 0);
  problem.g[3] = -2;
  CHECK(count_of(problem) == 1);
  problem.g[3] = -1;
  problem.xu[2] = inf;
  CHECK(count_of(problem) == 1);

  // |x1 + 2 x2 - 1| <= t
  Problem fit = in_unit_box(Matrix{{1, 2, 1}, {1, 2, -1}}, vec({1, -inf}), vec({inf, 1}));
  fit.H.coeffRef(2, 2) = 0;
  std::tie(fit.g[2], fit.xl[2], fit.xu[2]) = std::tuple(3, -inf, inf);
  CHECK(count_of(fit) == 2);
}

TEST_CASE("the presolve leaves rows that are dependent up to rounding as they are") {
  Problem problem = in_unit_box(Matrix{{1, 1.0 / 3}, {1, 0.33333333}}, vec({0.5, 0.5}), vec({0.5, 0.5}));
  problem.H = {};
  problem.g = vec({1, -1});
  CHECK(count_of(problem) == 0);
}

TEST_CASE("a conflict that the presolve finds is proved and repaired in the user's terms") {
  const Problem problem = in_unit_box(Matrix{{1, 1, 0}, {0, 1, 1}}, vec({-inf, 1.5}), vec({0, inf}));
  CHECK(Simplification(make_model(problem, Mode::qp, {}), {}).conflict() == Simplification::Conflict::clear);
  Options options = starting(Start::interior);
  options.presolve = Presolving::always;
  const Result result = solve(problem, options);
  CHECK(result.status == Status::infeasible);
  CHECK(result.violation.g + result.violation.b == near(0.5));
  CHECK(result.counts.recoveries == 0);
}

TEST_CASE("a solve gives the same value with the whole presolve, and can be resumed") {
  for (unsigned seed = 0; seed < 100; ++seed) {
    Random random(seed);
    Problem problem = reducible(random);
    if (seed % 2 == 0) add_shared_slack(problem, random);
    Options options = starting(Start::interior);
    options.presolve = Presolving::always;
    Solver solver(problem, options);
    const Result first = solver.solve();
    CAPTURE(seed, first.message);
    CHECK(first.status == Status::optimal);
    CHECK(first.objective == near(solve(problem, without_presolve(Mode::qp)).objective, 1e-8));
    CHECK(working_set_deficiency(problem, first) == 0);
    CHECK(solver.solve().objective == near(first.objective, 1e-8));
  }
}

}  // namespace l1qp::test
