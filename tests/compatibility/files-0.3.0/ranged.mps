NAME          
ROWS
 N  objective
 G  r1
 L  l1qp_range_1
COLUMNS
    x1        objective  1
    x1        r1        1
    x1        l1qp_range_1  1
    x2        objective  2
    x2        r1        1
    x2        l1qp_range_1  1
    l1qp_constant  objective  5
RHS
    RHS       r1        1
    RHS       l1qp_range_1  3
BOUNDS
 FX BOUND     l1qp_constant  1
ENDATA
