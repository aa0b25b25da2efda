/* The point nearest to zero with x1 + 2 x2 = 5 and x3 >= 1, through GALAHAD's C interface, in each storage. */
#include <stdio.h>
#include <stdlib.h>

#include "galahad_qpa.h"

static void expect(int holds, const char* what) {
  if (holds) return;
  printf("wrong: %s\n", what);
  exit(1);
}

static int is_near(double a, double b) { return a - b < 1e-8 && b - a < 1e-8; }

static void check(const char* H_type, const char* A_type, const double* A_val, int base, int expected) {
  const int diagonal[] = {base, base + 1, base + 2, base + 3};
  const int row[] = {base, base, base + 1};
  const int by_rows[] = {base, base + 2, base + 3};
  const double ones[] = {1, 1, 1};
  const double g[] = {0, 0, 0};
  const double c_l[] = {5, 1};
  const double c_u[] = {5, 1e20};
  const double x_u[] = {9, 9, 9};
  double x_l[] = {-9, -9, -9};
  double x[] = {0, 0, 0};
  double c[2];
  double y[] = {0, 0};
  double z[] = {0, 0, 0};
  int x_stat[] = {0, 0, 0};
  int c_stat[] = {0, 0};
  int status;
  void* data;
  struct qpa_control_type control;
  struct qpa_inform_type inform;

  qpa_initialize(&data, &control, &status);
  expect(control.max_sc == 75 && control.randomize && control.symmetric_linear_solver[4] == 0, "the defaults");
  control.f_indexing = base == 1;
  control.error = 0;
  control.factor = control.itref_max = -1;
  control.precon = 6;
  control.feas_tol = control.pivot_tol = 0;
  control.increase_rho_g_factor = 1;
  qpa_import(&control, &data, &status, 3, 2, H_type, 3, diagonal, diagonal, diagonal, A_type, 3, row, diagonal,
             A_type[10] == 'r' ? by_rows : diagonal);
  qpa_solve_qp(&data, &status, 3, 2, 3, ones, g, 1, A_type[0] == 'd' ? 6 : 3, A_val, c_l, c_u, x_l, x_u, x, c, y, z,
               x_stat, c_stat);
  expect(status == expected, H_type);
  if (expected == 0) {
    qpa_information(&data, &inform, &status);
    expect(
        is_near(x[1], 2) && is_near(y[1], 1) && c_stat[1] < 0 && is_near(inform.obj, 4) && inform.time.clock_total > 0,
        A_type);
    qpa_solve_l1qp(&data, &status, 3, 2, 3, ones, g, 1, 0.5, 0.5, A_type[0] == 'd' ? 6 : 3, A_val, c_l, c_u, x_l, x_u,
                   x, c, y, z, x_stat, c_stat);
    expect(status == 0 && is_near(x[1], 1) && is_near(x[2], 0.5), "the l1 problem");
    x_l[0] = 10;
    qpa_solve_bcl1qp(&data, &status, 3, 2, 3, ones, g, 1, 0.5, A_type[0] == 'd' ? 6 : 3, A_val, c_l, c_u, x_l, x_u, x,
                     c, y, z, x_stat, c_stat);
    expect(status == -5, "crossed bounds");
  }
  qpa_terminate(&data, &control, &inform);
}

int main(void) {
  const double entries[] = {1, 2, 1};
  const double by_rows[] = {1, 2, 0, 0, 0, 1};
  const double by_columns[] = {1, 0, 2, 0, 0, 1};
  for (int base = 0; base < 2; ++base) {
    check("coordinate", "coordinate", entries, base, 0);
    check("SPARSE_BY_ROWS", "sparse_by_rows", entries, base, 0);
    check("diagonal", "sparse_by_columns", entries, base, 0);
    check("identity", "dense_by_rows", by_rows, base, 0);
    check("scaled_identity", "dense_by_columns", by_columns, base, 0);
    check("diagonally", "dense_by_rows", by_rows, base, -3);
    check("identity", "dense_by_luck", by_rows, base, -3);
  }
  return 0;
}
