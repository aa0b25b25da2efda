"""Learns what three plants cost to run from how a dispatcher has used them, on days of which many were infeasible.

Each day the dispatcher meets a demand at the least cost, with limited plants. On some days the first two share a line
that is too weak for what has been promised through it, so the plan is a best point. The costs still decide that day's
plan, and its gradient teaches them as any other does.
"""

import jax
import jax.numpy as jnp
import numpy as np

import l1qp

DAYS = 64
TRUE_COSTS = np.array([1.0, 2.5, 1.8])

random = np.random.default_rng(0)
demand, promised, line = random.uniform(6, 9, DAYS), random.uniform(2, 6, DAYS), random.uniform(3, 6, DAYS)
A = np.array([[1, 1, 1], [1, 1, 0], [1, 1, 0]])
cl = np.c_[demand, promised, np.full(DAYS, -np.inf)]
cu = np.c_[np.full((DAYS, 2), np.inf), line]
dispatch = l1qp.jax.Layer(row_weights=[np.inf, 1, np.inf], hard_bounds=True)


def plans(costs: jax.Array) -> jax.Array:
    return jnp.asarray(dispatch(np.eye(3), costs, A, cl, cu, 0, 6))


observed = plans(jnp.asarray(TRUE_COSTS))
slopes = jax.jit(jax.grad(lambda costs: jnp.square(plans(costs) - observed).sum() / DAYS))
learned = jnp.zeros(3)
for _ in range(200):
    learned -= 0.5 * slopes(learned)

# Adding the same to every cost changes no plan, so only the differences can be learned.
differences = np.round(np.asarray(learned - learned[0], float), 2).tolist()
print(f"{np.sum(promised > line)} of {DAYS} days are infeasible; the costs over the first plant's are {differences}")
