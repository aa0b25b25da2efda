#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

Planted large_problem() {
  Random random(11);
  return plant({.variables = 90, .rows = 60, .rank = 120}, random);
}

Update random_update(const Problem& problem, Random& random) {
  const int n = problem.columns();
  const int m = problem.rows();
  const Vector row_shift = random.integers(m, 1, 0.2);
  switch (random.between(0, 6)) {
    case 0:
      return {.g = problem.g + random.integers(n, 1, 0.3)};
    case 1:
      return {.cl = problem.cl + row_shift, .cu = problem.cu + row_shift};
    case 2:
      return {.xl = problem.xl.cwiseMax(-3), .xu = problem.xu.cwiseMin(3)};
    case 3:
      return {.H = 2 * problem.H};
    case 4:
      return {.A = Matrix(Matrix(problem.A) + random.integers(m, n, 0.05)).sparseView()};
    case 5:
      return {.remove_rows = m > 1 ? std::vector{random.between(0, m - 1)} : std::vector<int>()};
    default:
      return {.add_rows = Rows{.A = random.integers(2, n, 0.5).sparseView(), .cl = vec({-1, 0}), .cu = vec({inf, 0})}};
  }
}

void check_updates(unsigned seed, Method method) {
  Random random(seed);
  const int n = random.between(2, 15);
  Options options = starting(Start::automatic, static_cast<Mode>(random.between(0, 2)));
  options.method = method;
  Solver solver(arbitrary_problem(n, random.between(1, n), true, random.chance(0.3), random), options);
  for (int step = 0; step < 6; ++step) {
    const Result warm = solver.solve();
    const Result cold = solve(solver.problem(), options);
    CAPTURE(seed, step, to_string(method), warm.message, cold.message);
    CHECK(is_claim(warm.status));
    CHECK(warm.status == cold.status);
    if (cold.status == Status::optimal) CHECK(warm.merit == near(cold.merit, 1e-7));
    solver.update(random_update(solver.problem(), random));
  }
}

}  // namespace

TEST_CASE("a warm solve agrees with a cold one after new vectors, matrices and rows") {
  for (const Method method : methods) {
    for (unsigned seed = 0; seed < draws(60); ++seed) check_updates(seed, method);
  }
}

TEST_CASE("many more sequences of updates", "[.long]") {
  for (const Method method : methods) {
    for (unsigned seed = 1000; seed < 4000; ++seed) check_updates(seed, method);
  }
}

TEST_CASE("a small change of g keeps the factors, and no change takes no step") {
  const Planted planted = large_problem();
  Solver solver(planted.problem);
  const Result first = solver.solve();
  CHECK(solver.solve().iterations == 0);

  Solver another(planted.problem);
  another.warm_start(first);
  CHECK(another.solve().iterations == 0);

  // The first solve has left only the factors of its interior start.
  solver.update({.g = 0.9999 * planted.problem.g});
  CHECK(solver.solve().counts.factorizations <= 1);
  solver.update({.g = 1.0001 * planted.problem.g});
  const Result again = solver.solve();
  CHECK(again.objective == near(solve(solver.problem()).objective));
  CHECK(again.counts.factorizations == 0);
  solver.forget();
  CHECK(solver.solve().counts.interior_iterations > 0);
}

TEST_CASE("a warm start may be a point alone, or states alone") {
  const Planted planted = large_problem();
  const Result first = solve(planted.problem);
  Result point;
  point.x = first.x;
  Result states;
  states.row_state = first.row_state;
  states.column_state = first.column_state;
  for (const Result& start : {point, states}) {
    Solver solver(planted.problem);
    solver.warm_start(start);
    const Result result = solver.solve();
    CHECK(result.objective == near(planted.objective));
    CHECK(result.iterations < solve(planted.problem, starting(Start::cold)).iterations / 2);
  }
}

TEST_CASE("a working set that claims every limit at once is repaired") {
  const Planted planted = large_problem();
  Result start;
  start.row_state.assign(planted.problem.rows(), State::upper);
  start.column_state.assign(planted.problem.columns(), State::lower);
  Solver solver(planted.problem);
  solver.warm_start(start);
  CHECK(solver.solve().objective == near(planted.objective));
}

TEST_CASE("rows come and go with their names and weights, and a bad update changes nothing") {
  Problem problem = projection();
  problem.row_names = {"sum"};
  Solver solver(problem);
  solver.update(
      {.add_rows = Rows{.A = sparse({{1, 0}}), .cu = vec({0.5}), .weights = {{}, vec({7})}, .names = {"cap"}}});
  CHECK(distance(solver.solve().x, vec({0.5, 1.5})) < 1e-12);
  CHECK_THROWS_WITH(solver.update({.g = vec({0, 0}), .remove_rows = {2}}), Contains("row 2 cannot be removed"));
  CHECK_THROWS_WITH(solver.update({.H = sparse({{1, 1}, {0, 1}})}), Contains("not symmetric"));
  solver.update({.remove_rows = {0}});
  CHECK(distance(solver.solve().x, vec({0.5, 3})) < 1e-12);
  CHECK(solver.problem().row_names == std::vector<std::string>{"cap"});
  CHECK(distance(solver.problem().row_weights.upper, vec({7})) == 0);
}

TEST_CASE("a callback sees each iteration in the user's terms, and can stop the solve") {
  const Planted planted = large_problem();
  Options options = starting(Start::cold);
  int seen = 0;
  options.on_progress = [&](const Iteration& iteration) {
    const Vector x = iteration.estimate().x;
    CHECK(iteration.iteration == ++seen);
    CHECK(iteration.objective == near(x.dot(planted.problem.H * x) / 2 + planted.problem.g.dot(x)));
    if (seen == 5) iteration.stop();
  };
  Solver solver(planted.problem, options);
  const Result stopped = solver.solve();
  CHECK(stopped.status == Status::interrupted);
  CHECK(stopped.iterations == 5);

  options.on_progress = [](const Iteration&) { throw std::logic_error("mine"); };
  solver.set_options(options);
  CHECK_THROWS_WITH(solver.solve(), "mine");
  solver.set_options({});
  CHECK(solver.solve().objective == near(planted.objective));
}

}  // namespace l1qp::test
