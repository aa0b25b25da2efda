"""Generated problems of any size. The same name and size give the same problem."""

import numpy as np
import scipy.sparse as sp

import l1qp


def banded_control(variables):
    """Steers a chain of four masses along a path, with limits on its forces and positions, over a long horizon."""
    states, inputs, step = 8, 2, 0.2
    horizon = variables // (states + inputs)
    springs = np.eye(4, k=1) + np.eye(4, k=-1) - 2 * np.eye(4)
    drift = np.eye(states) + step * np.block([[np.zeros((4, 4)), np.eye(4)], [springs, -0.5 * np.eye(4)]])
    push = step * np.eye(states)[:, [4, 7]]
    now, before = np.hstack([-push, np.eye(states)]), np.hstack([0 * push, -drift])
    A = sp.kron(sp.identity(horizon), sp.csr_array(now)) + sp.kron(sp.eye(horizon, k=-1), sp.csr_array(before))
    weight = np.tile([0.1] * inputs + [1] * 4 + [0.1] * 4, horizon)
    limit = np.tile([0.5] * inputs + [0.6] * 4 + [np.inf] * 4, horizon)
    target = np.zeros((horizon, states + inputs))
    target[:, inputs : inputs + 4] = np.sin(0.05 * np.arange(horizon)[:, None] + np.arange(4) / 4)
    zero = np.zeros(A.shape[0])
    return l1qp.Problem(sp.diags(weight), -weight * target.ravel(), A, zero, zero, -limit, limit)


def laplacian(side, dimensions):
    line = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(side, side))
    whole = line
    for _ in range(dimensions - 1):
        whole = sp.kronsum(whole, line)
    return whole


def obstacle(variables, dimensions):
    """A membrane between two obstacles. Its factors fill in, most of all in three dimensions."""
    side = round(variables ** (1 / dimensions))
    waves = np.sin(np.linspace(0, 9, side))
    shape = np.prod(np.meshgrid(*[waves] * dimensions), axis=0).ravel()
    return l1qp.Problem(laplacian(side, dimensions), np.full(shape.size, -1 / side**2), xl=shape - 0.6, xu=shape + 0.8)


def network(variables):
    """Flows at quadratic cost on a random graph, whose factors end in a large dense block."""
    random = np.random.default_rng(1)
    nodes = variables // 4
    tail = random.integers(nodes, size=variables)
    head = (tail + random.integers(1, nodes, size=variables)) % nodes
    arcs = np.arange(variables)
    A = sp.csr_array((np.repeat([1.0, -1.0], variables), (np.r_[tail, head], np.r_[arcs, arcs])), (nodes, variables))
    supply = A @ random.random(variables)
    return l1qp.Problem(sp.diags(0.1 + random.random(variables)), random.random(variables), A, supply, supply, 0, 1)


def portfolio(variables):
    """Long positions with caps, under a full covariance matrix from a few factors and twice as many days as assets."""
    random = np.random.default_rng(1)
    days = 2 * variables
    returns = random.normal(size=(days, 5)) @ random.normal(0.3, 0.4, (5, variables))
    returns += random.normal(size=(days, variables)) * random.uniform(0.5, 2, variables)
    return l1qp.Problem(np.cov(returns.T), -random.normal(0.2, 0.1, variables), np.ones(variables), 1, 1, 0, 0.1)


def kernel_machine(variables):
    """The dual of a support vector machine with a Gaussian kernel."""
    random = np.random.default_rng(1)
    points = random.normal(size=(variables, 6))
    labels = np.where(np.linalg.norm(points[:, :3], axis=1) + 0.3 * random.normal(size=variables) > 1.5, 1.0, -1.0)
    squares = (points**2).sum(1)
    kernel = np.exp((2 * points @ points.T - squares - squares[:, None]) / 4)
    return l1qp.Problem((kernel + kernel.T) / 2 * np.outer(labels, labels), -np.ones(variables), labels, 0, 0, 0, 5)


def envelope(rows):
    """The cosine series of 40 terms that is nearest to a ragged curve and above it, on a fine grid. Few rows bind."""
    grid = np.linspace(0, np.pi, rows)
    basis = np.cos(np.outer(grid, np.arange(40)))
    curve = abs(np.sin(5 * grid)) + 0.3 * np.sign(np.cos(3 * grid))
    return l1qp.Problem(basis.T @ basis / rows, -basis.T @ curve / rows, basis, cl=curve)


def isotonic(variables):
    """The nearest table that rises along its rows and its columns. Most of the active constraints are dependent."""
    side = round(variables**0.5)
    ramp = np.linspace(0, 1, side)
    table = np.add.outer(ramp, ramp**2) + np.random.default_rng(1).normal(0, 0.5, (side, side))
    step, same = sp.diags([-1.0, 1.0], [0, 1], shape=(side - 1, side)), sp.identity(side)
    return l1qp.Problem(
        sp.identity(side**2), -table.ravel(), sp.vstack([sp.kron(step, same), sp.kron(same, step)]), cl=0
    )


def quantile_fit(variables):
    """Ridge quantile regression as a modelling tool poses it: two slacks for each point, and their bounds as rows."""
    random = np.random.default_rng(1)
    points, features = variables // 2, 40
    design = random.normal(size=(points, features))
    targets = design @ random.normal(size=features) + random.standard_t(3, points)
    each = sp.identity(points)
    A = sp.bmat([[sp.csr_array(design), each, -each], [None, each, None], [None, None, each]])
    H = sp.diags(np.r_[np.ones(features), np.zeros(2 * points)])
    g = np.repeat([0, 0.9, 0.1], [features, points, points])
    return l1qp.Problem(H, g, A, np.r_[targets, np.zeros(2 * points)], np.r_[targets, np.full(2 * points, np.inf)])


def dense_rows(variables):
    """A full H, and as many full two-sided rows as variables, of which about two thirds bind."""
    random = np.random.default_rng(1)
    root, A = random.normal(size=(2, variables, variables)) / variables**0.5
    middle = A @ random.normal(size=variables)
    H = root.T @ root + np.eye(variables) / 5
    return l1qp.Problem(H, 2 * random.normal(size=variables), A, middle - 0.5, middle + 0.5)


FAMILIES = {
    "banded-control": banded_control,
    "membrane": lambda variables: obstacle(variables, 2),
    "solid": lambda variables: obstacle(variables, 3),
    "network": network,
    "portfolio": portfolio,
    "kernel-machine": kernel_machine,
    "envelope": envelope,
    "isotonic": isotonic,
    "quantile-fit": quantile_fit,
    "dense-rows": dense_rows,
}
