"""l1qp for PuLP: `solve`, `explain`, `relax`, `sensitivity` and `problem`, and `model.solve(L1QP())`.

A member's `constraint` or `variable` is the model's own object, and `index` is empty. A key of `weights`, `priorities`
and `hard` is such an object, a name, or a pattern with * and ?. PuLP has no blocks, so families follow from the names.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pulp
import scipy.sparse

from ._modelling import Adapter, Member, Selection, Translation, limits, matching, refuse_integers
from ._problem import Problem
from ._result import Result

__all__ = ["L1QP", "explain", "problem", "relax", "sensitivity", "solve"]


class _Translation(Translation):
    def __init__(self, model: Any, relax_integers: bool) -> None:
        if not isinstance(model, pulp.LpProblem):
            raise TypeError(f"expected a pulp.LpProblem, not {type(model).__name__}")
        if model.sos1 or model.sos2:
            raise ValueError("l1qp does not solve models with special ordered sets")
        self._model = model
        self._rows, self._variables = model.constraints(), model.variables()
        columns = {id(variable): j for j, variable in enumerate(self._variables)}
        terms = [row.items() for row in self._rows]
        starts = np.cumsum([0, *map(len, terms)])
        pairs = list(itertools.chain.from_iterable(terms))
        senses, sides = (
            np.array([row.sense for row in self._rows]),
            -np.array([row.constant for row in self._rows], float),
        )
        g = np.zeros(len(columns))
        objective = pulp.LpAffineExpression() if model.objective is None else model.objective
        g[[columns[id(variable)] for variable in objective]] = list(objective.values())
        self.problem = Problem(
            None,
            g,
            scipy.sparse.csr_array(
                ([value for _, value in pairs], [columns[id(variable)] for variable, _ in pairs], starts),
                shape=(len(terms), len(g)),
                dtype=float,
            ),
            np.where(senses == pulp.LpConstraintLE, -math.inf, sides),
            np.where(senses == pulp.LpConstraintGE, math.inf, sides),
            limits((variable.lowBound for variable in self._variables), -math.inf),
            limits((variable.upBound for variable in self._variables), math.inf),
            f=objective.constant,
            sense="maximize" if model.sense == pulp.LpMaximize else "minimize",
            name=model.name,
            integer_columns=[j for j, variable in enumerate(self._variables) if variable.cat == pulp.LpInteger],
        )
        if self.problem.integer_columns and not relax_integers:
            raise refuse_integers([self._variables[j].name for j in self.problem.integer_columns])

    @cached_property
    def _row_names(self) -> list[str]:
        """The model numbers those without a name, and does not tell them."""
        unnamed = itertools.count(1)
        return [row.name or f"_C{next(unnamed)}" for row in self._rows]

    def name_entries(self) -> None:
        self.problem.row_names, self.problem.column_names = (
            self._row_names,
            [variable.name for variable in self._variables],
        )

    def row(self, i: int) -> Member:
        return Member(self._rows[i], (), self._row_names[i])

    def column(self, j: int) -> Member:
        return Member(None, (), self._variables[j].name, self._variables[j])

    @cached_property
    def _places(self) -> dict[Any, tuple[bool, int]]:
        columns = {key: (False, j) for j, one in enumerate(self._variables) for key in (id(one), one.name)}
        return columns | {key: (True, i) for i, one in enumerate(self._rows) for key in (id(one), self._row_names[i])}

    def select(self, key: Any, value: Any) -> Iterator[Selection]:
        if place := self._places.get(key if isinstance(key, str) else id(key)):
            yield Selection(place[0], [place[1]], value)
        elif isinstance(key, str):
            for is_row, names in ((True, self._row_names), (False, [one.name for one in self._variables])):
                if found := matching(key, names):
                    yield Selection(is_row, found, value)

    def assign(self, result: Result) -> float:
        """The signs are those of CBC, which is PuLP's default."""
        for variable, value, multiplier in zip(self._variables, result.x.tolist(), result.z.tolist(), strict=True):
            variable.varValue, variable.dj = value, multiplier
        for row, value, multiplier in zip(self._rows, result.c.tolist(), result.y.tolist(), strict=True):
            row.pi, row.slack = multiplier, -row.constant - value
        if result.is_solved:
            self._model.assignStatus(pulp.LpStatusOptimal)
        else:
            self.note_failure(result)
        return result.objective

    def note_failure(self, result: Result) -> None:
        statuses = {"infeasible": pulp.LpStatusInfeasible, "unbounded": pulp.LpStatusUnbounded}
        self._model.assignStatus(statuses.get(result.status, pulp.LpStatusNotSolved))


_adapter = Adapter(_Translation)
problem, solve, explain, relax, sensitivity = (
    _adapter.problem,
    _adapter.solve,
    _adapter.explain,
    _adapter.relax,
    _adapter.sensitivity,
)


class L1QP(pulp.LpSolver):
    """For `model.solve`. `mip=False` takes integer variables as continuous; other keywords are l1qp's options."""

    name = "L1QP"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = False,
        timeLimit: float | None = None,
        warmStart: bool = False,
        **keywords: Any,
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, warmStart=warmStart, **keywords)
        #: The `l1qp.Result` of the last solve.
        self.result: Result | None = None

    def available(self) -> bool:
        return True

    def copy(self) -> L1QP:
        return L1QP(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any, **keywords: Any) -> int:
        keywords = {"verbose": bool(self.msg), "relax_integers": not self.mip, **self.optionsDict, **keywords}
        if self.timeLimit is not None:
            keywords["time_limit"] = self.timeLimit
        if keywords.pop("warmStart", False):
            keywords["warm_start"] = [variable.varValue or 0.0 for variable in lp.variables()]
        self.result = solve(lp, **keywords)
        return int(lp.status)
