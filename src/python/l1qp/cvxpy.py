"""l1qp as a solver for CVXPY: `problem.solve(solver=l1qp.cvxpy.L1QP())`."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import cvxpy.settings as settings
import numpy as np
from cvxpy.reductions.solution import Solution
from cvxpy.reductions.solvers.qp_solvers.qp_solver import QpSolver

from ._arrays import Vector
from ._options import Options
from ._qpsolvers import stacked
from ._result import Result
from ._solver import Solver

__all__ = ["L1QP"]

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


class L1QP(QpSolver):
    """Takes the arguments of `l1qp.Options`, as does `problem.solve`.

    `problem.solver_stats.extra_stats` is the `l1qp.Result`. With `warm_start`, CVXPY's default, a solve starts from
    the last one, and keeps its factors unless a parameter has changed a matrix.
    """

    BOUNDED_VARIABLES = True

    def __init__(self, **keywords: Any) -> None:
        self._keywords = keywords

    def name(self) -> str:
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

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> Result:
        keywords = {"verbose": verbose, **self._keywords, **solver_opts}
        keywords.pop("use_quad_obj", None)  # CVXPY's own
        parts = _parts(data)
        kept = solver_cache.get(self.name()) if warm_start and solver_cache else None
        if kept and kept.parts["A"].shape == parts["A"].shape:
            solver: Solver = kept.solver
            solver.update(**{key: part for key, part in parts.items() if _differ(part, kept.parts[key])})
            if keywords != kept.keywords:
                solver.set_options(Options(**keywords))
        else:
            solver = Solver(**parts, options=Options(**keywords))
        if solver_cache is not None:
            solver_cache[self.name()] = _Kept(solver, parts, keywords)
        return solver.solve()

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
        duals, start = {}, 0
        for constraint in [*inverse_data[self.EQ_CONSTR], *inverse_data[self.NEQ_CONSTR]]:
            values = 0 - y[start : start + constraint.size]
            duals[constraint.id] = float(values[0]) if constraint.size == 1 else values
            start += constraint.size
        return duals


def _parts(data: dict[str, Any]) -> dict[str, Any]:
    P, b, upper = data[settings.P], data[settings.B], data[settings.G]
    lowest, highest = data.get(settings.LOWER_BOUNDS), data.get(settings.UPPER_BOUNDS)
    return {
        "H": (P + P.T) / 2,
        "g": np.array(data[settings.Q]),
        "A": stacked(data[settings.A], data[settings.F]),
        "cl": np.concatenate([b, np.full(len(upper), -math.inf)]),
        "cu": np.concatenate([b, upper]),
        "xl": np.array(-math.inf if lowest is None else lowest),
        "xu": np.array(math.inf if highest is None else highest),
    }


def _differ(new: Any, old: Any) -> bool:
    return not np.array_equal(new, old) if isinstance(new, np.ndarray) else bool((new != old).nnz)
