"""What the layers for PyTorch and JAX share: batches of problems, in NumPy's terms."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from . import _core
from ._arrays import Indices, Vector, numbers
from ._notices import warn
from ._options import Options, merged, run
from ._problem import Problem, Weights, compiled, sides
from ._result import Result
from ._sensitivity import WEIGHTS

Shape = tuple[int, ...]
Places = tuple[Indices, Indices]


class Sparse(NamedTuple):
    """A matrix whose `values` are in these `rows` and `columns`. Leading dimensions of the values are a batch."""

    values: Any
    rows: Any
    columns: Any
    shape: tuple[int, int]


class SampleError(ValueError):
    """A sample has no solution and no best point, or no gradient, or its data are bad. `index` is its place in the
    batch.
    """

    def __init__(self, index: Shape, reason: str) -> None:
        super().__init__(index, reason)
        self.index, self.reason = index, reason

    def __str__(self) -> str:
        return f"{_sample_text(self.index)}: {self.reason}"


def _sample_text(index: Shape) -> str:
    return f"sample {index[0] if len(index) == 1 else index}" if index else "the problem"


def named_parts(
    data: Sequence[Any], keywords: dict[str, Any], unpack: Callable[[Any], Any]
) -> tuple[dict[str, Any], dict[str, Sparse]]:
    """The values of the seven parts that were given and of the weights, side by side; and the sparse matrices.

    It takes the weights out of `keywords`. `unpack` turns a framework's sparse matrix into a `Sparse`.
    """
    parts = dict(zip(("H", "g", "A", "cl", "cu", "xl", "xu"), data, strict=True))
    if keywords.pop("hard_bounds", False):
        if keywords.get("bound_weights") is not None:
            raise ValueError("hard_bounds and bound_weights both weigh the bounds; give one of them")
        keywords["bound_weights"] = math.inf
    for name in WEIGHTS:
        parts[f"{name}.lower"], parts[f"{name}.upper"] = Weights(*sides(keywords.pop(name, None)))
    for name, part in parts.items():
        if scipy.sparse.issparse(part):
            entries = parts[name].tocoo()
            parts[name] = Sparse(entries.data, entries.row, entries.col, entries.shape)
        elif isinstance(part, np.ma.MaskedArray | list | tuple) and not isinstance(part, Sparse):
            absent = {"cl": -math.inf, "xl": -math.inf, "cu": math.inf, "xu": math.inf}.get(name, math.nan)
            parts[name] = numbers(part, name, absent)
    given = {name: unpack(part) for name, part in parts.items() if part is not None}
    sparse = {name: part for name, part in given.items() if isinstance(part, Sparse)}
    return given | {name: matrix.values for name, matrix in sparse.items()}, sparse


class Layout:
    """The sizes of a batch's problems, and all else that its samples share."""

    def __init__(self, shapes: Mapping[str, Shape], sparse: Mapping[str, Sparse], keywords: dict[str, Any]) -> None:
        """`shapes` are those of the arrays; for a sparse matrix, of its values."""
        full = {**shapes, **{name: tuple(matrix.shape) for name, matrix in sparse.items()}}
        if any(len(full[name]) < 2 for name in "HA" if name in full):
            raise ValueError("H and A must be matrices")
        self.n = next((full[name][-1] for name in ("g", "H", "A", "xl", "xu") if full.get(name)), 0)
        self.m = full["A"][-2] if "A" in full else 0
        if self.n == 0:
            raise ValueError("nothing says how many variables there are; give g")
        self.places = {
            name: (np.ascontiguousarray(matrix.rows, np.int32), np.ascontiguousarray(matrix.columns, np.int32))
            for name, matrix in sparse.items()
        }
        self.core = {name: self._core_shape(name) for name in shapes}
        for name, shape in shapes.items():
            core = self.core[name]
            is_wrong = name in sparse and full[name] != (self.n if name == "H" else self.m, self.n)
            if is_wrong or shape and shape[-len(core) :] != core:
                raise ValueError(
                    f"{name} has the shape {full[name]}, which does not fit {self.n} variables and {self.m} rows"
                )
        try:
            self.batch = self.batch_of(shapes)
        except ValueError:
            raise ValueError(f"the batches of the parts do not broadcast: {dict(shapes)}") from None

        shared = {key: keywords.pop(key) for key in ("sense", "row_priorities", "bound_priorities") if key in keywords}
        self.frame = compiled(Problem(g=np.zeros(self.n), A=scipy.sparse.csc_array((self.m, self.n)), **shared))
        ranks = [side for key in shared if key != "sense" for side in sides(shared[key]) if side is not None]
        #: The most outer products in a gradient for A: one for each priority, and two more.
        self.rank = len({0, *(rank for side in ranks for rank in np.ravel(side).tolist())}) + 2
        given: Options | None = keywords.pop("options", None)
        self.run = run(merged(given, keywords))

    def _core_shape(self, name: str) -> Shape:
        if name in self.places:
            return self.places[name][0].shape
        by_row = name.startswith(("A", "c", "row"))
        return (self.m if by_row else self.n, self.n) if name in "HA" else (self.m if by_row else self.n,)

    def batch_of(self, shapes: Mapping[str, Shape]) -> Shape:
        return np.broadcast_shapes(*(shape[: -len(self.core[name])] for name, shape in shapes.items()))

    def slope_shapes(self, wanted: Collection[str]) -> dict[str, Shape]:
        """Of what `Batch.slopes` gives for one sample. The matrices come as their factors."""
        shapes = {name: self.core[name] for name in wanted if name not in "HA"}
        if "H" in wanted:
            shapes["H"] = (2, self.n)
        if "A" in wanted:
            shapes |= {"A.left": (self.rank, self.m), "A.right": (self.rank, self.n)}
        return shapes

    def gradient(self, name: str, slopes: Mapping[str, Any], shape: Shape) -> Any:
        """Sums over the samples that share a part of this shape. It takes the arrays of NumPy or of JAX."""
        if name not in "HA":
            return _summed_to(slopes[name], shape)
        left, right = (slopes["H"], slopes["H"][..., ::-1, :]) if name == "H" else (slopes["A.left"], slopes["A.right"])
        if name in self.places:
            rows, columns = self.places[name]
            return _summed_to((left[..., rows] * right[..., columns]).sum(-2), shape)
        if math.prod(shape[:-2]) == 1:  # one product, without a matrix for each sample
            count = math.prod(left.shape[:-1])
            return (left.reshape(count, shape[-2]).T @ right.reshape(count, shape[-1])).reshape(shape)
        return _summed_to(left.swapaxes(-1, -2) @ right.copy(), shape)


