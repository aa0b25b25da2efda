/* Written against release 0.1.0, and never to be changed: every later release must compile and pass it. */

#include <stdio.h>

#include <l1qp/l1qp.h>

static int near(double value, double expected) { return value - expected < 1e-7 && expected - value < 1e-7; }

int main(void) {
  /* The nearest point to (3, 3) with x1 + x2 <= 2; then with x >= 2 as well. */
  const double ones[] = {1, 1};
  const int rows[] = {1, 1};
  const int columns[] = {1, 2};
  const double g[] = {-3, -3};
  const double twos[] = {2, 2};
  double x[2] = {0, 0};
  double y = 0;
  double objective = 0;
  double violation = 0;
  int solved = -1;
  int conflicting = -1;

  l1qp_solver* solver = l1qp_create();
  const int failed =
      l1qp_new_problem(solver, 2, 1) || l1qp_set_hessian(solver, L1QP_DIAGONAL, 0, 2, ones, NULL, NULL, NULL) ||
      l1qp_set_gradient(solver, g, 9) || l1qp_set_rows(solver, L1QP_COORDINATE, 1, 2, ones, rows, columns, NULL) ||
      l1qp_set_row_limits(solver, NULL, twos) || l1qp_set_option(solver, "time-limit", "60") ||
      l1qp_solve(solver, &solved) || l1qp_get_solution(solver, &objective, x, &y, NULL, NULL) ||
      l1qp_set_bounds(solver, twos, NULL) || l1qp_set_bound_weights(solver, twos, NULL) ||
      l1qp_solve(solver, &conflicting) || l1qp_get_number(solver, "violation.g", &violation);
  if (failed) puts(l1qp_error(solver));
  const int refusal = l1qp_set_option(solver, "no-such-keyword", "1");
  l1qp_destroy(solver);

  /* The numbers are part of the interface: Fortran and compiled programs hold them. */
  return failed || solved != 0 || conflicting != 3 || refusal != L1QP_BAD_INPUT || !near(objective, 4) ||
         !near(x[1], 1) || !near(y, -2) || !near(violation, 2);
}
