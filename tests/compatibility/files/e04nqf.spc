Begin
  Crash Option 2
  LU Rook Pivoting
  Superbasics Limit 100
  Print Level 0
End
