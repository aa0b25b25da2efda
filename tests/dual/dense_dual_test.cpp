#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

bool is_dense_dual(const Result& result) { return result.strategy == Strategy::dense_dual; }

/// Returns how many of the solves were by the dense dual method, and how many had a solution.
std::pair<int, int> check_sequence(unsigned seed) {
  Random random(seed);
  const int n = random.between(1, 25);
  const int m = random.between(0, 2 * n);
  Problem problem = arbitrary_problem(n, m, true, random.chance(0.4), random);
  problem.H += Matrix(Matrix::Identity(n, n) / random.between(1, 1000)).sparseView();
  Options options;
  options.mode = static_cast<Mode>(random.between(0, 2));
  if (options.mode != Mode::qp) options.rho_g = random.between(0, 40) / 4.0;
  if (random.chance(0.2)) {
    problem.H *= -1;
    problem.sense = Sense::maximize;
  }

  Solver solver(problem, options);
  std::pair<int, int> counts;
  for (int round = 0; round < 6; ++round) {
    const Result result = solver.solve();
    Options general = solver.options();
    general.start = Start::cold;
    const Result other = solve(solver.problem(), general);
    CAPTURE(seed, round, result.message, other.message);
    CHECK(result.status == other.status);
    CHECK(verify(solver.problem(), result).holds);
    if (result.status == Status::optimal && other.status == Status::optimal) {
      CHECK(distance(result.x, other.x) <= 1e-7 * (1 + max_abs(other.x)));
      CHECK(result.merit == near(other.merit, 1e-8));
      CHECK(result.violated_rows == other.violated_rows);
      CHECK(working_set_deficiency(solver.problem(), result) == 0);
      counts.first += is_dense_dual(result) ? 1 : 0;
      ++counts.second;
    }
    const Problem next = arbitrary_problem(n, m, true, true, random);
    Update update{.g = next.g};
    if (random.chance(0.4)) update = {.cl = next.cl, .cu = next.cu};
    if (random.chance(0.2)) update = {.xl = next.xl, .xu = next.xu};
    if (random.chance(0.2)) update.row_weights = next.row_weights;
    if (options.mode != Mode::qp && random.chance(0.3)) update.rho_g = random.between(0, 40) / 4.0;
    solver.update(update);
  }
  return counts;
}

void check_sequences(unsigned first, unsigned end) {
  int dense_duals = 0;
  int solutions = 0;
  for (unsigned seed = first; seed < end; ++seed) {
    const auto [taken, solved] = check_sequence(seed);
    dense_duals += taken;
    solutions += solved;
  }
  // The first solve after an infeasible one is by the primal method.
  CHECK(dense_duals > 0.9 * solutions);
}

}  // namespace

TEST_CASE(
    "a small, strictly convex problem takes dense dual steps, and gets the primal method's answer after any update") {
  check_sequences(0, draws(150));
}

TEST_CASE("many more small sequences", "[.long]") { check_sequences(1000, 6000); }

TEST_CASE("an option that the dense dual engine cannot honour is never ignored") {
  CHECK(is_dense_dual(solve(projection())));
  const Setting setting = GENERATE(Setting{"start", "cold"}, Setting{"start", "interior"},
                                   Setting{"presolve", "always"}, Setting{"method", "two-phase-dense"});
  Options options;
  apply({setting}, options);
  CHECK_FALSE(is_dense_dual(solve(projection(), options)));
}

TEST_CASE("the dense dual method stops when asked, even if it is asked only once") {
  Options options;
  options.should_stop = [asked = 0]() mutable { return ++asked == 1; };
  CHECK(solve(projection(), options).status == Status::interrupted);
}

TEST_CASE("an empty row whose limit is rounding error does not stop the dense dual method") {
  Problem problem = projection();
  problem.A = sparse({{1, 1}, {0, 0}});
  problem.cu = vec({2, -1e-17});
  const Result result = solve(problem);
  CHECK(distance(result.x, vec({1, 1})) < 1e-12);
  CHECK(is_dense_dual(result));
}

}  // namespace l1qp::test
