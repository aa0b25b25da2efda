"""Problems, and their files."""

from __future__ import annotations

import math
import operator
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _arrays, _core, _labels
from ._arrays import MatrixLike, Vector
from ._notices import warn

File: TypeAlias = str | os.PathLike[str]


class Weights(NamedTuple):
    """Weights that differ between the two sides. None means ones; infinity makes a side hard, and zero drops it."""

    lower: ArrayLike | None = None
    upper: ArrayLike | None = None


class Priorities(NamedTuple):
    """Priorities that differ between the two sides. None means zeros."""

    lower: ArrayLike | None = None
    upper: ArrayLike | None = None


class Source(NamedTuple):
    """Where a problem came from, for its reports."""

    file: str = ""
    weights_file: str = ""
    relaxed_integers: int = 0


@dataclass(frozen=True)
class HessianProduct:
    """A symmetric H that is known only by its products. A bare function or `LinearOperator` does for H too.

    Attributes:
        multiply: v -> Hv.
        approximation: A sparse symmetric matrix like H, such as its diagonal. It changes the speed, not the answer.
        is_convex: Your word that the objective is convex. Without it Lanczos steps decide, which takes more products.
    """

    multiply: Callable[[Vector], ArrayLike]
    approximation: MatrixLike | None = None
    is_convex: bool = False


HessianLike: TypeAlias = "MatrixLike | HessianProduct | Callable[[Vector], ArrayLike]"
WeightsLike: TypeAlias = ArrayLike | Weights
PrioritiesLike: TypeAlias = ArrayLike | Priorities


@dataclass(eq=False, repr=False)
class Problem:
    """Optimise x'Hx/2 + g'x + f subject to the rows cl <= Ax <= cu and the bounds xl <= x <= xu.

    A part may be a list, a NumPy array or a SciPy sparse matrix, and may be changed later; it is not copied. One
    that is None is zero, or an infinite limit, as is a None among limits. One number stands for a whole vector.
    Parts from pandas are matched by their labels, in the order of the first that has any, and those become the names.

    Attributes:
        H: Symmetric, with both triangles; `from_triangle` makes that from one. Or its products: see `HessianProduct`.
        row_weights, bound_weights: What multiplies each violation, on both sides unless given as `Weights`.
        row_priorities, bound_priorities: Whole numbers, or `Priorities`. If no point is feasible, the violation is
            made least for the highest priority first.
        row_square_weights, bound_square_weights: In the penalty modes, what multiplies half the square of each
            violation. None means zeros.
        integer_columns: Variables that are meant to be whole numbers. They are taken as continuous, and the result's
            message says what that leaves proved.
    """

    H: Any = None
    g: Any = None
    A: Any = None
    cl: Any = None
    cu: Any = None
    xl: Any = None
    xu: Any = None
    _: KW_ONLY
    f: float = 0.0
    sense: Literal["minimize", "maximize"] = "minimize"
    row_weights: WeightsLike | None = None
    bound_weights: WeightsLike | None = None
    name: str = ""
    row_names: Sequence[str] | None = None
    column_names: Sequence[str] | None = None
    row_priorities: PrioritiesLike | None = None
    bound_priorities: PrioritiesLike | None = None
    source: Source | None = None
    integer_columns: Sequence[int] | None = None
    row_square_weights: WeightsLike | None = None
    bound_square_weights: WeightsLike | None = None

    @property
    def columns(self) -> int:
        """The number of variables."""
        return _count_columns(self)

    @property
    def rows(self) -> int:
        """The number of rows of A."""
        return 0 if self.A is None else int(_arrays.matrix(self.A, "A").shape[0])

    def validate(self) -> None:
        """Raises ValueError, as a solve would, if the problem is not valid."""
        compiled(self).validate()

    def read_weights(self, file: File) -> None:
        """Sets what a CSV file with the columns kind, name and weight gives, and perhaps side and priority."""
        self._reweigh(lambda held: held.read_weights(file))

    def set_weights(self, weights: Mapping[str, float] | File) -> None:
        """For the rows and variables with these names, or patterns with * and ?. Later entries win."""
        if isinstance(weights, str | os.PathLike):
            return self.read_weights(weights)
        pairs = [(str(name), number(weight, f"the weight of {name!r}")) for name, weight in _items(weights, "weights")]
        return self._reweigh(lambda held: held.set_weights(pairs))

    def set_priorities(self, priorities: Mapping[str, int] | File) -> None:
        """As `set_weights`."""
        if isinstance(priorities, str | os.PathLike):
            return self.read_weights(priorities)
        pairs = [(str(name), _whole_number(priority, name)) for name, priority in _items(priorities, "priorities")]
        return self._reweigh(lambda held: held.set_priorities(pairs))

    def harden_structure(self) -> None:
        """Makes hard each limit of zero on a variable, and each equation whose right side is zero."""
        self._reweigh(_core.Problem.harden_structure)

    def _reweigh(self, change: Callable[[_core.Problem], None]) -> None:
        held = compiled(self)
        change(held)
        weighted = restored(held)
        for key in (*SIDED, "source"):
            setattr(self, key, getattr(weighted, key))

    def __repr__(self) -> str:
        kind = "linear" if self.H is None or getattr(self.H, "nnz", None) == 0 else "quadratic"
        name = f" {self.name!r}" if self.name else ""
        return f"<l1qp.Problem{name}: {self.sense} a {kind} objective, {self.columns} variables, {self.rows} rows>"


