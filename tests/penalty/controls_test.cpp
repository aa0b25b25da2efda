#include <thread>

#include "model/constraints.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

Planted full_rank_problem() {
  Random random(3);
  return plant({.variables = 40, .rows = 20, .rank = 60}, random);
}

/// Solves from a cold start with these settings, and checks the answer.
Result solved(const std::vector<Setting>& settings, const Planted& planted = full_rank_problem()) {
  return solve_planted(planted, starting(Start::cold), settings);
}

std::vector<Progress> iterations_of(const Problem& problem, const std::vector<Setting>& settings) {
  std::vector<Progress> seen;
  Options options = starting(Start::cold);
  apply(settings, options);
  options.on_progress = [&](const Progress& progress) { seen.push_back(progress); };
  CHECK(is_claim(solve(problem, options).status));
  return seen;
}

/// |x - target|^2 / 2 with x >= 0
Problem nearest_nonnegative(const Vector& target) {
  Problem problem;
  problem.H = SparseMatrix(Vector::Ones(target.size()).asDiagonal());
  problem.g = -target;
  problem.xl = Vector::Zero(target.size());
  return problem;
}

/// Minimise (x + 1000)^2 / 2 with x >= 1, as a row or as a bound: the multiplier is 1001.
Problem pulled_from_limit(bool is_row) {
  Problem problem;
  problem.H = sparse({{1}});
  problem.g = vec({1000});
  if (is_row) problem.A = sparse({{1}});
  (is_row ? problem.cl : problem.xl) = vec({1});
  return problem;
}

std::string log_of(const std::vector<Setting>& settings) {
  std::string log;
  Options options = starting(Start::cold);
  apply(settings, options);
  options.print.write = [&](std::string_view line) { log += line; };
  solve(nearest_nonnegative(vec({1, 3, 2})), options);
  return log;
}

}  // namespace

TEST_CASE("each preconditioner finds the solution, and does work of its own") {
  const auto work = [](const char* code) { return solved({{"start", "vertex"}, {"preconditioner-used", code}}); };
  const Result exact = work("1");
  CHECK(work("0").counts == exact.counts);
  std::vector<Vector> paths{exact.x};
  for (const char* code : {"2", "3", "4", "5"}) {
    const Result result = work(code);
    CHECK(result.counts.cg_iterations > 2 * exact.counts.direct_solves);
    CHECK(std::ranges::count(paths, result.x) == 0);  // the same steps would give the same bits
    paths.push_back(result.x);
  }
}

TEST_CASE("a band that holds all of H needs fewer CG steps than a diagonal") {
  const auto steps = [](const char* width) {
    return solved({{"preconditioner", "band"}, {"semi-bandwidth-for-band-preconditioner", width}}).counts.cg_iterations;
  };
  CHECK(2 * steps("40") < steps("0"));
}

TEST_CASE("a small fill ratio turns the automatic preconditioner to a band, but not the exact one") {
  const std::int64_t exact = solved({}).counts.direct_solves;
  CHECK(solved({{"full-max-fill-ratio", "0.5"}}).counts.cg_iterations > 2 * exact);
  CHECK(solved({{"full-max-fill-ratio", "0.5"}, {"preconditioner", "1"}}).counts.direct_solves == exact);
}

TEST_CASE("the Schur-complement factorization is used if asked for, unless a column is too long") {
  const auto count = [](const char* kind, const char* longest) {
    return solved({{"preconditioner", "identity"},
                   {"factorization-used", kind},
                   {"maximum-column-nonzeros-in-schur-complement", longest}})
        .counts.schur_factorizations;
  };
  CHECK(count("1", "35") > 0);
  CHECK(count("1", "0") == 0);
  CHECK(count("2", "35") == 0);
}

TEST_CASE("the CG limit and tolerances shorten the inner iteration") {
  const auto longest = [](std::vector<Setting> settings) {
    settings.push_back({"preconditioner", "identity"});
    std::int64_t most = 0;
    std::int64_t before = 0;
    for (const Progress& one : iterations_of(full_rank_problem().problem, settings)) {
      most = std::max(most, one.cg_iterations - std::exchange(before, one.cg_iterations));
    }
    return most;
  };
  const std::int64_t exact = longest({{"inner-iteration-relative-accuracy-required", "0"}});
  CHECK(exact > 10);
  CHECK(longest({{"maximum-number-of-cg-iterations", "2"}}) <= 5);  // with the projections before them
  CHECK(longest({{"inner-iteration-relative-accuracy-required", "0.5"}}) < exact);
  CHECK(longest({{"inner-iteration-absolute-accuracy-required", "1e3"}}) < exact / 2);
}

TEST_CASE("refinement mends an ill-conditioned solve, unless it is switched off") {
  // Two rows that are nearly parallel, through the normal equations.
  Problem problem = nearest_nonnegative(vec({1, 2, 3}));
  problem.xl.resize(0);
  problem.A = sparse({{1, 1, 1}, {1, 1.00001, 0.99999}});
  problem.cl = problem.cu = vec({1, 1.1});
  Options options = starting(Start::cold);
  options.penalty.elimination = Elimination::schur_complement;
  CHECK(solve(problem, options).counts.refinements > 0);
  options.penalty.max_refinements = 0;
  CHECK(solve(problem, options).counts.refinements == 0);
}

