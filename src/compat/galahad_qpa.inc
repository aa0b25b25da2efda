! The body of a QPA module, for reals of the kind wp.
private
public :: SMT_type, QPT_problem_type, QPA_time_type, QPA_control_type, QPA_inform_type, QPA_data_type
public :: SMT_put, SMT_get, QPA_initialize, QPA_read_specfile, QPA_solve, QPA_terminate
public :: QPA_full_data_type, QPA_import, QPA_reset_control, QPA_information
public :: QPA_solve_qp, QPA_solve_l1qp, QPA_solve_bcl1qp

integer, parameter :: long = selected_int_kind(18)
real(wp), parameter :: roundoff = epsilon(1.0_wp)

type :: SMT_type
  integer :: m = 0, n = 0, ne = 0
  character, allocatable :: type(:)
  integer, allocatable :: row(:), col(:), ptr(:)
  real(wp), allocatable :: val(:)
end type

type :: QPT_problem_type
  logical :: new_problem_structure = .true.
  integer :: n = 0, m = 0
  real(wp) :: f = 0, rho_g = 1, rho_b = 1
  type(SMT_type) :: H, A
  real(wp), allocatable :: G(:), C_l(:), C_u(:), X_l(:), X_u(:), X(:), Y(:), Z(:), C(:)
end type

type :: QPA_control_type
  integer :: error = 6, out = 6, print_level = 0, maxit = 1000, start_print = -1, stop_print = -1, factor = 0
  integer :: max_col = 35, max_sc = 75, itref_max = 1, cg_maxit = -1, precon = 0, nsemib = 5, full_max_fill = 10
  integer :: deletion_strategy = 0, restore_problem = 2, monitor_residuals = 1, cold_start = 3
  integer :: infeas_check_interval = 100
  real(wp) :: infinity = 1e19_wp, feas_tol = roundoff**0.75_wp, obj_unbounded = -1/roundoff**2
  real(wp) :: increase_rho_g_factor = 2, increase_rho_b_factor = 2
  real(wp) :: infeas_g_improved_by_factor = 0.75_wp, infeas_b_improved_by_factor = 0.75_wp
  real(wp) :: pivot_tol = 0.1_wp*sqrt(roundoff), pivot_tol_for_dependencies = 0.5_wp, zero_pivot = roundoff**0.75_wp
  real(wp) :: multiplier_tol = sqrt(roundoff), inner_stop_relative = 0, inner_stop_absolute = sqrt(roundoff)
  real(wp) :: cpu_time_limit = -1, clock_time_limit = -1
  logical :: treat_zero_bounds_as_general = .false., solve_qp = .false., solve_within_bounds = .false.
  logical :: randomize = .true.
  character(30) :: symmetric_linear_solver = 'sils', definite_linear_solver = 'sils', prefix = '""'
  ! These concern only GALAHAD's own memory and files.
  integer :: indmin = 1000, valmin = 1000, sif_file_device = 52
  logical :: array_syntax_worse_than_do_loop = .false., space_critical = .false., deallocate_error_fatal = .false.
  logical :: generate_sif_file = .false., each_interval = .false.
  character(30) :: sif_file_name = 'QPAPROB.SIF'
end type

type :: QPA_time_type
  real(wp) :: total = 0, preprocess = 0, analyse = 0, factorize = 0, solve = 0
  real(wp) :: clock_total = 0, clock_preprocess = 0, clock_analyse = 0, clock_factorize = 0, clock_solve = 0
end type

type :: QPA_inform_type
  integer :: status = 0, alloc_status = 0, major_iter = 0, iter = 0, cg_iter = 0, factorization_status = 0
  integer :: nfacts = 0, nmods = 0, num_g_infeas = 0, num_b_infeas = 0
  integer(long) :: factorization_integer = 0, factorization_real = 0
  character(80) :: bad_alloc = ''
  real(wp) :: obj = 0, infeas_g = 0, infeas_b = 0, merit = 0
  type(QPA_time_type) :: time
end type

! Nothing is kept between solves.
type :: QPA_data_type
  private
  integer :: solves = 0
end type

