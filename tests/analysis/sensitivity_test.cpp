#include <catch2/catch.hpp>

#include <l1qp/l1qp.h>
#include <l1qp/l1qp.hpp>

using namespace l1qp;

namespace {

/// The point nearest to (3, 3) with x1 + x2 <= 2; and, if it `conflicts`, with x1 + x2 >= 4 at half the weight.
Problem nearest_under_budget(bool conflicts) {
  Problem problem;
  problem.H = Eigen::Matrix2d::Identity().eval().sparseView();
  problem.g = Eigen::Vector2d(-3, -3);
  problem.A = Eigen::Matrix2d::Ones().eval().sparseView();
  problem.cl = Eigen::Vector2d(-infinity, conflicts ? 4 : -10);
  problem.cu = Eigen::Vector2d(2, infinity);
  problem.row_weights.upper = Eigen::Vector2d(2, 1);
  return problem;
}

bool agrees(const Vector& found, const Vector& wanted) {
  return found.size() == wanted.size() && (found - wanted).norm() < 1e-9;
}

}  // namespace

TEST_CASE("a solution and a best point move with the limit that holds them") {
  const bool conflicts = GENERATE(false, true);
  Sensitivity sensitivity = Solver(nearest_under_budget(conflicts)).sensitivity();
  CHECK(sensitivity.is_smooth());
  const SolutionRates rates = sensitivity.derivative({{.cu = Eigen::Vector2d(1, 0)}});
  CHECK(agrees(rates.x, Eigen::Vector2d(0.5, 0.5)));
  CHECK(rates.objective == Approx(-2));
  CHECK(sensitivity.row_range(0).most == Approx(conflicts ? 4 : 6));
  CHECK(sensitivity.jumps_with_matrix() == conflicts);
  const Gradient gradient = sensitivity.gradient({.x = Eigen::Vector2d(1, 0)});
  CHECK(agrees(gradient.g, Eigen::Vector2d(-0.5, 0.5)));
  CHECK(agrees(gradient.H.on(sensitivity.problem().H).diagonal(), Eigen::Vector2d(-0.5, 0.5)));
  CHECK_THROWS_AS(sensitivity.cost_range(2), InputError);
}

TEST_CASE("squares share a change between the limits that conflict") {
  Options options;
  options.measure = Measure::squares;
  Sensitivity sensitivity = Solver(nearest_under_budget(true), options).sensitivity();
  CHECK(agrees(sensitivity.derivative({{.cl = Eigen::Vector2d(0, 3)}}).x, Eigen::Vector2d(0.5, 0.5)));
  CHECK(agrees(sensitivity.gradient({.x = Eigen::Vector2d(1, 1)}).cu, Eigen::Vector2d(2.0 / 3, 0)));
}

TEST_CASE("the two sides of a kink have their own derivatives") {
  Problem problem = nearest_under_budget(false);
  problem.cu[0] = 6;
  Sensitivity sensitivity = Solver(problem).sensitivity();
  CHECK(!sensitivity.is_smooth());
  CHECK(agrees(sensitivity.derivative({{.cu = Eigen::Vector2d(1, 0)}}).x, Eigen::Vector2d(0, 0)));
  CHECK(agrees(sensitivity.derivative({{.cu = Eigen::Vector2d(-1, 0)}}).x, Eigen::Vector2d(-0.5, -0.5)));
}

TEST_CASE("the path of a limit finds where feasibility ends, and where the limit stops binding") {
  const Problem problem = nearest_under_budget(true);
  const LimitPath found = limit_path(problem, {.name = "r1"});
  REQUIRE(found.points.size() == 4);
  CHECK(found.feasible.value().least == Approx(2));
  CHECK(found.points[2].change == Approx(4));
  CHECK(found.points[2].objective == Approx(-9));
  CHECK_THAT(to_html(found, problem), Catch::Contains("at least 4"));
  CHECK_THAT(to_json(ranging(problem), problem), Catch::Contains(R"("row_range": [[null,)"));
  CHECK_THROWS_WITH(limit_path(problem, {.name = "x1"}), Catch::Contains("no such limit"));
}

TEST_CASE("C has ranges, derivatives and gradients") {
  const std::array ones{1.0, 1.0};
  const std::array g{-3.0, -3.0};
  const std::array places{0, 1};
  double budget = 2;
  std::array<double, 2> out{};
  l1qp_solver* const solver = l1qp_create();
  int errors = l1qp_new_problem(solver, 2, 1);
  errors += l1qp_set_hessian(solver, L1QP_DIAGONAL, 0, 2, ones.data(), nullptr, nullptr, nullptr);
  errors += l1qp_set_gradient(solver, g.data(), 0);
  errors += l1qp_set_rows(solver, L1QP_DENSE, 0, 2, ones.data(), nullptr, nullptr, nullptr);
  errors += l1qp_set_row_limits(solver, nullptr, &budget);
  CHECK(l1qp_get_gradient(solver, L1QP_PART_G, out.data()) == L1QP_BAD_CALL);
  errors += l1qp_get_ranges(solver, nullptr, out.data(), nullptr);
  CHECK(out[1] == Approx(6));
  errors += l1qp_set_direction(solver, L1QP_PART_CU, ones.data());
  errors += l1qp_set_matrix_direction(solver, L1QP_PART_H, 0, 1, ones.data(), places.data(), places.data());
  errors += l1qp_derivative(solver, nullptr, out.data(), nullptr, nullptr);
  CHECK(out[1] == Approx(1));
  errors += l1qp_gradient(solver, 1, nullptr, nullptr, nullptr);
  errors += l1qp_get_gradient(solver, L1QP_PART_CU, out.data());
  CHECK(out[0] == Approx(-2));
  errors += l1qp_get_matrix_gradient(solver, L1QP_PART_H, 0, 2, out.data(), places.data(), places.data());
  CHECK(out[1] == Approx(0.5));
  CHECK(l1qp_set_direction(solver, L1QP_PART_A, ones.data()) == L1QP_BAD_INPUT);
  budget = 6;
  int is_smooth = 1;
  errors += l1qp_set_row_limits(solver, nullptr, &budget);
  errors += l1qp_is_smooth(solver, &is_smooth);
  CHECK(is_smooth == 0);
  CHECK(errors == 0);
  l1qp_destroy(solver);
}
