"""Fits the cost model to the `steps` of solves of generated problems. scripts/fit-cost-model runs it."""

import itertools
import statistics
from collections.abc import Iterator

import numpy as np
import scipy.optimize
import scipy.sparse as sp

import l1qp

REPEATS = 5


def problems() -> Iterator[tuple[sp.csc_array, sp.csc_array, l1qp.Problem]]:
    """Full and banded problems on both sides of the sizes at which the plan changes engines."""
    rng = np.random.default_rng(0)
    for n, rows_per_variable, is_full in itertools.product(
        (40, 70, 100, 150, 250, 400, 800), (0.05, 0.3, 1, 2), (0, 1)
    ):
        m = int(rows_per_variable * n)
        factor, rows = rng.normal(size=(n, n)), rng.normal(size=(m, n))
        if not is_full:
            factor *= abs(np.subtract.outer(np.arange(n), np.arange(n))) <= 2
            rows *= abs(np.subtract.outer(np.arange(m) * n // m, np.arange(n))) <= 2
        H = sp.csc_array(factor.T @ factor / (n if is_full else 5) + np.eye(n))
        A = sp.csc_array(rows / np.linalg.norm(rows, axis=1, keepdims=True))
        yield H, A, l1qp.Problem(H, 3 * rng.normal(size=n), A, cl=-1, cu=1, xl=-1, xu=1)


def main() -> None:
    units, sizes, seconds, steps = [], [], [], []
    for H, A, problem in problems():
        m, n = A.shape
        step = min((l1qp.solve(problem, threads=1).steps[0] for _ in range(REPEATS)), key=lambda one: one.seconds)
        if step.engine == "dense-dual":
            units.append(step.seconds / (step.iterations + 1) / (n * n + n * (n + m)))
        if step.engine == "block-pivoting":
            sizes.append([1, n + m, A.nnz + H.nnz / 2 * min(m / n + 0.1, 1)])
            seconds.append(step.seconds / (step.iterations + 1))
            steps.append(step.iterations + 1)

    unit = statistics.median(units)
    # Dividing by the times makes the errors relative, so that the small problems count as much as the large.
    relative = np.array(sizes) * unit / np.array(seconds)[:, None]
    figures = scipy.optimize.nnls(relative, np.ones(len(seconds)))[0]
    print(f"the unit is {1e9 * unit:.3f} ns, from {len(units)} runs of the dense dual engine")
    for name, figure in zip(("per_call", "per_term", "per_entry"), figures, strict=True):
        print(f"{name} = {figure:.2g}")
    print(f"block_steps = {statistics.median(steps):g}")
    errors = relative @ figures
    print(f"on {len(seconds)} runs of block pivoting, the fit is {errors.min():.2f} to {errors.max():.2f} of the time")


if __name__ == "__main__":
    main()
