import numpy as np
import pytest

import l1qp


@pytest.fixture
def projection():
    """The point of a triangle that is nearest to (3, 3). It is (1, 1), with y = -2 and the objective 4."""
    return l1qp.Problem(np.eye(2), [-3, -3], [[1, 1]], cu=[2], xl=[0, 0], f=9, row_names=["sum"])


@pytest.fixture
def arbitrary():
    """Makes P, q, G, h, A, b, lb and ub of a strictly convex problem that is feasible."""

    def make(seed, n=8):
        random = np.random.default_rng(seed)
        M, G, A = (random.normal(size=(rows, n)) for rows in (2 * n, n, 2))
        inside = random.uniform(-0.5, 0.5, n)
        return M.T @ M, 20 * random.normal(size=n), G, G @ inside + 0.3, A, A @ inside, -np.ones(n), np.ones(n)

    return make
