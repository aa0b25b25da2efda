"""Forward and backward through a batch of dense QPs, which share all but g, with gradients for all their data."""

import contextlib
import time

import numpy as np

import l1qp


def batch_of(n, count):
    random = np.random.default_rng(n)
    root, G = random.normal(size=(n, n)), random.normal(size=(n // 2, n)) / np.sqrt(n)
    return root.T @ root / n + np.eye(n), random.normal(size=(count, n)), G, random.uniform(0, 1, n // 2)


def in_torch(solve):
    import torch

    def run(*parts):
        tensors = [torch.tensor(part, requires_grad=True) for part in parts]
        x = solve(*tensors)
        x.square().sum().backward()
        return x.detach().numpy()

    return run


def in_jax(solve):
    import jax

    jax.config.update("jax_enable_x64", True)

    def loss(*parts):
        x = solve(*parts)
        return (x * x).sum(), x

    both = jax.jit(jax.grad(loss, (0, 1, 2, 3), has_aux=True))
    return lambda *parts: np.asarray(jax.block_until_ready(both(*parts))[1])


def qpax_layer():
    import jax
    import qpax

    def one(H, g, G, h):
        return qpax.solve_qp_primal(H, g, np.zeros((0, len(g))), np.zeros(0), G, h)

    return in_jax(jax.vmap(one, (None, 0, None, None)))


def elastiqp_layer():
    import elastiqp.torch

    return in_torch(lambda H, g, G, h: elastiqp.torch.solve(H, g, G, h, 100.0).x)


def proxsuite_layer():
    import torch
    from proxsuite.torch.qplayer import QPFunction

    layer, none = QPFunction(eps=1e-6, omp_parallel=True), torch.empty(0, dtype=torch.float64)
    return in_torch(lambda H, g, G, h: layer(H, g, none, none, G, torch.full_like(h, -1e20), h)[0])


OURS = {
    "l1qp.torch": lambda: in_torch(lambda H, g, G, h: l1qp.torch.solve(H, g, G, cu=h)),
    "l1qp.jax": lambda: in_jax(lambda H, g, G, h: l1qp.jax.solve(H, g, G, cu=h)),
}
PEERS = {"qpax": qpax_layer, "ElastiQP": elastiqp_layer, "QPLayer": proxsuite_layer}


def seconds_of(run, parts, first_x):
    """The least of the runs that fit into a few seconds. The first run may compile, so it counts only if it is long."""
    times = []
    while len(times) < 30 and sum(times[1:]) < 3 and sum(times) < 30:
        start = time.perf_counter()
        x = run(*parts)
        times.append(time.perf_counter() - start)
    return min(times) if np.abs(x[0] - first_x).max() < 1e-2 else np.inf


def layers(sizes, batch):
    contenders = {}
    for name, make in (OURS | PEERS).items():
        with contextlib.suppress(ImportError):
            contenders[name] = make()
    print(
        "| Variables |",
        " | ".join(f"{name}, ms" for name in contenders),
        "| The slower of l1qp's over the fastest peer |",
    )
    print("| --- " * (len(contenders) + 2) + "|")
    for n in map(int, sizes):
        H, g, G, h = parts = batch_of(n, batch)
        first_x = l1qp.solve(H, g[0], G, cu=h).x
        times = {name: seconds_of(run, parts, first_x) for name, run in contenders.items()}
        ours, theirs = ([times[name] for name in group if name in times] or [np.nan] for group in (OURS, PEERS))
        print(
            f"| {n:,} |",
            " | ".join(f"{1e3 * one:,.1f}" for one in times.values()),
            f"| {max(ours) / min(theirs):.2f} |",
            flush=True,
        )


def gradient_cost(sources):
    from race import problems

    print("| Problem | Solve, ms | First gradient over the solve | A further one |\n| --- | --- | --- | --- |")
    ratios = []
    for name, problem in problems(sources):
        seed, runs = np.random.default_rng(0).normal(size=problem.columns), []
        for _ in range(3):
            solver, marks = l1qp.Solver(problem, threads=1), [time.perf_counter()]
            solver.solve()
            marks.append(time.perf_counter())
            sensitivity = solver.sensitivity()
            for _ in range(2):
                sensitivity.gradient(seed)
                marks.append(time.perf_counter())
            runs.append(np.diff(marks))
        solve, *rest = np.min(runs, axis=0)
        ratios.append(rest / solve)
        print(f"| {name} | {1e3 * solve:.1f} | {ratios[-1][0]:.2f} | {ratios[-1][1]:.2f} |")
    print("| Geometric mean | | {:.2f} | {:.2f} |".format(*np.exp(np.log(ratios).mean(0))))
