! Minimise (x1^2 + x2^2) / 2 - 3 x1 - 3 x2 + x3 subject to x1 + x2 - x3 <= 1, x >= 0 and x3 <= 1, with the linear part in
! a free row. The solution is (1, 1, 1), where the row's price is -2.
program user
  use nag_library, only: e04npf, e04nqf, e04nrf, e04nsf, e04ntf, e04nuf, e04nxf, e04nyf, wp => nag_wp
  implicit none
  real(wp) :: acol(6) = [1, -3, 1, -3, -1, 1], bl(5) = [0d0, 0d0, 0d0, -1d25, -1d25], bu(5) = [1d25, 1d25, 1d0, 1d0, 1d25]
  real(wp) :: c(1), x(5) = 0, pi(2), rc(5), sinf, obj, rw(600), ruser(1), tolerance
  integer :: inda(6) = [1, 2, 1, 2, 1, 2], loca(4) = [1, 3, 5, 7], helast(5) = 0, hs(5) = 0
  integer :: ns, ninf, iw(600), iuser(2), ifail, mode
  character(8) :: cw(600) = '', cuser(1), names(5) = [character(8) :: 'a', 'b', 'spare', 'limit', 'cost']
  character(120) :: line
  external :: times_h

  call solve('C')
  call expect(ifail == 1, 'a call before e04npf')
  ifail = 0
  call e04npf(cw, 600, iw, 600, rw, 600, ifail)
  open (8, status='scratch')
  open (9, status='scratch')
  write (8, '(a)') 'Begin * a title', '  Print level = 5', '  Print frequency 1', 'End'
  rewind (8)
  call e04nrf(8, cw, iw, rw, ifail)
  call e04ntf('Print file', 9, cw, iw, rw, ifail)
  call e04nuf('Feasibility tolerance', 1d-9, cw, iw, rw, ifail)
  call e04nyf('Feasibility Tolerance', tolerance, cw, iw, rw, ifail)
  call e04nxf('Elastic mode', mode, cw, iw, rw, ifail)
  call expect(abs(tolerance - 1d-9) < 1d-24 .and. mode == 1, 'the getters')
  ifail = 1
  call e04nsf('No such thing 3', cw, iw, rw, ifail)
  call expect(ifail == 2, 'an unknown option')

  call solve('C')
  call expect(ifail == 0 .and. ninf == 0 .and. all(abs(x - [1, 1, 1, 1, -5]) < 1d-9), 'x and the slacks')
  call expect(abs(obj - 1) < 1d-9 .and. abs(pi(1) + 2) < 1d-9 .and. abs(rc(3) + 1) < 1d-9, 'obj and the prices')
  call expect(ns == 1 .and. hs(3) == 1 .and. hs(4) == 1 .and. count(hs == 3) == 2, 'the states')
  call expect(all(iuser == [1, 2]), 'the first and the last nstate')
  rewind (9)
  read (9, '(a)') line
  call expect(index(line, 'rgNorm') > 0, 'the log')

  ifail = 0
  call e04nsf('Defaults', cw, iw, rw, ifail)
  call e04nsf('Iterations limit 0', cw, iw, rw, ifail)
  call solve('W')
  call expect(ifail == 0, 'the warm start')

  ! With x1 >= 4 the row is violated by 2 at least, if it is the one that is elastic.
  ifail = 0
  call e04nsf('Defaults', cw, iw, rw, ifail)
  call e04nsf('Elastic objective 2', cw, iw, rw, ifail)
  bl(1) = 4
  helast(4) = 2
  call solve('C')
  call expect(ifail == 5 .and. ninf == 1 .and. abs(sinf - 2) < 1d-9 .and. x(1) >= 4 - 1d-9, 'elastic mode')
  call solve('X')
  call expect(ifail == 2, 'a bad start')

contains

  subroutine solve(start)
    character, intent(in) :: start
    ifail = 1
    iuser = 0
    call e04nqf(start, times_h, 2, 3, 6, 5, 0, 2, 2, 7d0, 'small   ', acol, inda, loca, bl, bu, c, names, helast, hs, x, &
                pi, rc, ns, ninf, sinf, obj, cw, 600, iw, 600, rw, 600, cuser, iuser, ruser, ifail)
  end subroutine

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (.not. holds) error stop what
  end subroutine
end program

subroutine times_h(ncolh, x, hx, nstate, cuser, iuser, ruser)
  implicit none
  integer :: ncolh, nstate, iuser(*)
  real(8) :: x(ncolh), hx(ncolh), ruser(*)
  character(8) :: cuser(*)
  if (nstate == 1) iuser(1) = iuser(1) + 1
  iuser(2) = nstate
  hx = x
end subroutine