SIDED = (
    "row_weights",
    "bound_weights",
    "row_priorities",
    "bound_priorities",
    "row_square_weights",
    "bound_square_weights",
)
#: The fields that the functions which take a problem also take as keywords.
KEYWORDS = ("f", "sense", *SIDED, "name", "row_names", "column_names")
_FIELDS = tuple(field.name for field in fields(Problem))


def read(
    file: File,
    *,
    weights: File | None = None,
    relax_integers: bool = False,
    qplib_triangle: Literal["auto", "once", "symmetric"] = "auto",
) -> Problem:
    """Reads an MPS, QPS, LP, QPLIB or JSON file, plain or compressed; the content shows which.

    Args:
        weights: A CSV file with the columns kind, name and weight.
        relax_integers: Take integer variables as continuous, rather than refuse the file.
        qplib_triangle: "symmetric" if a QPLIB file lists a triangle of H, and not of the library's own Q.
    """
    held = _core.read(file, relax_integers, qplib_triangle, warn)
    if weights is not None:
        held.read_weights(weights)
    return restored(held)


def write(problem: Problem, file: File, *, format: Literal["mps", "lp", "qplib", "json"] | None = None) -> None:
    """Writes a problem, by default in the format that the name's ending gives. Only JSON keeps weights."""
    _core.write(compiled(problem), file, format or "", warn)


def from_triangle(triangle: MatrixLike) -> scipy.sparse.csc_array[np.float64]:
    """The symmetric matrix that has this triangle, lower or upper."""
    return _arrays.from_columns(_core.from_triangle(_arrays.prepared(_arrays.matrix(triangle, "the triangle"))))


def as_product(H: Any) -> HessianProduct | None:
    if isinstance(H, HessianProduct):
        return H
    return HessianProduct(H) if callable(H) else None


def product_parts(product: HessianProduct, multiply: Callable[[Vector], ArrayLike]) -> tuple[Any, ...]:
    like = None if product.approximation is None else _arrays.prepared(_arrays.hessian(product.approximation))
    return multiply, like, bool(product.is_convex)


def sides(values: WeightsLike | PrioritiesLike | None) -> tuple[Any, Any]:
    return values if isinstance(values, Weights | Priorities) else (values, values)


def number(value: Any, name: str) -> float:
    return float(_arrays.vector(value, 1, name)[0])


def _items(by_name: Any, what: str) -> list[tuple[Any, Any]]:
    if not hasattr(by_name, "items"):
        raise ValueError(f"{what} must be a dict from names to values, or a file; row_{what} takes an array")
    return list(by_name.items())


def _whole_number(value: Any, name: str) -> int:
    priority = number(value, f"the priority of {name!r}")
    if not (priority.is_integer() and abs(priority) < 2**31):
        raise ValueError(f"the priority of {name!r} must be a whole number")
    return int(priority)


