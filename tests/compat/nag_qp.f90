! The four examples of nag_qp's manual.
program user
  use nag_qp
  implicit none
  real(8) :: a(7, 7), h(7, 7), x(7), obj_f, y(7), z(7)
  real(8), parameter :: far = 1d25, x0(7) = [-1, -3, 0, -1, -10, 2, 1]/1d2, c(7) = [-2, -20, -20, -20, -20, 4, 4]/1d2
  real(8), parameter :: xl(7) = -[1, 10, 1, 4, 10, 1, 1]/1d2, xu(7) = [0.01d0, 0.15d0, 0.03d0, 0.02d0, 0.05d0, far, far]
  real(8), parameter :: cl(7) = -[0.13d0, far, far, far, far, 0.0992d0, 0.003d0]
  real(8), parameter :: cu(7) = [-0.13d0, -0.0049d0, -0.0064d0, -0.0037d0, -0.0012d0, far, 0.002d0]
  real :: small(2), small_f
  integer :: x_state(7), ax_state(7), iter, j
  type(nag_qp_cntrl_dp) :: control
  type(nag_error) :: error

  a = reshape([100, 100, 100, 100, 100, 100, 100, 15, 4, 2, 4, 2, 1, 3, 3, 5, 8, 2, 6, 1, 0, 2, 4, 1, 2, 2, 0, 0, &
               2, 3, 0, 0, 1, 0, 0, 70, 75, 80, 75, 80, 97, 0, 2, 6, 8, 12, 2, 1, 97], [7, 7], order=[2, 1])/1d2
  x = x0
  call nag_qp_sol(x, obj_f, a=a, ax_lower=cl, ax_upper=cu, x_lower=xl, x_upper=xu)
  call expect(abs(obj_f) < 1d-300 .and. all(matmul(a, x) <= cu + 1d-9 .and. matmul(a, x) >= cl - 1d-9), 'a feasible point')

  call nag_qp_cntrl_init(control)
  control%print_level = 1
  x = x0
  call nag_qp_sol(x, obj_f, prob_type='L', c=c, a=a, ax_lower=cl, ax_upper=cu, x_lower=xl, x_upper=xu, control=control, &
                  x_state=x_state, ax_state=ax_state, x_lambda=z, ax_lambda=y)
  call expect(abs(obj_f - 0.02359648d0) < 1d-8 .and. abs(z(1) - 0.3301d0) < 1d-4 .and. abs(y(7) - 1.517d0) < 1d-3, 'the LP')
  call expect(all(x_state == [1, 1, 2, 2, 0, 0, 0]) .and. all(ax_state == [3, 0, 0, 0, 0, 1, 1]), 'its states')
  call nag_qp_sol(x, obj_f, prob_type='L', c=c, a=a, ax_lower=cl, ax_upper=cu, x_lower=xl, x_upper=xu, control=control, &
                  x_state=x_state, ax_state=ax_state, cold_start=.false., iter=iter)
  call expect(iter == 0, 'the warm start')

  h = 0
  do j = 1, 7
    h(j, j) = merge(2, -2, j < 6)
    h(j + 1:, j) = 99  ! not to be read
  end do
  h(3, 4) = 2
  h(6, 7) = -2
  x = x0
  call nag_qp_sol(x, obj_f, prob_type='S', h=h, c=c, a=a, ax_lower=cl, ax_upper=cu, x_lower=xl, x_upper=xu)
  call expect(abs(obj_f - 0.03703165d0) < 1d-8 .and. abs(x(2) + 0.06986465d0) < 1d-8, 'the QP')
  x = x0
  call nag_qp_sol(x, obj_f, prob_type='s', qp_hx=times_h, c=c, a=a, ax_lower=cl, ax_upper=cu, x_lower=xl, x_upper=xu)
  call expect(abs(obj_f - 0.03703165d0) < 1d-8, 'the QP by products')

  ! (x1 + 2 x2)^2 / 2 - x1 - x2 with x1 <= 1.
  small = 0
  call nag_qp_sol(small, small_f, prob_type='T', h=reshape([1., 2.], [1, 2]), c=[-1., -1.], x_upper=[1., 9.])
  call expect(all(abs(small - [1., -0.25]) < 1e-6), 'a factor, in single precision')

  call nag_set_error(error, halt_level=4)
  call nag_qp_sol(x, obj_f, prob_type='L', error=error)
  call expect(error%code == 305 .and. error%level == 3, 'a missing argument')
  call nag_qp_sol(x, obj_f, x_lower=xl(:3), error=error)
  call expect(error%code == 303, 'a wrong size')
  call nag_qp_sol(x, obj_f, prob_type='L', c=c, error=error)
  call expect(error%code == 201, 'an unbounded problem')
  call nag_qp_sol(x, obj_f, a=a, ax_upper=cu, x_lower=0*xl, error=error)
  call expect(error%code == 202 .and. obj_f > 0, 'an infeasible problem')

contains

  subroutine times_h(col, v, hv)
    integer, intent(in) :: col
    real(8), intent(in) :: v(:)
    real(8), intent(inout) :: hv(:)
    if (col > 0 .and. v(max(col, 1)) < 1) error stop 'col'
    hv = 2*[v(1), v(2), v(3) + v(4), v(3) + v(4), v(5), -v(6) - v(7), -v(6) - v(7)]
  end subroutine

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (.not. holds) error stop what
  end subroutine
end program