type :: QPA_full_data_type
  logical :: f_indexing = .true.
  type(QPA_data_type), private :: data
  type(QPA_control_type), private :: control
  type(QPA_inform_type), private :: inform
  type(QPT_problem_type), private :: problem
end type

interface QPA_initialize
  module procedure QPA_initialize, initialize_full
end interface

interface QPA_terminate
  module procedure QPA_terminate, terminate_full
end interface

! A component of the controls, under its specfile keyword. One of the pointers is set.
type :: component
  character(50) :: keyword
  integer, pointer :: whole => null()
  real(wp), pointer :: number => null()
  logical, pointer :: switch => null()
  character(30), pointer :: text => null()
end type

! The storage schemes beyond those of l1qp.
integer, parameter :: unknown = -1, zero = -2, identity = -3, scaled_identity = -4

! The first four are not passed on as they stand.
integer, parameter :: first_passed_on = 5

contains

subroutine list_components(c, list)
  type(QPA_control_type), target :: c
  type(component), allocatable, intent(out) :: list(:)
  list = [component('error-printout-device', whole=c%error), component('printout-device', whole=c%out), &
          component('solve-qp', switch=c%solve_qp), component('solve-within-bounds', switch=c%solve_within_bounds), &
          component('print-level', whole=c%print_level), component('maximum-number-of-iterations', whole=c%maxit), &
          component('start-print', whole=c%start_print), component('stop-print', whole=c%stop_print), &
          component('factorization-used', whole=c%factor), &
          component('maximum-column-nonzeros-in-schur-complement', whole=c%max_col), &
          component('maximum-dimension-of-schur-complement', whole=c%max_sc), &
          component('maximum-refinements', whole=c%itref_max), &
          component('maximum-infeasible-iterations-before-rho-increase', whole=c%infeas_check_interval), &
          component('maximum-number-of-cg-iterations', whole=c%cg_maxit), &
          component('preconditioner-used', whole=c%precon), &
          component('semi-bandwidth-for-band-preconditioner', whole=c%nsemib), &
          component('full-max-fill-ratio', whole=c%full_max_fill), &
          component('deletion-strategy', whole=c%deletion_strategy), &
          component('restore-problem-on-output', whole=c%restore_problem), &
          component('residual-monitor-interval', whole=c%monitor_residuals), &
          component('cold-start-strategy', whole=c%cold_start), component('infinity-value', number=c%infinity), &
          component('feasibility-tolerance', number=c%feas_tol), &
          component('minimum-objective-before-unbounded', number=c%obj_unbounded), &
          component('increase-rho-g-factor', number=c%increase_rho_g_factor), &
          component('increase-rho-b-factor', number=c%increase_rho_b_factor), &
          component('infeasible-g-required-improvement-factor', number=c%infeas_g_improved_by_factor), &
          component('infeasible-b-required-improvement-factor', number=c%infeas_b_improved_by_factor), &
          component('pivot-tolerance-used', number=c%pivot_tol), component('zero-pivot-tolerance', number=c%zero_pivot), &
          component('pivot-tolerance-used-for-dependencies', number=c%pivot_tol_for_dependencies), &
          component('multiplier-tolerance', number=c%multiplier_tol), &
          component('inner-iteration-relative-accuracy-required', number=c%inner_stop_relative), &
          component('inner-iteration-absolute-accuracy-required', number=c%inner_stop_absolute), &
          component('maximum-cpu-time-limit', number=c%cpu_time_limit), &
          component('maximum-clock-time-limit', number=c%clock_time_limit), &
          component('treat-zero-bounds-as-general', switch=c%treat_zero_bounds_as_general), &
          component('temporarily-perturb-constraint-bounds', switch=c%randomize), &
          component('symmetric-linear-equation-solver', text=c%symmetric_linear_solver), &
          component('definite-linear-equation-solver', text=c%definite_linear_solver), &
          component('output-line-prefix', text=c%prefix)]
end subroutine

character(30) function value_text(one)
  type(component), intent(in) :: one
  if (associated(one%whole)) write (value_text, '(i0)') one%whole
  if (associated(one%number)) write (value_text, '(es25.17e3)') one%number
  if (associated(one%switch)) write (value_text, '(l1)') one%switch
  if (associated(one%text)) value_text = one%text
