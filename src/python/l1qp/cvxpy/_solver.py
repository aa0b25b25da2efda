"""l1qp as a solver for CVXPY: `problem.solve(solver=l1qp.cvxpy.L1QP())`."""

from __future__ import annotations

import math
from importlib.util import find_spec
from typing import Any, NamedTuple

import cvxpy
import cvxpy.settings as settings
import numpy as np
import scipy.sparse
from cvxpy.lin_ops.lin_utils import get_id
from cvxpy.reductions.solution import Solution
from cvxpy.reductions.solvers.qp_solvers.qp_solver import QpSolver

from .._arrays import Vector
from .._options import Options
from .._qpsolvers import stacked
from .._result import Result
from .._solver import Solver

#: Where the data keep the rows of each constraint.
ROWS = "l1qp_rows"
#: Where they keep the least id of what CVXPY itself has added to the model.
_FIRST_ADDED = "l1qp_first_added"
#: Before 1.8, CVXPY takes the multipliers as one vector, and splits them itself.
JOINS_DUALS = find_spec("cvxpy.reductions.qp2quad_form") is not None and (
    find_spec("cvxpy.reductions.qp2quad_form.qp_matrix_stuffing") is not None
)

_STATUSES = {
    "optimal": settings.OPTIMAL,
    # CVXPY has shown the problem to be convex, so an indefinite H is rounding error.
    "local_minimizer": settings.OPTIMAL,
    "dead_point": settings.OPTIMAL,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    "iteration_limit": settings.USER_LIMIT,
    "time_limit": settings.USER_LIMIT,
    "objective_limit": settings.USER_LIMIT,
    "freedom_limit": settings.USER_LIMIT,
    "interrupted": settings.USER_LIMIT,
}


class _Kept(NamedTuple):
    solver: Solver
    parts: dict[str, Any]
    keywords: dict[str, Any]
    values: Vector  # of the variables, before the last solve
    x: Vector


class L1QP(QpSolver):
    """Takes the arguments of `l1qp.Options`, as does `problem.solve`.

    `problem.solver_stats.extra_stats` is the `l1qp.Result`. With `warm_start`, CVXPY's default, a solve starts from
    the values that you have set, or else from the last one, and keeps its factors unless a parameter has changed a
    matrix. Only the model's own constraints may be
    violated, in any mode: not the rows that CVXPY adds, nor attributes such as `nonneg`.
    """

    BOUNDED_VARIABLES = True

    def __init__(self, **keywords: Any) -> None:
        self._keywords = keywords
        self._first_added = 0

    def name(self) -> str:
        # A solver sees only the reduced problem, whose rows keep their constraints' ids. Ids count upwards, and CVXPY
        # asks for this name just before it reduces a model. So all with a later id is CVXPY's own.
        self._first_added = get_id()
        return "L1QP"

    def import_solver(self) -> None:
        """It is this package."""

    def cite(self, data: dict[str, Any]) -> str:
        return "@software{l1qp, title = {l1qp: an l1-penalty working-set solver for quadratic programs}}"

    # CVXPY keeps its compiled problem, and the warm start, only while the solver compares equal.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, L1QP) and self._keywords == other._keywords

    def __hash__(self) -> int:
        return hash(self.name())

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, inverse_data = super().apply(problem)  # type: ignore[no-untyped-call]
        data[ROWS] = inverse_data[ROWS] = _rows_by_id(data[settings.PARAM_PROB].constraints)
        data[_FIRST_ADDED] = vars(problem).setdefault(_FIRST_ADDED, self._first_added)  # CVXPY may cache the problem
        return data, inverse_data

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool = False,
        verbose: bool = False,
        solver_opts: dict[str, Any] | None = None,
        solver_cache: dict[str, Any] | None = None,
    ) -> Result:
        keywords = {"verbose": verbose, "crossed_bounds": "conflict", **self._keywords, **(solver_opts or {})}
        keywords.pop("use_quad_obj", None)  # CVXPY's own
        parts = parts_of(data)
        parts["row_weights"] = _weights(data)
        kept = solver_cache.get(self.name()) if warm_start and solver_cache else None
        if kept and kept.parts["A"].shape == parts["A"].shape:
            solver: Solver = kept.solver
            solver.update(**{key: part for key, part in parts.items() if _differ(part, kept.parts[key])})
            if keywords != kept.keywords:
                solver.set_options(Options(**keywords))
        else:
            solver = Solver(**parts, hard_bounds=True, options=Options(**keywords))
            kept = None
        values = _values(data)
        # A value that is neither the last solution's nor left over from before it is one that the user has set.
        is_given = ~np.isnan(values) & (True if kept is None else (values != kept.x) & (values != kept.values))
        if warm_start and is_given.any():
            solver.warm_start(np.where(np.isnan(values), 0 if kept is None else kept.x, values))
        result = solver.solve()
        if solver_cache is not None:
            solver_cache[self.name()] = _Kept(solver, parts, keywords, values, result.x)
        return result

    def invert(self, solution: Result, inverse_data: Any) -> Solution:
        status = _STATUSES.get(solution.status, settings.SOLVER_ERROR)
        attributes = {
            settings.SOLVE_TIME: solution.seconds,
            settings.NUM_ITERS: solution.iterations,
            settings.EXTRA_STATS: solution,
        }
        if status in settings.SOLUTION_PRESENT:
            value = solution.objective + inverse_data[settings.OFFSET]
            point = {inverse_data[self.VAR_ID]: solution.x}
            return Solution(status, value, point, self._duals(solution.y, inverse_data), attributes)
        proof = {} if solution.certificate is None else self._duals(solution.certificate.y, inverse_data)
        value = {settings.INFEASIBLE: math.inf, settings.UNBOUNDED: -math.inf}.get(status)
        return Solution(status, value, {}, proof, attributes)

    def _duals(self, y: Vector, inverse_data: Any) -> dict[int, Any]:
        """CVXPY adds its multipliers' terms to the objective, where l1qp subtracts them."""
        if JOINS_DUALS:
            return {0: 0 - y}
        duals = {key: 0 - y[rows] for key, rows in inverse_data[ROWS].items()}
        return {key: float(values[0]) if values.size == 1 else values for key, values in duals.items()}


