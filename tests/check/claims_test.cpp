// Problems on which a check that divides by 1 + size, or by the largest entry, would pass a false claim.

#include "tests/support/checks.hpp"

namespace l1qp::test {

TEST_CASE("growth over many periods is neither unbounded nor infeasible") {
  const bool is_at_most = GENERATE(true, false);
  const Start start = GENERATE(Start::automatic, Start::cold);
  for (const auto& [periods, factor] : {std::pair(20, 3.0), std::pair(110, 1.25)}) {
    const Problem problem = growth(periods, factor, is_at_most);
    const Result result = solve(problem, starting(start));
    CAPTURE(periods, result.message);
    CHECK(result.status == Status::optimal);
    CHECK(std::abs(result.objective) == near(std::pow(factor, periods)));
    for (const Method method : methods) {
      const Status status = solve(problem, with_method(method)).status;
      CHECK((status == Status::optimal || !is_claim(status)));
    }
  }
}

TEST_CASE("a tiny coefficient is a coefficient, and a tiny demand a demand") {
  const Options options = with_method(GENERATE(from_range(methods)));
  Problem problem;
  problem.g = vec({2});
  problem.A = sparse({{4e-11}});
  problem.cl = vec({1});
  problem.xl = vec({0});
  CHECK(solve(problem, options).objective == near(5e10));

  problem.A = sparse({{1.3}});
  problem.cl = vec({3.9e-9});
  problem.xu = vec({1e-9});
  const Result result = solve(problem, options);
  CHECK(result.status == Status::infeasible);
  CHECK(1e9 * (result.violation.g + result.violation.b) == near(2));
  CHECK(result.violated_bounds == 1);
}

TEST_CASE("a far origin hides neither a ray nor a conflict among whole numbers") {
  const Options options = with_method(GENERATE(from_range(methods)));
  Problem problem;  // the slope along (1, 2) is -1
  problem.H = sparse({{4, -2}, {-2, 1}});
  problem.g = vec({1, -1});
  problem.xl = vec({0, 0});
  CHECK(solve(shifted(problem, vec({3e7, -1e7})), options).status == Status::unbounded);

  problem.A = sparse({{1, 1}, {1, 1}});
  problem.cl = problem.cu = vec({4, 5});
  CHECK(solve(shifted(problem, vec({3e7, 1e7})), options).status == Status::infeasible);
}

TEST_CASE("a re-solve comes back from a stand-in for infinity") {
  Problem problem;
  problem.H = sparse({{9, -3, 0}, {-3, 1, 0}, {0, 0, 1}});
  problem.g = vec({-1, 0, 1});
  problem.xl = vec({-2, -1e13, -5});
  problem.xu = vec({1e13, 1e13, 5});
  Solver solver(problem, with_method(GENERATE(from_range(methods))));
  CHECK(solver.solve().x[1] > 1e12);
  solver.update({.g = vec({0.125, 0, 1})});
  CHECK(solver.solve().status == Status::optimal);
  CHECK(distance(solver.solve().x, vec({-2, -6, -1})) < 1e-9);
}

TEST_CASE("an objective that takes x out to a stand-in for infinity hides no conflict") {
  Problem problem;
  problem.g = vec({-1, 0});
  problem.A = sparse({{1, -1}, {1, -1}});
  problem.cl = vec({3, -inf});
  problem.cu = vec({inf, 1});
  problem.xl = Vector::Zero(2);
  problem.xu = Vector::Constant(2, GENERATE(1e12, 1e15, 1e18));
  const Options options = with_method(GENERATE(from_range(methods)));
  CHECK(solve(problem, options).status == Status::infeasible);
  problem.cu[1] = 1000;
  const Result far = solve(problem, options);
  CHECK(far.status == Status::optimal);
  CHECK(far.objective == near(-problem.xu[0]));
}

TEST_CASE("the rounding of a large penalty carries x along no flat edge to a stand-in for infinity") {
  // Neither the objective nor a row changes along (3, 1, 1).
  Problem problem;
  problem.g = vec({2, -22, 16});
  problem.A = sparse({{5, -4, -11}, {-3, -1, 10}, {-1, -6, 9}});
  problem.cl = vec({-6, 7, -8});
  problem.xl = Vector::Zero(3);
  problem.xu = Vector::Constant(3, 1e15);
  Options options;
  options.rho_g = options.rho_b = 1e7;
  const Result result = solve(problem, options);
  CHECK(result.objective == near(solve(problem).objective));
  CHECK(max_abs(result.x) < 100);
}

TEST_CASE("the presolve sends no variable to a stand-in for infinity for nothing") {
  // x0 costs nothing and only loosens its row. The objective is the second row.
  Problem problem;
  problem.g = vec({0, 3, 3, 1});
  problem.A = sparse({{1, -1, 0, 0}, {0, 3, 3, 1}, {0, 0, 1, -1}});
  problem.cl = vec({1, 7, -inf});
  problem.cu = vec({inf, 7, 2});
  problem.xl = vec({0, 0, -1e15, 0});
  problem.xu = vec({1e15, 1e15, 1e15, 4});
  Options options = starting(Start::interior);
  options.presolve = Presolving::always;
  const Result result = solve(problem, options);
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == near(7));
  CHECK(max_abs(result.x) < 1e9);
}

