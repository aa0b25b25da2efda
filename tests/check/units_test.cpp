// A change of units or of origin changes nothing that a user means, so it must change no status and no verdict.

#include "tests/support/checks.hpp"

namespace l1qp::test {
namespace {

struct NewUnits {
  Vector column;
  Vector row;
  Real objective;

  [[nodiscard]] Problem operator()(const Problem& problem) const { return in_units(problem, column, row, objective); }
  [[nodiscard]] Result operator()(Result result) const {
    result.x = result.x.cwiseQuotient(column);
    result.y = objective * result.y.cwiseQuotient(row);
    result.z = objective * result.z.cwiseProduct(column);
    result.objective *= objective;
    if (result.ray) *result.ray = result.ray->cwiseQuotient(column);
    if (result.certificate)
      result.certificate = {result.certificate->y.cwiseQuotient(row), result.certificate->z.cwiseProduct(column)};
    result.least_violation = false;  // that depends on the units, by its nature
    return result;
  }
};

/// Powers of two, so that nothing is rounded: one for each kind of figure, times another for each term.
NewUnits random_units(const Problem& problem, Random& random) {
  const int spread = random.chance(0.5) ? 0 : 8;
  const auto factors = [&](int count) {
    const int common = random.between(-20, 20);
    Vector values(count);
    for (Real& value : values) value = std::ldexp(1.0, common + random.between(-spread, spread));
    return values;
  };
  Vector column = factors(problem.columns());
  Vector row = factors(problem.rows());
  return {std::move(column), std::move(row), factors(1)[0]};
}

void check_restated(unsigned seed, int most_variables, bool is_convex) {
  Random random(seed);
  const int n = random.between(2, most_variables);
  const Problem problem =
      arbitrary_problem(n, random.between(1, random.chance(0.7) ? n / 2 : n), is_convex, false, random);
  const Result plain = solve(problem);
  const NewUnits units = random_units(problem, random);
  const Result scaled = solve(units(problem));
  const Result moved = solve(shifted(problem, 1e5 * random.integers(n, 1, 1).col(0)));
  CAPTURE(seed, plain.message, scaled.message, moved.message);
  REQUIRE(is_claim(plain.status));
  CHECK(verify(units(problem), units(plain)).holds);
  for (const Result* restated : {&scaled, &moved}) {
    // A nonconvex problem has several right answers, unless it is infeasible.
    if (is_convex || plain.status == Status::infeasible) CHECK(restated->status == plain.status);
    CHECK(is_claim(restated->status));
  }
  if (plain.status == Status::optimal) CHECK(scaled.objective / units.objective == near(plain.objective, 1e-7));
}

void check_refused(const Problem& problem, const Result& right, const Result& spoilt) {
  CHECK(verify(problem, right).holds);
  CHECK_FALSE(verify(problem, spoilt).holds);
  for (unsigned seed = 0; seed < 12; ++seed) {
    Random random(seed);
    const NewUnits units = random_units(problem, random);
    CAPTURE(seed, verify(units(problem), units(right)).fault);
    CHECK(verify(units(problem), units(right)).holds);
    CHECK_FALSE(verify(units(problem), units(spoilt)).holds);
  }
}

Result claim_at(const Problem& problem, Status status, const Vector& x) {
  Result result;
  result.status = status;
  result.x = x;
  result.y.setZero(problem.rows());
  result.z.setZero(problem.columns());
  result.objective = problem.g.dot(x) + (problem.H.size() > 0 ? x.dot(problem.H * x) / 2 : 0) + problem.f;
  return result;
}

}  // namespace

TEST_CASE("other units or another origin leave the status alone, and a right answer right") {
  for (unsigned seed = 0; seed < draws(120); ++seed) check_restated(seed, seed < 116 ? 15 : 90, seed % 4 != 3);
}

TEST_CASE("many more restated problems", "[.long]") {
  for (unsigned seed = 1000; seed < 6000; ++seed) check_restated(seed, seed % 20 == 0 ? 120 : 25, seed % 4 != 3);
}

TEST_CASE("a spoilt solution is refused in any units") {
  const Problem problem = projection();
  const Result right = solve(problem);
  const auto at = [&](const Vector& x, Real y) {
    Result spoilt = claim_at(problem, Status::optimal, x);
    spoilt.y[0] = y;
    return spoilt;
  };
  check_refused(problem, right, at(vec({1.001, 1.001}), -1.999));  // beyond the row
  check_refused(problem, right, at(vec({0.999, 0.999}), -2.001));  // short of it, with its multiplier
  check_refused(problem, right, at(vec({1.001, 0.999}), -2));      // along it
  Result misreported = right;
  misreported.objective *= 1.001;
  check_refused(problem, right, misreported);
}

TEST_CASE("one dominant cost hides no error in the other variables") {
  Problem problem;
  problem.g = vec({1, 1e12});
  problem.xl = vec({0, 1});
  Result spoilt = claim_at(problem, Status::optimal, vec({3, 1}));
  spoilt.z = problem.g;
  check_refused(problem, solve(problem), spoilt);
}

TEST_CASE("a ray or a certificate that fails only in its smallest entry is refused in any units") {
  constexpr int periods = 22;
  const Vector stock =
      Vector::NullaryExpr(periods + 1, [](Eigen::Index k) { return std::pow(3.0, static_cast<Real>(k)); });
  const Problem at_most = growth(periods, 3, true);
  Result ray = claim_at(at_most, Status::unbounded, stock);
  ray.ray = stock;
  check_refused(at_most, solve(at_most), ray);

  // The rows add up to 3^-22 x_last >= x_first, and the left side is all but zero.
  const Problem at_least = growth(periods, 3, false);
  Result proof = claim_at(at_least, Status::infeasible, Vector::Zero(periods + 1));
  proof.certificate = {stock.tail(periods).cwiseInverse(), Vector::Unit(periods + 1, 0)};
  check_refused(at_least, solve(at_least), proof);
}

TEST_CASE("a saddle is refused in any units") {
  Problem problem;
  problem.H = sparse({{0, 1}, {1, 2}});
  problem.g.setZero(2);
  problem.xl = -problem.xu.setOnes(2);
  check_refused(problem, solve(problem), claim_at(problem, Status::local_minimizer, Vector::Zero(2)));
}

TEST_CASE("a point far out along a flat direction is refused in any units") {
  // q = (x1 - x2)^2 / 2 + x2 / 4 is least at x2 = 0, and rounding hides its slope at 1e15.
  Problem problem;
  problem.H = sparse({{1, -1}, {-1, 1}});
  problem.g = vec({0, 0.25});
  problem.xl = vec({-inf, 0});
  Result far = claim_at(problem, Status::optimal, vec({1e15, 1e15}));
  check_refused(problem, solve(problem), far);
}

TEST_CASE("the rounding of a point that is far out for no reason hides no conflict") {
  // x1 - x2 must be at least 3 and at most 1. Nothing takes them to their bounds.
  Problem problem;
  problem.g = vec({0, 0, 1});
  problem.A = sparse({{1, -1, 0}, {1, -1, 0}});
  problem.cl = vec({3, -inf});
  problem.cu = vec({inf, 1});
  problem.xl = vec({0, 0, 2});
  problem.xu = vec({1e15, 1e15, 5});
  Result far = claim_at(problem, Status::optimal, vec({1e15, 1e15 - 2, 2}));
  far.z[2] = 1;
  CHECK(solve(problem).status == Status::infeasible);
  check_refused(problem, solve(problem), far);
}

}  // namespace l1qp::test
