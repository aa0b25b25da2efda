"""Warnings, and the log."""

import inspect
import sys
import warnings
from types import SimpleNamespace


class Notice(UserWarning):
    """Something was done one way, but may have been meant another."""


#: Counts the warnings, so that work which gave none can be told apart.
tally = SimpleNamespace(warnings=0)


def warn(text: str) -> None:
    """Points at the first caller outside this package."""
    tally.warnings += 1
    frame, level = inspect.currentframe(), 1
    while frame is not None and str(frame.f_globals.get("__package__")).partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, Notice, stacklevel=level)


def log(line: str) -> None:
    """Python's own stream, so that a notebook shows it."""
    sys.stdout.write(line)