def _count_columns(problem: Problem) -> int:
    """g says, unless it is missing or one number."""
    for name in ("g", "H", "A", "xl", "xu"):
        part = getattr(problem, name)
        part = part.multiply if isinstance(part, HessianProduct) else part
        shape = getattr(part, "shape", None)
        if shape is None:
            shape = () if part is None or callable(part) else _arrays.numbers(part, name, 0).shape
        if shape and shape != (0,):
            return int(shape[-1] if name in "HA" else math.prod(shape))
    if problem.g is None and (problem.H is None or as_product(problem.H)):
        raise ValueError("nothing says how many variables there are; give g")
    return 1


def compiled(problem: Problem | File, multiply: Callable[[Vector], ArrayLike] | None = None) -> _core.Problem:
    """`multiply` takes the place of the problem's own product."""
    if isinstance(problem, str | os.PathLike):
        return _core.read(problem, False, "auto", warn)
    if not isinstance(problem, Problem):
        raise TypeError(f"expected an l1qp.Problem or the name of a file, not {type(problem).__name__}")
    if problem.sense not in ("minimize", "maximize"):
        raise ValueError(f"sense is {problem.sense!r}, but must be 'minimize' or 'maximize'")
    given = {key: getattr(problem, key) for key in _FIELDS}
    if (ordered := _labels.of_problem(given)) is not given:
        problem = Problem(**ordered)
    n = _count_columns(problem)
    product = as_product(problem.H)
    H = None if problem.H is None or product else _arrays.hessian(problem.H)
    if H is not None and H.shape not in ((n, n), (0, 0)):
        raise ValueError(f"H is {H.shape[0]} by {H.shape[1]}, but the problem has {n} variables")
    parts = {
        **ordered,
        "n": n,
        "H": None if H is None else _arrays.prepared(H),
        "H_product": product and product_parts(product, multiply or product.multiply),
        "g": 0.0 if problem.g is None else problem.g,
        "f": number(problem.f, "f"),
        "A": None if problem.A is None else _arrays.prepared(_arrays.matrix(problem.A, "A")),
        "maximizes": problem.sense == "maximize",
        **{key: sides(ordered[key]) for key in SIDED},
        "name": str(problem.name),
        "integer_columns": []
        if problem.integer_columns is None
        else [operator.index(j) for j in problem.integer_columns],
        "row_names": [] if problem.row_names is None else [str(name) for name in problem.row_names],
        "column_names": [] if problem.column_names is None else [str(name) for name in problem.column_names],
    }
    if problem.A is None and any(limit is not None and np.size(limit) > 0 for limit in (problem.cl, problem.cu)):
        raise ValueError("cl and cu limit the rows of A, which is None; xl and xu limit the variables")
    return _core.Problem(parts)


def restored(held: _core.Problem, product: HessianProduct | None = None) -> Problem:
    parts = held.parts()
    parts["H"] = product or _arrays.from_columns(parts["H"])
    parts["A"] = _arrays.from_columns(parts["A"])
    for key in SIDED:
        pair = Weights if key.endswith("weights") else Priorities
        lower, upper = (side if side is None or pair is Weights else side.astype(int) for side in parts[key])
        parts[key] = lower if np.array_equal(lower, upper) else pair(lower, upper)
    parts["source"] = Source(*parts["source"]) if any(parts["source"]) else None
    for key in ("row_names", "column_names", "integer_columns"):
        parts[key] = parts[key] or None
    return Problem(**parts)


def posed(first: Any, parts: dict[str, Any], keywords: dict[str, Any]) -> Problem:
    """A problem, its file or its H, with more parts. It takes the problem's fields out of `keywords`."""
    for key in KEYWORDS:
        parts[key] = keywords.pop(key, None)
    if keywords.pop("hard_bounds", False):
        if parts["bound_weights"] is not None:
            raise ValueError("hard_bounds and bound_weights both weigh the bounds; give one of them")
        parts["bound_weights"] = math.inf
    given = {key: part for key, part in parts.items() if part is not None}
    if isinstance(first, str | os.PathLike):
        first = read(first)
    problem = replace(first, **given) if isinstance(first, Problem) else Problem(first, **given)
    if keywords.pop("hard_structure", False):
        problem.harden_structure()
    if (weights := keywords.pop("weights", None)) is not None:
        problem.set_weights(weights)
    if (priorities := keywords.pop("priorities", None)) is not None:
        problem.set_priorities(priorities)
    return problem
