"""Quadratic programs, feasible or not:

    minimise x'Hx/2 + g'x + f   subject to   cl <= Ax <= cu,   xl <= x <= xu

`solve` solves one, and a `Solver` a sequence. Every answer is checked on the data given. If no point is feasible, the
result holds the one that violates least, and `explain` names the constraints that conflict.
"""

import importlib
from types import ModuleType

from ._analyses import Comparison, Explanation, Path, Tuning, Verdict, compare, explain, path, tune, verify
from ._core import version as _version
from ._least_squares import solve_ls
from ._many import solve_many
from ._notices import Notice
from ._options import Estimate, Iteration, Options, keyword_reference
from ._problem import HessianProduct, Priorities, Problem, Source, Weights, from_triangle, read, write
from ._qpsolvers import solve_qp
from ._record import Record
from ._result import Result, read_basis, read_result
from ._solver import Rows, Solver, solve

__version__ = _version
__all__ = [
    "Comparison",
    "Estimate",
    "Explanation",
    "HessianProduct",
    "Iteration",
    "Notice",
    "Options",
    "Path",
    "Priorities",
    "Problem",
    "Record",
    "Result",
    "Rows",
    "Solver",
    "Source",
    "Tuning",
    "Verdict",
    "Weights",
    "compare",
    "explain",
    "from_triangle",
    "keyword_reference",
    "path",
    "read",
    "read_basis",
    "read_result",
    "solve",
    "solve_ls",
    "solve_many",
    "solve_qp",
    "tune",
    "verify",
    "write",
]


def __getattr__(name: str) -> ModuleType:
    """CVXPY is optional and slow to import, so `l1qp.cvxpy` waits until it is used."""
    if name == "cvxpy":
        return importlib.import_module(".cvxpy", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
