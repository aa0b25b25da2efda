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
  adopt_guess({Vector::Ones(n), u, proposed}, bench.terms, bench.point);
  bench.dual_steps.cross_over();

  const Vector& gathered = bench.point.multipliers();
  CHECK(bench.working_set.size() == n);
  CHECK(gathered.maxCoeff() <= 0);
  CHECK(distance(bench.model.combination(gathered), bench.model.gradient(bench.point.x())) < 1e-12);
  for (int term = 0; term < n + blocks; ++term) CHECK((bench.terms.is_member(term) || gathered[term] == 0));
  CHECK(bench.monitor.iterations() <= 2);
}

TEST_CASE("a very degenerate solution is crossed over without a working-set solve for each dependent term") {
  // The nearest table that rises along its rows and columns, to one that falls, is flat at the mean.
  constexpr int side = 20;
  std::vector<Triplet> entries;
  Problem problem;
  problem.g.resize(Eigen::Index{side} * side);
  for (int k = 0; k < side * side; ++k) {
    const int level = k / side + k % side;
    problem.g[k] = level;
    for (const int next : {k % side + 1 < side ? k + 1 : -1, k + side < side * side ? k + side : -1}) {
      if (next < 0) continue;
      const int row = length(entries) / 2;
      entries.insert(entries.end(), {{row, k, -1}, {row, next, 1}});
    }
  }
  problem.H = Matrix(Matrix::Identity(problem.columns(), problem.columns())).sparseView();
  problem.A.resize(length(entries) / 2, problem.columns());
  problem.A.setFromTriplets(entries.begin(), entries.end());
  problem.cl.setZero(problem.rows());
  const Result result = solve(problem);
  CHECK(distance(result.x, Vector::Constant(problem.columns(), 1 - side)) < 1e-9);
  CHECK(result.counts.schur_updates == 0);
  for (int i = 0; i < problem.rows(); ++i) CHECK((result.row_state[i] == State::lower || result.y[i] == 0));
  CHECK(working_set_deficiency(problem, result) == 0);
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
