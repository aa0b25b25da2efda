"""Each method's re-solve after g has changed by 0.1%, over the penalty method's. Usage: warm_methods.py FILE..."""

import sys

import numpy as np

import l1qp


def re_solve(problem, method):
    """The best of three, or NaN."""
    changed = problem.g * (1 + 1e-3 * np.random.default_rng(0).uniform(-1, 1, problem.columns))
    least = np.inf
    for _ in range(3):
        solver = l1qp.Solver(problem, method=method, time_limit=5)
        if not solver.solve().is_solved:
            return np.nan
        solver.update(g=changed)
        result = solver.solve()
        least = min(least, result.seconds) if result.is_solved else np.nan
    return least


methods = ["penalty", "two-phase-dense", "two-phase-sparse"]
times = np.array([[re_solve(l1qp.read(file), method) for method in methods] for file in sys.argv[1:]])
for method, column in zip(methods, times.T, strict=True):
    ratio = np.exp(np.nanmean(np.log(column / times[:, 0])))
    print(f"{method}: {np.isfinite(column).sum()} of {len(column)} solved, ratio {ratio:.2f}")
