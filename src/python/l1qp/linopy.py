"""l1qp for linopy, and so for PyPSA: `solve`, `explain`, `relax`, `sensitivity` and `problem`.

A member's `constraint` or `variable` is the block's name, and `index` is a dict of its coordinates. A key of `weights`,
`priorities` and `hard` is such a name, or a pattern with * and ?; a value may be anything that xarray can broadcast.
"""

from __future__ import annotations

import bisect
import itertools
import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import linopy
import numpy as np
import scipy.sparse
import xarray
from linopy import constants
from numpy.typing import NDArray

from ._arrays import Vector
from ._modelling import Adapter, Member, Selection, Translation, matching, plain, refuse_integers
from ._problem import Problem
from ._result import Result

__all__ = ["explain", "problem", "relax", "sensitivity", "solve"]

_ENDS = {
    "interrupted": "user_interrupt",
    "objective_limit": "terminated_by_limit",
    "freedom_limit": "terminated_by_limit",
}


class _Block:
    """The entries of one variable or constraint. Those that are masked have no position in the problem."""

    def __init__(self, name: str, labels: xarray.DataArray, position_of: NDArray[np.intp]) -> None:
        self.name, self.labels = name, labels
        positions = position_of[labels.values.ravel()]
        self.is_used = positions >= 0
        self.positions = positions[self.is_used]

    @cached_property
    def _axes(self) -> dict[Any, Any]:
        return {dim: self.labels.get_index(dim) for dim in self.labels.dims}

    @cached_property
    def _words(self) -> list[list[str]]:
        return [
            [",".join(map(plain, one)) if type(one) is tuple else plain(one) for one in axis]
            for axis in self._axes.values()
        ]

    def names(self) -> list[str]:
        stem = plain(self.name)
        if not self._words:
            return [stem] * len(self.positions)
        names = [f"{stem}["]
        for place, words in enumerate(self._words, 1):
            ends = [word + ("]" if place == len(self._words) else ",") for word in words]
            names = [name + end for name in names for end in ends]
        return names if self.is_used.all() else list(itertools.compress(names, self.is_used))

    def coordinates(self, label: int) -> dict[Any, Any]:
        places = np.unravel_index(self._flat[label], self.labels.shape)
        return {dim: axis[k] for (dim, axis), k in zip(self._axes.items(), places, strict=True)}

    @cached_property
    def _flat(self) -> dict[int, int]:
        return dict(zip(self.labels.values.ravel().tolist(), itertools.count()))

    def spread(self, value: Any) -> Any:
        if np.ndim(value) > 0:
            given = (
                np.broadcast_to(value, self.labels.shape)
                if isinstance(value, np.ndarray | list)
                else xarray.DataArray(value)
                .reindex_like(self.labels)
                .broadcast_like(self.labels)
                .transpose(*self.labels.dims)
            )
            return np.asarray(given).ravel()[self.is_used]
        return float(value)


class _Entries:
    """All the rows, or all the variables."""

    def __init__(self, blocks: Any, labels: NDArray[np.intp]) -> None:
        self.labels = labels
        self.count = max((block.range[1] for _, block in blocks.items()), default=0)  # of labels, used or not
        position_of = np.full(self.count + 1, -1)
        position_of[labels] = np.arange(len(labels))
        self.blocks = [_Block(name, block.labels, position_of) for name, block in blocks.items()]
        self._starts = sorted(
            (block.range[0], k) for k, (_, block) in enumerate(blocks.items()) if block.range[1] > block.range[0]
        )
        #: What linopy multiplies each by for its solvers.
        self.scale = np.ones(len(labels))

    def names(self) -> list[str]:
        names = np.empty(len(self.labels), object)
        for block in self.blocks:
            names[block.positions] = block.names()
        return list(names.tolist())

    def entry(self, position: int) -> tuple[str, dict[Any, Any]]:
        label = int(self.labels[position])
        block = self.blocks[self._starts[bisect.bisect(self._starts, (label, math.inf)) - 1][1]]
        return block.name, block.coordinates(label)

    def by_label(self, values: Vector) -> Vector:
        spread = np.full(self.count, np.nan)
        spread[self.labels] = values
        return spread


