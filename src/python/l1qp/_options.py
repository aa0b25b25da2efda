"""Options, and what a callback is given."""

from __future__ import annotations

import functools
import os
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._arrays import Vector
from ._notices import log, tally, warn
from ._problem import File


class Estimate(NamedTuple):
    """A point with its multipliers and, after the interior phase, its states; as in a `Result`."""

    x: Vector
    y: Vector
    z: Vector
    c: Vector
    row_state: list[str]
    column_state: list[str]


@dataclass
class Iteration:
    """Progress, in the user's units. `joined` and `left` are (kind, index, side), if the working set changed."""

    phase: str
    iteration: int
    objective: float
    violation: float
    violated: int
    merit: float
    rho_g: float
    rho_b: float
    step: float
    joined: tuple[str, int, str] | None
    left: tuple[str, int, str] | None
    working_terms: int
    cg_iterations: int
    factorizations: int
    seconds: float
    _estimate: Callable[[], tuple[Any, ...]] = field(repr=False)
    _stops: bool = field(default=False, repr=False)

    def estimate(self) -> Estimate:
        """The current point. It can be had only during the callback."""
        return Estimate(*self._estimate())

    def stop(self) -> None:
        """Ends the solve with the status `interrupted`, as returning True does."""
        self._stops = True


#: What other solvers call the parts of a problem.
_OTHER_NAMES = {
    **dict.fromkeys(("lb", "x_l", "lbx"), "the lower bounds are xl"),
    **dict.fromkeys(("ub", "x_u", "ubx"), "the upper bounds are xu"),
    **dict.fromkeys(("l", "c_l", "lba"), "the rows' lower limits are cl"),
    **dict.fromkeys(("u", "c_u", "uba"), "the rows' upper limits are cu"),
    **dict.fromkeys(("P", "Q"), "the Hessian is H"),
    **dict.fromkeys(("q", "c"), "the linear part is g"),
    **dict.fromkeys(("G", "h", "b"), "solve_qp takes G, h, A and b; solve takes cl <= Ax <= cu"),
    **dict.fromkeys(("x0", "initvals"), "a starting point is warm_start"),
}


class Options:
    """A set of options, which does not change. Every function that takes one also takes these arguments directly.

    Later wins: `base` or the preset, the specfiles, the keywords.

    Args:
        preset: "qpa" for the defaults of GALAHAD QPA.
        spec: One or more specfiles, in any dialect.
        verbose: 1 or True prints a line for each iteration, and 2 adds detail.
        callback: Given an `Iteration` after every `callback_stride` iterations, but no more often than every
            `callback_interval` seconds.
        keywords: Those that `keyword_reference` lists, with `_` for `-`: `mode="l1"`, `rho_g=10`, `time_limit=5`.
            One that is None is left as it is.
    """

    def __init__(
        self,
        base: Options | None = None,
        /,
        *,
        preset: str | None = None,
        spec: File | Sequence[File] | None = None,
        verbose: int | None = None,
        callback: Callable[[Iteration], object] | None = None,
        callback_stride: int | None = None,
        callback_interval: float | None = None,
        **keywords: Any,
    ) -> None:
        if base is not None and not isinstance(base, Options):
            raise TypeError(f"expected l1qp.Options, not {type(base).__name__}; pass a dictionary with **")
        if callback is not None and not callable(callback):
            raise TypeError(f"callback must be a function, not {type(callback).__name__}")
        given = {"verbose": verbose, "callback": callback, "stride": callback_stride, "interval": callback_interval}
        self._hooks: dict[str, Any] = {
            **(base._hooks if base else {"verbose": 0, "callback": None, "stride": 1, "interval": 0.0}),
            **{key: value for key, value in given.items() if value is not None},
        }
        for keyword in keywords.keys() & _OTHER_NAMES.keys():
            raise ValueError(f"{keyword!r} is not an argument here; {_OTHER_NAMES[keyword]}")
        held: _core.Options = base._held if base and preset is None else _core.Options(preset or "l1qp")
        settings = [(keyword, _text(value)) for keyword, value in keywords.items() if value is not None]
        for file in [spec] if isinstance(spec, str | os.PathLike) else spec or []:
            # The method tells apart two dialects that a short file may fit equally.
            held = held.with_settings([setting for setting in settings if setting[0] == "method"], warn)
            held = held.with_specfile(file, warn)
        self._held: _core.Options = held.with_settings(settings, warn) if settings else held
        self._preset: str = preset or (base._preset if base else "l1qp")
        self._is_checked: bool = not (settings or spec or preset) and (base is None or base._is_checked)

    def to_specfile(self, *, whole: bool = False) -> str:
        """A commented specfile of what differs from the defaults, or of everything."""
        return self._held.specfile(whole)

    def __repr__(self) -> str:
        lines = (line.split(None, 1) for line in self.to_specfile().splitlines() if line.startswith(" "))
        settings = [f"{line[0].replace('-', '_')}={line[-1]}" for line in lines if not line[0].startswith("!")]
        return f"<l1qp.Options: {', '.join(settings) or 'the defaults'}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.to_specfile(), self._hooks), {"_preset": self._preset}

    @functools.cached_property
    def _relay(self) -> Callable[..., bool] | None:
        callback = self._hooks["callback"]
        if callback is None:
            return None

        def relay(figures: dict[str, Any], estimate: Callable[[], tuple[Any, ...]]) -> bool:
            iteration = Iteration(**figures, _estimate=estimate)
            answer = callback(iteration)
            return iteration._stops or answer is True or answer is np.True_

        return relay


