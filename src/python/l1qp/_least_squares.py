"""Constrained least squares, without squaring the condition number."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _arrays, _labels
from ._arrays import Matrix, MatrixLike, Vector
from ._qpsolvers import Constraints, constraints, stacked
from ._result import Result
from ._solver import solve

#: Up to this condition number R'R loses no more than four digits.
_HARMLESS_CONDITION = 100
#: A sparse R is made dense if it has no more columns, and would have no more entries.
_MOST_DENSE_COLUMNS = 1000
_MOST_DENSE_ENTRIES = 10**7


def solve_ls(
    R: MatrixLike,
    s: ArrayLike,
    G: MatrixLike | None = None,
    h: ArrayLike | None = None,
    A: MatrixLike | None = None,
    b: ArrayLike | None = None,
    lb: ArrayLike | None = None,
    ub: ArrayLike | None = None,
    W: MatrixLike | None = None,
    solver: str | None = None,
    initvals: ArrayLike | None = None,
    verbose: bool = False,
    sparse_conversion: bool | None = None,
    **keywords: Any,
) -> Vector | None:
    """Minimises (Rx - s)'W(Rx - s)/2 subject to Gx <= h, Ax = b and lb <= x <= ub, as `qpsolvers.solve_ls` does.

    It forms R'R only where R is well conditioned. Returns None unless it finds a solution.

    Args:
        W: Symmetric and positive semidefinite; the identity if None.
        sparse_conversion: Whether the residuals become variables, which keeps a sparse R sparse. By default they do
            if R is sparse and large.
        keywords: The options of `solve`.
    """
    design = _arrays.matrix(R, "R")
    m, n = design.shape
    posed = constraints(n, [_labels.along(R, 1)], G, h, A, b, lb, ub, solver)
    rows = _labels.along(R, 0)
    target = _arrays.vector(_labels.ordered(s, rows, "s"), m, "s")
    weight = None if W is None else _arrays.matrix(_labels.ordered_matrix(W, rows, rows, "W"), "W")
    if weight is not None and weight.shape != (m, m):
        raise ValueError(f"W is {weight.shape[0]} by {weight.shape[1]}, but R has {m} rows")
    given: dict[str, Any] = {"R": design, "s": target, "W": weight}
    for name, part in given.items():
        if part is not None and not math.isfinite(abs(part).sum()):
            raise ValueError(f"{name} must be finite")
    start = (
        None if initvals is None else _arrays.vector(_labels.ordered(initvals, posed.labels, "initvals"), n, "initvals")
    )
    keywords = {"verbose": verbose, **posed.keywords, **keywords}
    if sparse_conversion is None:
        sparse_conversion = scipy.sparse.issparse(design) and (n > _MOST_DENSE_COLUMNS or m * n > _MOST_DENSE_ENTRIES)
    if sparse_conversion:
        return _with_residuals(design, target, weight, posed, start, keywords)
    joined = np.column_stack([_arrays.numbers(design, "R"), target])
    reduced: Any = np.linalg.qr(joined if weight is None else _times_root(weight, joined), mode="r")
    return _by_rotation(reduced[:n, :n], reduced[:n, n], posed, start, keywords)


def _times_root(weight: Any, matrix: Vector) -> Vector:
    diagonal = weight.diagonal()
    is_diagonal = (weight != 0).sum() == np.count_nonzero(diagonal)
    values, vectors = (diagonal, None) if is_diagonal else np.linalg.eigh(_arrays.numbers(weight + weight.T, "W") / 2)
    if values.min(initial=0) < -1e-10 * values.max(initial=0):
        raise ValueError("W must be positive semidefinite")
    product: Vector = np.sqrt(np.maximum(values, 0))[:, None] * (matrix if vectors is None else vectors.T @ matrix)
    return product


def _with_residuals(
    R: Matrix, s: Vector, W: Matrix | None, posed: Constraints, start: Vector | None, keywords: dict[str, Any]
) -> Vector | None:
    (m, n), (A, cl, cu, xl, xu) = R.shape, posed.parts
    sparse: Any = scipy.sparse
    free = np.full(m, math.inf)
    result = solve(
        sparse.block_diag([sparse.csc_array((n, n)), sparse.identity(m) if W is None else W]),
        np.zeros(n + m),
        sparse.bmat([[sparse.csc_array(R), -sparse.identity(m)], [sparse.csc_array(A), None]]),
        np.concatenate([s, cl]),
        np.concatenate([s, cu]),
        None if xl is None else np.concatenate([xl, -free]),
        None if xu is None else np.concatenate([xu, free]),
        warm_start=None if start is None else np.concatenate([start, R @ start - s]),
        **keywords,
    )
    return result.x[:n] if result.is_solved else None


def _by_rotation(
    R: Vector, s: Vector, posed: Constraints, start: Vector | None, keywords: dict[str, Any]
) -> Vector | None:
    """With R = USV', the variables S^(1/2) V'x make H = S, whose condition is that of R. The constraints take on the
    square root of it."""
    n = R.shape[1]
    lengths = np.linalg.norm(R, axis=0)
    lengths[lengths == 0] = 1
    left, values, right = np.linalg.svd(R / lengths)
    values = np.pad(values, (0, n - values.size))
    if values[-1] * _HARMLESS_CONDITION > values[0]:
        result = solve(R.T @ R, -R.T @ s, *posed.parts, warm_start=start, **keywords)
        return result.x if result.is_solved else None

    values[values <= n * np.finfo(float).eps * values[0]] = 0
    roots = np.sqrt(np.where(values > 0, values, 1))
    basis = right.T / roots / lengths[:, None]
    A, cl, cu, xl, xu = posed.parts
    lower = np.concatenate([cl, np.full(n, -math.inf) if xl is None else xl])
    upper = np.concatenate([cu, np.full(n, math.inf) if xu is None else xu])
    limited = np.isfinite(lower) | np.isfinite(upper)
    terms, lower, upper = _arrays.numbers(stacked(A, np.eye(n)), "A")[limited], lower[limited], upper[limited]
    gradient = -values / roots * np.pad(left.T @ s, (0, n - s.size))
    point = None if start is None else roots * (right @ (lengths * start))
    result = solve(np.diag(values), gradient, terms @ basis, lower, upper, warm_start=point, **keywords)
    if not result.is_solved:
        return None
    x = _refined(R / lengths, s, terms / lengths, lower, upper, lengths * (basis @ result.x), result) / lengths
    clipped: Vector = np.clip(x, -math.inf if xl is None else xl, math.inf if xu is None else xu)
    return clipped


def _refined(R: Vector, s: Vector, terms: Vector, lower: Vector, upper: Vector, x: Vector, result: Result) -> Vector:
    """The minimiser on the result's working set, by orthogonal factors alone; unless that misses a constraint."""
    states = np.array(result.row_state, dtype=str)
    members = np.isin(states, ("lower", "upper", "equal"))
    sizes = np.linalg.norm(terms[members], axis=1)
    active, limits = terms[members] / sizes[:, None], np.where(states == "upper", upper, lower)[members] / sizes
    on_limits = x + np.linalg.lstsq(active, limits - active @ x, rcond=None)[0]
    null = np.linalg.qr(active.T, mode="complete")[0][:, len(active) :]
    refined: Vector = on_limits + null @ np.linalg.lstsq(R @ null, s - R @ on_limits, rcond=None)[0]

    def missed(point: Vector) -> float:
        values = terms @ point
        return float(np.max(np.maximum(lower - values, values - upper) / (1 + abs(terms) @ abs(point)), initial=0))

    return refined if missed(refined) <= max(missed(x), 1e-13) else x
