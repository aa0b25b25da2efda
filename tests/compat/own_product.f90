! A program's own product may have the name of the default one, and need no H. It also takes names from the modules.
program own_product
  use GALAHAD_KINDS_double, only: rp_
  use GALAHAD_SYMBOLS, only: GALAHAD_ok
  use nag_library, only: e04npf, nagf_opt_qpconvex2_sparse_init
  implicit none
  external :: qpopt, qpprm, qpHess
  integer :: istate(2), iw(600), inform, iter
  real(rp_) :: none(1), c(2) = [-4, -8], bl(2) = -9, bu(2) = 9, x(2) = 0, obj, Ax(1), lambda(2), w(600)
  character(8) :: cw(600)
  call qpprm('Print file 0')
  call qpprm('Summary file 0')
  call qpopt(2, 0, 1, 1, none, bl, bu, c, none, qpHess, istate, x, inform, iter, obj, Ax, lambda, iw, 600, w, 600)
  if (inform /= GALAHAD_ok .or. .not. all(abs(x - [1, 2]) < 1e-9_rp_)) error stop 'wrong result'
  call nagf_opt_qpconvex2_sparse_init(cw, 600, iw, 600, w, 600, inform)
  if (cw(1) /= 'BEGIN L1') error stop 'the long name leads nowhere'
end program

subroutine qpHess(n, ldH, column, H, x, Hx)
  integer :: n, ldH, column
  double precision :: H(*), x(n), Hx(n)
  Hx = 4*x
end subroutine