def keyword_reference() -> str:
    """Every keyword with its default, its meaning and its values, as Markdown."""
    return _core.keyword_reference()


def _text(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)


def _unpickled(specfile: str, hooks: dict[str, Any]) -> Options:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "options.spc")
        file.write_text(specfile or "BEGIN L1QP\nEND\n", encoding="utf-8")
        options = Options(spec=file)
    options._hooks = hooks
    return options


def merged(options: Options | None, keywords: dict[str, Any]) -> Options:
    return options if isinstance(options, Options) and not keywords else Options(options, **keywords)


def run(options: Options, *, for_every_method: bool = False, relay: Callable[..., bool] | None = None) -> _core.Run:
    """`relay` takes the place of the options' own way to the callback."""
    if not options._is_checked and not for_every_method:
        if warning := options._held.unused_warning():
            warn(warning)
        options._is_checked = True
    hooks = options._hooks
    made = _core.Run(
        options._held, int(hooks["verbose"]), log, relay or options._relay, hooks["stride"], float(hooks["interval"])
    )
    made.watch_keywords(options._held, options._preset, warn)
    return made


_MOST_REMEMBERED = 64
_remembered: dict[tuple[Any, ...], _core.Run] = {}


def remembered_run(options: Options | None, keywords: dict[str, Any]) -> _core.Run | None:
    """The run that `remember_run` has kept for these arguments. Parsing them would take longer than a small solve."""
    try:
        return _remembered.get(_key(options, keywords))
    except TypeError:
        return None


def remember_run(options: Options | None, keywords: dict[str, Any]) -> _core.Run:
    """Keeps the run unless it reads a file, calls back or gives a warning, all of which must happen each time."""
    before = tally.warnings
    whole = merged(options, keywords)
    made = run(whole)
    is_plain = "spec" not in keywords and all(type(value) in (str, int, float, bool) for value in keywords.values())
    if is_plain and whole._relay is None and tally.warnings == before:
        if len(_remembered) >= _MOST_REMEMBERED:
            _remembered.clear()
        _remembered[_key(options, keywords)] = made
    return made


def _key(options: Options | None, keywords: dict[str, Any]) -> tuple[Any, ...]:
    return (options, *keywords.items(), *map(type, keywords.values())) if keywords else (options,)
