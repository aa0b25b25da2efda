"""Sequential quadratic programming with elastic steps: minimise x1 + x2 on the unit circle.

At the start, the origin, the linearised constraint reads 0 = 1. A plain QP step does not exist there; one on the l1
penalty always does.
"""

import numpy as np
from numpy.typing import NDArray

import l1qp

RHO = 2.0


def constraint(x: NDArray[np.float64]) -> float:
    return float(x @ x - 1)


def merit(x: NDArray[np.float64]) -> float:
    return float(x.sum() + RHO * abs(constraint(x)))


# The bounds are the trust region, which is hard.
solver = l1qp.Solver(g=[1, 1], A=[0, 0], mode="l1-bounded", rho_g=RHO)
x, multiplier, radius = np.zeros(2), 0.0, 0.5
for _ in range(100):
    solver.update(H=-2 * multiplier * np.eye(2), A=2 * x, cl=-constraint(x), cu=-constraint(x), xl=-radius, xu=radius)
    model = solver.solve()
    assert model.is_solved
    multiplier = model.y[0]
    predicted = RHO * abs(constraint(x)) - model.merit
    if predicted < 1e-12:
        print(f"x = {x[0]:.4f} {x[1]:.4f}")
        break
    if merit(x) - merit(x + model.x) > 0.1 * predicted:
        x += model.x
    else:
        radius = np.abs(model.x).max() / 2
