"""Many independent problems at once."""

from __future__ import annotations

import os
from collections.abc import Iterable
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any

from . import _core
from ._options import Options, merged, run
from ._problem import KEYWORDS, File, Problem
from ._result import Result
from ._solver import solve


def solve_many(
    problems: Iterable[Problem | File],
    options: Options | None = None,
    *,
    executor: Executor | None = None,
    **keywords: Any,
) -> list[Result]:
    """Solves each problem, and returns the results in the same order.

    Args:
        executor: Any executor of `concurrent.futures`, such as a process pool or Dask's `client.get_executor()`. By
            default there is a thread for each available core.
        keywords: Those of `solve`, for all the problems. Unless they or the options say otherwise, each solve has one
            thread.

    Raises:
        ValueError: If a problem is not valid; the message gives its position. The solves not yet begun are cancelled.
    """
    if isinstance(problems, Problem | str | os.PathLike):
        raise TypeError("solve_many takes a list of problems; solve takes one")
    listed = list(problems)
    parts = {key: keywords.pop(key) for key in (*KEYWORDS, "hard_bounds") if key in keywords}
    whole = merged(options, keywords)
    if "threads" not in whole.to_specfile().split():
        whole = Options(whole, threads=1)
    run(whole)  # any notice about the options comes once, and here
    if executor is not None:
        return _on(executor, listed, whole, parts)
    with ThreadPoolExecutor(_core.default_threads()) as threads:
        return _on(threads, listed, whole, parts)


def _on(executor: Executor, problems: list[Problem | File], options: Options, parts: dict[str, Any]) -> list[Result]:
    futures = [executor.submit(_solve_one, k, problem, options, parts) for k, problem in enumerate(problems)]
    try:
        return [future.result() for future in futures]
    except BaseException:
        for future in futures:
            future.cancel()
        raise


def _solve_one(position: int, problem: Problem | File, options: Options, parts: dict[str, Any]) -> Result:
    if not isinstance(problem, Problem | str | os.PathLike):
        raise TypeError(f"problem {position} is a {type(problem).__name__}, not an l1qp.Problem or the name of a file")
    try:
        return solve(problem, options=options, **parts)
    except ValueError as error:
        raise ValueError(f"problem {position}: {error}") from None
