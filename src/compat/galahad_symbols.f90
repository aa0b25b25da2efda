! The kinds and the status symbols that GALAHAD's callers use.
module GALAHAD_KINDS
  use, intrinsic :: iso_c_binding, only: ipc_ => c_int, spc_ => c_float, dpc_ => c_double, longc_ => c_int64_t
  implicit none
  integer, parameter :: ip_ = kind(1), long_ = selected_int_kind(18), sp_ = kind(1.0), dp_ = kind(1.0d0)
end module

module GALAHAD_KINDS_single
  use GALAHAD_KINDS
  implicit none
  integer, parameter :: rp_ = sp_, rpc_ = spc_
end module

module GALAHAD_KINDS_double
  use GALAHAD_KINDS
  implicit none
  integer, parameter :: rp_ = dp_, rpc_ = dpc_
end module

module GALAHAD_SYMBOLS
  implicit none
  integer, parameter :: GALAHAD_ok = 0, GALAHAD_ready_to_solve = 1
  integer, parameter :: GALAHAD_error_allocate = -1, GALAHAD_error_deallocate = -2
  integer, parameter :: GALAHAD_error_restrictions = -3, GALAHAD_error_bad_bounds = -4
  integer, parameter :: GALAHAD_error_primal_infeasible = -5, GALAHAD_error_dual_infeasible = -6
  integer, parameter :: GALAHAD_error_unbounded = -7, GALAHAD_error_no_center = -8
  integer, parameter :: GALAHAD_error_analysis = -9, GALAHAD_error_factorization = -10
  integer, parameter :: GALAHAD_error_solve = -11, GALAHAD_error_uls_analysis = -12
  integer, parameter :: GALAHAD_error_uls_factorization = -13, GALAHAD_error_uls_solve = -14
  integer, parameter :: GALAHAD_error_preconditioner = -15, GALAHAD_error_ill_conditioned = -16
  integer, parameter :: GALAHAD_error_tiny_step = -17, GALAHAD_error_max_iterations = -18
  integer, parameter :: GALAHAD_error_cpu_limit = -19, GALAHAD_error_inertia = -20
  integer, parameter :: GALAHAD_error_file = -21, GALAHAD_error_io = -22
  integer, parameter :: GALAHAD_error_upper_entry = -23, GALAHAD_error_sort = -24
  integer, parameter :: GALAHAD_error_input_status = -25, GALAHAD_error_unknown_solver = -26
  integer, parameter :: GALAHAD_error_time_limit = GALAHAD_error_cpu_limit, GALAHAD_error_alive = -82
end module
