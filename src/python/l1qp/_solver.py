"""One solve, and a sequence of them."""

from __future__ import annotations

import functools
import operator
import weakref
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core, _labels
from ._arrays import MatrixLike
from ._options import Options, merged, remember_run, remembered_run, run
from ._problem import (
    SIDED,
    File,
    HessianLike,
    HessianProduct,
    PrioritiesLike,
    Problem,
    WeightsLike,
    as_product,
    compiled,
    number,
    posed,
    product_parts,
    restored,
    sides,
)
from ._result import Result
from ._sensitivity import Sensitivity, dense_parts


class Rows(NamedTuple):
    """Rows to append to a problem."""

    A: MatrixLike
    cl: ArrayLike | None = None
    cu: ArrayLike | None = None
    weights: WeightsLike | None = None
    names: Sequence[str] | None = None
    priorities: PrioritiesLike | None = None
    square_weights: WeightsLike | None = None


def solve(
    H: HessianLike | Problem | File | None = None,
    g: ArrayLike | Options | None = None,
    A: MatrixLike | None = None,
    cl: ArrayLike | None = None,
    cu: ArrayLike | None = None,
    xl: ArrayLike | None = None,
    xu: ArrayLike | None = None,
    *,
    warm_start: Result | ArrayLike | None = None,
    options: Options | None = None,
    **keywords: Any,
) -> Result:
    """Minimises x'Hx/2 + g'x + f subject to cl <= Ax <= cu and xl <= x <= xu.

    Bad input raises ValueError. A solve that ends without a solution does not raise: see `Result.status`.

    Args:
        H: As in `Problem`, like the next six. Or a whole problem or its file, whose parts those then replace;
            `solve(problem, options)` works too.
        warm_start: An earlier result, or a point.
        keywords: The other fields of `Problem`, such as `f` and `row_weights`; `hard_bounds=True`, which never violates
            a bound, and `hard_structure=True`, which does the same for signs and balances; `weights` and `priorities`,
            as dicts from names or patterns to values, or as a file; and the arguments of `Options`,
            such as `mode`, `rho_g`, `method` and `verbose`.

    Example:
        >>> solve([[1, 0], [0, 1]], [-3, -3], [[1, 1]], cu=2).x
        array([1., 1.])
    """
    if isinstance(g, Options):
        g, options = None, g
    known = remembered_run(options, keywords)
    if known is not None and warm_start is None:
        held = _core.solve_plain((H, g, A, cl, cu, xl, xu), known)
        if held is not None:
            return Result(held)
    problem = posed(H, {"g": g, "A": A, "cl": cl, "cu": cu, "xl": xl, "xu": xu}, keywords)
    whole = compiled(problem)
    if _labels.along(warm_start):
        warm_start = _labels.ordered(warm_start, whole.names()[0] or None, "the warm start")
    start = None if warm_start is None else _start(warm_start, None, None)
    return Result(_core.solve(whole, remembered_run(options, keywords) or remember_run(options, keywords), start))


