NAME WORKSHOP
OBJSENSE
    MAX
ROWS
 N objective
 L wood
 L carpentry
 L brackets
 G order_chairs
 G order_tables
 G order_shelves
COLUMNS
 chairs objective 45
 chairs wood 5
 chairs carpentry 2
 chairs order_chairs 1
 tables objective 80
 tables wood 20
 tables carpentry 5
 tables order_tables 1
 shelves objective 30
 shelves wood 8
 shelves brackets 4
 shelves order_shelves 1
RHS
 RHS wood 2600
 RHS carpentry 500
 RHS brackets 160
 RHS order_chairs 120
 RHS order_tables 60
 RHS order_shelves 50
BOUNDS
ENDATA
