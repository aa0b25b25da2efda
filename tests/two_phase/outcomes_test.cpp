#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

constexpr std::array two_phase_methods{Method::two_phase_dense, Method::two_phase_sparse};

Planted medium_problem(int rank) {
  Random random(3);
  return plant({.variables = 60, .rows = 50, .rank = rank, .dependent_rows = 5}, random);
}

Result solved(Method method, const std::vector<Setting>& settings, const Planted& planted) {
  return solve_planted(planted, with_method(method), settings);
}

/// Minimise (x - 10)^2 / 2 with x <= 0 as a bound, and x >= 1 twice as rows. The least violation is 1, at x = 1.
Problem conflict() {
  Problem problem;
  problem.H = sparse({{1}});
  problem.g = vec({-10});
  problem.xu = vec({0});
  problem.A = sparse({{1}, {1}});
  problem.cl = vec({1, 1});
  return problem;
}

Result solve_with(Method method, const std::vector<Setting>& settings, const Problem& problem) {
  Options options = with_method(method);
  apply(settings, options);
  return solve(problem, options);
}

}  // namespace

TEST_CASE("a two-phase method says whether the solution is the only one") {
  const Method method = GENERATE(from_range(two_phase_methods));
  CHECK(solve(projection(), with_method(method)).minimizer == Minimizer::strong);
  Problem ridge = projection();  // minimise -x1 - x2: all of x1 + x2 = 2 is optimal
  ridge.H = {};
  const Result result = solve(ridge, with_method(method));
  CHECK(result.status == Status::optimal);
  CHECK(result.minimizer == Minimizer::weak);
  CHECK(exit_codes(result).qpopt == 1);
  CHECK(exit_codes(result).e04nqf == 4);
}

TEST_CASE("the dense method leaves a saddle and names a dead point; the sparse one refuses both") {
  Problem problem;  // x1 x2
  problem.H = sparse({{0, 1}, {1, 0}});
  problem.g = vec({0, 0});
  problem.xl = vec({0, 0});
  CHECK(solve(problem, with_method(Method::two_phase_dense)).status == Status::dead_point);
  problem.xl = vec({-1, -1});
  problem.xu = vec({2, 2});
  CHECK(solve(problem, with_method(Method::two_phase_dense)).objective == near(-2));
  const Result refused = solve(problem, with_method(Method::two_phase_sparse));
  CHECK(refused.status == Status::unsupported);
  CHECK_THAT(refused.message, Contains("penalty") && Contains("two-phase-dense"));
  CHECK(exit_codes(refused).e04nqf == 11);
}

