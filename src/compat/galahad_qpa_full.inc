! The routines that keep the problem's pattern, the controls and the outcome in a QPA_full_data_type.

subroutine initialize_full(data, control, inform)
  type(QPA_full_data_type), intent(inout) :: data
  type(QPA_control_type), intent(out) :: control
  type(QPA_inform_type), intent(out) :: inform
  call QPA_initialize(data%data, control, inform)
  data%problem = QPT_problem_type(H=SMT_type(), A=SMT_type())
end subroutine

subroutine terminate_full(data, control, inform)
  type(QPA_full_data_type), intent(inout) :: data
  type(QPA_control_type), intent(in) :: control
  type(QPA_inform_type), intent(inout) :: inform
  call QPA_terminate(data%data, control, inform)
  data%problem = QPT_problem_type(H=SMT_type(), A=SMT_type())
end subroutine

! Returns whether the storage is known, and has the arrays that it needs. `shift` makes the indices count from 1.
logical function takes_pattern(matrix, name, rows, n, is_hessian, shift, ne, row, col, ptr)
  type(SMT_type), intent(out) :: matrix
  character(*), intent(in) :: name
  integer, intent(in) :: rows, n, shift, ne
  logical, intent(in) :: is_hessian
  integer, intent(in), optional :: row(:), col(:), ptr(:)
  integer :: storage
  call SMT_put(matrix%type, name)
  call find_storage(name, is_hessian, storage)
  matrix%ne = ne
  if (present(row) .and. (storage == L1QP_COORDINATE .or. storage == L1QP_BY_COLUMNS)) matrix%row = row + shift
  if (present(col) .and. (storage == L1QP_COORDINATE .or. storage == L1QP_BY_ROWS)) matrix%col = col + shift
  if (present(ptr) .and. (storage == L1QP_BY_ROWS .or. storage == L1QP_BY_COLUMNS)) matrix%ptr = ptr + shift
  takes_pattern = storage /= unknown
  if (storage == L1QP_COORDINATE) takes_pattern = has_indices(matrix%row, ne) .and. has_indices(matrix%col, ne)
  if (storage == L1QP_BY_ROWS) takes_pattern = compressed_count(matrix%ptr, rows, matrix%col) >= 0
  if (storage == L1QP_BY_COLUMNS) takes_pattern = compressed_count(matrix%ptr, n, matrix%row) >= 0
end function

subroutine QPA_import(control, data, status, n, m, H_type, H_ne, H_row, H_col, H_ptr, A_type, A_ne, A_row, A_col, A_ptr)
  type(QPA_control_type), intent(in) :: control
  type(QPA_full_data_type), intent(inout) :: data
  integer, intent(out) :: status
  integer, intent(in) :: n, m, H_ne, A_ne
  character(*), intent(in) :: H_type, A_type
  integer, intent(in), optional :: H_row(:), H_col(:), H_ptr(:), A_row(:), A_col(:), A_ptr(:)
  logical :: is_taken
  integer :: shift
  data%control = control
  data%problem%n = 0
  status = -3
  data%inform = QPA_inform_type(status=status, time=QPA_time_type())
  if (n < 1 .or. m < 0) return
  shift = merge(0, 1, data%f_indexing)
  is_taken = takes_pattern(data%problem%H, H_type, n, n, .true., shift, H_ne, H_row, H_col, H_ptr)
  if (is_taken .and. m > 0) is_taken = takes_pattern(data%problem%A, A_type, m, n, .false., shift, A_ne, A_row, A_col, A_ptr)
  if (.not. is_taken) return
  data%problem%n = n
  data%problem%m = m
  data%inform%status = 0
  status = GALAHAD_ok
end subroutine

subroutine QPA_reset_control(control, data, status)
  type(QPA_control_type), intent(in) :: control
  type(QPA_full_data_type), intent(inout) :: data
  integer, intent(out) :: status
  data%control = control
  status = GALAHAD_ok
end subroutine

subroutine QPA_information(data, inform, status)
  type(QPA_full_data_type), intent(in) :: data
  type(QPA_inform_type), intent(out) :: inform
  integer, intent(out) :: status
  inform = data%inform
  status = 0
end subroutine

