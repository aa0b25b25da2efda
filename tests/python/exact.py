"""Small QPs solved in rational arithmetic, by trying every working set."""

from fractions import Fraction
from itertools import combinations

import numpy as np

rational = np.vectorize(Fraction, otypes=[object])


def solve_linear(matrix, right):
    """Gauss-Jordan elimination. Returns None if the matrix is singular."""
    table = rational(np.column_stack([matrix, right]))
    for k in range(len(right)):
        pivot = next((i for i in range(k, len(right)) if table[i, k] != 0), None)
        if pivot is None:
            return None
        table[[k, pivot]] = table[[pivot, k]]
        table[k] /= table[k, k]
        for i in range(len(right)):
            if i != k and table[i, k] != 0:
                table[i] -= table[i, k] * table[k]
    return table[:, -1]


def minimize(H, g, A, b, equations=0):
    """The minimiser of x'Hx/2 + g'x subject to Ax <= b, for a definite H. The first rows are independent equations."""
    H, g, A, b = map(rational, (H, g, A, b))
    n = len(g)
    for count in range(n - equations + 1):
        for chosen in combinations(range(equations, len(b)), count):
            rows = [*range(equations), *chosen]
            matrix = np.block([[H, A[rows].T], [A[rows], np.zeros((len(rows), len(rows)), dtype=object)]])
            found = solve_linear(matrix, np.r_[-g, b[rows]])
            if found is not None and (A @ found[:n] <= b).all() and (found[n + equations :] >= 0).all():
                return found[:n].astype(float)
    return None


def least_violation(A, b):
    """The least sum of the violations of Ax <= b, where A has full column rank."""
    A, b = rational(A), rational(b)
    vertices = (solve_linear(A[list(rows)], b[list(rows)]) for rows in combinations(range(len(b)), A.shape[1]))
    return float(min(np.maximum(A @ x - b, 0).sum() for x in vertices if x is not None))
