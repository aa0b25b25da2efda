"""l1qp beside its peers on feasible convex problems: a table, and a performance profile."""

import sys
from importlib.metadata import packages_distributions, version
from pathlib import Path

import numpy as np
from families import FAMILIES
from isolated import run
from solvers import PEERS, Data, installed_peers, with_l1qp

import l1qp

# Added to every time, so that noise in the tiny solves does not count.
SHIFT = 1e-3


def problems(sources):
    for source in sources:
        family, _, size = source.partition(":")
        if family in FAMILIES and size:
            yield source, FAMILIES[family](int(float(size)))
            continue
        path = Path(source)
        for file in sorted(path.iterdir()) if path.is_dir() else [path]:
            if file == path or {".mps", ".qps", ".lp", ".qplib", ".json"} & set(map(str.lower, file.suffixes)):
                yield file.name.partition(".")[0], l1qp.read(file)


def versions(peers):
    packages = dict.fromkeys(packages_distributions()[PEERS[peer][0]][0] for peer in peers)
    return f"Versions: l1qp {l1qp.__version__}, " + ", ".join(f"{name} {version(name)}" for name in packages) + "."


def table(names, times, errors):
    lines = [
        f"| Solver | Right, of {len(names)} | Median error | l1qp's time over its | l1qp is slower on | Most on |",
        "| --- | --- | --- | --- | --- | --- |",
    ]
    for solver, own in times.items():
        right = np.isfinite(own)
        both = right & np.isfinite(times["l1qp"])
        cells = [solver, right.sum(), f"{np.median(errors[solver][right]):.0e}" if right.any() else "", "", "", ""]
        if solver != "l1qp" and both.any():
            ratios = (times["l1qp"][both] + SHIFT) / (own[both] + SHIFT)
            cells[3:5] = f"{np.exp(np.log(ratios).mean()):.2f}", f"{(ratios > 1).sum()} of {both.sum()}"
            if ratios.max() > 1:
                cells[5] = f"{names[both][ratios.argmax()]}, {ratios.max():.1f} times"
        lines.append("| " + " | ".join(map(str, cells)) + " |")
    return "\n".join(lines)


def against_fastest(names, times):
    """A table of each problem against the peer that is right soonest."""
    peers = [solver for solver in times if solver != "l1qp"]
    lines = ["| Problem | l1qp, ms | Fastest peer | Its ms | Ratio |", "| --- | --- | --- | --- | --- |"]
    ratios = []
    for k, name in enumerate(names):
        peer = min(peers, key=lambda solver, k=k: times[solver][k])
        own, best = times["l1qp"][k], times[peer][k]
        if np.isfinite(best):
            ratios.append((own + SHIFT) / (best + SHIFT))
            lines.append(f"| {name} | {1e3 * own:.1f} | {peer} | {1e3 * best:.1f} | {ratios[-1]:.2f} |")
    if not ratios:
        return ""
    slower = f"l1qp is slower than the fastest peer on {sum(ratio > 1 for ratio in ratios)} of {len(ratios)}."
    return "\n".join([*lines, f"| Geometric mean | | | | {np.exp(np.log(ratios).mean()):.2f} |", "", slower])


def draw_profile(times, file):
    from matplotlib import figure, rcParams

    rcParams["svg.fonttype"] = "none"
    axes = figure.Figure((7, 3.6), layout="constrained").subplots()
    best = np.min(list(times.values()), axis=0) + SHIFT
    for solver, own in times.items():
        factors = np.sort((own[np.isfinite(own)] + SHIFT) / best[np.isfinite(own)])
        shares = 100 * np.arange(len(factors) + 1) / len(own)
        width = 3 if solver == "l1qp" else 1.3
        axes.step(np.r_[1, factors, 1e9], np.r_[shares, shares[-1]], where="post", label=solver, linewidth=width)
    axes.set(xscale="log", xlim=(1, 1000), ylim=(0, 101), xlabel="Within this factor of the fastest solver's time")
    axes.set_ylabel("Problems solved (%)")
    axes.figure.legend(loc="outside right center", frameon=False)
    axes.figure.savefig(file, metadata={"Date": None, "Creator": None})


def race(sources, peers, limit, max_size, profile, by_problem):
    installed = installed_peers()
    if missing := set(peers or []) - set(installed):
        sys.exit(f"not installed: {', '.join(sorted(missing))}")
    solvers = {"l1qp": with_l1qp} | {name: installed[name] for name in peers or installed}
    names, outcomes = [], []
    for name, problem in problems(sources):
        if problem.columns + problem.rows > max_size:
            continue
        data = Data(problem)
        names.append(name)
        outcomes.append([run(solve, data, limit) for solve in solvers.values()])
        cells = (f"{solver} {outcome.seconds:<9.4f}" for solver, outcome in zip(solvers, outcomes[-1], strict=True))
        print(f"{name:<20}", *cells, file=sys.stderr)
    if not names:
        sys.exit("there is no problem to run")
    times, errors, _ = (dict(zip(solvers, figures, strict=True)) for figures in np.array(outcomes).T)
    print(table(np.array(names), times, errors))
    if by_problem and len(solvers) > 1:
        print("\n" + against_fastest(names, times))
    print("\n" + versions(peers or installed))
    if profile:
        draw_profile(times, profile)