TEST_CASE("the pivot tolerances change the factors, and the answer stands") {
  Random random(5);
  const Planted planted = plant({.variables = 150, .rows = 100, .rank = 100, .dependent_rows = 10}, random);
  const Counts usual = solved({}, planted).counts;
  CHECK(solved({{"pivot-tolerance-used", "0.5"}}, planted).counts != usual);
  solved({{"pivot-tolerance-used", "1e-12"}, {"pivot-tolerance-used-for-dependencies", "1e-12"}}, planted);
  CHECK(solved({{"pivot-tolerance-used-for-dependencies", "0.5"}}, planted).counts != usual);
}

TEST_CASE("rows that differ by less than the zero-pivot tolerance are dependent") {
  Problem problem;
  problem.g = vec({0, 0});
  problem.A = sparse({{1, 1}, {1, 1.00001}});
  problem.cl = problem.cu = vec({0, 0});
  Options options;
  CHECK(std::ranges::count(solve(problem, options).row_state, State::equal) == 2);
  options.penalty.zero_pivot_tolerance = 1e-3;
  CHECK(std::ranges::count(solve(problem, options).row_state, State::equal) == 1);
}

TEST_CASE("the deletion strategy chooses which bound leaves first") {
  // All four start on their bounds, and joined in order. Their multipliers are minus the targets.
  const auto first_to_leave = [](const char* strategy) {
    const Problem problem = nearest_nonnegative(vec({9, 2, 3, 1}));
    return iterations_of(problem, {{"deletion-strategy", strategy}, {"start", "active"}}).front().left->index;
  };
  CHECK(first_to_leave("0") == 0);
  CHECK(first_to_leave("1") == 3);
  CHECK(first_to_leave("3") == 2);
}

TEST_CASE("each cold start begins from its own working set") {
  // At (0, 1, 0) the first bound and the inequality are active, and the equality is not. The third variable is free.
  Problem problem = nearest_nonnegative(vec({5, 5, 5}));
  problem.xl[2] = -inf;
  problem.A = sparse({{1, 1, 1}, {0, 1, -1}});
  problem.cl = vec({4, -inf});
  problem.cu = vec({4, 1});
  const auto members = [&](const char* code) {
    Options options;
    apply({{"cold-start-strategy", code}, {"iteration-limit", "0"}}, options);
    Solver solver(problem, options);
    Result start;
    start.x = vec({0, 1, 0});
    start.column_state = {State::between, State::lower, State::between};
    solver.warm_start(start);
    std::string flags;
    for (const State state : states_by_term(solver.solve())) flags += is_on_limit(state) ? '1' : '0';
    return flags;
  };
  CHECK(members("0") == "01000");
  CHECK(members("1") == "10001");
  CHECK(members("2") == "00000");
  CHECK(members("3") == "00010");
  CHECK(members("4") == "11010");
  for (const char* code : {"0", "1", "2", "3", "4"}) CHECK(solved({{"start", code}}).counts.interior_iterations == 0);
}

TEST_CASE("a penalty rises by its factor until it passes the multiplier") {
  // 20 * 2^6 and 20 * 4^3 are the first to pass 1001.
  Options options = starting(Start::empty);
  options.rho_g = options.rho_b = 20;
  options.penalty.rho_g_factor = 2;
  options.penalty.rho_b_factor = 4;
  CHECK(solve(pulled_from_limit(true), options).counts.penalty_increases == 6);
  Solver solver(pulled_from_limit(false), options);
  Result outside;
  outside.x = vec({-5});
  solver.warm_start(outside);
  CHECK(solver.solve().counts.penalty_increases == 3);
}

TEST_CASE("a penalty rises on the way if its violation does not shrink by the required factor") {
  // Each of the 20 constraints x_j >= 1 takes an iteration, which removes only a small share of the violation.
  const bool are_rows = GENERATE(true, false);
  Problem problem;
  problem.g = Vector::LinSpaced(20, 1, 2);
  if (are_rows) problem.A = SparseMatrix(Vector::Ones(20).asDiagonal());
  (are_rows ? problem.cl : problem.xl) = Vector::Ones(20);
  const auto rises = [&](const char* interval, const char* share) {
    Options options = starting(Start::empty);
    apply({{"maximum-infeasible-iterations-before-rho-increase", interval},
           {are_rows ? "infeasible-g-required-improvement-factor" : "infeasible-b-required-improvement-factor", share}},
          options);
    Solver solver(problem, options);
    Result origin;
    origin.x = Vector::Zero(20);
    solver.warm_start(origin);
    const Result result = solver.solve();
    CHECK(result.status == Status::optimal);
    return result.counts.penalty_increases;
  };
  CHECK(rises("2", "0.75") > 0);
  CHECK(rises("100", "0.75") == 0);
  CHECK(rises("2", "0.99") == 0);
}

