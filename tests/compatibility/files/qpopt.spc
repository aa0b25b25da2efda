Begin
  Problem type QP2
  Feasibility tolerance = 1.0d-8 * a comment
  Min sum Yes
  Print level 0
End
