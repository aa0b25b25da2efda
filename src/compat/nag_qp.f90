! NAG's Fortran 90 module nag_qp, and the two that its programs use beside it. Both precisions solve in double.
module nag_examples_io
  use, intrinsic :: iso_fortran_env, only: nag_std_in => input_unit, nag_std_out => output_unit
  implicit none
end module

module nag_error_handling
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none
  private
  public :: nag_error, nag_set_error, report_error

  ! The level is 1 for a warning, 2 for a failure and 3 for bad input. From print_level on it is printed, and from
  ! halt_level on it ends the program.
  type :: nag_error
    integer :: level = 0, code = 0, halt_level = 2, print_level = 1, unit = error_unit
    character(80) :: msg(6) = ''
  end type

contains

  subroutine nag_set_error(error, halt_level, print_level, unit)
    type(nag_error), intent(out) :: error
    integer, intent(in), optional :: halt_level, print_level, unit
    if (present(halt_level)) error%halt_level = halt_level
    if (present(print_level)) error%print_level = print_level
    if (present(unit)) error%unit = unit
  end subroutine

  subroutine report_error(code, message, error)
    integer, intent(in) :: code
    character(*), intent(in) :: message
    type(nag_error), intent(inout), optional :: error
    type(nag_error) :: state
    character(size(state%msg)*len(state%msg)) :: padded
    if (present(error)) state = error
    state%code = code
    state%level = code/100
    padded = ''
    if (code /= 0) padded = message
    state%msg = transfer(padded, state%msg)
    if (present(error)) error = state
    if (code == 0) return
    if (state%level >= state%print_level) write (state%unit, '(a, i0, 2a)') ' nag_qp_sol: code ', code, ': ', message
    if (state%level >= state%halt_level) stop 1
  end subroutine
end module

module l1qp_compat_nag_qp_sp
  use, intrinsic :: iso_c_binding, only: c_double, wp => c_float
  use, intrinsic :: iso_fortran_env, only: output_unit
  use l1qp
  use l1qp_compat_calls
  use nag_error_handling
  implicit none
  include 'nag_qp.inc'
end module

module l1qp_compat_nag_qp_dp
  use, intrinsic :: iso_c_binding, only: c_double, wp => c_double
  use, intrinsic :: iso_fortran_env, only: output_unit
  use l1qp
  use l1qp_compat_calls
  use nag_error_handling
  implicit none
  include 'nag_qp.inc'
end module

module nag_qp
  use l1qp_compat_nag_qp_sp, only: nag_qp_sol, nag_qp_cntrl_init, nag_qp_cntrl_sp => control_type
  use l1qp_compat_nag_qp_dp, only: nag_qp_sol, nag_qp_cntrl_init, nag_qp_cntrl_dp => control_type
  use nag_error_handling, only: nag_error, nag_set_error
  implicit none
end module
