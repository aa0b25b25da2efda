"""How a solution depends on the problem's data."""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _arrays, _core, _notebook
from ._analyses import _Findings
from ._arrays import MatrixLike, Vector
from ._problem import Weights, WeightsLike, number, sides
from ._record import parse
from ._result import Result

NoDerivative = _core.NoDerivative
NoDerivative.__doc__ = "A ValueError: what was asked for does not exist at this point. The message says why."

WEIGHTS = ("row_weights", "bound_weights", "row_square_weights", "bound_square_weights")
_SCREENFUL = 20


class Derivative(NamedTuple):
    """The rates at which a solution changes. y and z are None if they jump, or with the measure `squares`."""

    x: Vector
    y: Vector | None
    z: Vector | None
    objective: float


class Gradient:
    """The slopes of a loss with respect to a problem's data.

    Attributes:
        g, cl, cu, xl, xu: Of an equation's two limits, the one that is pressed has the whole slope.
        row_weights, bound_weights, row_square_weights, bound_square_weights: For both sides at once.
        by_side: Those four as `Weights`, by their names.
    """

    def __init__(self, parts: dict[str, Any], source: Sensitivity) -> None:
        self._parts, self._source = parts, source
        self.g: Vector = parts["g"]
        self.cl: Vector = parts["cl"]
        self.cu: Vector = parts["cu"]
        self.xl: Vector = parts["xl"]
        self.xu: Vector = parts["xu"]
        self.by_side = {name: Weights(*parts[name]) for name in WEIGHTS}
        self.row_weights, self.bound_weights, self.row_square_weights, self.bound_square_weights = (
            np.add(*parts[name]) for name in WEIGHTS
        )

    @cached_property
    def H(self) -> Any:
        """Symmetric. It is dense if the problem's H is, and otherwise sparse with the same pattern."""
        return self._matrix("H")

    @cached_property
    def A(self) -> Any:
        """The same for A. Raises NoDerivative if almost any change of A makes the best point jump."""
        if self._source._held.jumps_with_matrix("A" in self._source._dense):
            raise NoDerivative(
                "the best point jumps with almost any change of A, since the rows that conflict would no longer "
                "depend on "
                "one another; `derivative` takes a change that keeps them so"
            )
        return self._matrix("A")

    def _matrix(self, name: str) -> Any:
        flat_left, flat_right, rank = self._parts[name]
        left, right = flat_left.reshape(rank, -1), flat_right.reshape(rank, -1)
        if name in self._source._dense:
            return left.T @ right
        rows, columns, _, row, start = self._source._held.pattern(name == "H")
        column = np.repeat(np.arange(columns), np.diff(start))
        values = np.zeros(len(row))
        for one, other in zip(left, right, strict=True):
            values += one[row] * other[column]
        return scipy.sparse.csc_array((values, row, start), shape=(rows, columns))


class Ranging(_Findings):
    """Prices and ranges, as `l1qp sensitivity` shows them.

    Attributes:
        costs, rows, bounds: From each name that was ranged to its least and its largest value.
        row_prices, bound_prices: From those names to their prices.
    """

    def __init__(self, held: _core.Ranging, problem: _core.Problem) -> None:
        super().__init__(held, problem)
        found = parse(self.to_json())

        def named(key: str) -> dict[str, Any]:
            names = found.row_names if key.startswith("row") else found.column_names
            return {name: item for name, item in zip(names, found[key], strict=True) if item is not None}

        def ranges(key: str) -> dict[str, tuple[float, float]]:
            return {
                name: (-np.inf if least is None else least, np.inf if most is None else most)
                for name, (least, most) in named(key).items()
            }

        self.costs, self.rows, self.bounds = ranges("cost_range"), ranges("row_range"), ranges("bound_range")
        self.row_prices, self.bound_prices = named("row_price"), named("bound_price")


class Sensitivity:
    """How a solution, or the best point of an infeasible problem, depends on the problem's data.

    It comes from `sensitivity` or `Solver.sensitivity`, and later updates of the solver leave it as it is. Each of the
    three arrays of ranges may take a solve for each entry; on a large problem, ask `ranges` for those that you need.
    """

    def __init__(self, held: _core.Sensitivity, dense: frozenset[str]) -> None:
        self._held, self._dense = held, dense
        self._multiply: object = None

    @cached_property
    def result(self) -> Result:
        """The solution or best point itself."""
        return Result(self._held.result())

    @property
    def is_smooth(self) -> bool:
        """False at a kink."""
        return not self.kink

    @property
    def kink(self) -> str:
        """Why the solution is not differentiable in every direction; empty if it is."""
        return self._held.kink()

    @cached_property
    def cost_range(self) -> Vector:
        """n by 2: the values of each g[j] for which the working set stays optimal."""
        return self._held.cost_range().reshape(-1, 2)

    @cached_property
    def row_range(self) -> Vector:
        """The same for the limit that each row is on or beyond, or else the nearer. An equation's two move together."""
        return self._held.row_range().reshape(-1, 2)

    @cached_property
    def bound_range(self) -> Vector:
        """The same for the bounds."""
        return self._held.bound_range().reshape(-1, 2)

    def ranges(self, *names: str) -> Ranging:
        """For the rows and variables with these names, or patterns with * and ?; without any, for all."""
        return Ranging(self._held.ranging(names, 2**31 - 1), self._held.problem())

    def derivative(
        self,
        *,
        H: MatrixLike | None = None,
        g: ArrayLike | None = None,
        A: MatrixLike | None = None,
        cl: ArrayLike | None = None,
        cu: ArrayLike | None = None,
        xl: ArrayLike | None = None,
        xu: ArrayLike | None = None,
        row_weights: WeightsLike | None = None,
        bound_weights: WeightsLike | None = None,
        row_square_weights: WeightsLike | None = None,
        bound_square_weights: WeightsLike | None = None,
    ) -> Derivative:
        """Along a change of the data at these rates. At a kink it is one-sided. Raises NoDerivative if x jumps."""
        parts: dict[str, Any] = {"g": g, "cl": cl, "cu": cu, "xl": xl, "xu": xu}
        for name, rates in (("H", H), ("A", A)):
            parts[name] = None if rates is None else _arrays.prepared(_arrays.matrix(rates, name))
        weights = (row_weights, bound_weights, row_square_weights, bound_square_weights)
        x, y, z, objective = self._held.derivative(parts | dict(zip(WEIGHTS, map(sides, weights), strict=True)))
        return Derivative(x, y, z, objective) if z.size else Derivative(x, None, None, objective)

    def gradient(
        self,
        x: ArrayLike | None = None,
        *,
        y: ArrayLike | None = None,
        z: ArrayLike | None = None,
        objective: float = 0.0,
    ) -> Gradient:
        """Of a loss that has these slopes. At a kink it is that of one of the pieces that meet there."""
        return Gradient(self._held.gradient(x, y, z, number(objective, "objective")), self)

    def __repr__(self) -> str:
        return self._held.ranging([], _SCREENFUL).text(self._held.problem(), False).rstrip()

    def _repr_html_(self) -> str:
        return _notebook.fragment(self._held.ranging([], _SCREENFUL).html(self._held.problem()))


def dense_parts(H: Any, A: Any) -> frozenset[str]:
    """Which of the two were given in full."""
    given = {"H": H, "A": A}.items()
    return frozenset(
        name
        for name, part in given
        if isinstance(part, list | tuple) or hasattr(part, "__array__") and not scipy.sparse.issparse(part)
    )
