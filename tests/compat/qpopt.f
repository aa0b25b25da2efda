C     The indefinite example of QPOPT's manual, in Fortran 77.
      program user
      implicit double precision (a-h, o-z)
      parameter (n = 8, m = 7, ldA = 9, ldH = 10)
      dimension A(ldA,n), H(ldH,n), bl(n+m), bu(n+m), c(n), x(n), Ax(m)
      dimension clamda(n+m), w(500), iw(20), istate(n+m), iwant(n+m)
      dimension xwant(n)
      character*132 line
      external qpHess, myHess
      data xwant /-1d0, -2d0, -3.05d0, -4.15d0, -5.3d0, 6d0, 7d0, 8d0/
      data iwant /1, 0, 0, 0, 0, 2, 2, 2, 1, 1, 1, 1, 0, 0, 0/

      do 30 j = 1, n
C        What lies outside the arrays' used parts must not be read.
         do 10 i = 1, ldH
            H(i,j) = 1d300
            if (i .lt. j) H(i,j) = j - i
   10    continue
         H(j,j) = 1.69d0
         do 20 i = 1, ldA
            A(i,j) = 0
            if (i .eq. j) A(i,j) = -1
            if (i + 1 .eq. j) A(i,j) = 1
            if (i .gt. m) A(i,j) = 1d300
   20    continue
         bl(j) = -j - 0.1d0*(j - 1)
         bu(j) = j
         c(j) = n - j
         x(j) = -j
         if (j .le. m) bl(n+j) = -1 - 0.05d0*(j - 1)
         if (j .le. m) bu(n+j) = 1d21
   30 continue

      open (10, status='scratch')
      open (4, status='scratch')
      write (4, '(a)') 'Begin', '  Print level 5', 'End'
      rewind 4
      call qpprmi('Print file =', 10)
      call qpprmr('Infinite Bound size =', 1d21)
      call qpprms(4, inform)
      call expect(inform .eq. 0, 'the options file')
      call qpprms(4, inform)
      call expect(inform .eq. 2, 'no second block')

      call qpopt(n, m, ldA, ldH, A, bl, bu, c, H, qpHess, istate, x,
     $           inform, iter, obj, Ax, clamda, iw, 20, w, 500)
      call expect(inform .eq. 0 .and. iter .gt. 0, 'inform')
      call expect(abs(obj + 621.487825d0) .lt. 1d-6, 'obj')
      call expect(abs(clamda(1) - 304.455d0) .lt. 1d-6, 'a bound')
      call expect(abs(clamda(n+1) - 212.895d0) .lt. 1d-6, 'a row')
      call expect(abs(Ax(5) - 11.3d0) .lt. 1d-9, 'Ax')
      do 40 j = 1, n + m
         call expect(istate(j) .eq. iwant(j), 'istate')
         if (j .le. n) call expect(abs(x(j) - xwant(j)) .lt. 1d-9, 'x')
   40 continue
      rewind 10
   50 read (10, '(a)') line
      if (index(line, 'Norm gZ') .eq. 0) go to 50
      read (10, *) itn
      call expect(itn .eq. 0, 'iteration 0 on the print unit')

      call qpprm('Warm start')
      call qpopt(n, m, ldA, 1, A, bl, bu, c, H, myHess, istate, x,
     $           inform, iter, obj, Ax, clamda, iw, 20, w, 500)
      call expect(inform .eq. 0 .and. iter .eq. 0, 'the warm start')
      call expect(abs(obj + 621.487825d0) .lt. 1d-6, 'its obj')

      call qpopt(n, m, ldA, ldH, A, bl, bu, c, H, qpHess, istate, x,
     $           inform, iter, obj, Ax, clamda, iw, 20, w, 1)
      call expect(inform .eq. 6 .and. iw(1) .eq. 19, 'workspace')
      call qpprm('Problem type XY')
      call qpopt(n, m, ldA, ldH, A, bl, bu, c, H, qpHess, istate, x,
     $           inform, iter, obj, Ax, clamda, iw, 20, w, 500)
      call expect(inform .eq. 7, 'an unknown type')
      call qpprm('Problem type FP')
      call qpopt(n, m, ldA, ldH, A, bl, bu, c, H, qpHess, istate, x,
     $           inform, iter, obj, Ax, clamda, iw, 20, w, 500)
      call expect(inform .eq. 0 .and. obj .eq. 0, 'a feasible point')

C     (x1 + 2 x2)^2 / 2 - x1 - x2 is least at (1, -1/4) in the box.
      call qpprm('Cold start')
      call qpprm('Problem type QP4')
      call qpprmi('Hessian rows', 1)
      H(1,1) = 1
      H(1,2) = 2
      c(1) = -1
      c(2) = -1
      call qpopt(2, 0, 1, ldH, A, bl, bu, c, H, qpHess, istate, x,
     $           inform, iter, obj, Ax, clamda, iw, 20, w, 500)
      call expect(abs(x(1) - 1) + abs(x(2) + 0.25d0) .lt. 1d-9, 'G')
      end

      subroutine myHess(n, ldH, jthcol, H, x, Hx, iw, leniw, w, lenw)
      implicit double precision (a-h, o-z)
      dimension H(ldH,*), x(n), Hx(n), iw(leniw), w(lenw)
      common /sol1qp/ lqptyp, mHess
      call expect(lqptyp .eq. 4 .and. mHess .eq. n, 'the common block')
      do 20 i = 1, n
         Hx(i) = 1.69d0*x(i)
         do 10 j = 1, n
            Hx(i) = Hx(i) + abs(i - j)*x(j)
   10    continue
   20 continue
      end

      subroutine expect(holds, what)
      logical holds
      character*(*) what
      if (holds) return
      print *, 'wrong: ', what
      stop 1
      end
