#include "solver/plan.hpp"

#include <fmt/core.h>

#include "check/grade.hpp"
#include "kkt/final_factors.hpp"
#include "solver/hand_over.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {

namespace {

Problem flat(Problem problem) {
  problem.H = {};
  return problem;
}

std::string route_of(const Result& result) {
  std::string route;
  for (const SolveStep& step : result.steps) {
    route += fmt::format("{}{} {} {}", route.empty() ? "" : ", ", to_string(step.goal), to_string(step.engine),
                         to_string(step.end));
  }
  return route;
}

/// The first row is asked to pass what the bounds allow.
Problem out_of_reach(Problem problem) {
  problem.cl[0] = problem.cu[0] = 1e4;
  return problem;
}

}  // namespace

TEST_CASE("a solution that is given back as a warm start needs no engine, and one that is slightly off does") {
  for (Problem problem : {lattice(7), flat(lattice(7)), by_products(lattice(7))}) {
    const Result first = solve(problem);
    Solver again(problem);
    again.warm_start(first);
    const Result second = again.solve();
    CHECK(second.status == first.status);
    CHECK(second.strategy == Strategy::warm);
    CHECK(distance(second.x, first.x) < 1e-9);
    if (problem.H_product) continue;
    CHECK(second.steps.empty());

    problem.g.array() += 1e-8;
    Solver moved(problem);
    moved.warm_start(first);
    CHECK(!moved.solve().steps.empty());
  }
}

TEST_CASE("block pivoting is not tried on a chain of inequalities, unless it is asked for") {
  // The nearest rising sequence to a falling one is constant, at the mean.
  constexpr int n = 400;
  Problem problem;
  problem.H = Matrix::Identity(n, n).sparseView();
  problem.g = Vector::LinSpaced(n, -3, 1);
  problem.A = (Matrix::Identity(n, n).bottomRows(n - 1) - Matrix::Identity(n - 1, n)).sparseView();
  problem.cl = Vector::Zero(n - 1);
  const Result result = solve(problem);
  CHECK(distance(result.x, Vector::Ones(n)) < 1e-9);
  CHECK(result.steps.front().engine == SolveStep::Engine::interior);
  Options options;
  options.first_engine = FirstEngine::block_pivoting;
  CHECK(solve(problem, options).steps.front().engine == SolveStep::Engine::block_pivoting);
}

TEST_CASE("a long ray is not followed one constraint at a time") {
  // The second differences are limited, so x can grow along any straight line that stays positive.
  constexpr int n = 2000;
  std::vector<Triplet> entries;
  for (int i = 0; i + 2 < n; ++i) entries.insert(entries.end(), {{i, i, 1}, {i, i + 1, -2}, {i, i + 2, 1}});
  Problem problem;
  problem.g = -Vector::Ones(n);
  problem.A.resize(n - 2, n);
  problem.A.setFromTriplets(entries.begin(), entries.end());
  std::tie(problem.cl, problem.cu) = std::pair(-Vector::Ones(n - 2), Vector::Ones(n - 2));
  problem.xl = Vector::Zero(n);
  const Result result = solve(problem);
  REQUIRE(result.status == Status::unbounded);
  CHECK(distance(*result.ray, Vector::LinSpaced(n, (*result.ray)[0], (*result.ray)[n - 1])) < 1e-6);
  CHECK(result.iterations < n / 10);
}

TEST_CASE("huge multipliers that cancel are suspect only where rounding their rows would move the objective") {
  // The two rows are parallel to seven digits, and fix x1 and x2. The third variable has nothing to do with them.
  Problem problem;
  problem.g = vec({1, 0, 1});
  problem.A = sparse({{1, 1, 0}, {1 + 1e-7, 1, 0}});
  const Vector u = vec({0, 0, 1, -1e7, 1e7});
  const auto is_suspect = [&](const Vector& x) {
    problem.cl = problem.cu = problem.A * x;
    problem.xl = vec({-inf, -inf, x[2]});
    return has_chased_rounding(make_model(problem, Mode::qp, {}), {x, u, {}});
  };
  CHECK(is_suspect(vec({0.3, 0.7, 1})));
  CHECK(!is_suspect(vec({0.3, 0.7, 1e7})));
}

TEST_CASE("the steps list each run of an engine, in the result, its JSON and the log") {
  CHECK(route_of(solve(dense_box(30))) == "optimum dense-dual solved");
  CHECK(route_of(solve(lattice(7))) == "optimum block-pivoting solved");
  CHECK(route_of(solve(flat(lattice(7)))) == "optimum interior near, optimum working-set solved");
  CHECK(route_of(solve(projection(), with_method(Method::two_phase_dense))) == "optimum two-phase-dense solved");

  Problem problem = projection();
  problem.cu[0] = -1;
  std::string log;
  Options options = with_verbosity({}, 1);
  options.print.write = [&](std::string_view line) { log += line; };
  const Result result = solve(problem, options);
  CHECK(route_of(result) ==
        "optimum dense-dual conflict, optimum working-set conflict, violation working-set solved, best-point "
        "working-set solved");
  CHECK_THAT(log, Contains("engine dense-dual, goal optimum: conflict") && Contains("cannot give way"));
  CHECK(route_of(parse_result(to_json(result, problem), problem)) == route_of(result));
  std::int64_t iterations = 0;
  double seconds = 0;
  for (const SolveStep& step : result.steps) {
    iterations += step.iterations;
    seconds += step.seconds;
  }
  CHECK(iterations == result.iterations);
  CHECK(seconds > 0);
  CHECK(seconds <= result.seconds);
}

