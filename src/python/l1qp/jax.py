"""A differentiable QP layer for JAX. A sample that is infeasible gives its best point, and that has a gradient too."""

from __future__ import annotations

import itertools
import math
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.custom_derivatives import CustomVJPPrimal
from jax.experimental.sparse import BCOO

from ._layers import Batch, Layout, SampleError, Sparse, named_parts

__all__ = ["Layer", "SampleError", "Sparse", "solve"]

#: The batches that wait for their backward pass. One that has been dropped is solved again.
_MOST_KEPT = 16


def solve(
    H: Any = None,
    g: Any = None,
    A: Any = None,
    cl: Any = None,
    cu: Any = None,
    xl: Any = None,
    xu: Any = None,
    **keywords: Any,
) -> jax.Array:
    """The x of `l1qp.solve`, as a function of the seven parts and of the weights that works under grad, jit and vmap.

    Leading dimensions are a batch, and broadcast. H and A may be SciPy matrices, `Sparse`, or BCOO matrices whose
    indices are not traced; only the symmetric part of H counts. The work is done in double precision on all cores of
    the processor, and x has the type of the arrays. A sample that is unbounded or fails raises `SampleError`, which JAX
    may wrap in an error of its own.

    Args:
        keywords: The weights and priorities, `hard_bounds`, `sense`, and any option.
    """
    return Layer(warm=False, **keywords)(H, g, A, cl, cu, xl, xu)


class Layer:
    """The same with these keywords, where each sample starts from the last call's result in its place of the batch.

    With `warm=False` each call starts cold, as `solve` does.
    """

    def __init__(self, *, warm: bool = True, **keywords: Any) -> None:
        self._keywords, self._is_warm = keywords, warm
        self._kept: dict[int, Batch] = {}
        self._last: Batch | None = None
        self._tickets = itertools.count()

    def __call__(
        self,
        H: Any = None,
        g: Any = None,
        A: Any = None,
        cl: Any = None,
        cu: Any = None,
        xl: Any = None,
        xu: Any = None,
        **keywords: Any,
    ) -> jax.Array:
        """See `solve`."""
        keywords = self._keywords | keywords
        values, sparse = named_parts((H, g, A, cl, cu, xl, xu), keywords, _unpacked)
        dtype = jnp.result_type(float, *(part for part in values.values() if isinstance(part, jax.Array)))
        arrays = {
            name: part if isinstance(part, jax.Array) else jnp.asarray(part, float) for name, part in values.items()
        }
        layout = Layout({name: array.shape for name, array in arrays.items()}, sparse, keywords)
        # vmap puts its axes in front, so all parts need equally many.
        for name, array in arrays.items():
            whole = array if array.ndim else jnp.broadcast_to(array, layout.core[name])
            arrays[name] = whole.reshape((1,) * (len(layout.batch) + len(layout.core[name]) - whole.ndim) + whole.shape)
        x: jax.Array = self._function(layout, dtype)(arrays)
        return x

    def _function(self, layout: Layout, dtype: Any) -> Any:
        def solved(arrays: dict[str, jax.Array], keeps: bool) -> Any:
            shapes = (
                jax.ShapeDtypeStruct((*layout.batch, layout.n), dtype),
                jax.ShapeDtypeStruct((*layout.batch, 2), np.int32),
            )
            return _call(lambda held: self._solve(layout, held, dtype, keeps), shapes, arrays)

        def forward(primals: dict[str, CustomVJPPrimal]) -> Any:
            arrays = {name: primal.value for name, primal in primals.items()}
            x, tickets = solved(arrays, True)
            return x, (arrays, tickets, {name: None for name, primal in primals.items() if primal.perturbed})

        def backward(residuals: Any, seeds: jax.Array) -> Any:
            arrays, tickets, wanted = residuals
            shapes = {
                name: jax.ShapeDtypeStruct(layout.batch + core, dtype)
                for name, core in layout.slope_shapes(wanted).items()
            }
            slopes = _call(lambda *held: self._slopes(layout, wanted, dtype, *held), shapes, arrays, tickets, seeds)
            return (
                {
                    name: layout.gradient(name, slopes, array.shape).astype(array.dtype) if name in wanted else None
                    for name, array in arrays.items()
                },
            )

        function = jax.custom_vjp(lambda arrays: solved(arrays, False)[0])
        function.defvjp(forward, backward, symbolic_zeros=True)
        return function

    def _solve(self, layout: Layout, arrays: dict[str, Any], dtype: Any, keeps: bool) -> tuple[Any, Any]:
        """With a ticket for each sample: the batch's number, and its own."""
        batch = Batch(layout, {name: np.asarray(array) for name, array in arrays.items()}, self._last)
        self._last = batch if self._is_warm else None
        ticket = next(self._tickets) % 2**31
        if keeps:
            self._kept[ticket] = batch
            for old in list(self._kept)[:-_MOST_KEPT]:
                self._kept.pop(old, None)
        places = np.arange(math.prod(batch.shape)).reshape(batch.shape)
        return batch.x.astype(dtype), np.stack([np.full_like(places, ticket), places], -1).astype(np.int32)

    def _slopes(self, layout: Layout, wanted: Any, dtype: Any, held: dict[str, Any], tickets: Any, seeds: Any) -> Any:
        arrays, tickets = {name: np.asarray(array) for name, array in held.items()}, np.asarray(tickets)
        shape = np.broadcast_shapes(tickets.shape[:-1], seeds.shape[:-1])
        numbers = np.unique(tickets[..., 0])
        batch, which = self._kept.get(int(numbers[0])) if numbers.size == 1 else None, tickets[..., 1]
        if batch is None:
            batch = Batch(layout, arrays, None)
            which = np.arange(math.prod(batch.shape)).reshape(batch.shape)
        slopes = batch.slopes(arrays, np.broadcast_to(seeds, (*shape, layout.n)), wanted, np.broadcast_to(which, shape))
        return {name: slope.astype(dtype) for name, slope in slopes.items()}


def _call(function: Any, shapes: Any, *arguments: Any) -> Any:
    """Outside a transformation it is a plain call, which needs no compiling and raises as Python does."""
    if any(isinstance(leaf, jax.core.Tracer) for leaf in jax.tree.leaves(arguments)):
        return jax.pure_callback(function, shapes, *arguments, vmap_method="expand_dims")
    return jax.tree.map(jnp.asarray, function(*arguments))


def _unpacked(part: Any) -> Any:
    if not isinstance(part, BCOO):
        return part
    if part.ndim != 2 or part.n_sparse != 2 or isinstance(part.indices, jax.core.Tracer):
        raise ValueError("a BCOO must be one matrix, with indices that are not traced; otherwise give l1qp.jax.Sparse")
    rows, columns = np.asarray(part.indices).T
    is_entry = rows < part.shape[0]  # the rest is padding
    return Sparse(part.data[is_entry], rows[is_entry], columns[is_entry], (part.shape[0], part.shape[1]))
