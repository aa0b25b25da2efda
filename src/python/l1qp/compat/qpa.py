"""GALAHAD's `qpa` module: write `import l1qp.compat.qpa as qpa` in place of `from galahad import qpa`.

As there, the module holds one problem at a time, and indices count from 0.
"""

from __future__ import annotations

import sys
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from .._arrays import Vector
from .._notices import warn
from .._options import Options
from .._problem import from_triangle
from .._result import Result
from .._solver import Solver

__all__ = ["information", "initialize", "load", "solve_bcl1qp", "solve_l1qp", "solve_qp", "terminate"]

_Stats = NDArray[np.int32]
#: x, Ax, y, z, and the working set among the bounds and among the rows: -1 on a lower limit, and 1 on an upper one.
Solution = tuple[Vector, Vector, Vector, Vector, _Stats, _Stats]

_ROUNDOFF = sys.float_info.epsilon

#: Each option with its default and its keyword. Those without a keyword have no counterpart.
_CONTROLS: dict[str, tuple[Any, str | None]] = {
    "error": (6, None),
    "out": (6, None),
    "print_level": (0, "print-level"),
    "start_print": (-1, "start-print"),
    "stop_print": (-1, "stop-print"),
    "maxit": (1000, "maximum-number-of-iterations"),
    "factor": (0, "factorization-used"),
    "max_col": (35, "maximum-column-nonzeros-in-schur-complement"),
    "max_sc": (75, "maximum-dimension-of-schur-complement"),
    "indmin": (1000, None),
    "valmin": (1000, None),
    "itref_max": (1, "maximum-refinements"),
    "infeas_check_interval": (100, "maximum-infeasible-iterations-before-rho-increase"),
    "cg_maxit": (-1, "maximum-number-of-cg-iterations"),
    "precon": (0, "preconditioner-used"),
    "nsemib": (5, "semi-bandwidth-for-band-preconditioner"),
    "full_max_fill": (10, "full-max-fill-ratio"),
    "deletion_strategy": (0, "deletion-strategy"),
    "restore_problem": (2, None),
    "monitor_residuals": (1, "residual-monitor-interval"),
    "cold_start": (3, "cold-start-strategy"),
    "sif_file_device": (52, None),
    "infinity": (1e19, "infinity-value"),
    "feas_tol": (_ROUNDOFF**0.75, "feasibility-tolerance"),
    "obj_unbounded": (-(_ROUNDOFF**-2), "minimum-objective-before-unbounded"),
    "increase_rho_g_factor": (2.0, "increase-rho-g-factor"),
    "increase_rho_b_factor": (2.0, "increase-rho-b-factor"),
    "infeas_g_improved_by_factor": (0.75, "infeasible-g-required-improvement-factor"),
    "infeas_b_improved_by_factor": (0.75, "infeasible-b-required-improvement-factor"),
    "pivot_tol": (0.1 * _ROUNDOFF**0.5, "pivot-tolerance-used"),
    "pivot_tol_for_dependencies": (0.5, "pivot-tolerance-used-for-dependencies"),
    "zero_pivot": (_ROUNDOFF**0.75, "zero-pivot-tolerance"),
    "inner_stop_relative": (0.01, "inner-iteration-relative-accuracy-required"),
    "inner_stop_absolute": (_ROUNDOFF**0.5, "inner-iteration-absolute-accuracy-required"),
    "multiplier_tol": (_ROUNDOFF**0.5, "multiplier-tolerance"),
    "cpu_time_limit": (-1.0, "maximum-cpu-time-limit"),
    "clock_time_limit": (-1.0, "maximum-clock-time-limit"),
    "treat_zero_bounds_as_general": (False, None),
    "solve_qp": (False, None),
    "solve_within_bounds": (False, None),
    "randomize": (True, "temporarily-perturb-constraint-bounds"),
    "array_syntax_worse_than_do_loop": (False, None),
    "space_critical": (False, None),
    "deallocate_error_fatal": (False, None),
    "generate_sif_file": (False, None),
    "symmetric_linear_solver": ("sils", None),
    "sif_file_name": ("QPAPROB.SIF", None),
    "prefix": ('""', "output-line-prefix"),
    "each_interval": (False, None),
    "sls_options": ({}, None),
}