subroutine choose_problem(data, solve_qp, solve_within_bounds, rho_g, rho_b)
  type(QPA_full_data_type), intent(inout) :: data
  logical, intent(in) :: solve_qp, solve_within_bounds
  real(wp), intent(in) :: rho_g, rho_b
  data%control%solve_qp = solve_qp
  data%control%solve_within_bounds = solve_within_bounds
  data%problem%rho_g = rho_g
  data%problem%rho_b = rho_b
end subroutine

subroutine solve_imported(data, status, H_val, G, f, A_val, C_l, C_u, X_l, X_u, X, C, Y, Z, X_stat, C_stat)
  type(QPA_full_data_type), intent(inout) :: data
  integer, intent(inout) :: status, X_stat(:), C_stat(:)
  real(wp), intent(in) :: H_val(:), G(:), f, A_val(:), C_l(:), C_u(:), X_l(:), X_u(:)
  real(wp), intent(inout) :: X(:), C(:), Y(:), Z(:)
  associate (p => data%problem)
    data%inform = QPA_inform_type(status=-3, time=QPA_time_type())
    if (min(size(X), size(Z), size(X_stat)) >= p%n .and. min(size(C), size(Y), size(C_stat)) >= p%m .and. p%n > 0) then
      p%H%val = H_val
      p%A%val = A_val
      p%G = G
      p%f = f
      p%C_l = C_l
      p%C_u = C_u
      p%X_l = X_l
      p%X_u = X_u
      p%X = X(:p%n)
      p%C = C(:p%m)
      p%Y = Y(:p%m)
      p%Z = Z(:p%n)
      call QPA_solve(p, C_stat, X_stat, data%data, data%control, data%inform)
      X(:p%n) = p%X
      C(:p%m) = p%C
      Y(:p%m) = p%Y
      Z(:p%n) = p%Z
    end if
  end associate
  status = data%inform%status
end subroutine

subroutine QPA_solve_qp(data, status, H_val, G, f, A_val, C_l, C_u, X_l, X_u, X, C, Y, Z, X_stat, C_stat)
  type(QPA_full_data_type), intent(inout) :: data
  integer, intent(inout) :: status, X_stat(:), C_stat(:)
  real(wp), intent(in) :: H_val(:), G(:), f, A_val(:), C_l(:), C_u(:), X_l(:), X_u(:)
  real(wp), intent(inout) :: X(:), C(:), Y(:), Z(:)
  call choose_problem(data, .true., .false., 1.0_wp, 1.0_wp)
  call solve_imported(data, status, H_val, G, f, A_val, C_l, C_u, X_l, X_u, X, C, Y, Z, X_stat, C_stat)
end subroutine

subroutine QPA_solve_l1qp(data, status, H_val, G, f, rho_g, rho_b, A_val, C_l, C_u, X_l, X_u, X, C, Y, Z, X_stat, C_stat)
  type(QPA_full_data_type), intent(inout) :: data
  integer, intent(inout) :: status, X_stat(:), C_stat(:)
  real(wp), intent(in) :: H_val(:), G(:), f, rho_g, rho_b, A_val(:), C_l(:), C_u(:), X_l(:), X_u(:)
  real(wp), intent(inout) :: X(:), C(:), Y(:), Z(:)
  call choose_problem(data, .false., .false., rho_g, rho_b)
  call solve_imported(data, status, H_val, G, f, A_val, C_l, C_u, X_l, X_u, X, C, Y, Z, X_stat, C_stat)
end subroutine

subroutine QPA_solve_bcl1qp(data, status, H_val, G, f, rho_g, A_val, C_l, C_u, X_l, X_u, X, C, Y, Z, X_stat, C_stat)
  type(QPA_full_data_type), intent(inout) :: data
  integer, intent(inout) :: status, X_stat(:), C_stat(:)
  real(wp), intent(in) :: H_val(:), G(:), f, rho_g, A_val(:), C_l(:), C_u(:), X_l(:), X_u(:)
  real(wp), intent(inout) :: X(:), C(:), Y(:), Z(:)
  call choose_problem(data, .false., .true., rho_g, 1.0_wp)
  call solve_imported(data, status, H_val, G, f, A_val, C_l, C_u, X_l, X_u, X, C, Y, Z, X_stat, C_stat)
end subroutine