TEST_CASE("a problem too large for dense storage is refused with the memory that it would need") {
  Problem problem;
  problem.g = Vector::Ones(65'536);
  const Result result = solve(problem, with_method(Method::two_phase_dense));
  CHECK(result.status == Status::unsupported);
  CHECK_THAT(result.message, Contains("65536 MiB") && Contains("two-phase-sparse"));
}

TEST_CASE("each phase has its own iteration limit, and the degrees of freedom and the step have theirs") {
  const Method method = GENERATE(from_range(two_phase_methods));
  const Planted planted = medium_problem(80);
  const Result whole = solved(method, {}, planted);
  const Result first = solve_with(method, {{"feasibility-phase-iteration-limit", "2"}}, planted.problem);
  CHECK(first.iterations == 2);
  CHECK_THAT(first.message, Contains("feasibility phase"));
  const Result second = solve_with(method, {{"optimality-phase-iteration-limit", "2"}}, planted.problem);
  CHECK(second.iterations == *whole.iterations_until_feasible + 2);
  CHECK(exit_codes(second).qpopt == 4);

  const Result cramped = solve_with(method, {{"superbasics-limit", "1"}}, planted.problem);
  CHECK(cramped.status == Status::freedom_limit);
  CHECK(exit_codes(cramped).qpopt == 5);
  CHECK(exit_codes(cramped).e04nqf == 8);
  CHECK(solve_with(method, {{"infinite-step-size", "1e-3"}}, planted.problem).status == Status::objective_limit);
}

TEST_CASE("an infeasible problem gets its best point, the first proof, or the elastic one") {
  const Method method = GENERATE(from_range(two_phase_methods));
  const Result best = solve_with(method, {}, conflict());
  CHECK(best.least_violation);
  CHECK(best.x[0] == near(1));

  const Result proof = solve_with(method, {{"min-sum", "no"}}, conflict());
  CHECK(proof.status == Status::infeasible);
  CHECK(!proof.least_violation);
  CHECK(proof.x[0] == near(0));
  CHECK(verify(conflict(), proof).holds);

  // Beyond 1 only the bound is violated, so the composite objective is least at 10 - weight.
  const Result composite = solve_with(method, {{"elastic-weight", "4"}}, conflict());
  CHECK(composite.status == Status::infeasible);
  CHECK(composite.x[0] == near(6));
  CHECK(verify(conflict(), composite).holds);
  CHECK(solve_with(method, {{"elastic-objective", "0"}}, conflict()).x[0] == near(10));
  CHECK(solve_with(method, {{"elastic-objective", "2"}}, conflict()).least_violation);

  Problem feasible = conflict();
  feasible.xu[0] = 2;
  CHECK(solve_with(method, {{"elastic-mode", "1"}}, feasible).x[0] == near(2));
  CHECK(solve_with(method, {{"elastic-mode", "2"}}, feasible).x[0] == near(9));
  feasible.harden_bounds();
  CHECK(solve_with(method, {{"elastic-mode", "2"}}, feasible).x[0] == near(2));
}

TEST_CASE("the problem type, the Hessian rows and the sense change the problem") {
  Problem problem;
  problem.H = sparse({{1, 1}, {0, 1}});  // as G, for which G'G = [1 1; 1 2]
  problem.g = vec({-1, -3});
  problem.xl = vec({-5, -5});
  problem.xu = vec({5, 5});
  const auto x_of = [&](const std::vector<Setting>& settings) {
    return solve_with(Method::two_phase_dense, settings, problem).x;
  };
  CHECK(distance(x_of({{"problem-type", "QP4"}}), vec({-1, 2})) < 1e-12);
  CHECK(distance(x_of({{"problem-type", "QP3"}}), vec({0, 0})) < 1e-12);
  CHECK(distance(x_of({{"problem-type", "QP4"}, {"hessian-rows", "1"}}), vec({-4, 5})) < 1e-12);
  CHECK(distance(x_of({{"hessian-rows", "1"}}), vec({1, 5})) < 1e-12);
  CHECK(distance(x_of({{"problem-type", "LP"}, {"sense", "maximize"}}), vec({-5, -5})) < 1e-12);
  CHECK_THROWS_WITH(x_of({}), Contains("not symmetric"));

  set_hessian_factor(problem, sparse({{1, 1}, {0, 1}}));
  CHECK(distance(x_of({}), vec({-1, 2})) < 1e-12);
  set_leading_hessian(problem, 1, [](const Vector& v) { return v; });
  problem.A = sparse({{-1, 0}});
  add_objective_row(problem, 0);
  CHECK(distance(solve(problem, with_method(Method::two_phase_sparse)).x, vec({2, 5})) < 1e-12);
}

TEST_CASE("each option of the two-phase methods changes the work, and not the answer") {
  const auto changes = [](Method method, const Planted& planted, const std::vector<Setting>& settings) {
    const Setting often{"factorization-frequency", "10"};  // the first basis is a triangle, which needs no pivoting
    const Result usual = solved(method, {often}, planted);
    for (const Setting& setting : settings) {
      CAPTURE(to_string(method), setting.keyword, setting.value);
      const Result result = solved(method, {often, setting}, planted);
      CHECK((result.counts != usual.counts || result.iterations != usual.iterations || result.x != usual.x));
    }
  };
  changes(Method::two_phase_dense, medium_problem(40),
          {{"crash-tolerance", "1"}, {"check-frequency", "1"}, {"expand-frequency", "5"}, {"rank-tolerance", "0.5"}});
  changes(Method::two_phase_sparse, medium_problem(0),
          {{"crash-option", "0"},
           {"crash-option", "1"},
           {"crash-tolerance", "0.9"},
           {"pricing", "devex"},
           {"pricing", "largest-multiplier"},
           {"partial-price", "5"},
           {"factorization-frequency", "3"},
           {"scale-option", "0"},
           {"lu-factor-tolerance", "1"},
           {"lu-density-tolerance", "0"}});
  changes(Method::two_phase_sparse, medium_problem(80),
          {{"qp-solver", "QN"}, {"qp-solver", "CG"}, {"reduced-hessian-dimension", "4"}});
}

TEST_CASE("a poor working set is repaired, and an optimal one needs no step") {
  const Options options = with_method(GENERATE(from_range(two_phase_methods)));
  const Planted planted = medium_problem(GENERATE(0, 30));
  Result start;
  start.row_state.assign(planted.problem.rows(), State::upper);
  start.column_state.assign(planted.problem.columns(), GENERATE(State::lower, State::between));
  Solver solver(planted.problem, options);
  solver.warm_start(start);
  const Result result = solver.solve();
  CHECK(result.objective == near(planted.objective));
  solver.warm_start(result);
  CHECK(solver.solve().iterations == 0);
}

TEST_CASE("a solve from e04nqf's hs and x at the solution takes no step") {
  Random random(3);
  const Problem problem = plant({.variables = 20, .rows = 12, .rank = 30}, random).problem;
  Solver solver(problem, with_method(Method::two_phase_sparse));
  const Result first = solver.solve();
  const std::vector<int> hs = basis_states(first);
  Result start;
  static_cast<States&>(start) = states_of_basis(hs, problem.columns());
  start.x = first.x;
  CHECK(basis_states(start) == hs);
  solver.forget();
  solver.warm_start(start);
  CHECK(first.iterations > 0);
  CHECK(solver.solve().iterations == 0);
  CHECK_THROWS_WITH(states_of_basis({0, 6}, 1), Contains("from 0 to 5"));
}

}  // namespace l1qp::test