@dataclass
class _Pattern:
    """Where the values of a matrix go."""

    shape: tuple[int, int]
    row: NDArray[np.intp]
    column: NDArray[np.intp]
    #: "scaled_identity" repeats one value, and "identity" needs none.
    storage: str

    def matrix(self, values: ArrayLike | None) -> scipy.sparse.csc_array[np.float64]:
        count = len(self.row)
        given = np.ones(1) if self.storage == "identity" or count == 0 else np.asarray(values, dtype=float)
        data = np.full(count, given[0]) if self.storage.endswith("identity") else given[:count]
        return scipy.sparse.csc_array((data, (self.row, self.column)), shape=self.shape)


@dataclass
class _State:
    patterns: tuple[_Pattern, _Pattern] | None = None
    keywords: dict[str, Any] = field(default_factory=dict)
    result: Result | None = None


_state = _State()


def initialize() -> dict[str, Any]:
    """The options at their defaults. One that is left so leaves the choice to l1qp."""
    terminate()
    return {name: default for name, (default, _) in _CONTROLS.items()} | {"sls_options": {}}


def load(
    n: int,
    m: int,
    H_type: str,
    H_ne: int,
    H_row: ArrayLike | None,
    H_col: ArrayLike | None,
    H_ptr: ArrayLike | None,
    A_type: str,
    A_ne: int,
    A_row: ArrayLike | None,
    A_col: ArrayLike | None,
    A_ptr: ArrayLike | None,
    options: dict[str, Any] | None = None,
) -> None:
    """Takes the sizes, the patterns of H's lower triangle and of A, and the options."""
    hessian = _pattern((n, n), H_type.lower(), H_ne, H_row, H_col, H_ptr, is_triangle=True)
    if np.any(hessian.row < hessian.column):
        raise ValueError("H has an entry above its diagonal; give its lower triangle")
    rows = _pattern((m, n), A_type.lower(), A_ne, A_row, A_col, A_ptr, is_triangle=False)
    keywords = {}
    for name, value in (options or {}).items():
        if name not in _CONTROLS:
            raise ValueError(f"{name!r} is not an option of QPA")
        default, keyword = _CONTROLS[name]
        if value != default and keyword is not None:
            try:
                Options(**{keyword: value})
                keywords[keyword] = value
            except ValueError as fault:  # GALAHAD takes such values too
                warn(f"{fault}; the default is used")
        elif value != default and not name.startswith("solve_"):  # the function that is called says that
            warn(f"the option {name} has no effect in l1qp")
    _state.patterns, _state.keywords = (hessian, rows), keywords


def solve_qp(
    n: int, m: int, f: float, g: ArrayLike, H_ne: int, H_val: ArrayLike | None, A_ne: int, A_val: ArrayLike | None,
    c_l: ArrayLike, c_u: ArrayLike, x_l: ArrayLike, x_u: ArrayLike, x: ArrayLike, y: ArrayLike, z: ArrayLike,
) -> Solution:  # fmt: skip
    """Minimises q subject to the rows and the bounds."""
    return _solve((m, n), f, g, H_val, A_val, (c_l, c_u, x_l, x_u), x, mode="qp")


def solve_l1qp(
    n: int, m: int, f: float, g: ArrayLike, H_ne: int, H_val: ArrayLike | None, rho_g: float, rho_b: float,
    A_ne: int, A_val: ArrayLike | None, c_l: ArrayLike, c_u: ArrayLike, x_l: ArrayLike, x_u: ArrayLike,
    x: ArrayLike, y: ArrayLike, z: ArrayLike,
) -> Solution:  # fmt: skip
    """Minimises q + rho_g v_g + rho_b v_b."""
    return _solve((m, n), f, g, H_val, A_val, (c_l, c_u, x_l, x_u), x, mode="l1", rho_g=rho_g, rho_b=rho_b)


def solve_bcl1qp(
    n: int, m: int, f: float, g: ArrayLike, H_ne: int, H_val: ArrayLike | None, rho_g: float,
    A_ne: int, A_val: ArrayLike | None, c_l: ArrayLike, c_u: ArrayLike, x_l: ArrayLike, x_u: ArrayLike,
    x: ArrayLike, y: ArrayLike, z: ArrayLike,
) -> Solution:  # fmt: skip
    """Minimises q + rho_g v_g subject to the bounds."""
    return _solve((m, n), f, g, H_val, A_val, (c_l, c_u, x_l, x_u), x, mode="l1-bounded", rho_g=rho_g)


