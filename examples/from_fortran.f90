! The point of a triangle that is nearest to (3, 2), by the dense two-phase method, with indices from 1.
program from_fortran
  use l1qp
  implicit none
  type(c_ptr) :: solver
  integer(c_int) :: status, row_state(1)
  real(c_double) :: objective, x(2), y(1)

  solver = l1qp_create()
  call check(l1qp_new_problem(solver, 2, 1))
  call check(l1qp_set_hessian(solver, L1QP_COORDINATE, 1, 2, [1d0, 1d0], row=[1, 2], column=[1, 2]))
  call check(l1qp_set_gradient(solver, [-3d0, -2d0], 6.5d0))
  call check(l1qp_set_rows(solver, L1QP_BY_ROWS, 1, 2, [1d0, 1d0], column=[1, 2], start=[1, 3]))
  call check(l1qp_set_row_limits(solver, cu=[2d0]))
  call check(l1qp_set_bounds(solver, xl=[0d0, 0d0]))
  call check(l1qp_set_option(solver, 'method'//c_null_char, 'two-phase-dense'//c_null_char))
  call check(l1qp_solve(solver, status))
  call check(l1qp_get_solution(solver, objective, x, y))
  call check(l1qp_get_states(solver, row_state))
  print '(a, " at", 2f5.2, ", objective", f5.2)', l1qp_text(l1qp_status_name(status)), x, objective
  if (row_state(1) == L1QP_UPPER) print '("the row is on its upper limit, with the multiplier", f6.2)', y
  call l1qp_destroy(solver)

contains

  subroutine check(code)
    integer(c_int), intent(in) :: code
    if (code /= L1QP_OK) error stop l1qp_text(l1qp_error(solver))
  end subroutine

end program
