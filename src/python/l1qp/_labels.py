"""The labels of pandas objects: parts are put in one order by them, and they become the names."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from typing import Any

from ._notices import warn

#: The parts that have an entry for each variable, and for each row.
BY_COLUMNS = ("g", "xl", "xu", "bound_weights", "bound_priorities", "bound_square_weights")
BY_ROWS = ("cl", "cu", "row_weights", "row_priorities", "row_square_weights")


def may_occur() -> bool:
    """pandas is optional, and slow to import. Nobody can have its objects before that."""
    return "pandas" in sys.modules


def _is_labelled(part: object) -> bool:
    return may_occur() and isinstance(part, sys.modules["pandas"].Series | sys.modules["pandas"].DataFrame)


def _has_sides(part: object) -> bool:
    """Weights and Priorities, whose module needs this one."""
    return isinstance(part, tuple) and hasattr(part, "lower")


def _text(label: object) -> str:
    return "_".join(map(str, label)) if isinstance(label, tuple) else str(label)


def along(part: Any, axis: int | None = None) -> list[str] | None:
    """The labels on an axis of a matrix, or along a vector. A Series is one row of a matrix."""
    if _has_sides(part):
        return along(part[0]) or along(part[1])
    if not _is_labelled(part) or (part.ndim == 1 and axis == 0):
        return None
    return [_text(label) for label in part.axes[_axis(part, axis)]]


def _axis(part: Any, axis: int | None) -> int:
    if part.ndim == 1:
        return 0
    return int(part.shape[0] == 1 and part.shape[1] != 1) if axis is None else axis


def _are_positions(labels: Sequence[str]) -> bool:
    return all(label == str(position) for position, label in enumerate(labels))


def reference(candidates: Iterable[Sequence[str] | None]) -> Sequence[str] | None:
    """The first labels. The 0, 1, 2, ... that pandas gives by itself yield to any others but their own permutations."""
    given = [labels for labels in candidates if labels]
    if not given or not _are_positions(given[0]):
        return given[0] if given else None
    return next((labels for labels in given if set(labels) != set(given[0])), given[0])


def names(labels: Sequence[str] | None) -> Sequence[str] | None:
    return None if labels is None or _are_positions(labels) else labels


def ordered(part: Any, labels: Sequence[str] | None, name: str, axis: int | None = None) -> Any:
    """The part with its entries in the order of these labels, if it has the same ones."""
    if _has_sides(part):
        return type(part)(*(ordered(side, labels, name) for side in part))
    own = along(part, axis)
    if own is None or labels is None or len(own) != len(labels) or own == list(labels):
        return part
    position = {label: k for k, label in enumerate(own)}
    if len(position) == len(own) and position.keys() == set(labels):
        return part.take([position[label] for label in labels], axis=_axis(part, axis))
    if not _are_positions(own) and not _are_positions(labels):
        warn(
            f"the labels of {name} are not those of the other parts, one each, so its entries are taken in their order"
        )
    return part


def ordered_matrix(part: Any, rows: Sequence[str] | None, columns: Sequence[str] | None, name: str) -> Any:
    """The same on both axes."""
    return ordered(ordered(part, columns, name, 1), rows, name, 0)


def aligned(parts: dict[str, Any], columns: Sequence[str] | None, rows: Sequence[str] | None) -> dict[str, Any]:
    """Those of a problem's parts that have labels, in the order of the given ones."""
    changed = {key: ordered(parts[key], columns, key) for key in BY_COLUMNS if key in parts}
    changed |= {key: ordered(parts[key], rows, key) for key in BY_ROWS if key in parts}
    for key, first in (("H", columns), ("A", rows)):
        if key in parts:
            changed[key] = ordered_matrix(parts[key], first, columns, key)
    return changed


def of_problem(parts: dict[str, Any]) -> dict[str, Any]:
    """The parts in one order, with their labels as the names. Names that are given say what that order is."""
    if not may_occur():
        return parts
    by_columns = [
        along(parts["H"], 1),
        along(parts["g"]),
        along(parts["A"], 1),
        *(along(parts[k]) for k in BY_COLUMNS[1:]),
    ]
    by_rows = [along(parts["A"], 0), *(along(parts[key]) for key in BY_ROWS)]
    if not any(by_columns) and not any(by_rows):
        return parts

    def order(found: list[list[str] | None], given: Sequence[str] | None) -> Sequence[str] | None:
        own, named = reference(found), None if given is None else [str(name) for name in given]
        return named if own and named and set(own) == set(named) else own

    columns, rows = order(by_columns, parts["column_names"]), order(by_rows, parts["row_names"])
    named = {"column_names": names(columns), "row_names": names(rows)}
    return parts | aligned(parts, columns, rows) | {key: value for key, value in named.items() if parts[key] is None}
