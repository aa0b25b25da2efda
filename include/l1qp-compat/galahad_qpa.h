/* GALAHAD's C interface to QPA, as l1qp-compat provides it. docs/migration/qpa.md says what differs. */
#ifndef L1QP_COMPAT_GALAHAD_QPA_H
#define L1QP_COMPAT_GALAHAD_QPA_H

/* NOLINTBEGIN: this is C, and the names are GALAHAD's. */
#include <stdbool.h>
#include <stdint.h>

#include "galahad_precision.h"

#ifdef __cplusplus
extern "C" {
#endif

struct qpa_control_type {
  bool f_indexing;
  ipc_ error, out, print_level, start_print, stop_print, maxit, factor, max_col, max_sc, indmin, valmin, itref_max,
      infeas_check_interval, cg_maxit, precon, nsemib, full_max_fill, deletion_strategy, restore_problem,
      monitor_residuals, cold_start, sif_file_device;
  rpc_ infinity, feas_tol, obj_unbounded, increase_rho_g_factor, infeas_g_improved_by_factor, increase_rho_b_factor,
      infeas_b_improved_by_factor, pivot_tol, pivot_tol_for_dependencies, zero_pivot, inner_stop_relative,
      inner_stop_absolute, multiplier_tol, cpu_time_limit, clock_time_limit;
  bool treat_zero_bounds_as_general, solve_qp, solve_within_bounds, randomize, array_syntax_worse_than_do_loop,
      space_critical, deallocate_error_fatal, generate_sif_file;
  char symmetric_linear_solver[31], sif_file_name[31], prefix[31];
  bool each_interval;
};

struct qpa_time_type {
  rpc_ total, preprocess, analyse, factorize, solve, clock_total, clock_preprocess, clock_analyse, clock_factorize,
      clock_solve;
};

struct qpa_inform_type {
  ipc_ status, alloc_status;
  char bad_alloc[81];
  ipc_ major_iter, iter, cg_iter, factorization_status;
  int64_t factorization_integer, factorization_real;
  ipc_ nfacts, nmods, num_g_infeas, num_b_infeas;
  rpc_ obj, infeas_g, infeas_b, merit;
  struct qpa_time_type time;
};

void qpa_initialize(void** data, struct qpa_control_type* control, ipc_* status);
void qpa_read_specfile(struct qpa_control_type* control, const char specfile[]);
void qpa_import(struct qpa_control_type* control, void** data, ipc_* status, ipc_ n, ipc_ m, const char H_type[],
                ipc_ H_ne, const ipc_ H_row[], const ipc_ H_col[], const ipc_ H_ptr[], const char A_type[], ipc_ A_ne,
                const ipc_ A_row[], const ipc_ A_col[], const ipc_ A_ptr[]);
void qpa_reset_control(struct qpa_control_type* control, void** data, ipc_* status);
void qpa_solve_qp(void** data, ipc_* status, ipc_ n, ipc_ m, ipc_ h_ne, const rpc_ H_val[], const rpc_ g[], rpc_ f,
                  ipc_ a_ne, const rpc_ A_val[], const rpc_ c_l[], const rpc_ c_u[], const rpc_ x_l[], const rpc_ x_u[],
                  rpc_ x[], rpc_ c[], rpc_ y[], rpc_ z[], ipc_ x_stat[], ipc_ c_stat[]);
void qpa_solve_l1qp(void** data, ipc_* status, ipc_ n, ipc_ m, ipc_ h_ne, const rpc_ H_val[], const rpc_ g[], rpc_ f,
                    rpc_ rho_g, rpc_ rho_b, ipc_ a_ne, const rpc_ A_val[], const rpc_ c_l[], const rpc_ c_u[],
                    const rpc_ x_l[], const rpc_ x_u[], rpc_ x[], rpc_ c[], rpc_ y[], rpc_ z[], ipc_ x_stat[],
                    ipc_ c_stat[]);
void qpa_solve_bcl1qp(void** data, ipc_* status, ipc_ n, ipc_ m, ipc_ h_ne, const rpc_ H_val[], const rpc_ g[], rpc_ f,
                      rpc_ rho_g, ipc_ a_ne, const rpc_ A_val[], const rpc_ c_l[], const rpc_ c_u[], const rpc_ x_l[],
                      const rpc_ x_u[], rpc_ x[], rpc_ c[], rpc_ y[], rpc_ z[], ipc_ x_stat[], ipc_ c_stat[]);
void qpa_information(void** data, struct qpa_inform_type* inform, ipc_* status);
void qpa_terminate(void** data, struct qpa_control_type* control, struct qpa_inform_type* inform);

#ifdef __cplusplus
}
#endif
/* NOLINTEND */
#endif
