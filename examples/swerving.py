"""Nonlinear model predictive control of a vehicle that sees a post too late to keep its distance from it.

At each tick the model is linearised about the last plan, and one QP is solved, under a cap on its work. The distance is
soft, with an l1 weight and a square weight; the dynamics and the limit on the turning rate are hard.
"""

import numpy as np
from numpy.typing import NDArray

import l1qp

STAGES, TICK, SPEED, MOST_TURN = 15, 0.1, 5.0, 1.0
POST, DISTANCE, SIGHT = np.array([10.0, -0.1]), 1.5, 3.0

Array = NDArray[np.float64]


def drive(state: Array, turn: float) -> Array:
    """The state is the position and the heading."""
    rates: Array = np.array([SPEED * np.cos(state[2]), SPEED * np.sin(state[2]), turn])
    return state + TICK * rates


def linearised(state: Array, plan: Array) -> tuple[Array, Array, Array]:
    """A stage's variables are a turning rate and the state after it. Its rows are the dynamics and the distance."""
    A, cl, cu = np.zeros((4 * STAGES, 4 * STAGES)), np.zeros(4 * STAGES), np.zeros(4 * STAGES)
    for k in range(0, 4 * STAGES, 4):
        before = plan[k - 3 : k] if k else state
        slopes = np.eye(3)
        slopes[:2, 2] = TICK * SPEED * np.array([-np.sin(before[2]), np.cos(before[2])])
        A[k : k + 3, k + 1 : k + 4], A[k + 2, k] = np.eye(3), -TICK
        cl[k : k + 3] = cu[k : k + 3] = drive(before, 0) - (slopes @ before if k else 0)
        if k:
            A[k : k + 3, k - 3 : k] = -slopes
        away = plan[k + 1 : k + 3] - POST
        A[k + 3, k + 1 : k + 3] = away = away / np.linalg.norm(away)
        cl[k + 3], cu[k + 3] = DISTANCE + away @ POST if POST[0] - state[0] < SIGHT else -np.inf, np.inf
    return A, cl, cu


state = np.zeros(3)
plan = np.concatenate([[0, SPEED * TICK * (k + 1), 0, 0] for k in range(STAGES)])
A, cl, cu = linearised(state, plan)
limits = np.tile([MOST_TURN, np.inf, np.inf, np.inf], STAGES)
solver = l1qp.Solver(
    np.diag(np.tile([0.5, 1e-3, 1, 1], STAGES)),
    np.zeros(4 * STAGES),
    A,
    cl,
    cu,
    -limits,
    limits,
    hard_bounds=True,
    row_weights=np.tile([np.inf, np.inf, np.inf, 1], STAGES),
    row_square_weights=np.tile([0, 0, 0, 100], STAGES),
    mode="l1",
    rho_g=20,
    work_limit=100,
)

nearest, hardest = np.inf, 0.0
for _ in range(70):
    A, cl, cu = linearised(state, plan)
    solver.update(A=A, cl=cl, cu=cu)
    plan = solver.solve().x  # safe to apply, even if the cap was reached
    state = drive(state, plan[0])
    nearest, hardest = min(nearest, float(np.linalg.norm(state[:2] - POST))), max(hardest, abs(plan[0]))
    plan = np.r_[plan[4:], 0, drive(plan[-3:], 0)]
    solver.shift(columns=4, rows=4)

print(
    f"inputs {'within' if hardest <= MOST_TURN else 'beyond'} their limits;",
    f"{'clears' if nearest > 0.5 else 'hits'} the post;",
    f"{'back within' if abs(state[1]) < 0.1 else 'more than'} 0.1 of the lane",
)
