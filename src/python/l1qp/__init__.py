"""Quadratic programs, feasible or not:

    minimise x'Hx/2 + g'x + f   subject to   cl <= Ax <= cu,   xl <= x <= xu

`solve` solves one, and a `Solver` a sequence. Every answer is checked on the data given. If no point is feasible, the
result holds the one that violates least, and `explain` names the constraints that conflict.
"""

import importlib
from types import ModuleType

from ._analyses import Comparison, Explanation, LimitPath, Path, Tuning, Verdict, compare, explain, path, tune, verify
from ._core import version as _version
from ._least_squares import solve_ls
from ._many import solve_many
from ._notices import Notice
from ._options import Estimate, Iteration, Options, keyword_reference
from ._problem import HessianProduct, Priorities, Problem, Source, Weights, from_triangle, read, write
from ._qpsolvers import solve_qp
from ._record import Record
from ._result import Result, read_basis, read_result
from ._sensitivity import Derivative, Gradient, NoDerivative, Ranging, Sensitivity
from ._solver import Rows, Solver, sensitivity, solve

__version__ = _version
__all__ = [
    "Comparison",
    "Derivative",
    "Estimate",
    "Explanation",
    "Gradient",
    "HessianProduct",
    "Iteration",
    "LimitPath",
    "NoDerivative",
    "Notice",
    "Options",
    "Path",
    "Priorities",
    "Problem",
    "Ranging",
    "Record",
    "Result",
    "Rows",
    "Sensitivity",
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
    "sensitivity",
    "solve",
    "solve_ls",
    "solve_many",
    "solve_qp",
    "tune",
    "verify",
    "write",
]


def __getattr__(name: str) -> ModuleType:
    """The other packages are optional and slow to import, so each one's module waits until it is used."""
    if name in ("cvxpy", "jax", "linopy", "pulp", "pyomo", "qpsolvers", "torch"):
        return importlib.import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
