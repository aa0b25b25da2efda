/** @file
 * The C interface. It solves
 *
 *     minimise x'Hx/2 + g'x + f   subject to   cl <= Ax <= cu,   xl <= x <= xu
 *
 * with n variables and m rows. Arrays are copied, and have n or m entries unless a count is given. A call that fails
 * changes nothing. One thread at a time may use a solver; separate solvers share nothing. */
#ifndef L1QP_H
#define L1QP_H

#ifdef __cplusplus
extern "C" {
#endif

/** A problem, its options, and the last result, from which the next solve starts. */
typedef struct l1qp_solver l1qp_solver;

/** What every function returns, unless it returns text or a solver. */
enum l1qp_code {
  L1QP_OK = 0,
  L1QP_BAD_INPUT = 1, /**< l1qp_error says what is wrong. */
  L1QP_BAD_CALL = 2,  /**< A null pointer, no problem or result yet, or a call from within a callback. */
  L1QP_OUT_OF_MEMORY = 3,
  L1QP_FAILURE = 4 /**< Anything else, such as a full disk. */
};

/** How a solve ended. The first five are claims, which have been checked. */
enum l1qp_status {
  L1QP_OPTIMAL = 0,
  L1QP_LOCAL_MINIMIZER = 1,
  L1QP_DEAD_POINT = 2,
  L1QP_INFEASIBLE = 3,
  L1QP_UNBOUNDED = 4,
  L1QP_ITERATION_LIMIT = 5,
  L1QP_TIME_LIMIT = 6,
  L1QP_OBJECTIVE_LIMIT = 7,
  L1QP_FREEDOM_LIMIT = 8,
  L1QP_INTERRUPTED = 9,
  L1QP_NUMERICAL_FAILURE = 10,
  L1QP_UNSUPPORTED = 11
};

/** Where a row or a variable stands. Lower, upper, equal and held make up the working set. */
enum l1qp_state {
  L1QP_BELOW = 0,
  L1QP_LOWER = 1,
  L1QP_BETWEEN = 2,
  L1QP_UPPER = 3,
  L1QP_ABOVE = 4,
  L1QP_EQUAL = 5,
  L1QP_HELD = 6
};

/** How `count` values make a matrix. Arrays that a storage does not name may be null. */
enum l1qp_storage {
  L1QP_DENSE = 0,            /**< A row after another. */
  L1QP_DENSE_BY_COLUMNS = 1, /**< A column after another, as in Fortran. */
  L1QP_COORDINATE = 2,       /**< Each has its `row` and `column`; those in one place are summed. */
  L1QP_BY_ROWS = 3,          /**< Each has its `column`; row i runs from start[i] up to start[i + 1]. */
  L1QP_BY_COLUMNS = 4,       /**< Each has its `row`; column j runs from start[j] up to start[j + 1]. */
  L1QP_DIAGONAL = 5
};

/** A part of the problem's data, for its derivatives. */
enum l1qp_part {
  L1QP_PART_H = 0,
  L1QP_PART_A = 1,
  L1QP_PART_G = 2,
  L1QP_PART_CL = 3,
  L1QP_PART_CU = 4,
  L1QP_PART_XL = 5,
  L1QP_PART_XU = 6,
  L1QP_PART_ROW_WEIGHTS_LOWER = 7,
  L1QP_PART_ROW_WEIGHTS_UPPER = 8,
  L1QP_PART_BOUND_WEIGHTS_LOWER = 9,
  L1QP_PART_BOUND_WEIGHTS_UPPER = 10,
  L1QP_PART_ROW_SQUARES_LOWER = 11,
  L1QP_PART_ROW_SQUARES_UPPER = 12,
  L1QP_PART_BOUND_SQUARES_LOWER = 13,
  L1QP_PART_BOUND_SQUARES_UPPER = 14
};

/** Later versions may add fields at the end. */
typedef struct l1qp_progress {
  long long iteration;
  double objective;
  double violation;
  double seconds;
  int violated;    /**< The number of rows and bounds. */
  int is_interior; /**< Whether this is a step of the interior start, which are counted apart. */
} l1qp_progress;

/** Each gets the `data` that was given with it. With the first two, a return other than 0 ends the solve: the first as
 * L1QP_FAILURE, and the second with the status L1QP_INTERRUPTED. */
typedef int (*l1qp_product)(int n, const double* v, double* Hv, void* data);
typedef int (*l1qp_callback)(const l1qp_progress* progress, void* data);
typedef void (*l1qp_log)(const char* line, void* data);

/** The version of the library, as major.minor.patch. */
const char* l1qp_version(void);
/** The name of a status, as in a JSON result; null if there is no such status. */
const char* l1qp_status_name(int status);

/** A solver with no problem and the default options; null if memory ran out. */
l1qp_solver* l1qp_create(void);
/** Frees the solver. It may be null. */
void l1qp_destroy(l1qp_solver* solver);

/** Why the last call that returned a code failed; empty if it did not. All text from a solver lasts until the next such
 * call. */
const char* l1qp_error(const l1qp_solver* solver);
/** The warnings of that call, a line each. */
const char* l1qp_warnings(const l1qp_solver* solver);

/** Replaces the problem with one whose H, g and A are zero, and whose limits are infinite. */
int l1qp_new_problem(l1qp_solver* solver, int n, int m);
/** Replaces the problem with that of a file. Unless `relax_integers` is nonzero, integer variables are an error. */
int l1qp_read(l1qp_solver* solver, const char* file, int relax_integers);
/** Sets the weights and priorities that a CSV file gives. */
int l1qp_read_weights(l1qp_solver* solver, const char* file);
/** Writes the problem, in the format that the file's name gives. */
int l1qp_write(l1qp_solver* solver, const char* file);
/** The numbers of variables and of rows. Either pointer may be null. */
int l1qp_get_size(l1qp_solver* solver, int* n, int* m);

/** Sets H from its lower triangle; a dense one may also be whole. Indices count from `base`, which is 0 or 1. Like the
 * other setters, it may be called between solves. */
int l1qp_set_hessian(l1qp_solver* solver, int storage, int base, int count, const double* values, const int* row,
                     const int* column, const int* start);
/** Gives H by its products. If `is_convex` is nonzero, l1qp takes H to be positive semidefinite without a test. */
int l1qp_set_hessian_product(l1qp_solver* solver, l1qp_product product, void* data, int is_convex);
/** Sets the linear part g and the constant f. */
int l1qp_set_gradient(l1qp_solver* solver, const double* g, double f);
/** Sets A. */
int l1qp_set_rows(l1qp_solver* solver, int storage, int base, int count, const double* values, const int* row,
                  const int* column, const int* start);
/** Sets the limits of Ax. A null array means none, as does a limit of 1e19 or more in size. */
int l1qp_set_row_limits(l1qp_solver* solver, const double* cl, const double* cu);
/** Sets the limits of x, in the same way. */
int l1qp_set_bounds(l1qp_solver* solver, const double* xl, const double* xu);
/** What multiplies the violation of each side of each row. Null means ones, and infinity makes a side hard. */
int l1qp_set_row_weights(l1qp_solver* solver, const double* lower, const double* upper);
/** The same for the bounds. */
int l1qp_set_bound_weights(l1qp_solver* solver, const double* lower, const double* upper);
/** In the penalty modes, what multiplies half the square of each side's violation. Null means zeros. */
int l1qp_set_row_square_weights(l1qp_solver* solver, const double* lower, const double* upper);
/** The same for the bounds. */
int l1qp_set_bound_square_weights(l1qp_solver* solver, const double* lower, const double* upper);
/** The violation is made least for the highest priority first. Null means zeros. */
int l1qp_set_row_priorities(l1qp_solver* solver, const int* lower, const int* upper);
/** The same for the bounds. */
int l1qp_set_bound_priorities(l1qp_solver* solver, const int* lower, const int* upper);
/** Appends a row with `count` entries. */
int l1qp_add_row(l1qp_solver* solver, int base, int count, const double* values, const int* column, double lower,
                 double upper);
/** Removes `count` rows. The others keep their order. */
int l1qp_remove_rows(l1qp_solver* solver, int base, int count, const int* rows);

/** Sets an option by one of the keywords that `l1qp options` lists. */
int l1qp_set_option(l1qp_solver* solver, const char* keyword, const char* value);
/** The same for a number. */
int l1qp_set_number(l1qp_solver* solver, const char* keyword, double value);
/** Applies a specfile of any dialect. */
int l1qp_read_specfile(l1qp_solver* solver, const char* file);
/** Sets all options to the defaults of "qpa" or "l1qp". */
int l1qp_use_preset(l1qp_solver* solver, const char* name);
/** It is called after each iteration. Null removes it. */
int l1qp_set_callback(l1qp_solver* solver, l1qp_callback callback, void* data);
/** It takes each line of the log, which needs a print-level. With null, the log goes to standard error. */
int l1qp_set_log(l1qp_solver* solver, l1qp_log log, void* data);

/** Makes the next solve start from x, from the two arrays of states, or from both; with neither, afresh. */
int l1qp_warm_start(l1qp_solver* solver, const double* x, const int* row_state, const int* column_state);
/** The same, with the multipliers of the rows and of the bounds, either of which may be null. */
int l1qp_warm_start_with_multipliers(l1qp_solver* solver, const double* x, const double* y, const double* z,
                                     const int* row_state, const int* column_state);
/** Moves the warm start up by one stage of so many variables and rows. The last stage keeps its own. */
int l1qp_shift(l1qp_solver* solver, int columns, int rows);
/** A solve that ends without a solution returns L1QP_OK too: see its status. */
int l1qp_solve(l1qp_solver* solver, int* status);
/** Ends the solve that is running, or else the next. It alone may be called from another thread or a signal handler. */
void l1qp_interrupt(l1qp_solver* solver);

/** The last result, which is kept until the problem's size changes. An output that is null is left out. Hx + g = A'y +
 * z, and c = Ax. */
int l1qp_get_solution(l1qp_solver* solver, double* objective, double* x, double* y, double* z, double* c);
/** An l1qp_state for each row and each variable. */
int l1qp_get_states(l1qp_solver* solver, int* row_state, int* column_state);
/** The direction along which an unbounded objective falls. */
int l1qp_get_ray(l1qp_solver* solver, double* ray);
/** The proof that a problem is infeasible. */
int l1qp_get_certificate(l1qp_solver* solver, double* y, double* z);
/** A sentence on how the solve ended. */
int l1qp_get_message(l1qp_solver* solver, const char** message);
/** A number of the JSON result, such as "merit", "violation.g", "counts.cg_iterations" or "exit_codes.qpa". */
int l1qp_get_number(l1qp_solver* solver, const char* key, double* value);
/** The whole result, as `l1qp solve` writes it with `--json`. */
int l1qp_get_json(l1qp_solver* solver, const char** json);

/** Finds the conflicts and the repair, and gives what `l1qp explain` writes with `--json`. */
int l1qp_explain(l1qp_solver* solver, const char** json);
/** Follows the penalty, and gives what `l1qp path` writes with `--json`. */
int l1qp_path(l1qp_solver* solver, const char** json);

/** The calls from here on are about the solution or the best point, for which they solve if need be. Where what they
 * ask for does not exist, they return L1QP_BAD_INPUT. This one gives two figures, the least and the most, for each
 * cost, row and bound. An output that is null is left out. */
int l1qp_get_ranges(l1qp_solver* solver, double* cost_range, double* row_range, double* bound_range);
/** Zero at a kink. */
int l1qp_is_smooth(l1qp_solver* solver, int* is_smooth);
/** Sets the rates at which a vector, which is an l1qp_part, changes along the next derivative. */
int l1qp_set_direction(l1qp_solver* solver, int part, const double* rates);
/** The same for H or A, by coordinates. Only the symmetric part of H counts. */
int l1qp_set_matrix_direction(l1qp_solver* solver, int part, int base, int count, const double* rates, const int* row,
                              const int* column);
/** The rates of the solution along the direction, which is then cleared. An output that is null is left out. */
int l1qp_derivative(l1qp_solver* solver, double* objective, double* x, double* y, double* z);
/** Finds the gradient of a loss that has these slopes. A null array means zeros. */
int l1qp_gradient(l1qp_solver* solver, double objective, const double* x, const double* y, const double* z);
/** That gradient's entries for a vector, which is an l1qp_part. */
int l1qp_get_gradient(l1qp_solver* solver, int part, double* slopes);
/** Its entries in these places of H or A. */
int l1qp_get_matrix_gradient(l1qp_solver* solver, int part, int base, int count, double* slopes, const int* row,
                             const int* column);

#ifdef __cplusplus
}
#endif

#endif
