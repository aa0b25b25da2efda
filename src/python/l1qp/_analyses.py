"""Questions about a problem that take several solves."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, overload

from . import _core, _notebook
from ._options import Options, merged, run
from ._problem import File, Problem, as_product, compiled, posed, restored
from ._record import Record, parse
from ._result import Result


class _Findings:
    """Its forms are made when first asked for. A pickle holds them all, in place of the compiled object."""

    _FORMS: tuple[str, ...] = ("json", "html", "text", "whole_text")

    def __init__(
        self, held: _core.Explanation | _core.Path | _core.LimitPath | _core.Ranging, problem: _core.Problem
    ) -> None:
        self._held: Any = held
        self._compiled = problem
        self._forms: dict[str, str] = {}

    def to_json(self) -> str:
        """As the command writes it with --json."""
        return self._form("json")

    def to_html(self) -> str:
        """One self-contained page, with plots."""
        return self._form("html")

    def to_text(self, *, whole: bool = False) -> str:
        """As the command prints it: a screenful, or everything."""
        return self._form("whole_text" if whole else "text").rstrip()

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        return _notebook.fragment(self.to_html())

    def __getstate__(self) -> dict[str, Any]:
        forms = {name: self._form(name) for name in self._FORMS}
        return {**vars(self), "_held": None, "_compiled": None, "_forms": forms}

    def _form(self, name: str) -> str:
        if name not in self._forms:
            more = [name == "whole_text"] if name.endswith("text") else []
            self._forms[name] = getattr(self._held, name.removeprefix("whole_"))(self._compiled, *more)
        return self._forms[name]


class Explanation(_Findings):
    """Why a problem is infeasible, or how nearly. A constraint has a `kind`, an `index`, a `name` and a `side`.

    Attributes:
        result: That of the problem itself.
        conflicts: Sets of constraints that no point satisfies together, the smallest first. No two share a constraint.
        conflict_multipliers: For each, the multipliers of its members that prove it.
        suspects: For each, up to three figures that may be the mistake, with `name` and `why`. They are only hints.
        irreducible: For each, whether it is known that every member is needed.
        conflicts_complete: If infeasible, whether the problem is known to be feasible without them.
        repair: If infeasible, the smallest change that mends it: constraints, each with `from` and `to`.
        alternatives: Repairs that each move one `family` alone, with its `changes`, their `total` and the `objective`.
        margin: If solved, the most by which every inequality can be tightened at once.
        tightest: The constraints that set the margin.
        cut_short_by: The status that left something above missing or unfinished, if any did.
    """

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle of release 0.2.0 has no suspects and no alternatives."""
        vars(self).update({"suspects": [[] for _ in state["conflicts"]], "alternatives": [], **state})

    def __init__(self, held: _core.Explanation, problem: _core.Problem, H: Any) -> None:
        super().__init__(held, problem)
        self._problem = restored(problem, as_product(H))
        found = parse(self.to_json())
        self.result = Result(held.result(problem))
        self.conflicts: list[list[Record]] = found.conflicts
        self.suspects: list[list[Record]] = found.suspects
        self.alternatives: list[Record] = found.alternatives
        self.irreducible: list[bool] = found.irreducible
        self.conflict_multipliers: list[list[float]] = found.conflict_multipliers
        self.conflicts_complete: bool | None = found.get("conflicts_complete")
        self.repair: list[Record] | None = found.get("repair")
        self.margin: float | None = float("inf") if found.get("margin", 0) is None else found.get("margin")
        self.tightest: list[Record] = found.get("tightest", [])
        self.cut_short_by: str | None = found.get("cut_short_by")
        self.seconds: float = found.explain_seconds

    def repaired(self) -> Problem:
        """The problem with the repair made; as it was, if it is feasible."""
        if self.repair is None and not (self.result.is_solved or self.result.status == "unbounded"):
            raise ValueError(f"no repair was found: {self.cut_short_by or self.result.status}")
        problem = restored(compiled(self._problem), as_product(self._problem.H))
        for change in self.repair or []:
            limits = ("c" if change.kind == "row" else "x") + change.side[0]
            getattr(problem, limits)[change.index] = change.to
        return problem

    def isolated(self, conflict: int = 0) -> Problem:
        """A conflict as a problem of its own, with no objective and no other limit."""
        members = [(one.kind, one.index, one.side) for one in self.conflicts[conflict]]
        return restored(_core.isolated(compiled(self._problem), members))


