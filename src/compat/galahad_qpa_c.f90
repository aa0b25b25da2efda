! galahad_qpa.h, over the Fortran routines of the same names.
module l1qp_compat_qpa_c
  use, intrinsic :: iso_c_binding
  use GALAHAD_QPA_double
  use l1qp, only: l1qp_text
  use l1qp_compat_calls, only: lower_case
  implicit none
  private

  type, bind(c) :: c_control
    logical(c_bool) :: f_indexing
    integer(c_int) :: error, out, print_level, start_print, stop_print, maxit, factor, max_col, max_sc, indmin, &
        valmin, itref_max, infeas_check_interval, cg_maxit, precon, nsemib, full_max_fill, deletion_strategy, &
        restore_problem, monitor_residuals, cold_start, sif_file_device
    real(c_double) :: infinity, feas_tol, obj_unbounded, increase_rho_g_factor, infeas_g_improved_by_factor, &
        increase_rho_b_factor, infeas_b_improved_by_factor, pivot_tol, pivot_tol_for_dependencies, zero_pivot, &
        inner_stop_relative, inner_stop_absolute, multiplier_tol, cpu_time_limit, clock_time_limit
    logical(c_bool) :: treat_zero_bounds_as_general, solve_qp, solve_within_bounds, randomize, &
        array_syntax_worse_than_do_loop, space_critical, deallocate_error_fatal, generate_sif_file
    character(kind=c_char) :: symmetric_linear_solver(31), sif_file_name(31), prefix(31)
    logical(c_bool) :: each_interval
  end type

  type, bind(c) :: c_inform
    integer(c_int) :: status, alloc_status
    character(kind=c_char) :: bad_alloc(81)
    integer(c_int) :: major_iter, iter, cg_iter, factorization_status
    integer(c_int64_t) :: factorization_integer, factorization_real
    integer(c_int) :: nfacts, nmods, num_g_infeas, num_b_infeas
    real(c_double) :: obj, infeas_g, infeas_b, merit, time(10)
  end type

