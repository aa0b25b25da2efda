! Fortran units, for the parts of the library that are written in C++. units.hpp describes each.
module l1qp_compat_units
  use, intrinsic :: iso_c_binding
  implicit none
contains
  subroutine write_line(unit, text, length) bind(c, name='l1qp_compat_write_line')
    integer(c_int), value :: unit, length
    character(kind=c_char), intent(in) :: text(length)
    integer :: status
    write (unit, '(*(a))', iostat=status) text
  end subroutine

  ! The length of the line, or -1 at the end of the file.
  integer(c_int) function read_line(unit, text, room) bind(c, name='l1qp_compat_read_line')
    integer(c_int), value :: unit, room
    character(kind=c_char), intent(out) :: text(room)
    character(room) :: line
    integer :: status
    read (unit, '(a)', iostat=status) line
    read_line = -1
    if (status /= 0) return
    text = transfer(line, text, room)
    read_line = len_trim(line)
  end function

  ! The length of the name, or 0 if the unit is not open.
  integer(c_int) function file_name(unit, text, room) bind(c, name='l1qp_compat_file_name')
    integer(c_int), value :: unit, room
    character(kind=c_char), intent(out) :: text(room)
    character(room) :: name
    logical :: is_named
    integer :: status
    inquire (unit, named=is_named, name=name, iostat=status)
    file_name = 0
    if (status /= 0 .or. .not. is_named) return
    text = transfer(name, text, room)
    file_name = len_trim(name)
  end function
end module