class Solver:
    """Holds a problem between solves, each of which starts from the result of the one before.

    It takes the arguments of `solve`, and copies the problem. While only vectors change, the preprocessing and the
    factors are kept too. Give each thread its own. A copy or a pickle is independent, and starts from the last result.
    """

    def __init__(
        self,
        H: HessianLike | Problem | File | None = None,
        g: ArrayLike | Options | None = None,
        A: MatrixLike | None = None,
        cl: ArrayLike | None = None,
        cu: ArrayLike | None = None,
        xl: ArrayLike | None = None,
        xu: ArrayLike | None = None,
        *,
        options: Options | None = None,
        **keywords: Any,
    ) -> None:
        if isinstance(g, Options):
            g, options = None, g
        problem = posed(H, {"g": g, "A": A, "cl": cl, "cu": cu, "xl": xl, "xu": xu}, keywords)
        self._options = merged(options, keywords)
        # The options that `update` has changed. Merging them at once would slow a loop.
        self._newer: dict[str, Any] = {}
        self._product = as_product(problem.H)
        self._multiply = _own_multiply(self._product)
        self._held = _core.Solver(compiled(problem, _weak(self._multiply)), _weak_run(self._options))
        self._last: _core.Result | None = None
        self._dense = dense_parts(problem.H, problem.A)

    def solve(self) -> Result:
        """After Ctrl-C has raised KeyboardInterrupt here, the next solve goes on from the best point so far."""
        held = self._last = self._held.solve()
        return Result(held)

    def sensitivity(self) -> Sensitivity:
        """At the solution or the best point, for which it solves if need be. Without one it raises NoDerivative."""
        found = Sensitivity(self._held.sensitivity(), self._dense)
        found._multiply = self._multiply  # the compiled part has only a weak reference to it
        return found

    def update(
        self,
        *,
        g: ArrayLike | None = None,
        cl: ArrayLike | None = None,
        cu: ArrayLike | None = None,
        xl: ArrayLike | None = None,
        xu: ArrayLike | None = None,
        H: HessianLike | None = None,
        A: MatrixLike | None = None,
        **others: Any,
    ) -> None:
        """Changes parts of the problem. What is None stays; if any part is bad, all stay. To drop a limit, give `inf`.

        Args:
            H, A: Of the same sizes. NumPy arrays, and SciPy matrices by columns, are the quickest.
            others: `f`, the weights and priorities, `rho_g`, `rho_b`, `time_limit`, `work_limit`; then
                `remove_rows`, a list of indices; and last `add_rows`, which is `Rows` or a tuple like it.
        """
        is_plain = not _labels.may_occur() or {type(g), type(cl), type(cu), type(xl), type(xu)} <= _PLAIN
        if is_plain and not others and self._product is None and self._held.update_plain(g, cl, cu, xl, xu, H, A):
            return
        others |= {key: part for key, part in (("H", H), ("A", A)) if part is not None}
        if _labels.may_occur():
            parts = {"g": g, "cl": cl, "cu": cu, "xl": xl, "xu": xu, **others}
            if any(_labels.along(part) for part in parts.values()):
                others = parts | _labels.aligned(parts, *self._order())
                g, cl, cu, xl, xu = (others.pop(key) for key in ("g", "cl", "cu", "xl", "xu"))
        product = as_product(others.get("H"))
        multiply = _own_multiply(product)
        changes = {key: self._prepared(key, value) for key, value in others.items() if value is not None}
        if product:
            changes["H_product"] = product_parts(product, _weak(multiply))
            del changes["H"]
        self._held.update(g, cl, cu, xl, xu, changes)
        if "remove_rows" in changes or "add_rows" in changes:
            self._last = None
        if others.get("H") is not None:
            self._product, self._multiply = product, multiply
        self._newer.update(
            (key, changes[key]) for key in ("rho_g", "rho_b", "time_limit", "work_limit") if key in changes
        )

    def set_options(self, options: Options | None = None, **keywords: Any) -> None:
        """Changes the options that are named, on top of `options` or else of those in force."""
        changed = merged(options or self.options, keywords)
        self._held.set_run(_weak_run(changed))
        self._options, self._newer = changed, {}

    def warm_start(
        self,
        x: Result | ArrayLike | None = None,
        row_state: Sequence[str] | None = None,
        column_state: Sequence[str] | None = None,
    ) -> None:
        """Makes the next solve start from a result, a point, states, or both. A stale working set is repaired."""
        start = _start(_labels.ordered(x, self._order()[0], "x") if _labels.along(x) else x, row_state, column_state)
        self._held.warm_start(start)
        self._last = start if isinstance(x, Result) else None

    def shift(self, columns: int | Iterable[int] = 0, rows: int | Iterable[int] = 0) -> None:
        """Moves the warm start up by one stage of so many variables and rows. The last stage keeps its own.

        In place of a number, give for each variable or row the index of the one whose start it takes; -1 for none.
        """
        if isinstance(columns, Iterable) or isinstance(rows, Iterable):
            n, m = self._held.size()
            self._held.shift(_sources(columns, n), _sources(rows, m))
        else:
            self._held.shift_stage(columns, rows)
        self._last = None

    def forget(self) -> None:
        """Makes the next solve start as the first did."""
        self._held.forget()
        self._last = None

    @property
    def problem(self) -> Problem:
        """A copy of the problem as it stands."""
        return restored(self._held.problem(), self._product)

    @property
    def options(self) -> Options:
        """Those in force."""
        return merged(self._options, self._newer)

    def __repr__(self) -> str:
        n, m = self._held.size()
        return f"<l1qp.Solver: {n} variables, {m} rows>"

    def __reduce__(self) -> tuple[Any, ...]:
        last = None if self._last is None else Result(self._last)
        return _unpickled, (self.problem, self.options, None if last is None or last.status == "unbounded" else last)

    def _order(self) -> tuple[list[str], list[str]]:
        """The labels of the variables and of the rows; without names, their positions."""
        (columns, rows), (n, m) = self._held.names(), self._held.size()
        return columns or [str(j) for j in range(n)], rows or [str(i) for i in range(m)]

    def _prepared(self, key: str, value: Any) -> Any:
        match key:
            case "H":
                return value if as_product(value) else _arrays.prepared(_arrays.hessian(value))
            case "A":
                return _arrays.prepared(_arrays.matrix(value, key))
            case "f" | "rho_g" | "rho_b" | "time_limit":
                return number(value, key)
            case "work_limit":
                return 2**63 - 1 if value == np.inf else operator.index(value)
            case _ if key in SIDED:
                return sides(value)
            case "remove_rows":
                return _indices(value)
            case "add_rows":
                rows = Rows(*value)
                A = _labels.ordered(rows.A, self._order()[0], "A", 1) if _labels.along(rows.A) else rows.A
                added = Problem(
                    A=A,
                    cl=rows.cl,
                    cu=rows.cu,
                    row_weights=rows.weights,
                    row_priorities=rows.priorities,
                    row_names=rows.names,
                    row_square_weights=rows.square_weights,
                )
                return compiled(added)
        raise TypeError(f"update cannot change {key!r}; set_options changes options")


