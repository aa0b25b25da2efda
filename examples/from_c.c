/* The point of a triangle that is nearest to (3, 3); then the same with bounds that leave no room. */

#include <stdio.h>
#include <stdlib.h>

#include <l1qp/l1qp.h>

static void check(const l1qp_solver* solver, int code) {
  if (code == L1QP_OK) return;
  fprintf(stderr, "%s\n", l1qp_error(solver));
  exit(EXIT_FAILURE);
}

static void solve_and_print(l1qp_solver* solver) {
  int status = 0;
  double x[2];
  double violation = 0;
  check(solver, l1qp_solve(solver, &status));
  check(solver, l1qp_get_solution(solver, NULL, x, NULL, NULL, NULL));
  check(solver, l1qp_get_number(solver, "violation.g", &violation));
  printf("%s at %.2f %.2f, violation %.2f\n", l1qp_status_name(status), x[0], x[1], violation);
}

int main(void) {
  const double ones[] = {1, 1};
  const double g[] = {-3, -3};
  const double cu[] = {2};
  const double xl[] = {0, 0};
  const double higher_xl[] = {2, 1};

  l1qp_solver* solver = l1qp_create();
  check(solver, l1qp_new_problem(solver, 2, 1));
  check(solver, l1qp_set_hessian(solver, L1QP_DIAGONAL, 0, 2, ones, NULL, NULL, NULL));
  check(solver, l1qp_set_gradient(solver, g, 9));
  check(solver, l1qp_set_rows(solver, L1QP_DENSE, 0, 2, ones, NULL, NULL, NULL));
  check(solver, l1qp_set_row_limits(solver, NULL, cu));
  check(solver, l1qp_set_bounds(solver, xl, NULL));
  solve_and_print(solver);

  /* The row is now the cheaper thing to violate. */
  const double bound_weights[] = {10, 10};
  check(solver, l1qp_set_bounds(solver, higher_xl, NULL));
  check(solver, l1qp_set_bound_weights(solver, bound_weights, NULL));
  solve_and_print(solver);
  l1qp_destroy(solver);
  return EXIT_SUCCESS;
}
