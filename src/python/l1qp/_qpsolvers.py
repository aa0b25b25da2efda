"""The calling convention of the package qpsolvers."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _arrays
from ._arrays import Matrix, MatrixLike, Vector
from ._notices import warn
from ._solver import solve


def solve_qp(
    P: MatrixLike,
    q: ArrayLike,
    G: MatrixLike | None = None,
    h: ArrayLike | None = None,
    A: MatrixLike | None = None,
    b: ArrayLike | None = None,
    lb: ArrayLike | None = None,
    ub: ArrayLike | None = None,
    solver: str | None = None,
    initvals: ArrayLike | None = None,
    verbose: bool = False,
    **keywords: Any,
) -> Vector | None:
    """Minimises x'Px/2 + q'x subject to Gx <= h, Ax = b and lb <= x <= ub, as `qpsolvers.solve_qp` does.

    Returns None unless it finds a solution; `solve` says why, and gives the best point of an infeasible problem.
    `keywords` are those of `solve`.
    """
    if solver not in (None, "l1qp"):
        warn(f"l1qp solves this problem, not {solver}")
    n = _arrays.vector(q, None, "q").size
    inequalities, upper = _block(G, h, n, "G", "h")
    equalities, values = _block(A, b, n, "A", "b")
    lower = None if lb is None else _arrays.vector(lb, n, "lb", -math.inf)
    higher = None if ub is None else _arrays.vector(ub, n, "ub", math.inf)
    if lower is not None and higher is not None and (lower > higher).any():
        return None
    result = solve(
        P,
        q,
        stacked(inequalities, equalities),
        np.concatenate([np.full(upper.size, -math.inf), values]),
        np.concatenate([upper, values]),
        lower,
        higher,
        warm_start=initvals,
        verbose=verbose,
        **keywords,
    )
    return result.x if result.is_solved else None


def stacked(top: Matrix, bottom: Matrix) -> Matrix:
    if isinstance(top, np.ndarray) and isinstance(bottom, np.ndarray):
        return np.vstack([top, bottom])
    return _arrays.matrix(scipy.sparse.vstack([scipy.sparse.csr_array(top), scipy.sparse.csr_array(bottom)]), "A")


def _block(rows: MatrixLike | None, limits: ArrayLike | None, n: int, name: str, other: str) -> tuple[Matrix, Vector]:
    if (rows is None) != (limits is None):
        raise ValueError(f"{name} and {other} go together, but one of them is None")
    block = np.empty((0, n)) if rows is None else _arrays.matrix(rows, name)
    if block.shape[0] > 0 and block.shape[1] != n:
        raise ValueError(f"{name} has {block.shape[1]} columns, but q has {n} entries")
    values = _arrays.vector([] if limits is None else limits, block.shape[0], other)
    return (block if block.shape[0] > 0 else np.empty((0, n))), values