def _rows_by_id(constraints: list[Any]) -> dict[int, slice]:
    """The equations come first. A constraint keeps its id through CVXPY's reductions, and its entries go by columns."""
    rows, start = {}, 0
    for constraint in sorted(constraints, key=lambda one: not isinstance(one, cvxpy.Zero)):
        rows[constraint.id] = slice(start, start + constraint.size)
        start += constraint.size
    return rows


def _weights(data: dict[str, Any]) -> Vector:
    weights = np.full(len(data[settings.B]) + len(data[settings.G]), math.inf)
    for key, rows in data[ROWS].items():
        if key < data[_FIRST_ADDED]:
            weights[rows] = 1
    return weights


def _values(data: dict[str, Any]) -> Vector:
    """Those of the reduced problem's variables; NaN where there are none."""
    reduced = data[settings.PARAM_PROB]
    values = np.full(len(data[settings.Q]), math.nan)
    for variable in reduced.variables:
        if (
            variable.value is not None
            and variable.id < data[_FIRST_ADDED]
            and not scipy.sparse.issparse(variable.value)
        ):
            first = reduced.var_id_to_col[variable.id]
            values[first : first + variable.size] = np.ravel(variable.value, order="F")
    return np.where(np.isfinite(values), values, math.nan)


def parts_of(data: dict[str, Any]) -> dict[str, Any]:
    P, b, upper = data[settings.P], data[settings.B], data[settings.G]
    lowest, highest = data.get(settings.LOWER_BOUNDS), data.get(settings.UPPER_BOUNDS)
    return {
        "H": (P + P.T) / 2,
        "g": np.array(data[settings.Q]),
        "A": stacked(data[settings.A], data[settings.F]),
        "cl": np.concatenate([b, np.full(len(upper), -math.inf)]),
        "cu": np.concatenate([b, upper]),
        "xl": np.array(-math.inf if lowest is None else lowest, dtype=float),
        "xu": np.array(math.inf if highest is None else highest),
    }


def _differ(new: Any, old: Any) -> bool:
    return not np.array_equal(new, old) if isinstance(new, np.ndarray) else bool((new != old).nnz)
