* A workshop plans a month of chairs, tables and shelves for the most profit.
* It has taken more orders than it can fill: there are too few hours of
* carpentry for the chairs and tables, and too few brackets for the shelves.
NAME          WORKSHOP
OBJSENSE
    MAX
ROWS
 N  profit
 L  wood
 L  carpentry
 L  brackets
 G  order_chairs
 G  order_tables
 G  order_shelves
COLUMNS
    chairs   profit  45   wood           5
    chairs   carpentry 2  order_chairs   1
    tables   profit  80   wood          20
    tables   carpentry 5  order_tables   1
    shelves  profit  30   wood           8
    shelves  brackets 4   order_shelves  1
RHS
    rhs  wood           2600
    rhs  carpentry       500
    rhs  brackets        160
    rhs  order_chairs    120
    rhs  order_tables     60
    rhs  order_shelves    50
ENDATA
