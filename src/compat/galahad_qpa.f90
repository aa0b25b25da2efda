! GALAHAD QPA's modules. Both solve in double precision.
module GALAHAD_QPA_single
  use, intrinsic :: iso_c_binding, only: c_double, wp => c_float
  use l1qp
  use l1qp_compat_calls
  use GALAHAD_SYMBOLS, only: GALAHAD_ok
  implicit none
  include 'galahad_qpa.inc'
end module

module GALAHAD_QPA_double
  use, intrinsic :: iso_c_binding, only: c_double, wp => c_double
  use l1qp
  use l1qp_compat_calls
  use GALAHAD_SYMBOLS, only: GALAHAD_ok
  implicit none
  include 'galahad_qpa.inc'
end module
