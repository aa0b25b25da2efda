#include "model/model.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

constexpr std::array cheap_preconditioners{Preconditioner::identity, Preconditioner::band,
                                           Preconditioner::reference_identity, Preconditioner::reference_band};

void check_planted(unsigned seed, int most_variables, Preconditioner preconditioner, Method method = Method::penalty) {
  Random random(seed);
  const int n = random.between(1, most_variables);
  const Shape shape{.variables = n,
                    .rows = random.between(1, 2 * n),
                    .rank = random.chance(0.3) ? 0 : random.between(1, n + 2),
                    .degeneracy = random.chance(0.5) ? 0.5 : 0,
                    .dependent_rows = random.chance(0.5) ? random.between(1, n) : 0,
                    .scale_exponent = random.chance(0.3) ? 10 : 0};
  const Planted planted = plant(shape, random);
  for (const Start start : {Start::cold, Start::interior}) {
    Options options = starting(start);
    options.method = method;
    options.penalty.preconditioner = preconditioner;
    const Result result = solve(planted.problem, options);
    CAPTURE(seed, n, to_string(method), to_string(start), to_string(preconditioner), result.message);
    CHECK(result.status == Status::optimal);
    if (result.status != Status::optimal) continue;
    CHECK(result.objective == near(planted.objective, 1e-7));
    if (shape.scale_exponent == 0) CHECK(working_set_deficiency(planted.problem, result) == 0);
  }
}

/// Every claim has passed the check, so two that are made in different ways must agree wherever the answer is unique.
/// The penalty method from a cold start is set against its interior start, or against another method.
void check_arbitrary(unsigned seed, int most_variables, bool is_convex, Method method = Method::penalty) {
  Random random(seed);
  const int n = random.between(1, most_variables);
  const int m = random.between(0, random.chance(0.5) ? n / 2 : 2 * n);
  const bool has_weights = random.chance(0.4);
  const Problem problem = arbitrary_problem(n, m, is_convex, has_weights, random);
  const auto mode = static_cast<Mode>(random.between(0, 2));
  Options options = starting(Start::cold, mode);
  if (mode != Mode::qp) options.rho_g = options.rho_b = random.between(1, 40) / 4.0;

  const Result cold = solve(problem, options);
  options.start = method == Method::penalty ? Start::interior : Start::cold;
  options.method = method;
  const Result other = solve(problem, options);
  CAPTURE(seed, to_string(method), n, m, has_weights, to_string(mode), cold.message, other.message);
  CHECK(is_claim(cold.status));
  CHECK(is_claim(other.status));
  if (!is_claim(cold.status) || !is_claim(other.status)) return;
  CHECK((cold.status == Status::infeasible) == (other.status == Status::infeasible));
  if (!is_convex) return;
  CHECK(cold.status == other.status);
  if (cold.status == Status::optimal) CHECK(cold.merit == near(other.merit, 1e-7));
  if (cold.status == Status::infeasible && mode == Mode::qp && cold.rho.g > 0) {
    CHECK(cold.objective == near(other.objective, 1e-7));
    CHECK(cold.violation.g + cold.violation.b == near(other.violation.g + other.violation.b, 1e-7));
  }
}

/// The default plan must agree with the loop alone, from a cold start and after each of a series of changes. Returns
/// how many of the problems were infeasible.
int check_default_plan(unsigned seed, int most_variables) {
  Random random(seed);
  const int n = random.between(70, most_variables);
  const Planted planted = plant({.variables = n,
                                 .rows = random.between(n / 4, 3 * n / 2),
                                 .rank = random.chance(0.5) ? n + 2 : random.between(0, n / 2),
                                 .degeneracy = random.chance(0.5) ? 0.5 : 0,
                                 .dependent_rows = random.chance(0.5) ? n / 5 : 0},
                                random);
  Solver solver(planted.problem);
  CAPTURE(seed, n);
  CHECK(solver.solve().status == Status::optimal);
  CHECK(solver.solve().objective == near(planted.objective, 1e-7));

  // A new row contradicts a variable's new bound; then the costs move; and then the row gives way again.
  Problem problem = planted.problem;
  const Real value = solver.solve().x[0];
  problem.xu[0] = std::min(problem.xu[0], value + 1);
  const SparseMatrix row = Matrix(Matrix::Identity(1, n)).sparseView();
  const Vector g = problem.g + problem.H * random.vector(n);
  int infeasible = 0;
  for (const Update& update : {Update{.xu = problem.xu, .add_rows = Rows{row, vec({value + 4}), vec({inf})}},
                               Update{.g = g}, Update{.cl = stack(problem.cl, vec({value - 1}))}}) {
    solver.update(update);
    const Result loop = solve(solver.problem(), starting(Start::cold));
    infeasible += loop.status == Status::infeasible ? 1 : 0;
    for (const Result& result : {solver.solve(), solve(solver.problem())}) {
      CAPTURE(result.message, loop.message);
      CHECK(is_claim(result.status));
      CHECK(result.status == loop.status);
      CHECK(result.objective == near(loop.objective, 1e-6));
      CHECK(result.violation.g + result.violation.b == near(loop.violation.g + loop.violation.b, 1e-6));
    }
  }
  return infeasible;
}

