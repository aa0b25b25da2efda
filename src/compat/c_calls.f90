! What the Fortran modules share: l1qp's C interface with Fortran's strings and units.
module l1qp_compat_calls
  use, intrinsic :: iso_c_binding
  use l1qp
  implicit none
  private
  public :: solver_type, open_solver, close_solver, check, set_option, set_number, log_to, result_number, result_message
  public :: try_option, lower_case

  ! After a call has failed, `message` says why, and later failures are passed over.
  type :: solver_type
    type(c_ptr) :: handle = c_null_ptr
    integer :: code = L1QP_OK
    character(:), allocatable :: message, warnings
    integer(c_int) :: unit = 0
  end type

contains

  subroutine open_solver(solver, n, m)
    type(solver_type), intent(out) :: solver
    integer, intent(in) :: n, m
    solver%message = ''
    solver%warnings = ''
    solver%handle = l1qp_create()
    call check(solver, l1qp_new_problem(solver%handle, n, m))
  end subroutine

  subroutine close_solver(solver)
    type(solver_type), intent(inout) :: solver
    call l1qp_destroy(solver%handle)
    solver%handle = c_null_ptr
  end subroutine

  subroutine check(solver, code)
    type(solver_type), intent(inout) :: solver
    integer(c_int), intent(in) :: code
    if (solver%code /= L1QP_OK) return
    solver%code = code
    solver%message = l1qp_text(l1qp_error(solver%handle))
    solver%warnings = solver%warnings//l1qp_text(l1qp_warnings(solver%handle))
  end subroutine

  subroutine set_option(solver, keyword, value)
    type(solver_type), intent(inout) :: solver
    character(*), intent(in) :: keyword, value
    call check(solver, l1qp_set_option(solver%handle, trim(keyword)//c_null_char, trim(value)//c_null_char))
  end subroutine

  ! A value that is refused leaves the option as it was, with a warning.
  subroutine try_option(solver, keyword, value)
    type(solver_type), intent(inout) :: solver
    character(*), intent(in) :: keyword, value
    if (solver%code /= L1QP_OK) return
    call set_option(solver, keyword, value)
    if (solver%code /= L1QP_BAD_INPUT) return
    solver%warnings = solver%warnings//solver%message//'; the default is used'//new_line('a')
    solver%code = L1QP_OK
  end subroutine

  pure function lower_case(text) result(lower)
    character(*), intent(in) :: text
    character(len(text)) :: lower
    integer :: k
    lower = text
    do k = 1, len(text)
      if (lge(text(k:k), 'A') .and. lle(text(k:k), 'Z')) lower(k:k) = achar(iachar(text(k:k)) + 32)
      if (text(k:k) == achar(9) .or. text(k:k) == achar(13)) lower(k:k) = ' '
    end do
  end function

  ! A value that is at the manual's default, `usual`, leaves the choice to l1qp.
  subroutine set_number(solver, keyword, value, usual)
    type(solver_type), intent(inout) :: solver
    character(*), intent(in) :: keyword
    real(c_double), intent(in) :: value
    real(c_double), intent(in), optional :: usual
    if (present(usual)) then
      if (value >= usual .and. value <= usual) return
    end if
    call check(solver, l1qp_set_number(solver%handle, trim(keyword)//c_null_char, value))
  end subroutine

  subroutine log_to(solver, unit)
    type(solver_type), intent(inout), target :: solver
    integer, intent(in) :: unit
    solver%unit = unit
    call check(solver, l1qp_set_log(solver%handle, c_funloc(write_log), c_loc(solver%unit)))
  end subroutine

  subroutine write_log(line, data) bind(c, name='l1qp_compat_write_log')
    type(c_ptr), value :: line, data
    integer(c_int), pointer :: unit
    character(:), allocatable :: text
    call c_f_pointer(data, unit)
    text = l1qp_text(line)
    write (unit, '(a)') text(:len(text) - 1)
  end subroutine

  ! 0 if the result has no such number.
  real(c_double) function result_number(solver, key)
    type(solver_type), intent(in) :: solver
    character(*), intent(in) :: key
    if (l1qp_get_number(solver%handle, key//c_null_char, result_number) /= L1QP_OK) result_number = 0
  end function

  function result_message(solver) result(text)
    type(solver_type), intent(in) :: solver
    character(:), allocatable :: text
    type(c_ptr) :: message
    text = solver%message
    if (solver%code /= L1QP_OK) return
    if (l1qp_get_message(solver%handle, message) == L1QP_OK) text = l1qp_text(message)
  end function
end module
