#include "dual/dual_simplex.hpp"

#include "model/residuals.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

Options by_simplex(Mode mode = Mode::qp) {
  Options options = starting(Start::automatic, mode);
  options.first_engine = FirstEngine::working_set;
  return options;
}

/// Each row wants one unit from one of its three variables, which lie anywhere, so the interior factors fill in. Row i
/// has variable i at a cost of 1; the others cost 3 for each row that they could serve, so the least cost is `rows`.
Problem scattered_covering(int rows) {
  Random random(1);
  std::vector<Triplet> entries;
  Problem problem;
  problem.g = Vector::Ones(3 * Eigen::Index{rows});
  for (int j = 0; j < 3 * rows; ++j) {
    entries.emplace_back(j % rows, j, 1);
    if (j < rows) continue;
    for (int more = 0; more < 3; ++more) entries.emplace_back(random.between(0, rows - 1), j, 1);
    problem.g[j] = 12;
  }
  problem.A.resize(rows, 3 * Eigen::Index{rows});
  problem.A.setFromTriplets(entries.begin(), entries.end());
  problem.cl = Vector::Ones(rows);
  problem.xl = Vector::Zero(3 * Eigen::Index{rows});
  return problem;
}

}  // namespace

TEST_CASE("the long step flips bounds for as long as a gap is left, and takes the better of two near pivots") {
  LongStep test;
  const auto choose = [&](std::initializer_list<LongStep::Breakpoint> points, Real gap) {
    test.end_at(std::ranges::copy(points, test.make_room(length(points))).out);
    const LongStep::Breakpoint* const chosen = test.choose(gap, 1e-9);
    return chosen != nullptr ? chosen->term : -1;
  };
  // The multipliers reach zero at steps of 3, 1 and 2, and each flip closes 1 of the gap.
  const std::initializer_list<LongStep::Breakpoint> boxed{{0, 1, 3, 1}, {1, 1, 1, 1}, {2, 1, 2, 1}};
  CHECK(choose(boxed, 0.5) == 1);
  CHECK(test.flips().empty());
  CHECK(choose(boxed, 2.5) == 0);
  CHECK(test.flips().size() == 2);
  CHECK(choose(boxed, 3.5) == -1);
  CHECK(choose({{0, 1e-6, 1e-6, inf}, {1, 1, 1 + 1e-10, inf}}, 1) == 1);
}

TEST_CASE("the dual simplex method alone solves linear programs, with hard sides and with weights") {
  unsigned solved = 0;
  for (unsigned seed = 0; seed < draws(300); ++seed) {
    Random random(seed);
    const int n = random.between(1, 25);
    const Shape shape{n, random.between(1, 2 * n), 0, random.chance(0.5) ? 0.5 : 0, random.between(0, n / 2)};
    const Problem problem = plant(shape, random).problem;
    Options options = starting(Start::cold, seed % 2 == 0 ? Mode::qp : Mode::l1_bounded);
    if (options.mode != Mode::qp) options.rho_g = 2;
    const Result expected = solve(problem, options);
    if (expected.status != Status::optimal) continue;
    const Model model = make_model(problem, options.mode, {2, 2});
    Monitor monitor(options);
    DualSimplex method(model, options, monitor);
    Outcome outcome;
    runs_to_end(outcome, [&] { outcome.end = method.minimize(l1qp::infinity); });
    CAPTURE(seed);
    CHECK(outcome.end != End::conflict);
    if (outcome.end != End::solved) continue;
    ++solved;
    const Iterate point = method.iterate();
    CHECK(model.merit(point.x) == near(expected.merit, 1e-8));
    CHECK(optimality_residuals(model, point.x, point.u).worst() < 1e-8);
  }
  CHECK(solved > draws(300) / 2);
}

TEST_CASE("whatever the dual simplex method meets, the plan reaches the answer that the loop does") {
  for (unsigned seed = 0; seed < draws(300); ++seed) {
    Random random(seed);
    const int n = random.between(1, 20);
    Problem problem = arbitrary_problem(n, random.between(1, 2 * n), true, random.chance(0.4), random);
    problem.H = {};
    const auto mode = static_cast<Mode>(random.between(0, 2));
    const Result expected = solve(problem, starting(Start::cold, mode));
    const Result result = solve(problem, by_simplex(mode));
    CAPTURE(seed, result.message);
    CHECK(result.status == expected.status);
    if (result.status == Status::optimal) CHECK(result.merit == near(expected.merit, 1e-7));
    if (result.status == Status::optimal) CHECK(working_set_deficiency(problem, result) == 0);
  }
}

TEST_CASE("a linear program whose factors fill in goes to the dual simplex method") {
  Options options;
  options.presolve = Presolving::never;
  const Result result = solve(scattered_covering(1000), options);
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == near(1000));
  CHECK(result.counts.interior_iterations == 0);
  CHECK(result.counts.dual_iterations == result.iterations);

  options.work_limit = 10;
  CHECK(solve(scattered_covering(1000), options).status == Status::iteration_limit);
}

TEST_CASE("the dual simplex method gives up once it has had its share of the work") {
  const Model model = make_model(scattered_covering(200), Mode::qp, {});
  const Options options;
  Monitor monitor(options);
  DualSimplex method(model, options, monitor);
  CHECK(method.minimize(1e5) == End::gave_up);
  CHECK(monitor.iterations() < 100);
}

}  // namespace l1qp::test