TEST_CASE("limits are perturbed at a degenerate vertex only if that is allowed") {
  Random random(7);
  const Matrix A = random.integers(200, 30, 0.2);
  Planted planted{.problem = {}, .objective = 0};
  planted.problem.A = A.sparseView();
  planted.problem.g = A.transpose() * random.integers(200, 1, 0.3).cwiseAbs();
  planted.problem.cl = Vector::Zero(200);
  CHECK(solved({}, planted).counts.perturbations > 0);
  CHECK(solved({{"temporarily-perturb-constraint-bounds", "no"}}, planted).counts.perturbations == 0);
}

TEST_CASE("the residuals are checked at the interval given") {
  const Result result = solved({{"residual-monitor-interval", "3"}});
  CHECK(result.counts.residual_checks == (result.iterations - result.counts.dual_iterations) / 3);
  CHECK(result.counts.residual_checks > 0);
}

TEST_CASE("the tolerances say what is feasible, and what is optimal") {
  Problem gap = pulled_from_limit(true);
  gap.xu = vec({1 - 1e-7});
  Options options;
  CHECK(solve(gap, options).status == Status::infeasible);
  options.feasibility_tolerance = 1e-6;
  CHECK(solve(gap, options).status == Status::optimal);

  const Problem slight = nearest_nonnegative(vec({1e-8, 1}));
  options = starting(Start::active);
  CHECK(solve(slight, options).x[0] == 1e-8);
  options.multiplier_tolerance = 1e-3;
  CHECK(solve(slight, options).x[0] == 0);
}

TEST_CASE("a limit beyond the infinity value is none") {
  Problem problem;
  problem.g = vec({-1});
  problem.xu = vec({1e8});
  Options options;
  CHECK(solve(problem, options).x[0] == 1e8);
  options.infinite_limit = 1e8;
  CHECK(solve(problem, options).status == Status::unbounded);
}

TEST_CASE("the objective limit stops at a feasible point, without a claim") {
  Options options = starting(Start::cold);
  options.objective_limit = -4;
  const Result result = solve(nearest_nonnegative(vec({1, 3, 2})), options);  // its minimum is -7
  CHECK(result.status == Status::objective_limit);
  CHECK(result.objective == near(-4.5));
  CHECK(exit_codes(result).qpa == -7);
}

TEST_CASE("waiting counts against the clock limit, but not the processor limit") {
  Options options = starting(Start::cold);
  options.on_progress = [](const Progress&) { std::this_thread::sleep_for(std::chrono::milliseconds(150)); };
  const Problem problem = nearest_nonnegative(vec({1, 3, 2}));
  options.cpu_time_limit = 0.2;
  const Result result = solve(problem, options);
  CHECK(result.status == Status::optimal);
  CHECK(result.cpu_seconds < result.seconds - 0.2);
  options.time_limit = 0.2;
  CHECK(solve(problem, options).status == Status::time_limit);
  options = {};
  options.cpu_time_limit = 0;
  CHECK(exit_codes(solve(problem, options)).qpa == -19);
}

TEST_CASE("a wait at the very start of a small solve is no processor time") {
  Options options;
  options.on_progress = [](const Progress&) { std::this_thread::sleep_for(std::chrono::milliseconds(50)); };
  const Result result = solve(projection(), options);
  CHECK(result.cpu_seconds < result.seconds - 0.04);
}

TEST_CASE("the print level, range and prefix shape the log") {
  CHECK(log_of({}).empty());
  CHECK_THAT(log_of({{"print-level", "1"}}), Contains("-2bL\n") && Contains("-1bL\n") && !Contains("breakpoints"));
  CHECK_THAT(log_of({{"print-level", "2"}}), Contains("breakpoints") && Contains("factorization") && !Contains(" z "));
  CHECK_THAT(log_of({{"print-level", "3"}}), Contains("x               1               3               2"));
  const std::string middle =
      log_of({{"print-level", "1"}, {"start-print", "2"}, {"stop-print", "2"}, {"prefix", "'> '"}});
  CHECK_THAT(middle, Contains("-3bL") && !Contains("-2bL") && !Contains("-1bL"));
  CHECK(std::ranges::count(middle, '>') == std::ranges::count(middle, '\n'));
}

TEST_CASE("the preset solves the manual's example, and the counters add up") {
  const Result result = solve(qpa_example(), qpa_preset());
  CHECK(result.objective == Approx(5.4459).margin(5e-5));
  CHECK(exit_codes(result).qpa == 0);
  CHECK(distance(result.c, vec({1, 2})) < 1e-12);
  CHECK(result.counts.major_iterations == result.counts.factorizations);
  CHECK(result.counts.modified_factorizations > 0);  // H is indefinite on the equality
  CHECK(result.counts.factor_entries > 0);
  CHECK(result.times.factorize > 0);
  CHECK(result.times.analyse + result.times.factorize + result.times.solve == near(result.times.working_set));
}

}  // namespace l1qp::test
