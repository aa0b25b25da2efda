#include "preprocess/reduction.hpp"
#include "preprocess/scaling.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {

TEST_CASE("fixed variables and free rows are removed, and come back in the user's order") {
  // x2 = 2 is fixed and the first row is free. What is left is x1^2 + (2 + 1) x1 + x3 + 8 with 1 <= x1 + x3 <= 4.
  Problem problem;
  problem.H = sparse({{2, 1, 0}, {1, 4, 0}, {0, 0, 0}});
  problem.g = vec({1, 0, 1});
  problem.A = sparse({{5, 5, 5}, {1, 3, 1}});
  problem.cl = vec({-inf, 7});
  problem.cu = vec({inf, 10});
  problem.xl = vec({0, 2, -inf});
  problem.xu = vec({inf, 2, inf});
  const Model model = make_model(problem, Mode::qp, {});
  const Reduction reduction(model);
  const Model reduced = reduction.reduced_model();

  // The free variable comes first.
  CHECK(distance(reduced.g, vec({1, 3})) == 0);
  CHECK(reduced.f == 8);
  CHECK(distance(reduced.limit.lower, vec({-inf, 0, 1})) == 0);
  CHECK(distance(reduced.limit.upper, vec({inf, inf, 4})) == 0);

  Iterate whole;
  reduction.restore({vec({1, 0}), vec({0, 2, 1}), {State::between, State::lower, State::lower}}, whole);
  CHECK(distance(whole.x, vec({0, 2, 1})) == 0);
  CHECK(distance(whole.u, vec({2, 8 - 3, 0, 0, 1})) == 0);
  CHECK(whole.states == std::vector{State::lower, State::equal, State::between, State::between, State::lower});
  CHECK(Reduction(make_model(problem, Mode::l1, {.g = 1, .b = 1})).reduced_model().n() == 3);
}

TEST_CASE("scaling balances the matrix, keeps the merit function, and is undone exactly") {
  Random random(1);
  const Problem problem = plant({.variables = 12, .rows = 9, .rank = 12, .scale_exponent = 20}, random).problem;
  const Model model = make_model(problem, Mode::l1, {.g = 3, .b = 5});
  Model scaled = model;
  const Scaling scaling(scaled);
  const auto spread = [](const Model& of) { return max_abs(of.A) / of.A.coeffs().abs().minCoeff(); };
  CHECK(spread(model) > 1e15);
  CHECK(spread(scaled) < 1e5);

  const auto merit = [](const Model& of, const Vector& x) {
    const Array excess = of.excess(of.values(x));
    return of.objective(x) +
           (excess < 0)
               .select(-excess * of.weight.lower.array(), (excess > 0).select(excess * of.weight.upper.array(), 0))
               .sum();
  };
  const Iterate iterate{random.vector(12), random.vector(21), {}};
  const Iterate inside = scaling.scale(iterate);
  CHECK(merit(scaled, inside.x) / scaled.cost_scale == near(merit(model, iterate.x), 1e-13));
  CHECK(distance(scaling.unscale(inside).x, iterate.x) == 0);
  CHECK(distance(scaling.unscale(inside).u, iterate.u) == 0);
}

TEST_CASE("the scale option and tolerance say how far scaling goes") {
  Random random(1);
  Problem problem = plant({.variables = 40, .rows = 30, .rank = 0, .scale_exponent = 12}, random).problem;
  const auto scales = [&](ScaleOptions options) {
    Model model = make_model(problem, Mode::qp, {});
    const Scaling scaling(model, options);
    return model.scale;
  };
  CHECK(scales({0, {}}).isOnes());
  CHECK(scales({1, 0.999}) != scales({1, {}}));

  problem = projection();
  problem.xl = vec({1024, 1024});
  CHECK(distance(scales({2, {}}), scales({1, {}}) / 1024) == 0);
}

}  // namespace l1qp::test
