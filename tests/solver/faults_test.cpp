#include "tests/support/checks.hpp"

namespace l1qp::test {

TEST_CASE("a solver works again after a callback has thrown at any of its calls") {
  const Method method = GENERATE(from_range(methods));
  Random random(7);
  const Planted planted = plant({.variables = 12, .rows = 8, .rank = 20}, random);
  int calls_left = 0;
  const auto count_down = [&] {
    if (--calls_left == 0) throw std::bad_alloc();
  };
  Problem problem = by_products(planted.problem);
  problem.H_product->multiply = [&](const Vector& v) -> Vector { return count_down(), planted.problem.H * v; };
  Options options = with_method(method);
  options.on_progress = [&](const Iteration&) { count_down(); };
  options.should_stop = [&] { return count_down(), false; };
  options.print.level = 1;
  options.print.write = [&](std::string_view) { count_down(); };

  int faults = 0;
  for (int call = 1;; call += 1 + call / 8, ++faults) {
    calls_left = 0;
    Solver solver(problem, options);
    calls_left = call;
    try {
      solver.solve();
      break;
    } catch (const std::bad_alloc&) {
      CAPTURE(call);
      CHECK(solver.solve().objective == near(planted.objective, 1e-7));
    }
  }
  CHECK(faults > 10);
  CHECK(calls_left > 0);  // so no exception was swallowed
}

TEST_CASE("a product that turns to NaN during a solve is named, and the solver works again") {
  const Method method = GENERATE(from_range(methods));
  bool is_broken = false;
  Problem problem = by_products(projection());
  problem.H_product->multiply = [&](const Vector& v) -> Vector { return is_broken ? Vector(v * std::nan("")) : v; };
  Solver solver(problem, with_method(method));
  is_broken = true;
  CHECK_THROWS_WITH(solver.solve(), Contains("H_product gave an entry that is not finite"));
  is_broken = false;
  CHECK(distance(solver.solve().x, vec({1, 1})) < 1e-9);
}

TEST_CASE("a problem past the limits on size is refused before any memory is spent on it") {
  constexpr int huge = std::numeric_limits<int>::max();
  CHECK_THROWS_WITH(to_matrix({.storage = Storage::coordinate, .rows = huge, .columns = huge, .values = {}}),
                    Contains("too many"));
  Problem problem = projection();
  problem.A = SparseMatrix(huge, 2);
  problem.cu = {};
  CHECK_THROWS_WITH(solve(problem), Contains("too many"));
}

}  // namespace l1qp::test
