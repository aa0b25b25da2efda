"""What the adapters for modelling tools share. Each of them only translates a model, and sets its values."""

from __future__ import annotations

import math
import re
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _analyses
from ._arrays import Vector
from ._problem import Problem
from ._record import Record
from ._result import Result
from ._solver import Solver, solve

#: From what stands for a constraint in the tool to a number, or to one for each of its entries.
ByConstraint: TypeAlias = Mapping[Any, Any]


@dataclass(frozen=True, eq=False)
class Member:
    """One entry of a constraint; or, where `constraint` is None, a bound of `variable`.

    Attributes:
        index: Into the constraint or the variable, as the tool writes it.
        name: As the reports show it.
    """

    constraint: Any = field(repr=False)
    index: Any
    name: str
    variable: Any = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class Change(Member):
    """An entry that gives way, and by how much."""

    amount: float = 0.0


@dataclass(frozen=True, eq=False)
class Suspect(Member):
    """An entry that may be the mistake; or, where `index` is None and the name is a pattern, a whole family."""

    why: str = ""


@dataclass(frozen=True, eq=False)
class Range(Member):
    """The values that a limit or a cost can take before other constraints bind. A cost has no price."""

    least: float = -math.inf
    most: float = math.inf
    price: float | None = None


@dataclass(frozen=True)
class Alternative:
    """A repair that moves one family alone, with the best objective after it."""

    family: str
    changes: list[Change]
    total: float
    objective: float | None


@dataclass(frozen=True)
class Selection:
    """The rows, or the variables, that a key stands for; with a figure for each."""

    is_row: bool
    positions: NDArray[np.intp] | list[int] | slice
    values: Any


class Translation(ABC):
    """A model as a `Problem`, with the way back. Its constraints are soft, and all else is hard."""

    #: What `relax` raises if a solve ends without an answer.
    failure: type[Exception] = RuntimeError

    problem: Problem

    @abstractmethod
    def name_entries(self) -> None:
        """Gives the problem its names. That takes time, and a plain solve needs none."""

    @abstractmethod
    def row(self, i: int) -> Member | None:
        """None for a row that the tool has added."""

    @abstractmethod
    def column(self, j: int) -> Member | None: ...

    @abstractmethod
    def select(self, key: Any, value: Any) -> Iterable[Selection]:
        """Nothing, if the model has no such thing."""

    @abstractmethod
    def assign(self, result: Result) -> float:
        """Sets the variables, and whatever else the tool keeps of a solution. Returns the objective."""

    def weighted(
        self, weights: ByConstraint | None = None, priorities: ByConstraint | None = None, hard: Any = ()
    ) -> Problem:
        problem = self.problem
        self.name_entries()
        sizes = {True: problem.rows, False: problem.columns}
        weight = {is_row: np.full(size, 1.0 if is_row else math.inf) for is_row, size in sizes.items()}
        if problem.row_weights is not None:
            weight[True][:] = problem.row_weights
        priority = {is_row: np.zeros(size) for is_row, size in sizes.items()}
        each_hard = [(key, math.inf) for key in _keys_in(hard)]
        for pairs, figures in (
            ((weights or {}).items(), weight),
            (each_hard, weight),
            ((priorities or {}).items(), priority),
        ):
            for key, value in pairs:
                for one in self._selections(key, value):
                    figures[one.is_row][one.positions] = one.values
        problem.row_weights, problem.bound_weights = weight[True], weight[False]
        if priorities:
            problem.row_priorities, problem.bound_priorities = priority[True], priority[False]
        return problem

    def note_failure(self, result: Result) -> None:  # noqa: B027
        """For a tool whose model keeps the status of its last solve."""

    def _selections(self, key: Any, value: Any) -> list[Selection]:
        found = list(self.select(key, value))
        if not found:
            raise ValueError(f"{key} is not among the model's constraints; use the very object, or its name or label")
        return found

    def member(self, constraint: Record) -> Member | None:
        return self.row(constraint.index) if constraint.kind == "row" else self.column(constraint.index)

    def changes(self, result: Result) -> list[Change]:
        problem, found = self.problem, []
        for entry, values, states, lower, upper in (
            (self.row, result.c, result.row_state, problem.cl, problem.cu),
            (self.column, result.x, result.column_state, problem.xl, problem.xu),
        ):
            amounts = np.maximum(lower - values, values - upper)
            violated = (k for k, state in enumerate(states) if state in ("below", "above"))
            found += [Change(**vars(one), amount=float(amounts[k])) for k in violated if (one := entry(k))]
        return sorted(found, key=lambda change: -change.amount)

    def solve(self, keywords: dict[str, Any]) -> Result:
        """Only the model's own constraints give way in a penalty mode."""
        return solve(self.problem, **{"crossed_bounds": "conflict", "hard_bounds": True, **keywords})


