/* The portfolio example of e04mfc's manual. */
#include <math.h>
#include <nag.h>
#include <nag_stdlib.h>
#include <nage04.h>

static void expect(int holds, const char* what) {
  if (holds) return;
  printf("wrong: %s\n", what);
  exit(1);
}

static void count_calls(const Nag_Search_State* state, Nag_Comm* comm) {
  comm->iuser[comm->sol_prt] += 1;
  if (comm->sol_prt) expect(state->endstate == Nag_Optimal && fabs(state->x[0] - 75) < 1e-9, "the last state");
}

int main(void) {
  /* A row has room for one entry more than it needs. */
  const double a[] = {20, 2, 100, NAN, 18, 3, 102, NAN, 15, -0.5, -25, NAN, -5, 1.5, -25, NAN, -5, -0.5, 75, NAN};
  const double cvec[] = {-5, 0, -2};
  const double bl[] = {-75, -1000, -25, 0, -600, 0, -500, -1000};
  double bu[] = {1e25, 1e25, 1e25, 0, 1e25, 1e25, 1e25, 1e25};
  double x[] = {10, 20, 100};
  double objf = 0;
  Integer calls[] = {0, 0};
  Nag_Comm comm = {.iuser = calls};
  Nag_E04_Opt options;
  NagError fail;
  INIT_FAIL(fail);

  nag_opt_init(&options);
  options.inf_bound = 1e25;
  nag_opt_lp(3, 5, a, 4, bl, bu, cvec, x, &objf, &options, NAGCOMM_NULL, &fail);
  expect(fail.code == NE_NOERROR && fabs(objf + 355) < 1e-9 && options.iter > 0, "the objective");
  expect(fabs(x[0] - 75) + fabs(x[1] + 250) + fabs(x[2] + 10) < 1e-9 && fabs(options.ax[2] - 1500) < 1e-9, "x and Ax");
  expect(options.state[3] == 3 && options.state[6] == 1 && fabs(options.lambda[7] - 0.23) < 1e-12,
         "states and multipliers");

  FILE* file = fopen("e04mfc.opt", "w");
  fputs("A title\nbegin e04mfc\n  print_level = Nag_Soln /* only that */\n  ftol = 1e-10\n  start = Nag_Warm\nend\n",
        file);
  fclose(file);
  nag_opt_read("e04mfc", "e04mfc.opt", &options, Nag_TRUE, "stdout", &fail);
  remove("e04mfc.opt");
  expect(fail.code == NE_NOERROR && options.print_level == Nag_Soln && options.ftol == 1e-10, "the options file");
  nag_opt_lp(3, 5, a, 4, bl, bu, cvec, x, &objf, &options, NAGCOMM_NULL, &fail);
  expect(fail.code == NE_NOERROR && options.iter == 0, "the warm start");

  options.start = Nag_Cold;
  options.print_level = Nag_Soln_Iter;
  options.print_fun = count_calls;
  x[0] = x[1] = x[2] = 0;
  nag_opt_lp(3, 5, a, 4, bl, bu, cvec, x, &objf, &options, &comm, &fail);
  expect(calls[0] == options.iter && calls[1] == 1, "the calls of print_fun");
  options.print_fun = NULL;

  options.prob = Nag_FP;
  nag_opt_lp(3, 5, a, 4, bl, bu, NULL, x, &objf, &options, NAGCOMM_NULL, &fail);
  expect(fail.code == NE_NOERROR && objf == 0, "a feasible point");
  nag_opt_lp(3, 5, a, 2, bl, bu, cvec, x, &objf, &options, NAGCOMM_NULL, &fail);
  expect(fail.code == NE_2_INT_ARG_LT, "a short tda");
  nag_opt_lp(3, 0, NULL, 0, bl, bu, cvec, x, &objf, E04_DEFAULT, NAGCOMM_NULL, &fail);
  expect(fail.code == NE_UNBOUNDED, "no rows");
  bu[4] = -700;
  nag_opt_lp(3, 5, a, 4, bl, bu, cvec, x, &objf, &options, NAGCOMM_NULL, &fail);
  expect(fail.code == NE_BOUND_LCON, "crossed limits");
  nag_opt_free(&options, "all", &fail);
  expect(fail.code == NE_NOERROR && options.state == NULL, "freeing");
  return 0;
}