TEST_CASE("a stiff term hides no error across it") {
  // The term is zero at (3, -1, 2), where the rest is least too.
  const Vector x = vec({3, -1, 2});
  const Vector stiff = vec({2, 5, -7});
  Problem problem;
  problem.H = Matrix(Matrix::Identity(3, 3) + 0x1p33 * stiff * stiff.transpose()).sparseView();
  problem.g = -(problem.H * x);
  problem.xl = Vector::Constant(3, -4);
  const Result result = solve(problem);
  CHECK(result.status == Status::optimal);
  CHECK(distance(result.x, x) < 1e-2);
}

TEST_CASE("a singular covariance in single precision counts as convex, but a real saddle in tiny units does not") {
  Random random(5);
  Matrix returns(4, 12);
  for (Real& entry : returns.reshaped()) entry = random.real() / 50;
  Problem problem;
  problem.H = Matrix((returns.transpose() * returns).cast<float>().cast<Real>()).sparseView();
  problem.g.setZero(12);
  problem.A = Matrix::Ones(1, 12).sparseView();
  problem.cl = problem.cu = vec({1});
  for (const Method method : methods) {
    const Result result = solve(problem, with_method(method));
    CHECK(result.status == Status::optimal);
    CHECK_THAT(result.message, Contains("convex but for rounding"));
    CHECK(std::abs(result.objective) < 1e-10);
    CHECK(verify(problem, result).holds);
  }

  problem.H.coeffRef(0, 1) = problem.H.coeffRef(1, 0) = 1e-2;
  const Problem tiny = in_units(problem, Vector::Constant(12, 1e-6), vec({1}), 1e-9);
  CHECK(solve(tiny).status == Status::unbounded);
}

TEST_CASE("an eigenvalue at the level of rounding, off the equations' null space, leaves the solution global") {
  // With u = 1e8 x, q = x^2 + 1e-8 x u - 4x is 2x^2 - 4x.
  Problem problem;
  problem.H = sparse({{2, 1e-8}, {1e-8, 0}});
  problem.g = vec({-4, 0});
  problem.A = sparse({{1, -1e-8}});
  problem.cl = problem.cu = vec({0});
  const Result result = solve(problem);
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == near(-2));
  CHECK(verify(problem, result).holds);
}

TEST_CASE("a curvature that is zero but for rounding costs what zero does") {
  // A cart is steered to the origin; the weight is that of its speed.
  const auto work = [](Real weight) {
    constexpr int steps = 30;
    Matrix A = Matrix::Zero(2 * Eigen::Index{steps}, 3 * Eigen::Index{steps});
    for (Eigen::Index k = 0; k < steps; ++k) {
      A.block(2 * k, 3 * k, 2, 3) << -0.02, 1, 0, -0.2, 0, 1;
      if (k > 0) A.block(2 * k, 3 * k - 2, 2, 2) << -1, -0.2, 0, -1;
    }
    Problem problem;
    problem.H = Matrix(vec({0.1, 1, weight}).replicate(steps, 1).asDiagonal()).sparseView(0, 0);
    problem.g.setZero(A.cols());
    problem.A = A.sparseView();
    problem.cl = problem.cu = 3 * Vector::Unit(A.rows(), 0);
    problem.xu = vec({1, inf, 1}).replicate(steps, 1);
    problem.xl = -problem.xu;
    const Result result = solve(problem);
    CHECK(result.status == Status::optimal);
    return result.iterations + result.counts.interior_iterations;
  };
  for (const Real weight : {1e-18, 1e-33}) CHECK(work(weight) <= work(0) + 3);
}

TEST_CASE("the least count is proved among weights of zero") {
  // x <= 0 costs nothing to break, and x <= 1 less than x >= 3.
  Problem problem;
  problem.H = sparse({{1}});
  problem.g = vec({-5});
  problem.A = sparse({{1}, {1}, {1}});
  problem.cl = vec({-inf, 3, -inf});
  problem.cu = vec({0, inf, 1});
  problem.row_weights = {vec({0, 2, 1.5}), vec({0, 2, 1.5})};
  Options options;
  options.measure = Measure::count;
  const Result result = solve(problem, options);
  REQUIRE(result.status == Status::infeasible);
  CHECK(result.least_violation);
  CHECK(result.relaxation->levels[0].violation == 1.5);
  CHECK(result.x[0] == near(5));
}

}  // namespace l1qp::test
