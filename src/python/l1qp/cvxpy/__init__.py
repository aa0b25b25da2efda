"""l1qp for CVXPY: `model.solve(solver=L1QP())`, and `explain`, `relax`, `sensitivity` and `problem`.

A member's `constraint` or `variable` is the model's own object, and `index` is a tuple. A key of `weights`,
`priorities` and `hard` is such an object, or a constraint's label; a value may be an array of its shape.
"""

from .._modelling import Adapter, Change, Explanation, Member, Relaxation
from ._solver import L1QP
from ._translation import Reduced

__all__ = ["L1QP", "Change", "Explanation", "Member", "Relaxation", "explain", "problem", "relax", "sensitivity"]

_adapter = Adapter(Reduced)
problem, explain, relax, sensitivity = _adapter.problem, _adapter.explain, _adapter.relax, _adapter.sensitivity
