module l1qp_compat_nag_routines
  implicit none
  external :: e04npf, e04nqf, e04nrf, e04nsf, e04nsh, e04ntf, e04nuf, e04nxf, e04nyf
end module

! For programs that take e04nqf and its helpers from a module, by either of their names.
module nag_library
  use l1qp_compat_nag_routines, only: e04npf, e04nqf, e04nrf, e04nsf, e04nsh, e04ntf, e04nuf, e04nxf, e04nyf
  use l1qp_compat_nag_routines, only: nagf_opt_qpconvex2_sparse_init => e04npf
  use l1qp_compat_nag_routines, only: nagf_opt_qpconvex2_sparse_solve => e04nqf
  use l1qp_compat_nag_routines, only: nagf_opt_qpconvex2_sparse_option_file => e04nrf
  use l1qp_compat_nag_routines, only: nagf_opt_qpconvex2_sparse_option_string => e04nsf
  use l1qp_compat_nag_routines, only: nagf_opt_qpconvex2_sparse_option_integer_set => e04ntf
  use l1qp_compat_nag_routines, only: nagf_opt_qpconvex2_sparse_option_double_set => e04nuf
  use l1qp_compat_nag_routines, only: nagf_opt_qpconvex2_sparse_option_integer_get => e04nxf
  use l1qp_compat_nag_routines, only: nagf_opt_qpconvex2_sparse_option_double_get => e04nyf
  implicit none
  integer, parameter :: nag_wp = kind(1.0d0)
end module
