"""What `tune` gains or loses on problems of a family that it has not seen."""

import numpy as np
from families import FAMILIES

import l1qp


def variant(problem, seed):
    """The same matrices with other costs, as a user's problems of one family would be."""
    random = np.random.default_rng(seed)
    g = np.asarray(problem.g, float) * random.uniform(0.7, 1.3, problem.columns)
    return l1qp.Problem(problem.H, g, problem.A, problem.cl, problem.cu, problem.xl, problem.xu)


def tuning(sources, budget):
    print("| Family | What `tune` chose | Unseen problems, over the defaults | Worst |\n| --- | --- | --- | --- |")
    usual = l1qp.Options(threads=1)
    for source in sources:
        family, _, size = source.partition(":")
        # The sizes differ a little, so that the matrices do too.
        made = [variant(FAMILIES[family](int(float(size) * (0.9 + 0.04 * (k % 6)) + k)), k) for k in range(12)]
        best = l1qp.tune(made[:6], usual, budget=budget).best
        lines = [line.split() for line in best.to_specfile().splitlines() if line.startswith(" ")]
        chosen = [f"`{'='.join(line)}`" for line in lines if line[0] not in ("!", "threads") and "tuned" not in line[0]]
        if not chosen:
            print(f"| {source} | The defaults | 1 | 1 |")
            continue
        rounds = [
            [[l1qp.solve(one, options).seconds for options in (best, usual)] for one in made[6:]] for _ in range(9)
        ]
        ratios = np.divide(*np.min(rounds, axis=0).T)
        print(f"| {source} | {', '.join(chosen)} | {np.exp(np.log(ratios).mean()):.2f} | {ratios.max():.2f} |")