def _summed_to(array: Any, shape: Shape) -> Any:
    padded = (1,) * (array.ndim - len(shape)) + shape
    axes = tuple(axis for axis, size in enumerate(padded) if size != array.shape[axis])
    return (array.sum(axes) if axes else array).reshape(shape)


class Batch:
    """Solves its samples on all cores, and keeps their results but not their data."""

    def __init__(self, layout: Layout, arrays: Mapping[str, NDArray[Any]], earlier: Batch | None) -> None:
        self.layout = layout
        self.shape = layout.batch_of({name: array.shape for name, array in arrays.items()})
        fits = earlier is not None and (earlier.shape, earlier.layout.n, earlier.layout.m) == (
            self.shape,
            layout.n,
            layout.m,
        )
        x = np.empty((math.prod(self.shape), layout.n))
        start = earlier._samples if earlier is not None and fits else None
        self._samples: _core.Samples
        self._samples, fault = _core.solve_samples(layout.frame, self._parts(arrays, self.shape), layout.run, start, x)
        _raise_for(fault, self.shape)
        self.x = x.reshape(*self.shape, layout.n)

    def results(self) -> list[Result]:
        return [Result(self._samples.result(k, self.layout.frame)) for k in range(math.prod(self.shape))]

    def slopes(
        self,
        arrays: Mapping[str, NDArray[Any]],
        seeds: NDArray[Any],
        wanted: Collection[str],
        which: NDArray[Any] | None = None,
    ) -> dict[str, Vector]:
        """`which` says to what sample each seed belongs, if they are not one for one."""
        layout, shape = self.layout, seeds.shape[:-1]
        count = math.prod(shape)
        shapes = layout.slope_shapes(wanted)
        tables = {name: np.zeros((count, math.prod(core))) for name, core in shapes.items()}
        fault, jumping = _core.sample_gradients(
            layout.frame,
            self._parts(arrays, shape),
            layout.run,
            self._samples,
            np.ascontiguousarray(np.arange(count) if which is None else which.ravel(), np.int32),
            np.ascontiguousarray(seeds, np.float64).reshape(count, layout.n),
            tables,
        )
        _raise_for(fault, shape)
        if jumping >= 0:
            warn(
                f"the best point of {_sample_text(_index(jumping, shape))} jumps with almost any change of A; its "
                "gradient "
                "holds only for the changes that keep its conflicting rows dependent"
            )
        return {name: table.reshape(*shape, *shapes[name]) for name, table in tables.items()}

    def _parts(self, arrays: Mapping[str, NDArray[Any]], batch: Shape) -> dict[str, Any]:
        parts = {}
        for name, array in arrays.items():
            core = self.layout.core[name]
            own = array.shape[: -len(core)]
            table = np.ascontiguousarray(np.broadcast_to(array, own + core), np.float64)
            choice = np.broadcast_to(np.arange(math.prod(own), dtype=np.int32).reshape(own), batch).ravel()
            parts[name] = (table.reshape(math.prod(own), math.prod(core)), choice, self.layout.places.get(name))
        return parts


def _index(flat: int, shape: Shape) -> Shape:
    return tuple(int(k) for k in np.unravel_index(flat, shape))


def _raise_for(fault: tuple[int, str], shape: Shape) -> None:
    if fault[0] >= 0:
        raise SampleError(_index(fault[0], shape), fault[1])
