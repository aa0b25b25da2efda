#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

/// An arbitrary convex problem, to which rows with one entry and slack variables of every kind have been added.
Problem with_singletons(Random& random) {
  const int n = random.between(1, 10);
  const int m = random.between(1, 8);
  const int slacks = random.between(0, 8);
  const int singles = random.between(0, 10);
  const Problem base = arbitrary_problem(n, m, true, false, random);
  Matrix H = Matrix::Zero(n + slacks, n + slacks);
  if (base.H.size() > 0) H.topLeftCorner(n, n) = base.H;
  Matrix A = Matrix::Zero(m + singles, n + slacks);
  A.topLeftCorner(m, n) = base.A;
  const auto factor = [&] { return random.between(1, 4) * (random.chance(0.5) ? 0.5 : -1); };
  const auto padded = [](const Vector& head, int size, Real rest) {
    Vector all = Vector::Constant(size, rest);
    all.head(head.size()) = head;
    return all;
  };

  Problem problem;
  problem.g = padded(base.g, n + slacks, 0);
  problem.xl = padded(base.xl, n + slacks, -inf);
  problem.xu = padded(base.xu, n + slacks, inf);
  problem.cl = padded(base.cl, m + singles, -inf);
  problem.cu = padded(base.cu, m + singles, inf);
  for (int j = n; j < n + slacks; ++j) {
    A(random.between(0, m + singles - 1), j) = factor();
    const bool rests_below = random.chance(0.7);
    (rests_below ? problem.xl : problem.xu)[j] = random.between(-1, 1);
    problem.g[j] = (rests_below ? 1 : -1) * random.between(0, 3);
  }
  for (int i = m; i < m + singles; ++i) {
    A(i, random.between(0, n + slacks - 1)) = factor();
    if (random.chance(0.6)) problem.cl[i] = random.between(-6, 0);
    if (random.chance(0.6)) problem.cu[i] = random.between(0, 6);
  }
  problem.H = H.sparseView();
  problem.A = A.sparseView();
  if (random.chance(0.5)) problem.harden_bounds();
  if (random.chance(0.3)) problem.row_weights.lower = problem.row_weights.upper = Vector::Constant(m + singles, 2);
  for (Real& weight : problem.row_weights.lower) weight = random.chance(0.5) ? inf : weight;
  return problem;
}

/// Adds to the counts of terms that the presolve turned into others, and of recoveries.
void check_presolve(unsigned seed, Counts& counts) {
  Random random(seed);
  const Problem problem = with_singletons(random);
  Options options =
      starting(random.chance(0.5) ? Start::cold : Start::interior, static_cast<Mode>(random.between(0, 2)));
  options.presolve = Presolving::always;
  Solver solver(problem, options);
  options.presolve = Presolving::never;
  for (int round = 0; round < 3; ++round) {
    const Result result = solver.solve();
    const Result plain = solve(solver.problem(), options);
    CAPTURE(seed, round, result.message, plain.message);
    CHECK(is_claim(result.status));
    CHECK(result.status == plain.status);
    CHECK(plain.counts.presolved_terms == 0);
    if (result.status == Status::optimal) {
      CHECK(result.merit == near(plain.merit, 1e-7));
      CHECK(working_set_deficiency(solver.problem(), result) == 0);
    }
    if (result.least_violation && options.mode == Mode::qp)
      CHECK(result.violation.g + result.violation.b == near(plain.violation.g + plain.violation.b, 1e-7));
    counts.presolved_terms += result.counts.presolved_terms;
    counts.recoveries += result.counts.recoveries;
    solver.update({.g = solver.problem().g + random.integers(problem.columns(), 1, 0.3)});
  }
}

}  // namespace

TEST_CASE("the presolve changes no claim, in any mode, with weights, cold or warm") {
  Counts counts;
  for (unsigned seed = 0; seed < draws(300); ++seed) check_presolve(seed, counts);
  CHECK(counts.presolved_terms > 10 * draws(300) / 3);
  CHECK(counts.recoveries == 0);  // a recovery would hide a wrong postsolve
}

TEST_CASE("many more problems for the presolve", "[.long]") {
  Counts counts;
  for (unsigned seed = 1000; seed < 21'000; ++seed) check_presolve(seed, counts);
  CHECK(counts.recoveries < 60);
}

TEST_CASE("a hinge that is written with a slack, and its bound as a row, is solved as one weighted bound") {
  // Minimise x^2 / 2 + 3 s subject to 2 x + s >= 20 and s >= 0. The hinge pulls with 6, so x = 6 and s = 8.
  Problem problem;
  problem.H = sparse({{1, 0}, {0, 0}});
  problem.g = vec({0, 3});
  problem.A = sparse({{2, 1}, {0, 1}});
  problem.cl = vec({20, 0});
  Options options;
  options.presolve = Presolving::always;
  const Result result = solve(problem, options);
  CHECK(result.counts.presolved_terms == 3);
  CHECK(distance(result.x, vec({6, 8})) < 1e-12);
  CHECK(distance(result.y, vec({3, 0})) < 1e-12);
  CHECK(result.row_state == std::vector{State::lower, State::between});
  CHECK(result.column_state == std::vector{State::between, State::between});
}

}  // namespace l1qp::test
