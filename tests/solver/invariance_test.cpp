#include <numeric>

#include "linalg/products.hpp"
#include "model/model.hpp"
#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

/// Every method, and for the penalty method every preconditioner and both starts, as the seed runs on.
Options variant(unsigned seed) {
  constexpr unsigned preconditioners = 6;
  const unsigned kind = seed % (preconditioners + 4);
  Options options = starting(seed / 10 % 2 == 0 ? Start::cold : Start::interior);
  if (kind < preconditioners) options.penalty.preconditioner = static_cast<Preconditioner>(kind);
  if (kind == preconditioners) options.penalty.elimination = Elimination::schur_complement;
  if (kind == preconditioners + 1) options = Options();
  if (kind > preconditioners + 1) options = with_method(methods.at(kind - preconditioners - 1));
  return options;
}

std::vector<int> shuffled(int count, Random& random) {
  std::vector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  for (int k = 1; k < count; ++k) std::swap(order[k], order[random.between(0, k)]);
  return order;
}

Problem with_all_weights(Problem problem) {
  const auto fill = [](Weights& weights, int count) {
    if (weights.lower.size() == 0) weights.upper = weights.lower.setOnes(count);
  };
  fill(problem.row_weights, problem.rows());
  fill(problem.bound_weights, problem.columns());
  return problem;
}

/// The same merit function: rows and columns in another order, some rows twice with half the weight, and each row
/// multiplied by what its weight is divided by.
Problem disguised(const Problem& given, Random& random) {
  const Problem problem = with_all_weights(given);
  const std::vector<int> columns = shuffled(problem.columns(), random);
  std::vector<int> rows = shuffled(problem.rows(), random);
  const int repeats = random.between(0, problem.rows());
  for (int k = 0; k < repeats; ++k) rows.push_back(rows[k]);
  Array scale(length(rows));
  for (Real& factor : scale) factor = random.chance(0.5) ? 1 : random.between(1, 300) / 10.0;
  Array share = 1 / scale;
  share.head(repeats) /= 2;
  share.tail(repeats) /= 2;

  Problem other;
  other.H = Matrix(Matrix(problem.H)(columns, columns)).sparseView();
  other.A = Matrix(scale.matrix().asDiagonal() * Matrix(Matrix(problem.A)(rows, columns))).sparseView();
  other.g = pick(problem.g, columns);
  other.xl = pick(problem.xl, columns);
  other.xu = pick(problem.xu, columns);
  other.cl = scale * pick(problem.cl, rows).array();
  other.cu = scale * pick(problem.cu, rows).array();
  other.bound_weights = {pick(problem.bound_weights.lower, columns), pick(problem.bound_weights.upper, columns)};
  other.row_weights = {share * pick(problem.row_weights.lower, rows).array(),
                       share * pick(problem.row_weights.upper, rows).array()};
  return other;
}

/// Mode l1 as a user would write it for another solver: the bounds become rows, and each side gets a slack.
Problem slack_form(const Problem& given, Real rho) {
  const Problem problem = with_all_weights(given);
  const int n = problem.columns();
  const int terms = n + problem.rows();
  const Array cost = rho * stack(stack(problem.bound_weights.lower, problem.row_weights.lower),
                                 stack(problem.bound_weights.upper, problem.row_weights.upper));
  Matrix A = Matrix::Zero(terms, n + 2 * terms);
  A.topLeftCorner(n, n).setIdentity();
  A.bottomLeftCorner(problem.rows(), n) = problem.A;
  A.middleCols(n, terms).setIdentity();
  A.rightCols(terms).diagonal().setConstant(-1);

  Problem wide;
  wide.H = problem.H;
  wide.H.conservativeResize(A.cols(), A.cols());
  wide.A = A.sparseView();
  wide.g = stack(problem.g, (cost < inf).select(cost, 0));
  wide.cl = stack(problem.xl, problem.cl);
  wide.cu = stack(problem.xu, problem.cu);
  wide.xl = stack(Vector::Constant(n, -inf), Vector::Zero(cost.size()));
  wide.xu = stack(Vector::Constant(n, inf), (cost < inf).select(Array::Constant(cost.size(), inf), 0));
  return wide;
}

