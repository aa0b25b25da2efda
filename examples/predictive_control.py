"""Model predictive control of a cart that starts too fast to keep to its speed limit.

The limit is soft, so there is always an answer; the dynamics and the thrust's bounds are hard. Each solve starts from
the one before.
"""

import numpy as np

import l1qp

HORIZON, TICK, SPEED_LIMIT = 20, 0.2, 1.0

# Each step has a thrust, and the position and the speed that follow. Rows 0 and 1 bring in the present state.
A = np.kron(np.eye(HORIZON), [[-(TICK**2) / 2, 1, 0], [-TICK, 0, 1]])
A = A - np.kron(np.eye(HORIZON, k=-1), [[0, 1, TICK], [0, 0, 1]])
limits = np.tile([1, np.inf, SPEED_LIMIT], HORIZON)
state = np.zeros(2 * HORIZON)
solver = l1qp.Solver(
    np.diag(np.tile([0.1, 1, 0.1], HORIZON)),
    A=A,
    cl=state,
    cu=state,
    xl=-limits,
    xu=limits,
    row_weights=np.inf,
    bound_weights=np.tile([np.inf, 1, 1], HORIZON),
    mode="l1",
    rho_b=1000,
)

position, speed, ticks_too_fast = -8.0, 2.0, 0
for _ in range(80):
    state[:2] = position + TICK * speed, speed
    solver.update(cl=state, cu=state)
    plan = solver.solve()
    assert plan.status == "optimal"
    position, speed = plan.x[1:3]
    ticks_too_fast += speed > SPEED_LIMIT + 1e-9
print(f"too fast for {ticks_too_fast} ticks; ends {abs(position):.3f} from the target")