def information() -> dict[str, Any]:
    """The status, the counts and the times of the last solve."""
    result = _state.result
    if result is None:
        raise RuntimeError("nothing has been solved yet")
    counts = result.counts
    parts = ("preprocess", "analyse", "factorize", "solve")
    times = {"total": result.cpu_seconds, "clock_total": result.seconds}
    times |= {part: result.cpu_times[part] for part in parts} | {f"clock_{part}": result.times[part] for part in parts}
    return {
        "status": result.exit_codes.qpa,
        "alloc_status": 0,
        "bad_alloc": "",
        "major_iter": counts.major_iterations,
        "iter": result.iterations,
        "cg_iter": counts.cg_iterations,
        "factorization_status": 0,
        "factorization_integer": counts.factor_indices,
        "factorization_real": counts.factor_entries,
        "nfacts": counts.factorizations,
        "nmods": counts.modified_factorizations,
        "num_g_infeas": result.violated.g,
        "num_b_infeas": result.violated.b,
        "obj": result.objective,
        "infeas_g": result.violation.g,
        "infeas_b": result.violation.b,
        "merit": result.merit,
        "time": times,
        "sls_inform": {},
    }


def terminate() -> None:
    """Forgets the problem."""
    _state.patterns, _state.keywords, _state.result = None, {}, None


def _pattern(
    shape: tuple[int, int], storage: str, count: int, row: Any, column: Any, start: Any, *, is_triangle: bool
) -> _Pattern:
    m, n = shape
    match storage:
        case _ if m == 0 or storage in ("zero", "none"):
            row = column = []
        case "coordinate":
            row, column = row[:count], column[:count]
        case "sparse_by_rows":
            row, column = np.repeat(np.arange(m), np.diff(start[: m + 1])), column[: start[m]]
        case "sparse_by_columns":
            row, column = row[: start[n]], np.repeat(np.arange(n), np.diff(start[: n + 1]))
        case "dense" | "dense_by_rows":
            row, column = np.tril_indices(n) if is_triangle else np.divmod(np.arange(m * n), n)
        case "dense_by_columns" if not is_triangle:
            column, row = np.divmod(np.arange(m * n), m)
        case "diagonal" | "scaled_identity" | "identity" if is_triangle:
            row = column = np.arange(n)
        case _:
            raise ValueError(f"{storage!r} is not a storage type of {'H' if is_triangle else 'A'}")
    return _Pattern(shape, np.array(row, dtype=np.intp), np.array(column, dtype=np.intp), storage)


def _solve(
    shape: tuple[int, int],
    f: float,
    g: ArrayLike,
    H_val: ArrayLike | None,
    A_val: ArrayLike | None,
    limits: tuple[ArrayLike, ArrayLike, ArrayLike, ArrayLike],
    x: ArrayLike,
    **mode: Any,
) -> Solution:
    if _state.patterns is None or _state.patterns[1].shape != shape:
        raise RuntimeError("call load first, with the same n and m")
    lower, A = _state.patterns[0].matrix(H_val), _state.patterns[1].matrix(A_val)
    keywords = _state.keywords | mode
    cold_start = keywords.get("cold-start-strategy", 3)
    # A start from zero is the manual's way to give none, and leaves l1qp free to choose its quickest.
    has_start = cold_start != 3 or np.any(np.asarray(x))
    if has_start:
        keywords["cold-start-strategy"] = cold_start
    if any(np.any(np.asarray(least) > most) for least, most in (limits[:2], limits[2:])):
        # Crossed bounds are infeasible to GALAHAD in every mode.
        keywords = {key: value for key, value in keywords.items() if key not in mode} | {"crossed_bounds": "conflict"}
    solver = Solver(from_triangle(lower), g, A, *limits, f=f, options=Options(**keywords))
    if cold_start == 0 and _state.result is not None:
        solver.warm_start(x, _state.result.row_state, _state.result.column_state)
    elif has_start:
        solver.warm_start(x)
    result = _state.result = solver.solve()
    return result.x, result.c, result.y, result.z, _stats(result.column_state), _stats(result.row_state)


def _stats(states: list[str]) -> _Stats:
    return np.array([{"lower": -1, "equal": -1, "upper": 1}.get(state, 0) for state in states], dtype=np.int32)