void check_disguise(unsigned seed) {
  Random random(seed);
  const int n = random.between(1, 12);
  const bool has_weights = random.chance(0.4);
  const Problem problem = arbitrary_problem(n, random.between(0, 2 * n), true, has_weights, random);
  Options options = variant(seed);
  options.mode = static_cast<Mode>(random.between(0, 2));
  if (options.mode != Mode::qp) options.rho_g = random.between(1, 40) / 4.0 + 0.013;
  if (options.mode == Mode::l1) options.rho_b = options.rho_g;

  const Result plain = solve(problem, options);
  const Result other = solve(disguised(problem, random), options);
  CAPTURE(seed, to_specfile(options, Options()), plain.message, other.message);
  CHECK(is_claim(plain.status));
  CHECK(other.status == plain.status);
  if (other.status != plain.status) return;
  if (plain.status == Status::optimal) CHECK(other.merit == near(plain.merit, 1e-7));
  if (plain.status == Status::infeasible && options.mode == Mode::qp && plain.rho.g > 0) {
    CHECK(other.violation.g + other.violation.b == near(plain.violation.g + plain.violation.b, 1e-7));
    CHECK(other.objective == near(plain.objective, 1e-6));
  }
  if (options.mode != Mode::l1) return;
  const Result by_slacks = solve(slack_form(problem, *options.rho_g));
  CHECK(by_slacks.status == plain.status);
  if (plain.status == Status::optimal) CHECK(by_slacks.objective == near(plain.merit, 1e-7));
}

/// Two copies of an equality disagree by `gap`, and the new one weighs less. So the planted solution violates least.
void add_conflict(Problem& problem, int row, Real gap) {
  problem = with_all_weights(problem);
  Solver holder(problem);
  const Vector limit = vec({problem.cl[row] + gap});
  holder.update(
      {.add_rows = Rows{Matrix(Matrix(problem.A).row(row)).sparseView(), limit, limit, {vec({0.5}), vec({0.5})}}});
  problem = holder.problem();
}

/// A variable that pays to grow, and only moves rows towards limits that they lack.
void add_ray(Problem& problem) {
  const int n = problem.columns();
  problem.H.conservativeResize(n + 1, n + 1);
  problem.A.conservativeResize(problem.rows(), n + 1);
  for (int i = 0; i < problem.rows(); ++i) {
    if (problem.cu[i] == inf || problem.cl[i] == -inf) problem.A.insert(i, n) = problem.cu[i] == inf ? 1 : -2;
  }
  problem.g = stack(problem.g, vec({-1}));
  problem.xl = stack(problem.xl, vec({0}));
  problem.xu = stack(problem.xu, vec({inf}));
}

void check_planted_outcome(unsigned seed) {
  Random random(seed);
  const int n = random.between(1, 12);
  const int rows = random.between(1, 2 * n);
  auto [problem, objective] = plant({n, rows, random.between(0, n + 2), 0.5, random.between(0, n)}, random);
  const Real gap = random.chance(0.5) ? 3 : 1e-4;
  Eigen::Index row = 0;
  const bool is_infeasible = (problem.cu - problem.cl).minCoeff(&row) == 0 && random.chance(0.8);
  if (is_infeasible) {
    add_conflict(problem, static_cast<int>(row), gap);
  } else {
    add_ray(problem);
  }
  const Result result = solve(disguised(problem, random), variant(seed));
  CAPTURE(seed, to_specfile(variant(seed), Options()), result.message);
  CHECK(result.status == (is_infeasible ? Status::infeasible : Status::unbounded));
  if (result.status != Status::infeasible) return;
  CHECK(result.violation.g + result.violation.b == near(gap / 2, 1e-8));
  CHECK(result.objective == near(objective, 1e-6));
}

}  // namespace

TEST_CASE("permuting, rescaling and repeating rows changes no outcome, and mode l1 agrees with the slack form") {
  for (unsigned seed = 0; seed < draws(300); ++seed) check_disguise(seed);
}

TEST_CASE("a planted conflict or ray is found by every method and preconditioner") {
  for (unsigned seed = 0; seed < draws(300); ++seed) check_planted_outcome(seed);
}

TEST_CASE("many more disguises", "[.long]") {
  for (unsigned seed = 1000; seed < 21'000; ++seed) check_disguise(seed);
}

TEST_CASE("many more conflicts and rays", "[.long]") {
  for (unsigned seed = 1000; seed < 21'000; ++seed) check_planted_outcome(seed);
}

}  // namespace l1qp::test
