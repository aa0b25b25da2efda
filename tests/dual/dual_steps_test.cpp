#include "dual/dual_steps.hpp"

#include "penalty/first_working_set.hpp"
#include "penalty/pricing.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

/// The parts of a working-set method, at a guess.
struct Bench {
  Bench(const Problem& problem, const Iterate& guess) : model(make_model(problem, Mode::qp, {})) {
    terms.keep_hard_sides_satisfied();
    adopt_guess(guess, terms, point);
    working_set.factorize(WorkingSet::Origin::proposed, point, tolerances);
  }

  Model model;
  Options options;
  Monitor monitor{options};
  Terms terms{model};
  Tolerances tolerances{model, options};
  Preconditioning preconditioning{model.A, options};
  WorkingSet working_set{model, true, preconditioning, terms, monitor};
  Point point{model, working_set.rows()};
  DualSteps dual_steps{terms, point, working_set, tolerances, monitor};
};

}  // namespace

TEST_CASE("dual steps follow a change of limits, and add the constraint that it brings into play") {
  // With x1 <= 0.5 the nearest point to (3, 3) moves from (1, 1) to (0.5, 1.5), where y = -1.5 and z1 = -1.
  Problem problem = projection();
  problem.xu = vec({0.5, inf});
  Bench bench(problem, {vec({1, 1}), vec({0, 0, -2}), {State::between, State::between, State::upper}});
  bench.dual_steps.restore_feasibility();
  CHECK(distance(bench.point.x(), vec({0.5, 1.5})) < 1e-12);
  CHECK(distance(bench.point.multipliers(), vec({-1, 0, -1.5})) < 1e-12);
  CHECK(bench.terms.states() == std::vector{State::upper, State::between, State::upper});
}

TEST_CASE("dual steps drop a member when its multiplier reaches zero") {
  Problem problem = projection();
  problem.cu[0] = 10;
  Bench bench(problem, {vec({1, 1}), vec({0, 0, -2}), {State::between, State::between, State::upper}});
  bench.dual_steps.restore_feasibility();
  CHECK(distance(bench.point.x(), vec({3, 3})) < 1e-12);
  CHECK(bench.working_set.size() == 0);
}

TEST_CASE("the crossover gathers the multipliers of dependent terms onto an independent working set") {
  // In each block, (1, 1) is on x1 <= 1, x2 <= 1 and x1 + x2 <= 2, which share the gradient (-1, -3) three ways.
  const int blocks = GENERATE(1, 40);
  const int n = 2 * blocks;
  Problem problem;
  problem.H = Matrix::Identity(n, n).sparseView();
  problem.g = vec({-2, -4}).replicate(blocks, 1);
  problem.A =
      Matrix(Matrix::NullaryExpr(blocks, n, [](auto i, auto j) { return j / 2 == i ? 1.0 : 0.0; })).sparseView();
  problem.cu = Vector::Constant(blocks, 2);
  problem.xu = Vector::Ones(n);
  const std::vector<State> proposed(n + blocks, State::upper);
  const Vector u = stack(vec({-0.5, -2.5}).replicate(blocks, 1), Vector::Constant(blocks, -0.5));
  Bench bench(problem, {Vector::Ones(n), u, proposed});
  bench.dual_steps.cross_over(proposed);

  const Vector& gathered = bench.point.multipliers();
  CHECK(bench.working_set.size() == n);
  CHECK(gathered.maxCoeff() <= 0);
  CHECK(distance(bench.model.combination(gathered), bench.model.gradient(bench.point.x())) < 1e-12);
  for (int term = 0; term < n + blocks; ++term) CHECK((bench.terms.is_member(term) || gathered[term] == 0));
  CHECK(bench.monitor.iterations() <= 2);
}

TEST_CASE("pricing weighs a multiplier against the length of its edge, unless a deletion strategy is set") {
  Problem problem;
  problem.g = vec({0, 0, 0});
  problem.xl = vec({0, 0, 0});
  Bench bench(problem, {Vector::Zero(3), Vector::Zero(3), std::vector(3, State::lower)});
  const std::optional<int> strategy = GENERATE(std::optional<int>(), std::optional(0));
  Pricing pricing(bench.terms, bench.point, bench.tolerances, strategy);
  CHECK_FALSE(pricing.worst());

  bench.point.move_multipliers(vec({-2, -3, 7}), 1);
  CHECK(pricing.worst()->term == 1);
  CHECK(pricing.worst()->excess == 3);
  CHECK(pricing.worst()->sign == 1);
  // Term 1 joined on a pivot of a tenth, so its edge is ten times as long as the others.
  pricing.note_exchange(2, 1, vec({0, 0.1, 1}));
  CHECK(pricing.worst()->term == (strategy ? 1 : 0));
}

}  // namespace l1qp::test
