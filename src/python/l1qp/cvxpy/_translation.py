"""The QP that CVXPY makes of a model, with the way back."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import cvxpy
import cvxpy.settings as settings
import numpy as np
from cvxpy.reductions.cvx_attr2constr import CvxAttr2Constr
from cvxpy.reductions.solution import Solution

from .._modelling import Member, Selection, Translation, refuse_integers
from .._problem import Problem
from .._result import Result
from ._solver import JOINS_DUALS, L1QP, ROWS, parts_of


def _label(constraint: Any) -> str | None:
    return getattr(constraint, "label", None)


def _indices(shape: tuple[int, ...]) -> list[tuple[int, ...]]:
    """By columns."""
    return [index[::-1] for index in np.ndindex(shape[::-1])]


def _indexed(name: str, index: tuple[int, ...]) -> str:
    return f"{name}[{','.join(map(str, index))}]" if index else name


class Reduced(Translation):
    failure = cvxpy.SolverError

    def __init__(self, model: cvxpy.Problem, relax_integers: bool) -> None:
        if not isinstance(model, cvxpy.Problem):
            raise TypeError(f"expected a cvxpy.Problem, not {type(model).__name__}")
        if integers := [
            one.name() for one in model.variables() if one.attributes["integer"] or one.attributes["boolean"]
        ]:
            if not relax_integers:
                raise refuse_integers(integers)
            raise ValueError(
                f"CVXPY cannot take integer variables as continuous; declare {integers[0]} with bounds instead"
            )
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
        sign = -1 if isinstance(model.objective, cvxpy.Maximize) else 1
        self.problem = Problem(
            **parts | {"H": sign * parts["H"], "g": sign * parts["g"]},
            f=sign * float(np.sum(self._inverse[-1][settings.OFFSET])),
            sense="maximize" if sign < 0 else "minimize",
            row_weights=row_weights if np.isinf(row_weights).any() else None,
        )

    def name_entries(self) -> None:
        self.problem.row_names = [one.name if one else f"internal[{i}]" for i, one in enumerate(self._rows)]
        self.problem.column_names = [one.name if one else f"internal[{j}]" for j, one in enumerate(self._columns)]

    def row(self, i: int) -> Member | None:
        return self._rows[i]

    def column(self, j: int) -> Member | None:
        return self._columns[j]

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

    def select(self, key: Any, value: Any) -> Iterator[Selection]:
        def entries(of: Any) -> Any:
            return np.broadcast_to(np.asarray(value, dtype=float), of.shape).ravel(order="F")

        for constraint in self._model.constraints:
            if constraint is key or (isinstance(key, str) and _label(constraint) == key):
                yield Selection(True, self._slices.get(constraint.id, slice(0)), entries(constraint))
        if isinstance(key, cvxpy.Variable) and (
            columns := [j for j, one in enumerate(self._columns) if one and one.variable is key]
        ):
            yield Selection(False, columns, entries(key))

    def assign(self, result: Result) -> float:
        duals: dict[int, Any] | None = None if JOINS_DUALS else {}
        solution = Solution(settings.OPTIMAL, 0.0, {self._inverse[-1][L1QP.VAR_ID]: result.x}, duals, {})
        for step, inverse in reversed(list(zip(self._chain.reductions, self._inverse, strict=True))[:-1]):
            solution = step.invert(solution, inverse)
        for variable in self._model.variables():
            variable.save_value(solution.primal_vars[variable.id])
        return float(self._model.objective.value)