def sensitivity(*arguments: Any, **keywords: Any) -> Sensitivity:
    """Solves, and gives the ranges and the derivatives there. It takes the arguments of `Solver`."""
    return Solver(*arguments, **keywords).sensitivity()


_PLAIN = {type(None), np.ndarray}


def _unpickled(problem: Problem, options: Options, last: Result | None) -> Solver:
    solver = Solver(problem, options)
    if last is not None:
        solver.warm_start(last)
    return solver


def _indices(rows: Iterable[Any]) -> list[int]:
    indices = list(rows)
    if any(isinstance(row, bool) or not hasattr(row, "__index__") for row in indices):
        raise ValueError("remove_rows must hold the numbers of rows; for a mask, use numpy.flatnonzero")
    return [max(-1, min(operator.index(row), 2**31 - 1)) for row in indices]


def _sources(given: int | Iterable[int], count: int) -> list[int]:
    if isinstance(given, Iterable):
        return [operator.index(source) for source in given]
    if not 0 <= given <= count:
        raise ValueError(f"a stage cannot have {given} of {count} variables or rows")
    return [k + given if k + given < count else k for k in range(count)]


def _start(x: Any, row_state: Sequence[str] | None, column_state: Sequence[str] | None) -> _core.Result:
    if isinstance(x, Result) and row_state is None and column_state is None:
        return x._held
    point = [] if x is None else _arrays.vector(x.x if isinstance(x, Result) else x, None, "the warm start").tolist()
    rows, columns = ([] if states is None else [str(state) for state in states] for states in (row_state, column_state))
    return _core.start(point, rows, columns)


# The collector cannot see what the compiled solver holds. If it held a user's functions, an object that keeps a Solver
# and is called back by it would never be freed. So it gets weak references, and the Solver the strong ones.
def _weak(function: Any) -> Any:
    return None if function is None else weakref.proxy(function)


def _own_multiply(product: HessianProduct | None) -> Any:
    """Not every function can be weakly referred to."""
    return product and functools.partial(product.multiply)


def _weak_run(options: Options) -> _core.Run:
    return run(options, relay=_weak(options._relay))
