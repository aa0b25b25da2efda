"""A planning model with one wrong figure, beside the same model without it."""

import sys
import time
from pathlib import Path

import l1qp

sys.path.append(str(Path(__file__).parents[2] / "examples"))
from water_network import CAUSES, water_network


def timed(work, *arguments, **keywords):
    start = time.perf_counter()
    outcome = work(*arguments, threads=1, **keywords)
    return time.perf_counter() - start, outcome


def planning(towns, days):
    feasible = water_network(towns, days)
    twin = min(timed(l1qp.solve, feasible)[0] for _ in range(3))
    print(
        f"{feasible.rows:,} rows; the feasible model takes {twin:.2f} s, and the times below are multiples of that.\n"
    )
    print("| Cause | First conflict | Best point | Whole explanation | Members | First suspect |")
    print("| --- | --- | --- | --- | --- | --- |")
    for cause in CAUSES:
        problem = water_network(towns, days, cause)
        first = min(timed(l1qp.explain, problem, conflicts_only=True, max_conflicts=1)[0] for _ in range(3))
        best = min(timed(l1qp.solve, problem)[0] for _ in range(3))
        whole, found = min((timed(l1qp.explain, problem) for _ in range(3)), key=lambda run: run[0])
        ratios = " | ".join(f"{seconds / twin:.2f}" for seconds in (first, best, whole))
        print(f"| {cause} | {ratios} | {len(found.conflicts[0]):,} | `{found.suspects[0][0].name}` |")