TEST_CASE("a tolerance or an option of the loop excludes no engine, but a cold start does") {
  const Problem problem = GENERATE(dense_box(30), lattice(7));
  const std::string usual = route_of(solve(problem));
  for (const Setting& setting : {Setting{"optimality-tolerance", "1e-9"}, Setting{"deletion-strategy", "2"},
                                 Setting{"rho-g", "5"}, Setting{"scale-option", "2"}}) {
    Options options;
    apply({setting}, options);
    CHECK(route_of(solve(problem, options)) == usual);
  }
  for (const Options& options : {starting(Start::cold), qpa_preset()})
    CHECK(route_of(solve(problem, options)) == "optimum working-set solved");

  Options options;
  apply({{"deletion-strategy", "2"}}, options);
  KeywordWatch watch(options, Options());
  watch.note(solve(problem, options));
  REQUIRE(watch.warnings().size() == 1);
  CHECK_THAT(watch.warnings()[0], Contains("start=cold or preset qpa gives it all the work"));
}

TEST_CASE("an infeasible problem that has barely changed is re-solved without interior steps") {
  int infeasible = 0;
  for (unsigned seed = 0; seed < 12; ++seed) {
    Random random(seed);
    Problem problem =
        plant({.variables = 120, .rows = 150, .rank = 130, .degeneracy = 0.5, .dependent_rows = 40}, random).problem;
    for (int i = 0; i < problem.rows(); i += 7) problem.cl[i] = problem.cu[i] = 50 * random.real();
    Solver solver(problem);
    if (solver.solve().status != Status::infeasible) continue;
    ++infeasible;
    solver.update({.g = (1 + 1e-7) * problem.g});
    const Result& again = solver.solve();
    CAPTURE(seed, route_of(again));
    CHECK(again.status == Status::infeasible);
    CHECK(again.counts.interior_iterations == 0);
  }
  CHECK(infeasible >= 10);
}

TEST_CASE("after a failed shortcut, the plan gives the warm start to the loop before any interior step") {
  ProblemShape shape(make_model(out_of_reach(lattice(7)), Mode::qp, {}));
  shape.is_convex = true;
  for (const Goal goal : {Goal::optimum, Goal::violation, Goal::best_point}) {
    const Plan plan = make_plan(goal, shape, {.has_point = true, .has_working_set = true}, {});
    const auto first = [&](SolveStep::Engine engine) {
      return std::ranges::find(plan, engine, &PlanStep::engine) - plan.begin();
    };
    CHECK(first(SolveStep::Engine::working_set) < first(SolveStep::Engine::interior));
  }
}

TEST_CASE("a prediction is dropped with the level of the presolve that it was made at") {
  const Outset outset;
  Iterate memory;
  HandOver hand_over(outset, false, memory);
  Presolver presolver;
  const PlanStep polish{SolveStep::Engine::block_pivoting, Level::scaled, from_predicted};
  hand_over.take({End::near, {.x = {}, .u = {}, .states = {}, .is_interior = true}}, polish, presolver);
  hand_over.take({End::gave_up}, polish, presolver);
  CHECK(hand_over.suits(polish));
  presolver.abandon_full_level();
  hand_over.take({End::gave_up}, {polish.engine, Level::full, from_predicted}, presolver);
  CHECK_FALSE(hand_over.suits(polish));
}

TEST_CASE("the final factors give the change of a solution for a change of costs, limits or weights") {
  // On x1 + x2 = b, the minimiser of |x|^2 / 2 + g'x is x = y - g with y = (b + g1 + g2) / 2.
  const Options options;
  Monitor monitor(options);
  const Model model = make_model(GENERATE(projection(), by_products(projection())), Mode::l1, {.g = 5, .b = 5});
  FinalFactors factors(model, GENERATE(false, true));
  const Iterate on_row{vec({1, 1}), vec({0, 0, -2}), {State::between, State::between, State::upper}};
  const auto by_cost = factors.respond(model, on_row, {.g = vec({1, 0})}, options, monitor).value();
  CHECK(distance(by_cost.dx, vec({-0.5, 0.5})) < 1e-12);
  CHECK(distance(by_cost.du, vec({0, 0, 0.5})) < 1e-12);
  const auto by_limit = factors.respond(model, on_row, {.limit = {{}, vec({0, 0, 2})}}, options, monitor).value();
  CHECK(distance(by_limit.dx, vec({1, 1})) < 1e-12);
  CHECK(monitor.counts.factorizations == 1);

  // Beyond the row, each unit of its weight pulls both variables back by one.
  const Iterate beyond{vec({2, 2}), vec({0, 0, -1}), {State::between, State::between, State::above}};
  const auto by_weight = factors.respond(model, beyond, {.weight = model.measure}, options, monitor).value();
  CHECK(distance(by_weight.dx, vec({-1, -1})) < 1e-12);
  CHECK(distance(by_weight.du, vec({0, 0, -1})) < 1e-12);
}

