! The body of nag_qp, for reals of the kind wp.
private
public :: control_type, nag_qp_sol, nag_qp_cntrl_init

! The limits that depend on the problem's size are the largest integer until they are set.
type :: control_type
  logical :: list = .true., lt80_char = .true., min_sum_of_infeas = .false.
  integer :: unit = output_unit, print_level = 10, check_freq = 50, expand_freq = 5
  integer :: feas_phase_iter_lim = huge(1), opt_phase_iter_lim = huge(1), max_deg_free = huge(1)
  real(wp) :: crash_tol = 0.01_wp, feas_tol = sqrt(epsilon(1.0_wp)), inf_bound = 1e20_wp, inf_step = 1e20_wp
  real(wp) :: rank_tol = 100*epsilon(1.0_wp)
end type

! The states of l1qp, in order, as the manual numbers them.
integer, parameter :: istates(0:6) = [-2, 1, 0, 2, -1, 3, 4]

abstract interface
  subroutine product(col, x, hx)
    import :: wp
    integer, intent(in) :: col
    real(wp), intent(in) :: x(:)
    real(wp), intent(inout) :: hx(:)
  end subroutine
end interface

interface nag_qp_sol
  module procedure solve
end interface

interface nag_qp_cntrl_init
  module procedure initialise
end interface

contains

subroutine initialise(control)
  type(control_type), intent(out) :: control
  control = control_type()
end subroutine

! A control that is at the manual's default leaves the choice to l1qp.
subroutine pass_controls(solver, given)
  type(solver_type), intent(inout), target :: solver
  type(control_type), intent(in) :: given
  type(control_type), parameter :: usual = control_type()
  call set_option(solver, 'method', 'two-phase-dense')
  call set_option(solver, 'min-sum', merge('T', 'F', given%min_sum_of_infeas))
  call set_option(solver, 'long-lines', merge('F', 'T', given%lt80_char))
  call whole('print-level', merge(min(given%print_level, 10), given%print_level, given%lt80_char), 0)
  call whole('check_freq', given%check_freq, usual%check_freq)
  call whole('expand_freq', given%expand_freq, usual%expand_freq)
  call whole('feas_phase_iter_lim', given%feas_phase_iter_lim, usual%feas_phase_iter_lim)
  call whole('opt_phase_iter_lim', given%opt_phase_iter_lim, usual%opt_phase_iter_lim)
  call whole('max_deg_free', given%max_deg_free, usual%max_deg_free)
  call number('crash_tol', given%crash_tol, usual%crash_tol)
  call number('feas_tol', given%feas_tol, usual%feas_tol)
  call number('inf_bound', given%inf_bound, usual%inf_bound)
  call number('inf_step', given%inf_step, usual%inf_step)
  call number('rank_tol', given%rank_tol, usual%rank_tol)
  call log_to(solver, given%unit)
contains
  subroutine whole(keyword, value, default)
    character(*), intent(in) :: keyword
    integer, intent(in) :: value, default
    if (given%list .and. value /= default) write (given%unit, '(1x, a20, i12)') keyword, value
    call set_number(solver, keyword, real(value, c_double), real(default, c_double))
  end subroutine

  subroutine number(keyword, value, default)
    character(*), intent(in) :: keyword
    real(wp), intent(in) :: value, default
    if (given%list .and. abs(value - default) > 0) write (given%unit, '(1x, a20, es12.2)') keyword, value
    call set_number(solver, keyword, real(value, c_double), real(default, c_double))
  end subroutine
end subroutine