void check_two_phase(unsigned seed, int most_variables) {
  for (const Method method : {Method::two_phase_dense, Method::two_phase_sparse}) {
    check_planted(seed, most_variables, Preconditioner::automatic, method);
    check_arbitrary(seed, most_variables, true, method);
  }
  check_arbitrary(seed, most_variables, false, Method::two_phase_dense);
}

}  // namespace

TEST_CASE("a planted solution is found in degenerate, dependent, singular and badly scaled problems") {
  for (unsigned seed = 0; seed < draws(300); ++seed) check_planted(seed, 25, Preconditioner::exact);
  for (unsigned seed = 300; seed < 310; ++seed) check_planted(seed, 150, Preconditioner::automatic);
}

TEST_CASE("the default plan agrees with the loop on larger problems: feasible and not, cold and warm") {
  for (unsigned seed = 0; seed < draws(8); ++seed) CHECK(check_default_plan(seed, seed < 7 ? 130 : 220) == 2);
}

TEST_CASE("many more problems for the default plan", "[.long]") {
  for (unsigned seed = 100; seed < 400; ++seed) CHECK(check_default_plan(seed, 250) == 2);
}

TEST_CASE("the cheap preconditioners reach the planted solution too") {
  for (unsigned seed = 0; seed < draws(100); ++seed) {
    for (const Preconditioner kind : cheap_preconditioners) check_planted(seed, 15, kind);
  }
}

TEST_CASE("both starts make the same claim about an arbitrary convex problem, in every mode") {
  for (unsigned seed = 0; seed < draws(400); ++seed) check_arbitrary(seed, 20, true);
}

TEST_CASE("an arbitrary nonconvex problem ends with a claim, in every mode") {
  for (unsigned seed = 0; seed < draws(300); ++seed) check_arbitrary(seed, 15, false);
}

TEST_CASE("the two-phase methods find a planted solution, and agree with the penalty method, feasible or not") {
  for (unsigned seed = 0; seed < draws(150); ++seed) check_two_phase(seed, seed < 147 ? 20 : 100);
}

TEST_CASE("the dense method finds a ray along a nearly flat direction, and where its steps zigzag off") {
  check_arbitrary(8244, 25, true, Method::two_phase_dense);
  check_arbitrary(6200, 120, true, Method::two_phase_dense);
  check_arbitrary(7841, 25, false, Method::two_phase_dense);
}

TEST_CASE("many more problems for the two-phase methods", "[.long]") {
  for (unsigned seed = 1000; seed < 11'000; ++seed) check_two_phase(seed, seed % 20 == 0 ? 120 : 25);
}

TEST_CASE("many more planted problems", "[.long]") {
  for (unsigned seed = 1000; seed < 21'000; ++seed)
    check_planted(seed, seed % 20 == 0 ? 200 : 30, Preconditioner::exact);
}

TEST_CASE("many more problems for the cheap preconditioners", "[.long]") {
  for (unsigned seed = 1000; seed < 6000; ++seed) {
    check_planted(seed, 30, cheap_preconditioners.at(seed % 4));
  }
}

TEST_CASE("many more convex problems", "[.long]") {
  for (unsigned seed = 1000; seed < 21'000; ++seed) check_arbitrary(seed, seed % 20 == 0 ? 150 : 25, true);
}

TEST_CASE("many more nonconvex problems", "[.long]") {
  for (unsigned seed = 1000; seed < 21'000; ++seed) check_arbitrary(seed, seed % 20 == 0 ? 100 : 20, false);
}

}  // namespace l1qp::test