end function

subroutine SMT_put(array, string, stat)
  character, allocatable, intent(inout) :: array(:)
  character(*), intent(in) :: string
  integer, intent(out), optional :: stat
  array = transfer(string, 'a', len_trim(string))
  if (present(stat)) stat = 0
end subroutine

pure function SMT_get(array) result(string)
  character, intent(in) :: array(:)
  character(size(array)) :: string
  string = transfer(array, string)
end function

subroutine QPA_initialize(data, control, inform)
  type(QPA_data_type), intent(inout) :: data
  type(QPA_control_type), intent(out) :: control
  type(QPA_inform_type), intent(out) :: inform
  data = QPA_data_type()
  control = QPA_control_type()
  inform%status = 0
end subroutine

subroutine QPA_terminate(data, control, inform)
  type(QPA_data_type), intent(inout) :: data
  type(QPA_control_type), intent(in) :: control
  type(QPA_inform_type), intent(inout) :: inform
  if (control%print_level > 1 .and. control%out > 0) write (control%out, '(a, i0)') ' QPA: solves made: ', data%solves
  data = QPA_data_type()
  inform%status = 0
end subroutine

logical function takes_value(one, value)
  type(component), intent(in) :: one
  character(*), intent(in) :: value
  character(7), parameter :: yes(*) = [character(7) :: '', 'on', 'true', '.true.', 't', 'yes', 'y']
  character(7), parameter :: no(*) = [character(7) :: 'off', 'false', '.false.', 'f', 'no', 'n']
  integer :: status, whole
  real(wp) :: number
  status = 0
  if (associated(one%text)) one%text = value
  if (associated(one%whole)) read (value, *, iostat=status) whole
  if (associated(one%whole) .and. status == 0) one%whole = whole
  if (associated(one%number)) read (value, *, iostat=status) number
  if (associated(one%number) .and. status == 0) one%number = number
  if (associated(one%switch)) then
    if (.not. any(lower_case(value) == [yes, no])) status = 1
    if (status == 0) one%switch = any(lower_case(value) == yes)
  end if
  takes_value = status == 0
end function

subroutine QPA_read_specfile(control, device)
  type(QPA_control_type), intent(inout), target :: control
  integer, intent(in) :: device
  type(component), allocatable :: list(:)
  character(200) :: line, keyword, value
  logical :: is_open, is_inside
  integer :: status, k
  inquire (device, opened=is_open)
  if (.not. is_open) then
    if (control%error > 0) write (control%error, '(a, i0, a)') ' QPA_read_specfile: unit ', device, ' is not open'
    return
  end if
  call list_components(control, list)
  rewind (device)
  is_inside = .false.
  do
    read (device, '(a)', iostat=status) line
    if (status /= 0) return
    if (scan(line, '!*') > 0) line(scan(line, '!*'):) = ''
    if (lower_case(line) == '') cycle
    line = line(verify(lower_case(line), ' '):)
    keyword = lower_case(line(:index(lower_case(line), ' ')))
    value = line(len_trim(keyword) + 1:len_trim(lower_case(line)))
    value = value(max(verify(lower_case(value), ' '), 1):)
    if (.not. is_inside) then
      is_inside = keyword == 'begin' .and. lower_case(value(:4)) == 'qpa '
    else if (keyword == 'end') then
      return
    else
      do k = size(list), 1, -1
        if (list(k)%keyword == keyword) exit
      end do
      if (k > 0) then
        if (takes_value(list(k), value)) cycle
      end if
      if (control%error > 0) write (control%error, '(2a)') ' QPA_read_specfile: this line has no effect: ', trim(line)
    end if
  end do
end subroutine

