"""l1qp for CVXPY: `model.solve(solver=L1QP())`, and `explain(model)` and `relax(model)` if it is infeasible."""

from ._infeasible import Change, Explanation, Member, Relaxation, explain, relax
from ._solver import L1QP

__all__ = ["L1QP", "Change", "Explanation", "Member", "Relaxation", "explain", "relax"]
