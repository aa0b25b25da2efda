"""l1qp as a solver of the package qpsolvers, and so of its clients."""

from __future__ import annotations

import time
from typing import Any

import numpy as np
import qpsolvers

from ._qpsolvers import solved

__all__ = ["register", "solve_problem"]


def register() -> None:
    """Makes `solver="l1qp"` known to qpsolvers. It does nothing the second time."""
    qpsolvers.solvers.solve_function["l1qp"] = solve_problem
    for names in (qpsolvers.available_solvers, qpsolvers.dense_solvers, qpsolvers.sparse_solvers):
        if "l1qp" not in names:
            names.append("l1qp")


def solve_problem(problem: Any, initvals: Any = None, verbose: bool = False, **keywords: Any) -> Any:
    """A `qpsolvers.Solution`, with l1qp's options as the keywords.

    Its x is the last point even if nothing was `found`; for an infeasible problem, the best point. Its `extras` have
    the `status`, the `message` and the whole `result`.
    """
    start = time.perf_counter()
    P, q, G, h, A, b, lb, ub = problem.unpack()
    result = solved(P, q, G, h, A, b, lb, ub, None, initvals, verbose, keywords)
    inequalities = 0 if problem.h is None else np.size(problem.h)
    solution = qpsolvers.Solution(problem)
    solution.extras = {"status": result.status, "message": result.message, "result": result}
    solution.found, solution.obj, solution.x = result.is_solved, result.objective, result.x
    # qpsolvers adds its multipliers' terms to the objective, where l1qp subtracts them.
    solution.z, solution.y = 0 - result.y[:inequalities], 0 - result.y[inequalities:]
    solution.z_box = np.empty(0) if problem.lb is None and problem.ub is None else 0 - result.z
    solution.solve_time, solution.build_time = result.seconds, time.perf_counter() - start - result.seconds
    return solution