! The whole of H, from the upper triangle of itself or of its factor, or from its products.
function hessian(n, is_factor, h, qp_hx) result(whole)
  integer, intent(in) :: n
  logical, intent(in) :: is_factor
  real(wp), intent(in), optional :: h(:, :)
  procedure(product), optional :: qp_hx
  real(c_double), allocatable :: whole(:, :), upper(:, :)
  real(wp) :: unit(n), column(n)
  integer :: j
  if (present(qp_hx)) then
    allocate (whole(n, n))
    do j = 1, n
      unit = 0
      unit(j) = 1
      column = 0
      call qp_hx(j, unit, column)
      whole(:, j) = column
    end do
    whole = (whole + transpose(whole))/2
    return
  end if
  allocate (upper(size(h, 1), n), source=0.0_c_double)
  do j = 1, n
    upper(:min(j, size(h, 1)), j) = h(:min(j, size(h, 1)), j)
  end do
  if (is_factor) upper = matmul(transpose(upper), upper)
  do j = 1, n
    upper(j + 1:, j) = upper(j, j + 1:)
  end do
  call move_alloc(upper, whole)
end function

function limits(count, default, given)
  integer, intent(in) :: count
  real(c_double), intent(in) :: default
  real(wp), intent(in), optional :: given(:)
  real(c_double) :: limits(count)
  limits = default
  if (present(given)) limits = given
end function

! A violated or temporarily fixed constraint starts outside the working set.
function first_states(count, given) result(states)
  integer, intent(in) :: count
  integer, intent(in), optional :: given(:)
  integer :: states(count)
  states = L1QP_BETWEEN
  if (.not. present(given)) return
  where (given == 1) states = L1QP_LOWER
  where (given == 2) states = L1QP_UPPER
  where (given == 3) states = L1QP_EQUAL
end function

subroutine solve(x, obj_f, prob_type, x_lower, x_upper, a, ax_lower, ax_upper, c, h, qp_hx, cold_start, x_state, &
                 ax_state, x_lambda, ax_lambda, iter, ax, control, error)
  real(wp), intent(inout) :: x(:)
  real(wp), intent(out) :: obj_f
  character, intent(in), optional :: prob_type
  real(wp), intent(in), optional :: x_lower(:), x_upper(:), a(:, :), ax_lower(:), ax_upper(:), c(:), h(:, :)
  procedure(product), optional :: qp_hx
  logical, intent(in), optional :: cold_start
  integer, intent(inout), optional :: x_state(:), ax_state(:)
  real(wp), intent(out), optional :: x_lambda(:), ax_lambda(:), ax(:)
  integer, intent(out), optional :: iter
  type(control_type), intent(in), optional :: control
  type(nag_error), intent(inout), optional :: error
  real(c_double), parameter :: far = huge(1.0_c_double)
  type(solver_type), target :: solver
  character(:), allocatable :: message
  integer :: n, m, kind, code, status
  logical :: is_cold

  n = size(x)
  m = 0
  if (present(a)) m = size(a, 1)
  kind = 1
  if (present(prob_type)) kind = (index('FfLlSsTt', prob_type) + 1)/2
  is_cold = .true.
  if (present(cold_start)) is_cold = cold_start
  code = 0
  message = ''
  call check_arguments()
  if (code == 0) then
    call open_solver(solver, n, m)
    call pose()
    if (solver%code == L1QP_OK) call check(solver, l1qp_solve(solver%handle, status))
    code = merge(320, 301, solver%code == L1QP_OUT_OF_MEMORY)
    if (solver%code == L1QP_OK) call take_result()
    message = result_message(solver)
    if (code == 101) message = 'this is a dead point or a weak minimum: other points may be as good'
    call close_solver(solver)
  end if
  call report_error(code, message, error)

