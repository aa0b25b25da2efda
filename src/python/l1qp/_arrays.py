"""From the arrays that users have to the few forms that the compiled part takes."""

from __future__ import annotations

import math
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

Vector: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int32]
MatrixLike: TypeAlias = "ArrayLike | scipy.sparse.sparray[Any, Any] | scipy.sparse.spmatrix[Any]"
Matrix: TypeAlias = "Vector | scipy.sparse.csc_array[np.float64]"
#: A dense matrix, by rows or by columns; or the numbers of rows and columns, the values, and their rows and columns.
Prepared: TypeAlias = Vector | tuple[int, int, Vector, Indices, Indices]
#: The numbers of rows and columns, the values, their rows, and where each column starts.
ByColumns: TypeAlias = tuple[int, int, Vector, Indices, Indices]


def _is_sparse(values: object) -> bool:
    return scipy.sparse.issparse(values)


def _has_mask(values: object) -> bool:
    rows = values if isinstance(values, list | tuple) else [values]
    return any(isinstance(row, np.ma.MaskedArray) and np.ma.getmaskarray(row).any() for row in rows)


def numbers(values: Any, name: str, absent: float = math.nan) -> Vector:
    """An array of doubles, in which `absent` stands for None. NumPy alone would drop an imaginary part, or a mask."""
    if _has_mask(values):
        if math.isnan(absent):
            raise ValueError(f"{name} has masked entries, which only limits and weights may have; fill them")
        values = np.ma.array(values, dtype=np.float64).filled(absent)
    if _is_sparse(values):
        values = values.toarray()
    try:
        array = np.asarray(values)
        if array.dtype == object:
            array = np.where(np.equal(array, np.array(None)), absent, array).astype(np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} is not an array of real numbers: {error}") from None
    return _real(array, name)


def _real(array: NDArray[Any], name: str) -> Vector:
    if array.dtype.kind == "c" and not array.imag.any():
        array = array.real
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}")
    return array.astype(np.float64, copy=False)


def vector(values: Any, size: int | None, name: str, absent: float = math.nan) -> Vector:
    """A row or a column will do, and one number stands for all the entries."""
    array = numbers(values, name, absent)
    if array.ndim == 0:
        return np.full(1 if size is None else size, array)
    if sum(length != 1 for length in array.shape) > 1:
        raise ValueError(f"{name} must be a vector, but has the shape {array.shape}")
    if size is not None and array.size != size:
        raise ValueError(f"{name} has {array.size} entries, but needs {size}")
    return array.reshape(-1)


def matrix(values: Any, name: str) -> Matrix:
    """A sparse matrix stays sparse. A vector is one row."""
    if _is_sparse(values):
        held = scipy.sparse.csc_array(values.reshape(1, -1) if values.ndim == 1 else values)
        if held.dtype == np.float64:
            return held
        return scipy.sparse.csc_array((_real(held.data, name), held.indices, held.indptr), shape=held.shape)
    array = numbers(values, name)
    if array.ndim > 2:
        raise ValueError(f"{name} must be a matrix, but has the shape {array.shape}")
    return array.reshape(0, 0) if array.shape == (0,) else np.atleast_2d(array)


def hessian(values: Any) -> Matrix:
    """A product such as B'DB is symmetric only to the precision in which it was formed, which may be low."""
    H: Any = matrix(values, "H")
    given = getattr(values, "dtype", None)
    if not (isinstance(given, np.dtype) and given.kind == "f" and given.itemsize < 8 and H.shape[0] == H.shape[1] > 0):
        return matrix(H, "H")
    entries = scipy.sparse.coo_array(H - H.T)
    scales = np.sqrt(np.abs(H.diagonal()))
    rounding = 16 * float(np.finfo(given.type).eps) * scales[entries.row] * scales[entries.col]
    return matrix((H + H.T) / 2 if (np.abs(entries.data) <= rounding).all() else H, "H")


def prepared(held: Matrix) -> Prepared:
    rows, columns = held.shape
    if max(rows, columns, held.size) >= 2**31:
        raise ValueError(f"a matrix of {rows} by {columns} with {held.size} entries is too large")
    if isinstance(held, np.ndarray):
        return held if held.flags.forc and held.flags.aligned else np.require(held, requirements=["C", "A"])
    count = held.indptr[-1]
    column = np.repeat(np.arange(columns, dtype=np.int32), np.diff(held.indptr))
    return rows, columns, np.ascontiguousarray(held.data[:count]), held.indices[:count].astype(np.int32), column


def from_columns(parts: ByColumns) -> scipy.sparse.csc_array[np.float64]:
    rows, columns, values, row, start = parts
    return scipy.sparse.csc_array((values, row, start), shape=(rows, columns))