class Path(_Findings):
    """The solution of the l1 problem as rho grows.

    Attributes:
        points: Each with `rho`, `objective`, `violation` and the number `violated`, by rising rho. If a larger rho
            gives the same point, that is its `same_until`.
        satisfied: Constraints, each coming to hold between `last_violated` and `rho`, which is None if it never does.
        threshold: Above this the penalty is exact.
        bounding_rho: Below this the l1 problem is unbounded.
    """

    _FORMS = (*_Findings._FORMS, "csv")

    def __init__(self, held: _core.Path | _core.LimitPath, problem: _core.Problem) -> None:
        super().__init__(held, problem)
        found = parse(self.to_json())
        self.status: str = found.status
        self.message: str = found.message
        self.points: list[Record] = found.points
        self.satisfied: list[Record] = found.satisfied
        self.threshold: float | None = found.threshold
        self.bounding_rho: float | None = found.bounding_rho
        self.seconds: float = found.seconds

    def to_csv(self) -> str:
        """A line for each point."""
        return self._form("csv")


class LimitPath(_Findings):
    """The objective and the violation, as some limits all move by the same amount.

    Attributes:
        limits: The constraints that move.
        points: The two ends and the breakpoints between, each with its `change`, `objective` and `violation`, and the
            limit's `value` if there is only one. Its `status`, `slope` and `curvature` hold up to the next point, if it
            `is_exact`.
        feasible: The least and the largest change that leave the problem feasible, with None for an end that the path
            did not meet. It is None itself if there is no such change.
    """

    _FORMS = (*_Findings._FORMS, "csv")

    def __init__(self, held: _core.LimitPath, problem: _core.Problem) -> None:
        super().__init__(held, problem)
        found = parse(self.to_json())
        self.status: str = found.status
        self.message: str = found.message
        self.limits: list[Record] = found.limits
        self.points: list[Record] = found.points
        self.feasible: list[float | None] | None = found.feasible
        self.seconds: float = found.seconds

    def to_csv(self) -> str:
        """A line for each point."""
        return self._form("csv")


class Comparison:
    """Some contenders on some problems.

    Attributes:
        problems: Each with its name as `problem`, its `runs`, whether two claims are in `disagreement`, and a `remark`.
        runs: Those of all the problems, in order. Each has its `problem`, its `contender`, and the keys of a result
            but for the vectors.
        disagreement: Whether there is any.
    """

    def __init__(self, held: list[_core.Comparison]) -> None:
        self._held = held
        self.problems: list[Record] = parse(self.to_json()).problems
        self.runs = [Record(problem=one.problem, **run) for one in self.problems for run in one.runs]
        self.disagreement = any(one.disagreement for one in self.problems)

    def to_json(self) -> str:
        """As `l1qp compare` writes it with --json."""
        return _core.comparisons_json(self._held)

    def to_csv(self) -> str:
        """A line for each run."""
        return _core.comparisons_csv(self._held)

    def to_html(self) -> str:
        """One page, with the histories of one problem or a performance profile of several."""
        return _core.comparisons_html(self._held)

    def __repr__(self) -> str:
        return _core.comparisons_text(self._held).strip()

    def _repr_html_(self) -> str:
        return _notebook.fragment(self.to_html())


@dataclass(frozen=True)
class Tuning:
    """The best options found.

    Attributes:
        ratio: Their time over that of the options given, measured afresh; 1 if no change was adopted.
        interval: A 95% confidence interval for it.
        unsolved: The indices of the problems left out, since the options given made no claim about them in time.
        held_out: Those of the problems that were kept from the search. `ratio` is measured on them.
        refusal: Why the search's choice was not kept, if it was not.
    """

    best: Options
    ratio: float
    interval: tuple[float, float]
    is_beyond_noise: bool
    trials: int
    unsolved: list[int]
    held_out: list[int] = field(default_factory=list)
    refusal: str = ""


@dataclass(frozen=True)
class Verdict:
    """True if a claim holds. Otherwise `fault` gives the first condition that fails."""

    holds: bool
    fault: str
    residuals: Record

    def __bool__(self) -> bool:
        return self.holds