! A control that is at the manual's default leaves the choice to l1qp. So does one that is out of range, since GALAHAD
! takes those too.
subroutine pass_controls(solver, control, p)
  type(solver_type), intent(inout), target :: solver
  type(QPA_control_type), intent(in) :: control
  type(QPT_problem_type), intent(in) :: p
  type(QPA_control_type), target :: given, usual
  type(component), allocatable :: list(:), defaults(:)
  integer :: k
  given = control
  if (control%out <= 0) given%print_level = 0
  call list_components(given, list)
  call list_components(usual, defaults)
  do k = first_passed_on, size(list)
    if (value_text(list(k)) /= value_text(defaults(k))) call try_option(solver, list(k)%keyword, value_text(list(k)))
  end do
  if (control%generate_sif_file) solver%warnings = solver%warnings//'generate_sif_file has no effect'//new_line('a')
  if (.not. control%solve_qp) &
    call set_option(solver, 'mode', merge('l1-bounded', 'l1        ', control%solve_within_bounds))
  call set_number(solver, 'rho-g', real(p%rho_g, c_double))
  call set_number(solver, 'rho-b', real(p%rho_b, c_double))
  call log_to(solver, control%out)
end subroutine

pure subroutine find_storage(name, is_hessian, storage)
  character(*), intent(in) :: name
  logical, intent(in) :: is_hessian
  integer, intent(out) :: storage
  select case (lower_case(name))
  case ('dense', 'dense_by_rows')
    storage = L1QP_DENSE
  case ('coordinate')
    storage = L1QP_COORDINATE
  case ('sparse_by_rows')
    storage = L1QP_BY_ROWS
  case ('dense_by_columns')
    storage = merge(unknown, L1QP_DENSE_BY_COLUMNS, is_hessian)
  case ('sparse_by_columns')
    storage = merge(unknown, L1QP_BY_COLUMNS, is_hessian)
  case ('diagonal')
    storage = merge(L1QP_DIAGONAL, unknown, is_hessian)
  case ('scaled_identity')
    storage = merge(scaled_identity, unknown, is_hessian)
  case ('identity')
    storage = merge(identity, unknown, is_hessian)
  case ('zero', 'none')
    storage = merge(zero, unknown, is_hessian)
  case default
    storage = unknown
  end select
end subroutine

! Of a matrix by rows or by columns; -1 if its arrays do not fit together.
pure integer function compressed_count(ptr, lines, indices) result(count)
  integer, allocatable, intent(in) :: ptr(:), indices(:)
  integer, intent(in) :: lines
  count = -1
  if (.not. has_indices(ptr, lines + 1)) return
  if (any(ptr(:lines) < 1 .or. ptr(:lines) > ptr(lines + 1))) return
  if (has_indices(indices, ptr(lines + 1) - 1)) count = ptr(lines + 1) - 1
end function

! Gives the status: -3 if the storage is unknown or an array is missing, and -23 for an entry above H's diagonal.
integer function pass_matrix(solver, matrix, rows, n, is_hessian) result(status)
  type(solver_type), intent(inout) :: solver
  type(SMT_type), intent(in) :: matrix
  integer, intent(in) :: rows, n
  logical, intent(in) :: is_hessian
  real(c_double), allocatable :: values(:)
  integer :: storage, count, i
  status = -3
  if (.not. allocated(matrix%type)) return
  call find_storage(SMT_get(matrix%type), is_hessian, storage)
  select case (storage)
  case (L1QP_DENSE, L1QP_DENSE_BY_COLUMNS)
    count = merge(n*(n + 1)/2, rows*n, is_hessian)
  case (L1QP_COORDINATE)
    count = matrix%ne
    if (.not. (has_indices(matrix%row, count) .and. has_indices(matrix%col, count))) return
  case (L1QP_BY_ROWS)
    count = compressed_count(matrix%ptr, rows, matrix%col)
  case (L1QP_BY_COLUMNS)
    count = compressed_count(matrix%ptr, n, matrix%row)
  case (L1QP_DIAGONAL)
    count = n
  case (scaled_identity)
    count = 1
  case (identity, zero)
    count = 0
  case default
    return
  end select
  if (count < 0 .or. .not. has_values(matrix%val, count)) return
  status = 0
  if (count > 0) values = matrix%val(:count)
  if (storage == identity) values = [1.0_c_double]
  if (.not. allocated(values)) return
  if (storage == identity .or. storage == scaled_identity) then
    values = spread(values(1), 1, n)
    count = n
    storage = L1QP_DIAGONAL
  end if
  if (.not. is_hessian) then
    call check(solver, l1qp_set_rows(solver%handle, storage, 1, count, values, matrix%row, matrix%col, matrix%ptr))
    return
  end if
  if (storage == L1QP_COORDINATE) then
    if (any(matrix%row(:count) < matrix%col(:count))) status = -23
  else if (storage == L1QP_BY_ROWS) then
    if (any([(any(matrix%col(matrix%ptr(i):matrix%ptr(i + 1) - 1) > i), i=1, n)])) status = -23
  end if
  call check(solver, l1qp_set_hessian(solver%handle, storage, 1, count, values, matrix%row, matrix%col, matrix%ptr))