class _Translation(Translation):
    def __init__(self, model: Any, relax_integers: bool) -> None:
        if not isinstance(model, linopy.Model):
            raise TypeError(f"expected a linopy.Model, not {type(model).__name__}")
        for what, names in (
            ("semi-continuous variables", model.semi_continuous),
            ("indicator constraints", model.indicator_constraints),
            ("special ordered sets", model.variables.sos),
        ):
            for name in names:
                raise ValueError(f"l1qp does not solve models with {what}, such as {name}")
        if (integers := [*model.binaries, *model.integers]) and not relax_integers:
            raise refuse_integers(integers)
        self._model = model
        matrices = model.matrices
        self._rows, self._columns = (
            _Entries(model.constraints, matrices.clabels),
            _Entries(model.variables, matrices.vlabels),
        )
        for block in self._rows.blocks:
            self._rows.scale[block.positions] = block.spread(model.constraints[block.name].scaling)
        self._columns.scale = matrices.var_scaling
        self._cost_scale = float(model.objective.scaling)

        by_row, by_column = self._rows.scale, self._columns.scale
        A, H = matrices.A, matrices.Q
        if A is not None and ((by_row != 1).any() or (by_column != 1).any()):
            A = scipy.sparse.diags_array(1 / by_row) @ A @ scipy.sparse.diags_array(by_column)
        if H is not None:
            H = scipy.sparse.diags_array(by_column / self._cost_scale) @ H @ scipy.sparse.diags_array(by_column)
        sides = matrices.b / by_row
        self.problem = Problem(
            H,
            matrices.c * by_column / self._cost_scale,
            scipy.sparse.csr_array((0, len(by_column))) if A is None else A,
            np.where(matrices.sense == "<", -math.inf, sides),
            np.where(matrices.sense == ">", math.inf, sides),
            matrices.lb / by_column,
            matrices.ub / by_column,
            sense="maximize" if model.objective.sense == "max" else "minimize",
            integer_columns=np.flatnonzero(matrices.vtypes != "C").tolist(),
        )

    def name_entries(self) -> None:
        self.problem.row_names, self.problem.column_names = self._names = self._rows.names(), self._columns.names()

    def row(self, i: int) -> Member:
        return Member(*self._rows.entry(i), self._names[0][i])

    def column(self, j: int) -> Member:
        name, coordinates = self._columns.entry(j)
        return Member(None, coordinates, self._names[1][j], name)

    def select(self, key: Any, value: Any) -> Iterator[Selection]:
        """A name that a constraint and a variable share means the constraint."""
        for is_row, entries in ((True, self._rows), (False, self._columns)):
            if not isinstance(key, str) and isinstance(key, linopy.Variable) == is_row:
                continue
            names = [block.name for block in entries.blocks]
            name = key if isinstance(key, str) else str(getattr(key, "name", key))
            found = [entries.blocks[k] for k in ([names.index(name)] if name in names else matching(name, names))]
            yield from (Selection(is_row, block.positions, block.spread(value)) for block in found)
            if found:
                return

    def assign(self, result: Result) -> float:
        solution = constants.Solution(
            self._columns.by_label(result.x * self._columns.scale),
            self._rows.by_label(result.y * self._cost_scale / self._rows.scale),
            result.objective * self._cost_scale,
        )
        end = "optimal" if result.status == "optimal" else "suboptimal"
        self._model.assign_result(
            constants.Result(constants.Status.from_termination_condition(end), solution, solver_name="l1qp")
        )
        return result.objective

    def note_failure(self, result: Result) -> None:
        is_known = result.status in ("infeasible", "unbounded", "time_limit", "iteration_limit")
        self._model.reset_solution()
        self._model.status = "warning" if is_known or result.status in _ENDS else "error"
        self._model.termination_condition = result.status if is_known else _ENDS.get(result.status, "error")


_adapter = Adapter(_Translation)
problem, solve, explain, relax, sensitivity = (
    _adapter.problem,
    _adapter.solve,
    _adapter.explain,
    _adapter.relax,
    _adapter.sensitivity,
)