def explain(
    problem: Problem | File,
    options: Options | None = None,
    *,
    max_conflicts: int = 2**31 - 1,
    conflicts_only: bool = False,
    alternatives: int = 0,
    on_conflict: Callable[[Record], object] | None = None,
    **keywords: Any,
) -> Explanation:
    """Says why a problem is infeasible and what would mend it, or how nearly infeasible it is. Print the outcome.

    Args:
        conflicts_only: Find no best point and no repair.
        alternatives: Find up to so many repairs, each of which moves one family alone.
        on_conflict: Gets each conflict as soon as it is proved, with its `members`, `multipliers` and `suspects`.
        keywords: Those of `solve`, such as `weights`, `priorities`, `hard_structure` and `measure`.
    """
    problem = _whole(problem, keywords)
    held = compiled(problem)
    watch = None if on_conflict is None else lambda text: on_conflict(parse(text))
    found = _core.explain(held, run(merged(options, keywords)), max_conflicts, conflicts_only, alternatives, watch)
    return Explanation(found, held, problem.H)


@overload
def path(problem: Problem | File, options: Options | None = None, *, vary: str, **keywords: Any) -> LimitPath: ...
@overload
def path(problem: Problem | File, options: Options | None = None, *, vary: None = None, **keywords: Any) -> Path: ...
def path(
    problem: Problem | File,
    options: Options | None = None,
    *,
    points: int = 200,
    vary: str | None = None,
    side: Literal["lower", "upper"] | None = None,
    change: tuple[float, float] | None = None,
    **keywords: Any,
) -> Path | LimitPath:
    """Follows objective against violation as rho grows, through every piece while about `points` allow it.

    Args:
        vary: In place of rho, the limit of this row or variable moves; or of all that match a pattern.
        side: Which of two different limits moves.
        change: The least and the largest amount by which they do.
    """
    held = compiled(_whole(problem, keywords))
    how = run(merged(options, keywords))
    if vary is not None:
        least, most = change or (-math.inf, math.inf)
        return LimitPath(_core.limit_path(held, how, vary, side or "", least, most, points), held)
    if side or change:
        raise ValueError("side and change need vary")
    return Path(_core.path(held, how, points), held)


def compare(
    problems: Problem | File | Iterable[Problem | File],
    contenders: Mapping[str, Options | Mapping[str, Any]] | None = None,
    **keywords: Any,
) -> Comparison:
    """Runs contenders on equal terms.

    Args:
        contenders: Options by name. By default: each method from a cold start, and from its best start.
        keywords: Options for all of them.
    """
    if contenders is None and "method" in keywords:
        raise ValueError("compare runs every method; to choose among them, give contenders")
    named = [
        (name, Options(own, **keywords) if isinstance(own, Options) else Options(**{**own, **keywords}))
        for name, own in (contenders or {}).items()
    ]
    shared = run(Options(**keywords), for_every_method=True)
    held = _several(problems)
    lineup = [(name, options._held) for name, options in named]
    return Comparison([_core.compare(problem, shared, lineup, len(held) == 1) for problem in held])


def tune(
    problems: Problem | File | Iterable[Problem | File],
    options: Options | None = None,
    *,
    budget: float = 60,
    sequence: bool = False,
    **keywords: Any,
) -> Tuning:
    """Searches for `budget` seconds for options that solve these problems faster, and as well.

    With `sequence`, they are the steps of a loop that updates one `Solver`, and its re-solves are tuned.
    """
    given = merged(options, keywords)
    best = Options(given)
    best._held, *figures = _core.tune(_several(problems), run(given), budget, sequence)
    return Tuning(best, *figures)  # type: ignore[arg-type]


def verify(problem: Problem | File, result: Result, tolerance: float = 1e-6) -> Verdict:
    """Checks a claim against the problem's data alone. `read_result` takes one from another solver."""
    holds, fault, errors = _core.verify(compiled(problem), result._held, tolerance)
    return Verdict(holds, fault, Record(zip(("primal", "dual", "complementarity", "proof"), errors, strict=True)))


def _whole(problem: Problem | File, keywords: dict[str, Any]) -> Problem:
    if not isinstance(problem, Problem | str | os.PathLike):
        raise TypeError(f"expected an l1qp.Problem or the name of a file, not {type(problem).__name__}")
    return posed(problem, {}, keywords)


def _several(problems: Problem | File | Iterable[Problem | File]) -> list[_core.Problem]:
    if isinstance(problems, Problem | str | os.PathLike):
        return [compiled(problems)]
    return [compiled(problem) for problem in problems]
