"""Plans a region's water day by day, with one wrong figure if you ask for it, and writes the model to standard output.

python examples/water_network.py --cause outage | l1qp explain -
"""

import argparse
import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

import l1qp

#: What each cause changes.
CAUSES = {
    "outage": "pump[town07,*]",
    "typo": "supply[town03,day020]",
    "sign": "refill[town05]",
    "leak": "supply[town09,day030]",
    "budget": "energy",
}


def names(stem: str, *axes: Sequence[str]) -> list[str]:
    return [f"{stem}[{','.join(key)}]" for key in itertools.product(*axes)]


def water_network(towns: int = 60, days: int = 250, cause: str = "none", seed: int = 1) -> l1qp.Problem:
    """Each town has a well and a tank, and a pipe to the next one. All pumps share a budget of energy."""
    random = np.random.default_rng(seed)
    town, day = [f"town{k:02d}" for k in range(towns)], [f"day{k:03d}" for k in range(days)]
    size = random.uniform(80, 160, (towns, 1)).round()
    demand = (size * (1 + 0.2 * np.sin(np.arange(days) / 9)) * random.uniform(0.9, 1.1, (towns, days))).round(1)
    well = np.tile((1.25 * size).round(), days)
    lift = random.uniform(0.5, 1.5, (towns, 1)).round(2)
    tank, pipe = 2 * size, np.full((towns, days), 20.0)
    # Each tank must end with no less than this, in change from its start.
    least_change = -0.5 * size[:, 0]
    budget = 1.1 * (lift * demand).sum()
    if cause == "outage":
        well[7, 10:16] = 0
    if cause == "typo":
        demand[3, 20] *= 1000
    if cause == "sign":
        least_change *= 3
        least_change[5] *= -1
    if cause == "budget":
        budget *= 0.8

    count = towns * days
    each, yesterday = sp.identity(count), sp.kron(sp.identity(towns), sp.eye(days, k=-1))
    upstream = sp.kron(sp.eye(towns, k=-1) + sp.eye(towns, k=towns - 1), sp.identity(days))
    last = sp.kron(sp.identity(towns), sp.eye(1, days, k=days - 1))
    pumped = sp.lil_array(each)
    if cause == "leak":
        pumped[9 * days + 30, 9 * days + 30] = -1
        tank[9] /= 20
    energy = sp.csr_array(np.repeat(lift, days)[None, :])
    # The variables are pump, flow and stored, which is the change in a tank since the first day.
    blocks: Any = [[pumped, upstream - each, yesterday - each], [None, None, last], [energy, None, None]]
    A = sp.block_array(blocks)

    def by_day(*parts: ArrayLike) -> np.ndarray:
        return np.concatenate([np.broadcast_to(part, (towns, days)).ravel() for part in parts])

    return l1qp.Problem(
        g=by_day(lift * (1 + 0.3 * (np.arange(days) % 7 < 5)), 0, 0),
        A=A,
        cl=np.r_[demand.ravel(), least_change, -np.inf],
        cu=np.r_[demand.ravel(), np.full(towns, np.inf), round(budget)],
        xl=by_day(0, -pipe, -tank / 2),
        xu=by_day(well, pipe, tank / 2),
        name="water",
        row_names=[*names("supply", town, day), *names("refill", town), "energy"],
        column_names=[name for stem in ("pump", "flow", "stored") for name in names(stem, town, day)],
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cause", choices=CAUSES)
    parser.add_argument("--towns", type=int, default=60)
    parser.add_argument("--days", type=int, default=250)
    arguments = parser.parse_args()
    problem = water_network(arguments.towns, arguments.days, arguments.cause)
    if arguments.cause:
        l1qp.write(problem, "-")
    else:
        print(l1qp.solve(problem).status)