TEST_CASE("the distance between vectors is no number if any entry is none") {
  for (int k = 0; k < 9; ++k) {
    Vector spoilt = Vector::Ones(9);
    spoilt[k] = std::numeric_limits<Real>::quiet_NaN();
    CHECK(std::isnan(distance(spoilt, Vector::Ones(9))));
  }
}

TEST_CASE("a log, a callback or a limit that is not reached changes neither the strategy nor a bit") {
  const auto [problem, strategy] =
      GENERATE(std::pair(dense_box(30), Strategy::dense_dual), std::pair(lattice(7), Strategy::block_pivoting),
               std::pair(flat(lattice(7)), Strategy::interior), std::pair(qpa_example(), Strategy::cold));
  const Result plain = solve(problem);
  CHECK(plain.strategy == strategy);

  std::string log;
  std::int64_t calls = 0;
  Options watching = with_verbosity({}, 2);
  watching.print.write = [&](std::string_view line) { log += line; };
  watching.print.lists_scales = true;
  const int columns = problem.columns();
  watching.on_progress = [&](const Iteration& now) { calls += now.estimate().x.size() == columns ? 1 : 0; };
  watching.iteration_limit = 1'000'000;
  watching.objective_limit = -1e30;
  watching.time_limit = 1000;
  const Result watched = solve(problem, watching);
  CHECK(watched.strategy == strategy);
  CHECK(watched.counts == plain.counts);
  CHECK(distance(watched.x, plain.x) == 0);
  CHECK(distance(watched.z, plain.z) == 0);
  CHECK(calls == plain.iterations + plain.counts.interior_iterations);
  CHECK_THAT(log, Contains("strategy " + std::string(to_string(strategy))));
  CHECK(parse_result(to_json(watched, problem), problem).strategy == strategy);
}

TEST_CASE("the dense dual method is chosen by its cost, and not by the number of variables") {
  const auto suits = [](int n, int m, bool is_full, bool is_warm) {
    Problem problem;
    problem.g = Vector::Ones(n);
    problem.H = Matrix(Matrix::Identity(n, n) + Matrix::Constant(n, n, is_full ? 1 : 0)).sparseView();
    problem.A = (is_full ? Matrix(Matrix::Ones(m, n)) : Matrix(Matrix::Identity(m, n))).sparseView();
    const Model model = make_model(problem, Mode::qp, {});
    return prefers_dense_dual(ProblemShape(model), is_warm, {});
  };
  CHECK(suits(260, 780, true, false));
  CHECK(!suits(260, 780, false, false));
  CHECK(!suits(180, 1, true, false));
  CHECK(!suits(400, 400, true, false));
  CHECK(suits(400, 400, true, true));
}

TEST_CASE("the dense dual method stops at an iteration limit, and goes on from there") {
  Problem problem = dense_box(30);
  problem.g *= 10;
  const Result whole = solve(problem);
  REQUIRE(whole.iterations > 4);
  Options options;
  options.iteration_limit = 3;
  const Result part = solve(problem, options);
  CHECK(part.status == Status::iteration_limit);
  CHECK(part.strategy == Strategy::dense_dual);
  CHECK(part.iterations == 3);

  Solver solver(problem);
  solver.warm_start(part);
  CHECK(solver.solve().iterations <= whole.iterations - 3);
  CHECK(distance(solver.solve().x, whole.x) < 1e-12);
}

TEST_CASE("what the user's product throws during the test of convexity reaches the user") {
  for (int last = 13; last < 30; ++last) {
    Problem problem = dense_box(40);
    problem.H_product = {[H = problem.H, calls = std::make_shared<int>(0), last](const Vector& v) -> Vector {
      if (++*calls == last) throw std::runtime_error("the user's own");
      return H * v;
    }};
    problem.H = {};
    CHECK_THROWS_WITH(solve(problem), "the user's own");
  }
}

TEST_CASE("a lowered max-factor-entries is never passed: where nothing fits, the solve says so") {
  Random random(1);
  const Planted planted = plant({.variables = 150, .rows = 120, .rank = 0}, random);
  Options options;
  options.max_factor_entries = 20;
  const Result result = solve(planted.problem, options);
  CHECK(result.status == Status::unsupported);
  CHECK_THAT(result.message, Contains("max-factor-entries"));
  CHECK(result.counts.factor_entries <= 20);
}

TEST_CASE("a cold solve that needs no iteration calls back once") {
  Problem problem = dense_box(GENERATE(30, 120));
  problem.xl = problem.xu = Vector();
  int calls = 0;
  Options options;
  options.on_progress = [&](const Iteration&) { ++calls; };
  CHECK(solve(problem, options).iterations == 0);
  CHECK(calls == 1);
}

}  // namespace l1qp::test
