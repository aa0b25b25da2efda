"""The calls of other solvers' Python packages, for programs that were written against those."""
