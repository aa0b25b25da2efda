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


FAMILIES = {
    "banded-control": banded_control,
    "membrane": lambda variables: obstacle(variables, 2),
    "solid": lambda variables: obstacle(variables, 3),
    "network": network,
}
