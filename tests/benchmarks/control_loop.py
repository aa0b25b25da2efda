"""Warm-started re-solves of problems that differ only in g, cl and cu, beside DAQP's, both called from Python."""

from time import perf_counter

import numpy as np
from race import versions
from solvers import Data

import l1qp

ROUNDS = 300


def cart_sequence(horizon, ticks=30):
    """A cart with limits on its force and speed is steered to a moving target. The variables are the forces."""
    step = 0.1
    speeds = step * np.tril(np.ones((horizon, horizon)))
    positions = step * np.tril(np.ones((horizon, horizon))) @ speeds
    H, times = positions.T @ positions + 0.01 * np.eye(horizon), step * np.arange(1, horizon + 1)
    position, speed, problems = 0.0, 0.0, []
    for tick in range(ticks):
        error = position + speed * times - np.sin(step * tick + times)
        problems.append(l1qp.Problem(H, positions.T @ error, speeds, -0.8 - speed, 0.8 - speed, -1, 1))
        speed += step * l1qp.solve(problems[-1]).x[0]
        position += step * speed
    return problems


def control_loop(files, horizon):
    import daqp

    problems = [l1qp.read(file) for file in files] or cart_sequence(horizon)
    data = [Data(problem) for problem in problems]
    first, n = data[0], data[0].n
    assert all((d.H != first.H).nnz + (d.A != first.A).nnz == 0 for d in data), "H and A must stay the same"
    # DAQP is spared the bounds if there are none.
    kept = slice(n if np.isinf(np.r_[first.lower[:n], first.upper[:n]]).all() else 0, None)
    ours, theirs = l1qp.Solver(problems[0]), daqp.Model()
    theirs.setup(first.H.toarray(), first.g, first.A.toarray(), first.upper[kept], first.lower[kept])

    def step_ours(d):
        g, cl, cu = d.g, d.lower[n:], d.upper[n:]
        start = perf_counter()
        ours.update(g=g, cl=cl, cu=cu)
        result = ours.solve()
        x = result.x
        return perf_counter() - start, result.seconds, x, np.r_[result.z, result.y]

    def step_theirs(d):
        g, lower, upper = d.g, d.lower[kept], d.upper[kept]
        start = perf_counter()
        theirs.update(f=g, bupper=upper, blower=lower)
        x, _, _, info = theirs.solve()
        return perf_counter() - start, info["solve_time"], x, np.r_[np.zeros(kept.start), -info["lam"]]

    least, worst = np.full((2, len(data), 2), np.inf), [0, 0]
    for round in range(ROUNDS):
        for side, step in enumerate((step_ours, step_theirs)):
            steps = [step(d) for d in data]
            least[side] = np.minimum(least[side], [done[:2] for done in steps])
            if round in (0, ROUNDS - 1):
                worst[side] = max(worst[side], *(d.error(*done[2:]) for d, done in zip(data, steps, strict=True)))
    means = 1e6 * least.mean(axis=1)
    print("| Solver | Update and solve, us | By its own clock, us | Worst error |\n| --- | --- | --- | --- |")
    for name, (whole, own), error in zip(("l1qp", "DAQP"), means, worst, strict=True):
        print(f"| {name} | {whole:.1f} | {own:.1f} | {error:.0e} |")
    print(f"\nRatio of update and solve: {means[0, 0] / means[1, 0]:.2f}\n\n{versions(['DAQP'])}")
