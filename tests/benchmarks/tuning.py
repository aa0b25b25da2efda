"""What `tune` gains or loses on problems of a family that it has not seen."""

import itertools
import warnings

import numpy as np
from families import FAMILIES

import l1qp


def variant(problem, seed):
    """The same matrices with other costs, as a user's problems of one family would be."""
    random = np.random.default_rng(seed)
    g = np.asarray(problem.g, float) * random.uniform(0.7, 1.3, problem.columns)
    return l1qp.Problem(problem.H, g, problem.A, problem.cl, problem.cu, problem.xl, problem.xu)


def every_combination():
    """Of the plan's choices, and of the methods and their starts."""
    routes = [{"first_engine": one} for one in ("auto", "interior", "block-pivoting", "dense-dual", "working-set")]
    routes += [{"start": one} for one in ("interior", "cold")]
    routes += [{"method": "two-phase-sparse", "start": one} for one in ("auto", "interior")]
    routes += [{"method": "two-phase-dense"}]
    choices = routes, ("auto", "never", "always"), (0, 1, 2), ("minimum-degree", "dissection")
    for route, presolve, scale, ordering in itertools.product(*choices):
        yield l1qp.Options(threads=1, presolve=presolve, scale_option=scale, ordering=ordering, **route)


def ratios_of(problems, options, usual, rounds):
    def seconds(problem, tried):
        result = l1qp.solve(problem, tried)
        return result.cpu_seconds if result.is_solved else np.inf

    times = [[[seconds(one, tried) for tried in (options, usual)] for one in problems] for _ in range(rounds)]
    return np.divide(*np.min(times, axis=0).T)


def mean(ratios):
    return np.exp(np.log(ratios).mean())


def best_of_all(problems, usual):
    """All are tried on two problems, and the quickest tenth on the others."""
    limit = 3 * max(l1qp.solve(one, usual).seconds for one in problems) + 0.001
    left = [l1qp.Options(one, time_limit=limit) for one in every_combination()]
    left.sort(key=lambda one: mean(ratios_of(problems[:2], one, usual, 1)))
    return min(left[: len(left) // 10], key=lambda one: mean(ratios_of(problems, one, usual, 2)))


def tuning(sources, budget):
    print("| Family | What `tune` chose | Unseen problems, over the defaults | Worst | Best of all combinations |")
    print("| --- " * 5 + "|")
    usual = l1qp.Options(threads=1)
    warnings.simplefilter("ignore")  # about the keywords that a combination leaves idle
    for source in sources:
        family, _, size = source.partition(":")
        # The sizes differ a little, so that the matrices do too.
        made = [variant(FAMILIES[family](int(float(size) * (0.9 + 0.04 * (k % 6)) + k)), k) for k in range(12)]
        best = l1qp.tune(made[:6], usual, budget=budget).best
        lines = [line.split() for line in best.to_specfile().splitlines() if line.startswith(" ")]
        chosen = [f"`{'='.join(line)}`" for line in lines if line[0] not in ("!", "threads") and "tuned" not in line[0]]
        ratios = ratios_of(made[6:], best, usual, 9) if chosen else np.ones(1)
        ideal = mean(ratios_of(made[6:], best_of_all(made[:6], usual), usual, 9))
        cells = source, ", ".join(chosen) or "The defaults", *(f"{r:.2f}" for r in (mean(ratios), ratios.max(), ideal))
        print("|", " | ".join(cells), "|", flush=True)
