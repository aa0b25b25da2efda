"""Why a CVXPY model is infeasible, and how it can give way, in the model's own terms."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import cvxpy
import cvxpy.settings as settings
import numpy as np
from cvxpy.reductions.cvx_attr2constr import CvxAttr2Constr
from cvxpy.reductions.solution import Solution
from numpy.typing import ArrayLike

from .. import _analyses
from .._arrays import Vector
from .._problem import Problem
from .._record import Record
from .._result import Result
from .._solver import solve
from ._solver import JOINS_DUALS, L1QP, ROWS, parts_of

#: A number for each constraint, or an array of its shape. A constraint's label may stand for it.
ByConstraint = Mapping[Any, ArrayLike]


@dataclass(frozen=True, eq=False)
class Member:
    """One entry of a constraint; or, where `constraint` is None, the bound that an attribute of `variable` gives.

    Attributes:
        index: Into the constraint or the variable; empty for a scalar.
        name: Its label, or else its position in `model.constraints`, with the index.
    """

    constraint: Any = field(repr=False)
    index: tuple[int, ...]
    name: str
    variable: Any = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class Change(Member):
    """An entry that gives way, and by how much."""

    amount: float = 0.0


class Explanation:
    """Why a model is infeasible. Print it.

    Attributes:
        status: That of the model.
        conflicts: Sets of entries that no point satisfies together, the smallest first. Constraints come before bounds.
        repair: The entries that would give way, as in `relax`.
        details: The `l1qp.Explanation` of the reduced problem, in which CVXPY's own rows are called `internal`.
    """

    def __init__(self, details: _analyses.Explanation, reduced: _Reduced) -> None:
        self.details = details
        self.status = details.result.status
        self.conflicts = [reduced.members(conflict) for conflict in details.conflicts]
        self.repair = reduced.changes(details.result)

    def to_html(self) -> str:
        """One self-contained page."""
        return self.details.to_html()

    def __repr__(self) -> str:
        return repr(self.details)

    def _repr_html_(self) -> str:
        return self.details._repr_html_()


@dataclass(frozen=True)
class Relaxation:
    """How a model gave way.

    Attributes:
        value: The model's objective at the point found.
        violations: The entries that it violates, the worst first; none if the model is feasible.
        result: The `l1qp.Result` of the reduced problem.
    """

    value: float
    violations: list[Change]
    result: Result

    def __repr__(self) -> str:
        most = 20
        lines = [f"{self.result.message}; the objective is {self.value:.10g}"]
        lines += [f"  {one.name} gives way by {one.amount:.6g}" for one in self.violations[:most]]
        return "\n".join(lines + [f"  and {len(self.violations) - most} more"] * (len(self.violations) > most))


def explain(
    model: cvxpy.Problem,
    *,
    weights: ByConstraint | None = None,
    priorities: ByConstraint | None = None,
    hard: Iterable[Any] = (),
    **keywords: Any,
) -> Explanation:
    """Finds the model's conflicts, and the repair that `relax` would make. It leaves the variables' values alone.

    `keywords` are those of `l1qp.explain`, such as `measure`, `max_conflicts` and `time_limit`.
    """
    reduced = _Reduced(model, weights or {}, priorities or {}, hard)
    return Explanation(_analyses.explain(reduced.problem, **keywords), reduced)


def relax(
    model: cvxpy.Problem,
    *,
    weights: ByConstraint | None = None,
    priorities: ByConstraint | None = None,
    hard: Iterable[Any] = (),
    measure: str = "sum",
    **keywords: Any,
) -> Relaxation:
    """Sets the variables to the point that violates the constraints least and, among such points, is best.

    Args:
        weights: What multiplies each constraint's violation; by default 1.
        priorities: Whole numbers, by default 0. The violation is made least for the highest first.
        hard: Constraints that must hold. So must the variables' attributes, such as `nonneg` and `bounds`.
        measure: "sum", "squares" or "count".
        keywords: The options of `l1qp.solve`.

    Raises:
        ValueError: If what must hold cannot, or the model is feasible and unbounded.
        cvxpy.SolverError: If the solve ends without an answer, as at a time limit.
    """
    reduced = _Reduced(model, weights or {}, priorities or {}, hard)
    result = solve(reduced.problem, measure=measure, **{"crossed_bounds": "conflict", **keywords})
    is_relaxed = result.status == "infeasible" and (result.least_violation or result.measure is not None)
    if not result.is_solved and not is_relaxed:
        raise (ValueError if result.status in ("infeasible", "unbounded") else cvxpy.SolverError)(result.message)
    reduced.assign(result.x)
    return Relaxation(float(model.objective.value), reduced.changes(result), result)


def _label(constraint: Any) -> str | None:
    return getattr(constraint, "label", None)


def _indices(shape: tuple[int, ...]) -> list[tuple[int, ...]]:
    """By columns."""
    return [index[::-1] for index in np.ndindex(shape[::-1])]


def _indexed(name: str, index: tuple[int, ...]) -> str:
    return f"{name}[{','.join(map(str, index))}]" if index else name


class _Reduced:
    """The QP that CVXPY makes of a model, with the way back."""

    def __init__(
        self, model: cvxpy.Problem, weights: ByConstraint, priorities: ByConstraint, hard: Iterable[Any]
    ) -> None:
        if not isinstance(model, cvxpy.Problem):
            raise TypeError(f"expected a cvxpy.Problem, not {type(model).__name__}")
        self._model = model
        # A copy, so that the model keeps its own compiled form and warm start.
        data, self._chain, self._inverse = cvxpy.Problem(model.objective, model.constraints).get_problem_data(L1QP())
        parts = parts_of(data)
        self._slices: dict[int, slice] = data[ROWS]
        m, n = parts["A"].shape
        self._rows: list[Member | None] = [None] * m
        for position, constraint in enumerate(model.constraints):
            self._name_rows(constraint, _label(constraint) or f"constraint{position}")
        self._columns: list[Member | None] = [None] * n
        self._name_columns(data[settings.PARAM_PROB].var_id_to_col)

        row_weights = np.array([math.inf if one is None else 1.0 for one in self._rows])
        hard_weights = dict.fromkeys([hard] if isinstance(hard, str | cvxpy.Constraint) else hard, math.inf)
        sign = -1 if isinstance(model.objective, cvxpy.Maximize) else 1
        self.problem = Problem(
            **parts | {"H": sign * parts["H"], "g": sign * parts["g"]},
            f=sign * float(np.sum(self._inverse[-1][settings.OFFSET])),
            sense="maximize" if sign < 0 else "minimize",
            row_weights=self._spread(hard_weights, self._spread(weights, row_weights)),
            row_priorities=self._spread(priorities, np.zeros(m)),
            bound_weights=math.inf,
            row_names=[one.name if one else f"internal[{i}]" for i, one in enumerate(self._rows)],
            column_names=[one.name if one else f"internal[{j}]" for j, one in enumerate(self._columns)],
        )

    def _name_rows(self, constraint: Any, name: str) -> None:
        rows = range(len(self._rows))[self._slices.get(constraint.id, slice(0))]
        indices = _indices(constraint.shape) if len(rows) == constraint.size else [()] * len(rows)
        for row, index in zip(rows, indices, strict=True):
            self._rows[row] = self._rows[row] or Member(constraint, index, _indexed(name, index))

    def _name_columns(self, first_columns: dict[int, int]) -> None:
        """A variable with attributes has been replaced by a plain one, which is smaller if it is symmetric."""
        steps = zip(self._chain.reductions, self._inverse, strict=False)
        plain: dict[int, Any] = next(
            (inverse[0] for step, inverse in steps if isinstance(step, CvxAttr2Constr) and inverse), {}
        )
        for variable in self._model.variables():
            own = plain.get(variable.id, variable)
            if own.id in first_columns and own.size == variable.size:
                for column, index in enumerate(_indices(variable.shape), first_columns[own.id]):
                    self._columns[column] = Member(None, index, _indexed(variable.name(), index), variable)

    def _spread(self, given: ByConstraint, values: Vector) -> Vector:
        for key, value in given.items():
            meant = [
                one for one in self._model.constraints if one is key or (isinstance(key, str) and _label(one) == key)
            ]
            if not meant:
                raise ValueError(f"{key} is not among the model's constraints; use the very object, or its label")
            for constraint in meant:
                entries = np.broadcast_to(np.asarray(value, dtype=float), constraint.shape)
                values[self._slices.get(constraint.id, slice(0))] = entries.ravel(order="F")
        return values

    def members(self, conflict: list[Record]) -> list[Member]:
        found = [(self._rows if one.kind == "row" else self._columns)[one.index] for one in conflict]
        return sorted(dict.fromkeys(one for one in found if one), key=lambda one: one.constraint is None)

    def changes(self, result: Result) -> list[Change]:
        amounts = np.maximum(self.problem.cl - result.c, result.c - self.problem.cu)
        violated = [
            Change(one.constraint, one.index, one.name, amount=float(amount))
            for one, amount, state in zip(self._rows, amounts, result.row_state, strict=True)
            if one and state in ("below", "above")
        ]
        return sorted(violated, key=lambda change: -change.amount)

    def assign(self, x: Vector) -> None:
        duals: dict[int, Any] | None = None if JOINS_DUALS else {}
        solution = Solution(settings.OPTIMAL, 0.0, {self._inverse[-1][L1QP.VAR_ID]: x}, duals, {})
        for step, inverse in reversed(list(zip(self._chain.reductions, self._inverse, strict=True))[:-1]):
            solution = step.invert(solution, inverse)
        for variable in self._model.variables():
            variable.save_value(solution.primal_vars[variable.id])
