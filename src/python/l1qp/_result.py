"""Results, and their files."""

from __future__ import annotations

import html
import math
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from . import _core, _notebook
from ._arrays import Vector
from ._problem import File, Problem, compiled
from ._record import Record, parse

BasisFormat: TypeAlias = Literal["map", "punch", "dump"]


class Result:
    """How a solve ended. The attributes are named as the keys of a JSON result; one that does not apply is None.

    Hx + g = A'y + z. A multiplier is positive at a lower limit, and negative at an upper one. `violation`, `violated`
    and `rho` each have `g` for the rows and `b` for the bounds.
    """

    format_version: int
    message: str
    method: str
    strategy: str | None
    steps: list[Record]
    mode: str
    precision: str
    exit_codes: Record
    minimizer: str | None
    merit: float
    violation: Record
    violated: Record
    rho: Record
    residuals: Record
    tolerance: float
    iterations_until_feasible: int | None
    counts: Record
    times: Record
    cpu_seconds: float
    cpu_times: Record
    least_violation: bool | None
    measure: str | None
    levels: list[Record] | None
    best_objective: bool | None

    # The dictionary is made only if something is cached in it.
    __slots__ = ("__dict__", "_held")

    def __init__(self, held: _core.Result) -> None:
        self._held = held

    @property
    def status(self) -> str:
        """A claim that has been checked: "optimal", "local_minimizer", "dead_point", "infeasible" or "unbounded".

        Or else a limit, such as "time_limit"; "interrupted"; "numerical_failure"; or "unsupported". See `message`.
        """
        return self._held.status()

    @property
    def is_solved(self) -> bool:
        """Whether the status is one of the first three."""
        return self._held.status() in ("optimal", "local_minimizer", "dead_point")

    @property
    def x(self) -> Vector:
        """The solution; if infeasible, the best among the points that violate least; otherwise the best so far."""
        return self._held.x()

    @property
    def y(self) -> Vector:
        """The multipliers of the rows."""
        return self._held.y()

    @property
    def z(self) -> Vector:
        """The multipliers of the bounds."""
        return self._held.z()

    @property
    def c(self) -> Vector:
        """Ax."""
        return self._held.c()

    @property
    def objective(self) -> float:
        """x'Hx/2 + g'x + f. `merit` adds the penalty terms."""
        return self._held.objective()

    @property
    def iterations(self) -> int:
        """Those of the working-set method. `counts` has the rest of the work."""
        return self._held.iterations()

    @property
    def seconds(self) -> float:
        """Wall-clock time, from the problem in memory to the checked result."""
        return self._held.seconds()

    @property
    def ray(self) -> Vector | None:
        """If unbounded: a direction from x along which the objective improves for ever."""
        return self._held.ray()

    @property
    def certificate(self) -> Record | None:
        """If infeasible: `y` and `z` with A'y + z = 0, whose weighted limits add up to the least violation."""
        proof = self._held.certificate()
        return None if proof is None else Record(y=proof[0], z=proof[1])

    @property
    def bounding_rho(self) -> float | None:
        """If unbounded in a penalty mode: the penalty that it needs, which is infinite if none will do."""
        if "bounding_rho" not in self._summary:
            return None
        return math.inf if self._summary.bounding_rho is None else float(self._summary.bounding_rho)

    @cached_property
    def row_state(self) -> list[str]:
        """Each "below", "lower", "between", "upper", "above", "equal" or "held"."""
        return self._held.row_state()

    @cached_property
    def column_state(self) -> list[str]:
        """As `row_state`, for the variables."""
        return self._held.column_state()

    @cached_property
    def row_names(self) -> list[str]:
        """The problem's, or r1, r2, ..."""
        return list(self._held.frame().parts()["row_names"]) or [f"r{i + 1}" for i in range(len(self.y))]

    @cached_property
    def column_names(self) -> list[str]:
        """The problem's, or x1, x2, ..."""
        return list(self._held.frame().parts()["column_names"]) or [f"x{j + 1}" for j in range(len(self.x))]

    @cached_property
    def istate(self) -> list[int] | None:
        """From the dense method: the states of the variables and then the rows, as QPOPT numbers them."""
        return parse(self.to_json()).get("istate")

    @cached_property
    def hs(self) -> list[int] | None:
        """From the sparse method: the same, as e04nqf numbers them."""
        return parse(self.to_json()).get("hs")

    @cached_property
    def broken(self) -> list[Record] | None:
        """With `measure="count"`: the constraints given up, each with its `kind`, `index`, `name` and `side`."""
        return parse(self.to_json()).get("broken")

    def to_json(self) -> str:
        """As `l1qp solve --json` writes it."""
        return self._held.json()

    def to_html(self, problem: Problem | File) -> str:
        """One self-contained page."""
        return self._held.html(compiled(problem))

    def to_table(self, problem: Problem | File) -> str:
        """The state, value, limits, multiplier and slack of every variable and row."""
        return self._held.table(compiled(problem))

    def to_basis(self, problem: Problem | File, format: BasisFormat = "punch") -> str:
        """A basis file; "punch" is the MPS basis format."""
        return self._held.basis(compiled(problem), format)

    @cached_property
    def _summary(self) -> Record:
        return parse(self._held.summary_json())

    if not TYPE_CHECKING:  # a checker would take any name for an attribute

        def __getattr__(self, key: str) -> Any:
            if key not in Result.__annotations__:
                raise AttributeError(f"an l1qp.Result has no {key!r}", name=key, obj=self)
            return self._summary.get(key)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *Result.__annotations__]

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.to_json(), self.row_names, self.column_names)

    def _repr_html_(self) -> str:
        most = 10
        violated = [
            (kind, names[k], float(values[k]), state)
            for kind, names, values, states in (
                ("row", self.row_names, self.c, self.row_state),
                ("bound", self.column_names, self.x, self.column_state),
            )
            for k, state in enumerate(states)
            if state in ("below", "above")
        ]
        variables = zip(
            self.column_names[:most], self.x.tolist()[:most], self.column_state, self.z.tolist(), strict=False
        )
        parts = [
            f"<p><b>{self.status}</b>: {html.escape(self.message)}</p>",
            _notebook.table(
                ("Objective", "Violation", "Seconds"),
                [(self.objective, float(self.violation.g + self.violation.b), round(self.seconds, 6))],
            ),
        ]
        for title, count, titles, rows in (
            ("Violated", len(violated), ("Kind", "Name", "Value", "State"), violated[:most]),
            ("Variables", len(self.x), ("Name", "Value", "State", "Multiplier"), list(variables)),
        ):
            if count:
                shown = f"the first {most} of {count}" if count > most else count
                parts += [f"<p>{title}: {shown}</p>", _notebook.table(titles, rows)]
        return f"<div>{''.join(parts)}</div>"

    def __repr__(self) -> str:
        lines = {
            "objective": f"{self.objective:.12g}",
            "violation": f"{self.violation.g:.3g} in the rows, {self.violation.b:.3g} in the bounds",
            "x": np.array2string(self.x, threshold=8, max_line_width=200),
            "work": f"{self.iterations} iterations of {self.method}, {self.seconds:.3g} s",
        }
        head = f"<l1qp.Result {self.status}" + (f": {self.message}" if self.message else "")
        return "\n".join([head, *(f"  {key:<10} {value}" for key, value in lines.items())]) + ">"


def read_result(file: File, problem: Problem | File) -> Result:
    """Reads a JSON result, which may come from another solver: only `status` and `x` are required."""
    return Result(_core.read_result(file, compiled(problem)))


def read_basis(file: File, problem: Problem | File, format: BasisFormat = "punch") -> Result:
    """Reads a basis file, for a warm start: only x and the states of the result mean anything."""
    return Result(_core.read_basis(file, compiled(problem), format))


def _unpickled(json: str, row_names: list[str], column_names: list[str]) -> Result:
    import scipy.sparse

    A = scipy.sparse.csc_array((len(row_names), len(column_names)))
    frame = Problem(A=A, row_names=row_names, column_names=column_names)
    return Result(_core.parse_result(json, compiled(frame)))