contains

  pure function c_text(text) result(letters)
    character(*), intent(in) :: text
    character(kind=c_char) :: letters(len(text) + 1)
    letters = transfer(trim(text)//repeat(c_null_char, size(letters)), letters, size(letters))
  end function

  pure function text_of(letters) result(text)
    character(kind=c_char), intent(in) :: letters(:)
    character(:), allocatable :: text
    text = SMT_get(letters)//c_null_char
    text = text(:index(text, c_null_char) - 1)
  end function

  type(c_control) function to_c(c, f_indexing)
    type(QPA_control_type), intent(in) :: c
    logical(c_bool), intent(in) :: f_indexing
    to_c = c_control(f_indexing, c%error, c%out, c%print_level, c%start_print, c%stop_print, c%maxit, c%factor, &
        c%max_col, c%max_sc, c%indmin, c%valmin, c%itref_max, c%infeas_check_interval, c%cg_maxit, c%precon, &
        c%nsemib, c%full_max_fill, c%deletion_strategy, c%restore_problem, c%monitor_residuals, c%cold_start, &
        c%sif_file_device, c%infinity, c%feas_tol, c%obj_unbounded, c%increase_rho_g_factor, &
        c%infeas_g_improved_by_factor, c%increase_rho_b_factor, c%infeas_b_improved_by_factor, c%pivot_tol, &
        c%pivot_tol_for_dependencies, c%zero_pivot, c%inner_stop_relative, c%inner_stop_absolute, c%multiplier_tol, &
        c%cpu_time_limit, c%clock_time_limit, c%treat_zero_bounds_as_general, c%solve_qp, c%solve_within_bounds, &
        c%randomize, c%array_syntax_worse_than_do_loop, c%space_critical, c%deallocate_error_fatal, &
        c%generate_sif_file, c_text(c%symmetric_linear_solver), c_text(c%sif_file_name), c_text(c%prefix), &
        c%each_interval)
  end function

  type(QPA_control_type) function from_c(c)
    type(c_control), intent(in) :: c
    from_c = QPA_control_type(error=c%error, out=c%out, print_level=c%print_level, start_print=c%start_print, &
        stop_print=c%stop_print, maxit=c%maxit, factor=c%factor, max_col=c%max_col, max_sc=c%max_sc, &
        indmin=c%indmin, valmin=c%valmin, itref_max=c%itref_max, infeas_check_interval=c%infeas_check_interval, &
        cg_maxit=c%cg_maxit, precon=c%precon, nsemib=c%nsemib, full_max_fill=c%full_max_fill, &
        deletion_strategy=c%deletion_strategy, restore_problem=c%restore_problem, &
        monitor_residuals=c%monitor_residuals, cold_start=c%cold_start, sif_file_device=c%sif_file_device, &
        infinity=c%infinity, feas_tol=c%feas_tol, obj_unbounded=c%obj_unbounded, &
        increase_rho_g_factor=c%increase_rho_g_factor, infeas_g_improved_by_factor=c%infeas_g_improved_by_factor, &
        increase_rho_b_factor=c%increase_rho_b_factor, infeas_b_improved_by_factor=c%infeas_b_improved_by_factor, &
        pivot_tol=c%pivot_tol, pivot_tol_for_dependencies=c%pivot_tol_for_dependencies, zero_pivot=c%zero_pivot, &
        inner_stop_relative=c%inner_stop_relative, inner_stop_absolute=c%inner_stop_absolute, &
        multiplier_tol=c%multiplier_tol, cpu_time_limit=c%cpu_time_limit, clock_time_limit=c%clock_time_limit, &
        treat_zero_bounds_as_general=c%treat_zero_bounds_as_general, solve_qp=c%solve_qp, &
        solve_within_bounds=c%solve_within_bounds, randomize=c%randomize, &
        array_syntax_worse_than_do_loop=c%array_syntax_worse_than_do_loop, space_critical=c%space_critical, &
        deallocate_error_fatal=c%deallocate_error_fatal, generate_sif_file=c%generate_sif_file, &
        each_interval=c%each_interval)
    from_c%symmetric_linear_solver = text_of(c%symmetric_linear_solver)
    from_c%sif_file_name = text_of(c%sif_file_name)
    from_c%prefix = text_of(c%prefix)
  end function

  subroutine c_initialize(handle, control, status) bind(c, name='qpa_initialize')
    type(c_ptr), intent(out) :: handle
    type(c_control), intent(out) :: control
    integer(c_int), intent(out) :: status
    type(QPA_full_data_type), pointer :: data
    allocate (data)
    handle = c_loc(data)
    control = to_c(QPA_control_type(), .false._c_bool)
    status = 0
  end subroutine

  subroutine c_read_specfile(control, file) bind(c, name='qpa_read_specfile')
    type(c_control), intent(inout) :: control
    type(c_ptr), value :: file
    type(QPA_control_type) :: changed
    integer :: unit, status
    changed = from_c(control)
    open (newunit=unit, file=l1qp_text(file), status='old', action='read', iostat=status)
    if (status /= 0) then
      if (control%error > 0) write (control%error, '(2a)') ' qpa_read_specfile: cannot open ', l1qp_text(file)
      return
    end if
    call QPA_read_specfile(changed, unit)
    close (unit)
    control = to_c(changed, control%f_indexing)
  end subroutine

  ! C does not say how long the arrays are, so only those that the storage needs are read.
  subroutine take_indices(name, rows, n, ne, base, row, col, ptr, matrix)
    character(*), intent(in) :: name
    integer, intent(in) :: rows, n, ne, base
    integer(c_int), intent(in), optional :: row(*), col(*), ptr(*)
    type(SMT_type), intent(out) :: matrix
    logical :: by_rows, by_columns
    integer :: count
    count = merge(ne, 0, lower_case(name) == 'coordinate')
    by_rows = lower_case(name) == 'sparse_by_rows'
    by_columns = lower_case(name) == 'sparse_by_columns'
    if (present(ptr) .and. (by_rows .or. by_columns) .and. min(rows, n) > 0) then
      matrix%ptr = ptr(:merge(rows, n, by_rows) + 1)
      count = matrix%ptr(size(matrix%ptr)) - base
    end if
    if (present(row) .and. .not. by_rows) matrix%row = row(:count)
    if (present(col) .and. .not. by_columns) matrix%col = col(:count)
  end subroutine

  subroutine c_import(control, handle, status, n, m, H_type, H_ne, H_row, H_col, H_ptr, A_type, A_ne, A_row, A_col, &
                      A_ptr) bind(c, name='qpa_import')
    type(c_control), intent(in) :: control
    type(c_ptr), intent(in) :: handle
    integer(c_int), intent(out) :: status
    integer(c_int), value :: n, m, H_ne, A_ne
    type(c_ptr), value :: H_type, A_type
    integer(c_int), intent(in), optional :: H_row(*), H_col(*), H_ptr(*), A_row(*), A_col(*), A_ptr(*)
    type(QPA_full_data_type), pointer :: data
    type(SMT_type) :: H, A
    call c_f_pointer(handle, data)
    data%f_indexing = control%f_indexing
    call take_indices(l1qp_text(H_type), n, n, H_ne, merge(1, 0, data%f_indexing), H_row, H_col, H_ptr, H)
    call take_indices(l1qp_text(A_type), m, n, A_ne, merge(1, 0, data%f_indexing), A_row, A_col, A_ptr, A)
    call QPA_import(from_c(control), data, status, n, m, l1qp_text(H_type), H_ne, H%row, H%col, H%ptr, &
                    l1qp_text(A_type), A_ne, A%row, A%col, A%ptr)
  end subroutine

  subroutine c_reset_control(control, handle, status) bind(c, name='qpa_reset_control')
    type(c_control), intent(in) :: control
    type(c_ptr), intent(in) :: handle
    integer(c_int), intent(out) :: status
    type(QPA_full_data_type), pointer :: data
    call c_f_pointer(handle, data)
    call QPA_reset_control(from_c(control), data, status)
  end subroutine

  subroutine c_solve_qp(handle, status, n, m, H_ne, H_val, g, f, A_ne, A_val, c_l, c_u, x_l, x_u, x, c, y, z, &
      x_stat, c_stat) bind(c, name='qpa_solve_qp')
    type(c_ptr), intent(in) :: handle
    integer(c_int), value :: n, m, H_ne, A_ne
    integer(c_int), intent(inout) :: status, x_stat(n), c_stat(m)
    real(c_double), value :: f
    real(c_double), intent(in) :: H_val(H_ne), g(n), A_val(A_ne), c_l(m), c_u(m), x_l(n), x_u(n)
    real(c_double), intent(inout) :: x(n), c(m), y(m), z(n)
    type(QPA_full_data_type), pointer :: data
    call c_f_pointer(handle, data)
    call QPA_solve_qp(data, status, H_val, g, f, A_val, c_l, c_u, x_l, x_u, x, c, y, z, x_stat, c_stat)
  end subroutine

  subroutine c_solve_l1qp(handle, status, n, m, H_ne, H_val, g, f, rho_g, rho_b, A_ne, A_val, c_l, c_u, x_l, x_u, x, &
      c, y, z, x_stat, c_stat) bind(c, name='qpa_solve_l1qp')
    type(c_ptr), intent(in) :: handle
    integer(c_int), value :: n, m, H_ne, A_ne
    integer(c_int), intent(inout) :: status, x_stat(n), c_stat(m)
    real(c_double), value :: f, rho_g, rho_b
    real(c_double), intent(in) :: H_val(H_ne), g(n), A_val(A_ne), c_l(m), c_u(m), x_l(n), x_u(n)
    real(c_double), intent(inout) :: x(n), c(m), y(m), z(n)
    type(QPA_full_data_type), pointer :: data
    call c_f_pointer(handle, data)
    call QPA_solve_l1qp(data, status, H_val, g, f, rho_g, rho_b, A_val, c_l, c_u, x_l, x_u, x, c, y, z, x_stat, &
        c_stat)
  end subroutine

  subroutine c_solve_bcl1qp(handle, status, n, m, H_ne, H_val, g, f, rho_g, A_ne, A_val, c_l, c_u, x_l, x_u, x, c, &
      y, z, x_stat, c_stat) bind(c, name='qpa_solve_bcl1qp')
    type(c_ptr), intent(in) :: handle
    integer(c_int), value :: n, m, H_ne, A_ne
    integer(c_int), intent(inout) :: status, x_stat(n), c_stat(m)
    real(c_double), value :: f, rho_g
    real(c_double), intent(in) :: H_val(H_ne), g(n), A_val(A_ne), c_l(m), c_u(m), x_l(n), x_u(n)
    real(c_double), intent(inout) :: x(n), c(m), y(m), z(n)
    type(QPA_full_data_type), pointer :: data
    call c_f_pointer(handle, data)
    call QPA_solve_bcl1qp(data, status, H_val, g, f, rho_g, A_val, c_l, c_u, x_l, x_u, x, c, y, z, x_stat, c_stat)
  end subroutine

  subroutine c_information(handle, inform, status) bind(c, name='qpa_information')
    type(c_ptr), intent(in) :: handle
    type(c_inform), intent(out) :: inform
    integer(c_int), intent(out) :: status
    type(QPA_full_data_type), pointer :: data
    type(QPA_inform_type) :: r
    call c_f_pointer(handle, data)
    call QPA_information(data, r, status)
    inform = c_inform(r%status, r%alloc_status, c_text(r%bad_alloc), r%major_iter, r%iter, r%cg_iter, &
        r%factorization_status, r%factorization_integer, r%factorization_real, r%nfacts, r%nmods, r%num_g_infeas, &
        r%num_b_infeas, r%obj, r%infeas_g, r%infeas_b, r%merit, transfer(r%time, inform%time))
  end subroutine

  subroutine c_terminate(handle, control, inform) bind(c, name='qpa_terminate')
    type(c_ptr), intent(inout) :: handle
    type(c_control), intent(in) :: control
    type(c_inform), intent(inout) :: inform
    type(QPA_full_data_type), pointer :: data
    type(QPA_inform_type) :: last
    inform%status = 0
    if (.not. c_associated(handle)) return
    call c_f_pointer(handle, data)
    call QPA_terminate(data, from_c(control), last)
    deallocate (data)
    handle = c_null_ptr
  end subroutine
end module
