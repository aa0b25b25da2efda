! The C interface for Fortran; l1qp.h describes each function. Compile this file with your own, and link l1qp.
! End each string with c_null_char, and leave out an array where C would pass null.
module l1qp
  use, intrinsic :: iso_c_binding
  implicit none

  enum, bind(c)
    enumerator :: L1QP_OK = 0, L1QP_BAD_INPUT, L1QP_BAD_CALL, L1QP_OUT_OF_MEMORY, L1QP_FAILURE
    enumerator :: L1QP_OPTIMAL = 0, L1QP_LOCAL_MINIMIZER, L1QP_DEAD_POINT, L1QP_INFEASIBLE, L1QP_UNBOUNDED, &
                  L1QP_ITERATION_LIMIT, L1QP_TIME_LIMIT, L1QP_OBJECTIVE_LIMIT, L1QP_FREEDOM_LIMIT, L1QP_INTERRUPTED, &
                  L1QP_NUMERICAL_FAILURE, L1QP_UNSUPPORTED
    enumerator :: L1QP_BELOW = 0, L1QP_LOWER, L1QP_BETWEEN, L1QP_UPPER, L1QP_ABOVE, L1QP_EQUAL, L1QP_HELD
    enumerator :: L1QP_DENSE = 0, L1QP_DENSE_BY_COLUMNS, L1QP_COORDINATE, L1QP_BY_ROWS, L1QP_BY_COLUMNS, L1QP_DIAGONAL
    enumerator :: L1QP_PART_H = 0, L1QP_PART_A, L1QP_PART_G, L1QP_PART_CL, L1QP_PART_CU, L1QP_PART_XL, L1QP_PART_XU, &
                  L1QP_PART_ROW_WEIGHTS_LOWER, L1QP_PART_ROW_WEIGHTS_UPPER, L1QP_PART_BOUND_WEIGHTS_LOWER, &
                  L1QP_PART_BOUND_WEIGHTS_UPPER, L1QP_PART_ROW_SQUARES_LOWER, L1QP_PART_ROW_SQUARES_UPPER, &
                  L1QP_PART_BOUND_SQUARES_LOWER, L1QP_PART_BOUND_SQUARES_UPPER
  end enum

  type, bind(c) :: l1qp_progress
    integer(c_long_long) :: iteration
    real(c_double) :: objective, violation, seconds
    integer(c_int) :: violated, is_interior
  end type

  interface
    type(c_ptr) function l1qp_version() bind(c)
      import
    end function

    type(c_ptr) function l1qp_status_name(status) bind(c)
      import
      integer(c_int), value :: status
    end function

    type(c_ptr) function l1qp_create() bind(c)
      import
    end function

    subroutine l1qp_destroy(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end subroutine

    type(c_ptr) function l1qp_error(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end function

    type(c_ptr) function l1qp_warnings(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end function

    integer(c_int) function l1qp_new_problem(solver, n, m) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: n, m
    end function

    integer(c_int) function l1qp_read(solver, file, relax_integers) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: file(*)
      integer(c_int), value :: relax_integers
    end function

    integer(c_int) function l1qp_read_weights(solver, file) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: file(*)
    end function

    integer(c_int) function l1qp_write(solver, file) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: file(*)
    end function

    integer(c_int) function l1qp_get_size(solver, n, m) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), intent(out), optional :: n, m
    end function

    integer(c_int) function l1qp_set_hessian(solver, storage, base, count, values, row, column, start) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: storage, base, count
      real(c_double), intent(in), optional :: values(*)
      integer(c_int), intent(in), optional :: row(*), column(*), start(*)
    end function

    integer(c_int) function l1qp_set_hessian_product(solver, product, data, is_convex) bind(c)
      import
      type(c_ptr), value :: solver, data
      type(c_funptr), value :: product
      integer(c_int), value :: is_convex
    end function

    integer(c_int) function l1qp_set_gradient(solver, g, f) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: g(*)
      real(c_double), value :: f
    end function

    integer(c_int) function l1qp_set_rows(solver, storage, base, count, values, row, column, start) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: storage, base, count
      real(c_double), intent(in), optional :: values(*)
      integer(c_int), intent(in), optional :: row(*), column(*), start(*)
    end function

    integer(c_int) function l1qp_set_row_limits(solver, cl, cu) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in), optional :: cl(*), cu(*)
    end function

    integer(c_int) function l1qp_set_bounds(solver, xl, xu) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in), optional :: xl(*), xu(*)
    end function

    integer(c_int) function l1qp_set_row_weights(solver, lower, upper) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in), optional :: lower(*), upper(*)
    end function

    integer(c_int) function l1qp_set_bound_weights(solver, lower, upper) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in), optional :: lower(*), upper(*)
    end function

    integer(c_int) function l1qp_set_row_square_weights(solver, lower, upper) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in), optional :: lower(*), upper(*)
    end function

    integer(c_int) function l1qp_set_bound_square_weights(solver, lower, upper) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in), optional :: lower(*), upper(*)
    end function

    integer(c_int) function l1qp_shift(solver, columns, rows) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: columns, rows
    end function

    integer(c_int) function l1qp_set_row_priorities(solver, lower, upper) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), intent(in), optional :: lower(*), upper(*)
    end function

    integer(c_int) function l1qp_set_bound_priorities(solver, lower, upper) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), intent(in), optional :: lower(*), upper(*)
    end function

    integer(c_int) function l1qp_add_row(solver, base, count, values, column, lower, upper) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: base, count
      real(c_double), intent(in), optional :: values(*)
      integer(c_int), intent(in), optional :: column(*)
      real(c_double), value :: lower, upper
    end function

    integer(c_int) function l1qp_remove_rows(solver, base, count, rows) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: base, count
      integer(c_int), intent(in), optional :: rows(*)
    end function

    integer(c_int) function l1qp_set_option(solver, keyword, value) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: keyword(*), value(*)
    end function

    integer(c_int) function l1qp_set_number(solver, keyword, value) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: keyword(*)
      real(c_double), value :: value
    end function

    integer(c_int) function l1qp_read_specfile(solver, file) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: file(*)
    end function

    integer(c_int) function l1qp_use_preset(solver, name) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
    end function

    integer(c_int) function l1qp_set_callback(solver, callback, data) bind(c)
      import
      type(c_ptr), value :: solver, data
      type(c_funptr), value :: callback
    end function

    integer(c_int) function l1qp_set_log(solver, log, data) bind(c)
      import
      type(c_ptr), value :: solver, data
      type(c_funptr), value :: log
    end function

    integer(c_int) function l1qp_warm_start(solver, x, row_state, column_state) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in), optional :: x(*)
      integer(c_int), intent(in), optional :: row_state(*), column_state(*)
    end function

    integer(c_int) function l1qp_warm_start_with_multipliers(solver, x, y, z, row_state, column_state) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in), optional :: x(*), y(*), z(*)
      integer(c_int), intent(in), optional :: row_state(*), column_state(*)
    end function

    integer(c_int) function l1qp_solve(solver, status) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), intent(out) :: status
    end function

    subroutine l1qp_interrupt(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end subroutine

    integer(c_int) function l1qp_get_solution(solver, objective, x, y, z, c) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(out), optional :: objective, x(*), y(*), z(*), c(*)
    end function

    integer(c_int) function l1qp_get_states(solver, row_state, column_state) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), intent(out), optional :: row_state(*), column_state(*)
    end function

    integer(c_int) function l1qp_get_ray(solver, ray) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(out), optional :: ray(*)
    end function

    integer(c_int) function l1qp_get_certificate(solver, y, z) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(out), optional :: y(*), z(*)
    end function

    integer(c_int) function l1qp_get_message(solver, message) bind(c)
      import
      type(c_ptr), value :: solver
      type(c_ptr), intent(out) :: message
    end function

    integer(c_int) function l1qp_get_number(solver, key, value) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), intent(out) :: value
    end function

    integer(c_int) function l1qp_get_json(solver, json) bind(c)
      import
      type(c_ptr), value :: solver
      type(c_ptr), intent(out) :: json
    end function

    integer(c_int) function l1qp_explain(solver, json) bind(c)
      import
      type(c_ptr), value :: solver
      type(c_ptr), intent(out) :: json
    end function

    integer(c_int) function l1qp_path(solver, json) bind(c)
      import
      type(c_ptr), value :: solver
      type(c_ptr), intent(out) :: json
    end function

    integer(c_int) function l1qp_get_ranges(solver, cost_range, row_range, bound_range) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(out), optional :: cost_range(2, *), row_range(2, *), bound_range(2, *)
    end function

    integer(c_int) function l1qp_is_smooth(solver, is_smooth) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), intent(out) :: is_smooth
    end function

    integer(c_int) function l1qp_set_direction(solver, part, rates) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: part
      real(c_double), intent(in) :: rates(*)
    end function

    integer(c_int) function l1qp_set_matrix_direction(solver, part, base, count, rates, row, column) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: part, base, count
      real(c_double), intent(in) :: rates(*)
      integer(c_int), intent(in) :: row(*), column(*)
    end function

    integer(c_int) function l1qp_derivative(solver, objective, x, y, z) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(out), optional :: objective, x(*), y(*), z(*)
    end function

    integer(c_int) function l1qp_gradient(solver, objective, x, y, z) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), value :: objective
      real(c_double), intent(in), optional :: x(*), y(*), z(*)
    end function

    integer(c_int) function l1qp_get_gradient(solver, part, slopes) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: part
      real(c_double), intent(out) :: slopes(*)
    end function

    integer(c_int) function l1qp_get_matrix_gradient(solver, part, base, count, slopes, row, column) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: part, base, count
      real(c_double), intent(out) :: slopes(*)
      integer(c_int), intent(in) :: row(*), column(*)
    end function
  end interface

contains

  ! The text that a function has returned, as in l1qp_text(l1qp_error(solver)).
  function l1qp_text(pointer) result(text)
    type(c_ptr), intent(in) :: pointer
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: k
    interface
      integer(c_size_t) function strlen(string) bind(c)
        import
        type(c_ptr), value :: string
      end function
    end interface

    text = ''
    if (.not. c_associated(pointer)) return
    call c_f_pointer(pointer, letters, [strlen(pointer)])
    text = repeat(' ', size(letters))
    do k = 1, size(letters)
      text(k:k) = letters(k)
    end do
  end function

end module
