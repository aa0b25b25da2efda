Minimize
 objective: - 3 x1 - 3 x2 + 6.5 l1qp_constant + [ + 2 x1 ^ 2 + 2 x1 * x2 + 2 x2 ^ 2 ] / 2
Subject To
 r1: + 1 x1 + 1 x2 - 1 l1qp_range_1 = 0
Bounds
 0 <= l1qp_range_1 <= 1
 l1qp_constant = 1
End