def _keys_in(hard: Any) -> Iterable[Any]:
    """One key may stand alone, and a tool's constraint may itself look like a collection."""
    is_collection = isinstance(hard, Iterable) and type(hard).__module__.partition(".")[0] in sys.stdlib_module_names
    return hard if is_collection and not isinstance(hard, str) else [hard]


class Explanation:
    """Why a model is infeasible. Print it.

    Attributes:
        status: That of the model.
        conflicts: Sets of entries that no point satisfies together, the smallest first. Constraints come before bounds.
        suspects: For each, up to three figures that may be the mistake. They are only hints.
        repair: The entries that would give way, as in `relax`.
        alternatives: As many repairs of one family alone as were asked for.
        details: The `l1qp.Explanation` of the translated problem, in which the tool's own rows are called `internal`.
    """

    def __init__(self, translation: Translation, problem: Problem, keywords: dict[str, Any]) -> None:
        self.details = details = _analyses.explain(problem, **keywords)
        self.status = details.result.status
        self.conflicts: list[list[Member]] = []
        self.suspects: list[list[Suspect]] = []
        for conflict, suspects in zip(details.conflicts, details.suspects, strict=True):
            members = {(one.kind, one.name): member for one in conflict if (member := translation.member(one))}
            self.conflicts.append(sorted(members.values(), key=lambda one: one.constraint is None))
            self.suspects.append([one for hint in suspects if (one := _suspect(hint, self.conflicts[-1]))])
        self.repair = [] if details.repair is None else translation.changes(details.result)
        self.alternatives = [
            Alternative(
                one.family,
                [
                    Change(**vars(entry), amount=abs(change.to - change["from"]))
                    for change in one.changes
                    if (entry := translation.member(change))
                ],
                one.total,
                one.objective,
            )
            for one in details.alternatives
        ]

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle of release 0.2.0 has no suspects and no alternatives."""
        vars(self).update({"suspects": [[] for _ in state["conflicts"]], "alternatives": [], **state})

    def to_html(self) -> str:
        """One self-contained page."""
        return self.details.to_html()

    def __repr__(self) -> str:
        return repr(self.details)

    def _repr_html_(self) -> str:
        return self.details._repr_html_()


def _suspect(hint: Record, members: list[Member]) -> Suspect | None:
    if own := next((one for one in members if one.name == hint.name), None):
        return Suspect(**vars(own), why=hint.why)
    kin = next((one for one in members if one.name.startswith(hint.name.partition("*")[0])), None)
    return Suspect(kin.constraint, None, hint.name, kin.variable, hint.why) if kin else None


@dataclass(frozen=True)
class Relaxation:
    """How a model gave way.

    Attributes:
        value: The model's objective at the point found.
        violations: The entries that it violates, the worst first; none if the model is feasible.
        result: The `l1qp.Result` of the translated problem.
    """

    value: float
    violations: list[Change]
    result: Result

    def __repr__(self) -> str:
        most = 20
        lines = [f"{self.result.message}; the objective is {self.value:.10g}"]
        lines += [f"  {one.name} gives way by {one.amount:.6g}" for one in self.violations[:most]]
        return "\n".join(lines + [f"  and {len(self.violations) - most} more"] * (len(self.violations) > most))


def relaxed(translation: Translation, problem: Problem, keywords: dict[str, Any]) -> Relaxation:
    result = solve(problem, **{"crossed_bounds": "conflict", **keywords})
    is_relaxed = result.status == "infeasible" and (result.least_violation or result.measure is not None)
    if not result.is_solved and not is_relaxed:
        raise (ValueError if result.status in ("infeasible", "unbounded") else translation.failure)(result.message)
    return Relaxation(translation.assign(result), translation.changes(result), result)


class Ranges:
    """A model's prices and ranges. Print it.

    Attributes:
        limits: For the constraints and the bounds, the dearest first.
        costs: For the variables.
        details: The `l1qp.Ranging` of the translated problem.
    """

    def __init__(
        self, translation: Translation, problem: Problem, only: Iterable[Any], keywords: dict[str, Any]
    ) -> None:
        names: dict[bool, Any] = {True: problem.row_names, False: problem.column_names}
        wanted = [
            names[one.is_row][k]
            for key in only
            for one in translation._selections(key, 0)
            for k in np.arange(len(names[one.is_row]))[one.positions]
        ]
        self.details = details = Solver(problem, **keywords).sensitivity().ranges(*wanted)

        def listed(is_row: bool, ranges: dict[str, tuple[float, float]], prices: dict[str, float]) -> list[Range]:
            entry = translation.row if is_row else translation.column
            found = ((entry(k), name) for k, name in enumerate(names[is_row]) if name in ranges)
            return [
                Range(**vars(one), least=ranges[name][0], most=ranges[name][1], price=prices.get(name))
                for one, name in found
                if one
            ]

        limits = listed(True, details.rows, details.row_prices) + listed(False, details.bounds, details.bound_prices)
        self.limits = sorted(limits, key=lambda one: -abs(one.price or 0))
        self.costs = listed(False, details.costs, {})

    def __repr__(self) -> str:
        return repr(self.details)

    def _repr_html_(self) -> str:
        return self.details._repr_html_()


class Adapter:
    """The functions that every tool's module offers. `relax_integers=True` takes integer variables as continuous."""

    def __init__(self, translation: Any) -> None:
        self._translation = translation

    def _translate(self, model: Any, keywords: dict[str, Any]) -> Translation:
        translation: Translation = self._translation(model, keywords.pop("relax_integers", False))
        return translation

    def problem(
        self,
        model: Any,
        *,
        weights: ByConstraint | None = None,
        priorities: ByConstraint | None = None,
        hard: Any = (),
        relax_integers: bool = False,
    ) -> Problem:
        """The model as an `l1qp.Problem` with its own names, to write or to analyse.

        It has weights only if you give some, or if the tool has added rows of its own, which are hard.
        """
        translation = self._translate(model, {"relax_integers": relax_integers})
        if weights or priorities or not isinstance(hard, tuple) or hard:
            return translation.weighted(weights, priorities, hard)
        translation.name_entries()
        return translation.problem

    def solve(self, model: Any, **keywords: Any) -> Result:
        """Sets the model's values and duals, if it is solved. `keywords` are the options of `l1qp.solve`."""
        translation = self._translate(model, keywords)
        result = translation.solve(keywords)
        if result.is_solved:
            translation.assign(result)
        else:
            translation.note_failure(result)
        return result

    def explain(
        self,
        model: Any,
        *,
        weights: ByConstraint | None = None,
        priorities: ByConstraint | None = None,
        hard: Any = (),
        **keywords: Any,
    ) -> Explanation:
        """Finds the model's conflicts, and the repair that `relax` would make. It leaves the variables' values alone.

        `keywords` are those of `l1qp.explain`, such as `measure`, `alternatives` and `time_limit`.
        """
        translation = self._translate(model, keywords)
        return Explanation(translation, translation.weighted(weights, priorities, hard), keywords)

    def relax(
        self,
        model: Any,
        *,
        weights: ByConstraint | None = None,
        priorities: ByConstraint | None = None,
        hard: Any = (),
        measure: str = "sum",
        **keywords: Any,
    ) -> Relaxation:
        """Sets the variables to the point that violates the constraints least and, among such points, is best.

        Args:
            weights: What multiplies each constraint's violation; by default 1.
            priorities: Whole numbers, by default 0. The violation is made least for the highest first.
            hard: Constraints that must hold. So must the variables' bounds, unless `weights` has the variable.
            measure: "sum", "squares" or "count".
            keywords: The options of `l1qp.solve`.

        Raises:
            ValueError: If what must hold cannot, or the model is feasible and unbounded.
            RuntimeError: If the solve ends without an answer, as at a time limit. For CVXPY it is a `SolverError`.
        """
        translation = self._translate(model, keywords)
        return relaxed(translation, translation.weighted(weights, priorities, hard), {"measure": measure, **keywords})

    def sensitivity(
        self,
        model: Any,
        *only: Any,
        weights: ByConstraint | None = None,
        priorities: ByConstraint | None = None,
        hard: Any = (),
        **keywords: Any,
    ) -> Ranges:
        """The prices and ranges of these constraints and variables, or of all; at the best point, if need be."""
        translation = self._translate(model, keywords)
        return Ranges(translation, translation.weighted(weights, priorities, hard), only, keywords)


def refuse_integers(names: list[str]) -> ValueError:
    listed = ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")
    return ValueError(
        f"l1qp solves only continuous problems, and these variables are integer: {listed}; relax_integers=True takes "
        "them as continuous"
    )


def plain(text: object) -> str:
    """Within a name, these characters would begin an index, or part two."""
    return str(text).translate(_PLAIN)


_PLAIN = str.maketrans("[({])},", "<<<>>>;")


def limits(values: Iterable[float | None], absent: float) -> Vector:
    return np.array([absent if value is None else value for value in values], float)


def matching(pattern: str, names: list[str]) -> list[int]:
    """Only * and ? are special, since names hold brackets."""
    compiled = re.compile(re.escape(pattern).replace(r"\*", ".*").replace(r"\?", "."), re.S)
    return [k for k, name in enumerate(names) if compiled.fullmatch(name)]
