"""The calling convention of the package qpsolvers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _arrays, _labels
from ._arrays import Matrix, MatrixLike, Vector
from ._notices import warn
from ._result import Result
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
    result = solved(P, q, G, h, A, b, lb, ub, solver, initvals, verbose, keywords)
    return result.x if result.is_solved else None


def solved(
    P: Any,
    q: Any,
    G: Any,
    h: Any,
    A: Any,
    b: Any,
    lb: Any,
    ub: Any,
    solver: str | None,
    initvals: Any,
    verbose: bool,
    keywords: dict[str, Any],
) -> Result:
    """The rows of G come before those of A."""
    n = _arrays.vector(q, None, "q").size
    posed = constraints(n, [_labels.along(P, 1), _labels.along(q)], G, h, A, b, lb, ub, solver)
    return solve(
        _labels.ordered_matrix(P, posed.labels, posed.labels, "P"),
        _labels.ordered(q, posed.labels, "q"),
        *posed.parts,
        warm_start=_labels.ordered(initvals, posed.labels, "initvals"),
        verbose=verbose,
        **posed.keywords | keywords,
    )


class Constraints(NamedTuple):
    """A, cl, cu, xl and xu, with the labels of the variables and the keywords that the solve needs."""

    parts: tuple[Matrix, Vector, Vector, Vector | None, Vector | None]
    labels: Sequence[str] | None
    keywords: dict[str, Any]


def constraints(
    n: int, labelled: list[list[str] | None], G: Any, h: Any, A: Any, b: Any, lb: Any, ub: Any, solver: str | None
) -> Constraints:
    """`labelled` has the labels of the variables in the objective's parts."""
    if solver not in (None, "l1qp"):
        warn(f"l1qp solves this problem, not {solver}")
    labels = _labels.reference(
        [*labelled, _labels.along(G, 1), _labels.along(A, 1), _labels.along(lb), _labels.along(ub)]
    )
    inequalities, upper = _block(_labels.ordered(G, labels, "G", 1), h, n, "G", "h")
    equalities, values = _block(_labels.ordered(A, labels, "A", 1), b, n, "A", "b")
    xl = None if lb is None else _arrays.vector(_labels.ordered(lb, labels, "lb"), n, "lb", -math.inf)
    xu = None if ub is None else _arrays.vector(_labels.ordered(ub, labels, "ub"), n, "ub", math.inf)
    cl, cu = np.concatenate([np.full(upper.size, -math.inf), values]), np.concatenate([upper, values])
    may_cross = xl is not None and xu is not None and (xl > xu).any()
    return Constraints(
        (stacked(inequalities, equalities), cl, cu, xl, xu), labels, {"crossed_bounds": "conflict"} if may_cross else {}
    )


def stacked(top: Matrix, bottom: Matrix) -> Matrix:
    if isinstance(top, np.ndarray) and isinstance(bottom, np.ndarray):
        return np.vstack([top, bottom])
    return _arrays.matrix(scipy.sparse.vstack([scipy.sparse.csr_array(top), scipy.sparse.csr_array(bottom)]), "A")


def _block(rows: MatrixLike | None, limits: ArrayLike | None, n: int, name: str, other: str) -> tuple[Matrix, Vector]:
    if (rows is None) != (limits is None):
        raise ValueError(f"{name} and {other} go together, but one of them is None")
    block = np.empty((0, n)) if rows is None else _arrays.matrix(rows, name)
    if block.shape[0] > 0 and block.shape[1] != n:
        raise ValueError(f"{name} has {block.shape[1]} columns, but there are {n} variables")
    limits = _labels.ordered(limits, _labels.along(rows, 0), other)
    values = _arrays.vector([] if limits is None else limits, block.shape[0], other)
    return (block if block.shape[0] > 0 else np.empty((0, n))), values
