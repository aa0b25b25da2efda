"""A differentiable QP layer for PyTorch. An infeasible sample gives its best point, which has a gradient too."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np
import torch

from ._layers import Batch, Layout, SampleError, Sparse, named_parts
from ._result import Result

__all__ = ["Layer", "SampleError", "Sparse", "solve"]


def solve(
    H: Any = None,
    g: Any = None,
    A: Any = None,
    cl: Any = None,
    cu: Any = None,
    xl: Any = None,
    xu: Any = None,
    **keywords: Any,
) -> torch.Tensor:
    """The x of `l1qp.solve`, as a differentiable function of the seven parts and of the weights.

    Leading dimensions are a batch, and broadcast. H and A may be sparse tensors, SciPy matrices or `Sparse`; only the
    symmetric part of H counts. The work is done in double precision on all cores of the processor, and x has the type
    and the device of the tensors. Raises `SampleError` for a sample that is unbounded or fails.

    Args:
        keywords: The weights and priorities, `hard_bounds`, `sense`, and any option.
    """
    return Layer(**keywords).forward(H, g, A, cl, cu, xl, xu)


class Layer(torch.nn.Module):
    """The same with these keywords, where each sample starts from the last call's result in its place of the batch."""

    def __init__(self, **keywords: Any) -> None:
        super().__init__()
        self._keywords = keywords
        self._last: Batch | None = None

    def forward(
        self,
        H: Any = None,
        g: Any = None,
        A: Any = None,
        cl: Any = None,
        cu: Any = None,
        xl: Any = None,
        xu: Any = None,
        **keywords: Any,
    ) -> torch.Tensor:
        """See `solve`."""
        keywords = self._keywords | keywords
        values, sparse = named_parts((H, g, A, cl, cu, xl, xu), keywords, _unpacked)
        floating = [part for part in values.values() if torch.is_tensor(part) and part.is_floating_point()]
        dtype = functools.reduce(torch.promote_types, [part.dtype for part in floating]) if floating else torch.float64
        tensors = {
            name: part if torch.is_tensor(part) else torch.from_numpy(np.array(part, float))
            for name, part in values.items()
        }
        layout = Layout({name: tuple(part.shape) for name, part in tensors.items()}, sparse, keywords)
        self._last = Batch(layout, _arrays(tensors), self._last)
        like = torch.empty(0, dtype=dtype, device=floating[0].device if floating else None)
        return _Solution.apply(self._last, tuple(tensors), like, *tensors.values())

    @property
    def results(self) -> list[Result]:
        """Those of the last call, with the batch flattened."""
        return self._last.results() if self._last else []

    def __getstate__(self) -> dict[str, Any]:
        """A copy starts cold."""
        return {**vars(self), "_last": None}


class _Solution(torch.autograd.Function):
    @staticmethod
    def forward(
        ctx: Any, batch: Batch, names: tuple[str, ...], like: torch.Tensor, *parts: torch.Tensor
    ) -> torch.Tensor:
        ctx.batch, ctx.names = batch, names
        ctx.save_for_backward(*parts)
        return torch.from_numpy(batch.x).to(like)

    @staticmethod
    @torch.autograd.function.once_differentiable
    def backward(ctx: Any, seeds: torch.Tensor) -> tuple[torch.Tensor | None, ...]:
        parts = dict(zip(ctx.names, ctx.saved_tensors, strict=True))
        wanted = [name for name, is_needed in zip(ctx.names, ctx.needs_input_grad[3:], strict=True) if is_needed]
        slopes = ctx.batch.slopes(_arrays(parts), _array(seeds), wanted)
        gradients = {
            name: torch.as_tensor(ctx.batch.layout.gradient(name, slopes, tuple(parts[name].shape))).to(parts[name])
            for name in wanted
        }
        return None, None, None, *(gradients.get(name) for name in ctx.names)


def _unpacked(part: Any) -> Any:
    if isinstance(part, Sparse):
        return part._replace(
            rows=torch.as_tensor(part.rows).cpu().numpy(), columns=torch.as_tensor(part.columns).cpu().numpy()
        )
    if not torch.is_tensor(part) or part.layout == torch.strided:
        return part
    if part.dim() != 2:
        raise ValueError("a sparse tensor must be one matrix; for a batch, give l1qp.torch.Sparse")
    entries = (part if part.is_sparse else part.to_sparse()).coalesce()
    rows, columns = entries.indices().cpu().numpy()
    return Sparse(entries.values(), rows, columns, tuple(part.shape))


def _array(tensor: torch.Tensor) -> Any:
    return tensor.detach().to("cpu", torch.float64).numpy()


def _arrays(tensors: dict[str, torch.Tensor]) -> dict[str, Any]:
    return {name: _array(tensor) for name, tensor in tensors.items()}
