"""Generated problems that are made infeasible, beside the feasible ones and beside PIQP with slack variables."""

import numpy as np
import scipy.sparse as sp
from isolated import run
from race import SHIFT, problems, versions
from solvers import Data, with_piqp

import l1qp

RHO = 1000


def contradicted(d):
    """One in a hundred of the constraints that have a limit is repeated as a row that asks for the opposite, by 0.1."""
    limited = np.flatnonzero(np.isfinite(d.lower) | np.isfinite(d.upper))
    chosen = np.random.default_rng(1).choice(limited, max(len(limited) // 100, 1), replace=False)
    has_lower = np.isfinite(d.lower[chosen])
    cl = np.r_[d.lower[d.n :], np.where(has_lower, -np.inf, d.upper[chosen] + 0.1)]
    cu = np.r_[d.upper[d.n :], np.where(has_lower, d.lower[chosen] - 0.1, np.inf)]
    return l1qp.Problem(d.H, d.g, sp.vstack([d.A, d.C[chosen]]), cl, cu, d.lower[: d.n], d.upper[: d.n])


def with_slacks(d):
    """The problem of mode l1-bounded, as another solver must be given it."""
    sides = [sp.identity(d.m, format="csc")[:, np.isfinite(limit[d.n :])] for limit in (d.lower, d.upper)]
    count = sides[0].shape[1] + sides[1].shape[1]
    return l1qp.Problem(
        sp.block_diag([d.H, sp.csc_matrix((count, count))]),
        np.r_[d.g, np.full(count, RHO)],
        sp.hstack([d.A, sides[0], -sides[1]]),
        d.lower[d.n :],
        d.upper[d.n :],
        np.r_[d.lower[: d.n], np.zeros(count)],
        np.r_[d.upper[: d.n], np.full(count, np.inf)],
    )


def least_seconds(problem, status, **options):
    results = [l1qp.solve(problem, threads=1, time_limit=10, **options) for _ in range(3)]
    return min(result.seconds if result.status == status else np.inf for result in results)


def infeasible(sources):
    print(
        "| Problem | Feasible, ms | Best point, ms | Over feasible | Fixed ρ, ms | PIQP with slacks, ms | Over PIQP |"
    )
    print("| --- | --- | --- | --- | --- | --- | --- |")
    logs = []
    for name, problem in problems(sources):
        conflicting = contradicted(Data(problem))
        feasible, best = least_seconds(problem, "optimal"), least_seconds(conflicting, "infeasible")
        fixed = least_seconds(conflicting, "optimal", mode="l1-bounded", rho_g=RHO)
        peer = run(with_piqp, Data(with_slacks(Data(conflicting))), 10).seconds
        ratios = [(best + SHIFT) / (feasible + SHIFT), (fixed + SHIFT) / (peer + SHIFT) or np.nan]
        logs.append(np.log(ratios))
        cells = [f"{1e3 * seconds:.1f}" for seconds in (feasible, best, fixed, peer)]
        row = f"| {name} | {cells[0]} | {cells[1]} | {ratios[0]:.2f} | {cells[2]} | {cells[3]} | {ratios[1]:.2f} |"
        print(row.replace("| inf ", "| not solved ").replace("| nan ", "| "))
    means = np.exp(np.nanmean(logs, axis=0))
    print(f"| Geometric mean | | | {means[0]:.2f} | | | {means[1]:.2f} |\n\n{versions(['PIQP'])}")