end function

pure logical function has_indices(array, count)
  integer, allocatable, intent(in) :: array(:)
  integer, intent(in) :: count
  has_indices = count <= 0
  if (allocated(array)) has_indices = size(array) >= count
end function

pure logical function has_values(array, count)
  real(wp), allocatable, intent(in) :: array(:)
  integer, intent(in) :: count
  has_values = count <= 0
  if (allocated(array)) has_values = size(array) >= count
end function

integer function pass_problem(solver, p) result(status)
  type(solver_type), intent(inout) :: solver
  type(QPT_problem_type), intent(in) :: p
  status = -3
  if (p%n < 1 .or. p%m < 0) return
  if (.not. all([has_values(p%G, p%n), has_values(p%X_l, p%n), has_values(p%X_u, p%n), has_values(p%X, p%n), &
                 has_values(p%C_l, p%m), has_values(p%C_u, p%m)])) return
  status = pass_matrix(solver, p%H, p%n, p%n, .true.)
  if (status == 0 .and. p%m > 0) status = pass_matrix(solver, p%A, p%m, p%n, .false.)
  call check(solver, l1qp_set_gradient(solver%handle, real(p%G(:p%n), c_double), real(p%f, c_double)))
  call check(solver, l1qp_set_bounds(solver%handle, real(p%X_l(:p%n), c_double), real(p%X_u(:p%n), c_double)))
  if (p%m > 0) &
    call check(solver, l1qp_set_row_limits(solver%handle, real(p%C_l(:p%m), c_double), real(p%C_u(:p%m), c_double)))
  if (status /= 0 .or. solver%code /= L1QP_BAD_INPUT) return
  if (any(p%X_l(:p%n) > p%X_u(:p%n))) status = -5
  if (p%m == 0) return
  if (any(p%C_l(:p%m) > p%C_u(:p%m))) status = -5
end function

subroutine pass_start(solver, p, C_stat, B_stat, cold_start)
  type(solver_type), intent(inout) :: solver
  type(QPT_problem_type), intent(in) :: p
  integer, intent(in) :: C_stat(p%m), B_stat(p%n), cold_start
  real(c_double) :: x(p%n)
  x = p%X(:p%n)
  if (cold_start == 0) then
    call check(solver, l1qp_warm_start(solver%handle, x, state_of(C_stat), state_of(B_stat)))
  else if (any(cold_start == [1, 2, 4]) .or. any(abs(x) > 0)) then
    ! A start from zero is the manual's way to give none, and leaves l1qp free to choose its quickest.
    call set_number(solver, 'cold-start-strategy', real(merge(cold_start, 3, any(cold_start == [1, 2, 4])), c_double))
    call check(solver, l1qp_warm_start(solver%handle, x))
  end if
end subroutine

elemental integer function state_of(stat)
  integer, intent(in) :: stat
  state_of = merge(L1QP_LOWER, merge(L1QP_UPPER, L1QP_BETWEEN, stat > 0), stat < 0)
end function

elemental integer function stat_of(state)
  integer, intent(in) :: state
  stat_of = merge(-1, merge(1, 0, state == L1QP_UPPER), state == L1QP_LOWER .or. state == L1QP_EQUAL)
end function

subroutine take(values, array)
  real(c_double), intent(in) :: values(:)
  real(wp), allocatable, intent(inout) :: array(:)
  if (allocated(array)) then
    if (size(array) < size(values)) deallocate (array)
  end if
  if (.not. allocated(array)) allocate (array(size(values)))
  array(:size(values)) = real(values, wp)