contains

  subroutine require(holds, failure, rule)
    logical, intent(in) :: holds
    integer, intent(in) :: failure
    character(*), intent(in) :: rule
    if (holds .or. code /= 0) return
    code = failure
    message = 'this must hold on entry: '//rule
  end subroutine

  subroutine require_size(name, count, reals, states)
    character(*), intent(in) :: name
    integer, intent(in) :: count
    real(wp), optional :: reals(:)
    integer, optional :: states(:)
    if (present(reals)) call require(size(reals) == count, 303, name//' has the size of the problem')
    if (present(states)) call require(size(states) == count, 303, name//' has the size of the problem')
    if (present(states) .and. .not. is_cold) call require(all(states >= -2 .and. states <= 4), 301, '-2 <= '//name//' <= 4')
  end subroutine

  subroutine check_arguments()
    call require(kind > 0, 301, 'prob_type is F, L, S or T')
    call require(n > 0, 302, 'x is not empty')
    call require(present(a) .or. .not. any([present(ax_lower), present(ax_upper), present(ax_state), &
                                            present(ax_lambda), present(ax)]), 304, 'the ax arguments come with a')
    call require(kind > 1 .or. .not. present(c), 304, 'c is absent for prob_type F')
    call require(kind > 2 .or. .not. (present(h) .or. present(qp_hx)), 304, 'h and qp_hx are absent for prob_type F and L')
    call require(kind /= 2 .or. present(c), 305, 'c is present for prob_type L')
    call require(kind < 3 .or. present(h) .or. present(qp_hx), 305, 'h or qp_hx is present for prob_type S and T')
    call require(is_cold .or. present(x_state) .or. present(ax_state), 305, 'a warm start has x_state or ax_state')
    if (present(a)) call require(size(a, 2) == n, 303, 'a has a column for each variable')
    if (present(h)) call require(size(h, 2) == n .and. (size(h, 1) == n .or. (kind == 4 .and. size(h, 1) < n)), 303, &
                                 'h has a column for each variable, and as many rows; a factor may have fewer')
    call require_size('x_lower', n, x_lower)
    call require_size('x_upper', n, x_upper)
    call require_size('c', n, c)
    call require_size('x_lambda', n, x_lambda)
    call require_size('x_state', n, states=x_state)
    call require_size('ax_lower', m, ax_lower)
    call require_size('ax_upper', m, ax_upper)
    call require_size('ax_lambda', m, ax_lambda)
    call require_size('ax', m, ax)
    call require_size('ax_state', m, states=ax_state)
  end subroutine

  subroutine pose()
    if (kind > 2) call check(solver, l1qp_set_hessian(solver%handle, L1QP_DENSE, 1, n*n, hessian(n, kind == 4, h, qp_hx)))
    call check(solver, l1qp_set_gradient(solver%handle, limits(n, 0.0_c_double, c), 0.0_c_double))
    call check(solver, l1qp_set_bounds(solver%handle, limits(n, -far, x_lower), limits(n, far, x_upper)))
    if (m > 0) then
      call check(solver, l1qp_set_rows(solver%handle, L1QP_DENSE_BY_COLUMNS, 1, m*n, real(a, c_double)))
      call check(solver, l1qp_set_row_limits(solver%handle, limits(m, -far, ax_lower), limits(m, far, ax_upper)))
    end if
    if (present(control)) call pass_controls(solver, control)
    if (.not. present(control)) call pass_controls(solver, control_type())
    if (is_cold) then
      call check(solver, l1qp_warm_start(solver%handle, real(x, c_double)))
    else
      call check(solver, l1qp_warm_start(solver%handle, real(x, c_double), first_states(m, ax_state), first_states(n, x_state)))
    end if
  end subroutine

  subroutine take_result()
    real(c_double) :: objective, point(n), y(m), z(n), values(m)
    integer :: row_state(m), column_state(n)
    code = nint(result_number(solver, 'exit_codes.nag_qp'))
    if (status == L1QP_UNSUPPORTED) return
    call check(solver, l1qp_get_solution(solver%handle, objective, point, y, z, values))
    call check(solver, l1qp_get_states(solver%handle, row_state, column_state))
    if (any(istates(row_state) < 0) .or. any(istates(column_state) < 0)) &
      objective = result_number(solver, 'violation.g') + result_number(solver, 'violation.b')
    x = real(point, wp)
    obj_f = real(objective, wp)
    if (present(x_state)) x_state = istates(column_state)
    if (present(ax_state)) ax_state = istates(row_state)
    if (present(x_lambda)) x_lambda = real(z, wp)
    if (present(ax_lambda)) ax_lambda = real(y, wp)
    if (present(ax)) ax = real(values, wp)
    if (present(iter)) iter = nint(result_number(solver, 'iterations'))
  end subroutine
end subroutine
