! The example of QPA's manual, in each storage and in both precisions.
program user
  use GALAHAD_QPA_double
  use GALAHAD_QPA_single, only: problem_s => QPT_problem_type, data_s => QPA_data_type, control_s => QPA_control_type, &
                                inform_s => QPA_inform_type, initialize_s => QPA_initialize, solve_s => QPA_solve
  implicit none
  type(QPT_problem_type) :: p
  type(QPA_data_type) :: data
  type(QPA_control_type) :: control
  type(QPA_inform_type) :: inform
  integer :: C_stat(2), B_stat(3), s

  p%n = 3
  p%m = 2
  p%f = 1
  p%G = [0, 2, 0]
  p%C_l = [1, 2]
  p%C_u = [2, 2]
  p%X_l = [-1d0, -1d20, -1d20]
  p%X_u = [1d0, 1d20, 2d0]
  call QPA_initialize(data, control, inform)
  open (7, status='scratch')
  write (7, '(a)') 'BEGIN OTHER', ' maximum-number-of-iterations 0', 'END', 'BEGIN QPA SPECIFICATION', &
    '  Solve-QP  ! empty means true', '  infinity-value 1.0D+20', '  print-level 1', 'END'
  call QPA_read_specfile(control, 7)
  call expect(control%solve_qp .and. control%infinity > 9d19 .and. control%maxit == 1000, 'the specfile')

  call SMT_put(p%H%type, 'COORDINATE', s)
  call SMT_put(p%A%type, 'COORDINATE', s)
  p%H%val = [1, 2, 3, 4]
  p%H%row = [1, 2, 3, 3]
  p%H%col = [1, 2, 3, 1]
  p%H%ne = 4
  p%A%val = [2, 1, 1, 1]
  p%A%row = [1, 1, 2, 2]
  p%A%col = [1, 2, 2, 3]
  p%A%ne = 4
  call solve_example()
  control%print_level = 0

  control%cold_start = 0
  call QPA_solve(p, C_stat, B_stat, data, control, inform)
  call expect(inform%status == 0 .and. inform%iter == 0, 'the warm start')
  control%cold_start = 3

  p%H%row(4) = 1
  p%H%col(4) = 3
  call QPA_solve(p, C_stat, B_stat, data, control, inform)
  call expect(inform%status == -23, 'an entry above the diagonal')

  call SMT_put(p%H%type, 'SPARSE_BY_ROWS', s)
  call SMT_put(p%A%type, 'SPARSE_BY_ROWS', s)
  p%H%col = [1, 2, 3, 1]
  p%H%ptr = [1, 2, 3, 5]
  p%A%ptr = [1, 3, 5]
  call solve_example()

  call SMT_put(p%H%type, 'DENSE', s)
  call SMT_put(p%A%type, 'DENSE', s)
  p%H%val = [1, 0, 2, 4, 0, 3]
  p%A%val = [2, 1, 0, 0, 1, 1]
  call solve_example()

  p%X_u(2) = -1
  call QPA_solve(p, C_stat, B_stat, data, control, inform)
  call expect(inform%status == -5 .and. inform%infeas_g + inform%infeas_b > 0.9d0, 'no feasible point')
  call SMT_put(p%H%type, 'BANDED', s)
  call QPA_solve(p, C_stat, B_stat, data, control, inform)
  call expect(inform%status == -3, 'an unknown storage')
  call QPA_terminate(data, control, inform)
  call solve_in_single()

contains

  subroutine solve_example()
    p%X = [0, 0, 0]
    p%rho_g = 1
    p%rho_b = 1
    call QPA_solve(p, C_stat, B_stat, data, control, inform)
    call expect(inform%status == 0 .and. abs(inform%obj - 5.4459d0) < 1d-4, 'the objective')
    call expect(all(abs(p%X - [-2, 41, 33]/37d0) < 1d-9) .and. all(abs(p%C - [1, 2]) < 1d-9), 'x and c')
    call expect(abs(p%Y(1) - 1.7568d0) < 1d-4 .and. p%rho_g >= maxval(p%Y), 'y and rho')
    call expect(all(C_stat < 0) .and. all(B_stat == 0) .and. .not. p%new_problem_structure, 'the working set')
  end subroutine

  ! By default the penalties are fixed: x^2 / 2 + 0.5 max(2 - x, 0) is least at 0.5.
  subroutine solve_in_single()
    type(problem_s) :: q
    type(data_s) :: its_data
    type(control_s) :: its_control
    type(inform_s) :: its_inform
    q%n = 1
    call SMT_put(q%H%type, 'DIAGONAL', s)
    q%H%val = [1]
    q%G = [0]
    q%X = [0]
    q%X_l = [2]
    q%X_u = [3]
    q%rho_b = 0.5
    call initialize_s(its_data, its_control, its_inform)
    call solve_s(q, C_stat, B_stat, its_data, its_control, its_inform)
    call expect(its_inform%status == 0 .and. abs(q%X(1) - 0.5) < 1e-6, 'single precision')
    call expect(its_inform%num_b_infeas == 1 .and. abs(its_inform%merit - 0.875) < 1e-6, 'its merit')
  end subroutine

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (.not. holds) error stop what
  end subroutine
end program