end subroutine

subroutine take_result(solver, p, C_stat, B_stat, inform)
  type(solver_type), intent(inout) :: solver
  type(QPT_problem_type), intent(inout) :: p
  integer, intent(out) :: C_stat(p%m), B_stat(p%n)
  type(QPA_inform_type), intent(inout) :: inform
  real(c_double), allocatable :: x(:), y(:), z(:), c(:)
  allocate (x(p%n), z(p%n), y(p%m), c(p%m))
  call check(solver, l1qp_get_solution(solver%handle, x=x, y=y, z=z, c=c))
  call check(solver, l1qp_get_states(solver%handle, C_stat, B_stat))
  call take(x, p%X)
  call take(y, p%Y)
  call take(z, p%Z)
  call take(c, p%C)
  C_stat = stat_of(C_stat)
  B_stat = stat_of(B_stat)
  p%rho_g = max(p%rho_g, number('rho.g'))
  p%rho_b = max(p%rho_b, number('rho.b'))
  inform%status = whole('exit_codes.qpa')
  inform%iter = whole('iterations')
  inform%major_iter = whole('counts.major_iterations')
  inform%cg_iter = whole('counts.cg_iterations')
  inform%nfacts = whole('counts.factorizations')
  inform%nmods = whole('counts.modified_factorizations')
  inform%factorization_integer = nint(result_number(solver, 'counts.factor_indices'), long)
  inform%factorization_real = nint(result_number(solver, 'counts.factor_entries'), long)
  inform%num_g_infeas = whole('violated.g')
  inform%num_b_infeas = whole('violated.b')
  inform%obj = number('objective')
  inform%infeas_g = number('violation.g')
  inform%infeas_b = number('violation.b')
  inform%merit = inform%obj + p%rho_g*inform%infeas_g + p%rho_b*inform%infeas_b
  inform%time = QPA_time_type(number('cpu_seconds'), number('cpu_times.preprocess'), number('cpu_times.analyse'), &
                              number('cpu_times.factorize'), number('cpu_times.solve'), number('seconds'), &
                              number('times.preprocess'), number('times.analyse'), number('times.factorize'), &
                              number('times.solve'))
contains
  real(wp) function number(key)
    character(*), intent(in) :: key
    number = real(result_number(solver, key), wp)
  end function

  integer function whole(key)
    character(*), intent(in) :: key
    whole = nint(result_number(solver, key))
  end function
end subroutine

subroutine QPA_solve(prob, C_stat, B_stat, data, control, inform)
  type(QPT_problem_type), intent(inout) :: prob
  integer, intent(inout) :: C_stat(prob%m), B_stat(prob%n)
  type(QPA_data_type), intent(inout) :: data
  type(QPA_control_type), intent(in) :: control
  type(QPA_inform_type), intent(out) :: inform
  type(solver_type), target :: solver
  integer :: status
  call open_solver(solver, prob%n, prob%m)
  inform%status = pass_problem(solver, prob)
  if (inform%status == 0) then
    call pass_controls(solver, control, prob)
    call pass_start(solver, prob, C_stat, B_stat, control%cold_start)
    if (solver%code == L1QP_OK) call check(solver, l1qp_solve(solver%handle, status))
    if (solver%code == L1QP_OK) call take_result(solver, prob, C_stat, B_stat, inform)
    if (solver%code /= L1QP_OK) inform%status = merge(-1, -3, solver%code == L1QP_OUT_OF_MEMORY)
    prob%new_problem_structure = .false.
    data%solves = data%solves + 1
  else if (solver%code == L1QP_OK) then
    solver%code = L1QP_BAD_INPUT
    solver%message = 'a storage type is unknown, or an array is missing or too short'
  end if
  if (control%print_level > 0 .and. control%out > 0) write (control%out, '(a)', advance='no') solver%warnings
  if (inform%status /= 0 .and. control%error > 0 .and. (control%print_level > 0 .or. solver%code /= L1QP_OK)) &
    write (control%error, '(a, i0, 2a)') ' QPA_solve: status ', inform%status, ': ', result_message(solver)
  call close_solver(solver)
end subroutine

include 'galahad_qpa_full.inc'
