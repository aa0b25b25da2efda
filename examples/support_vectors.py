"""A support vector machine with a soft margin.

Its hinge loss is the l1 penalty on the rows label * (w'p + b) >= 1, so it needs no slack variables, and rho is the
usual C.
"""

import numpy as np

import l1qp

# Two classes on either side of the line p1 = 2, and one stray point.
points = np.array([[0, 0], [1, 1], [1, -1], [0, 2], [3, 1], [3, -1], [4, 0], [4, 2], [0.5, 0]])
labels = np.array([[-1, -1, -1, -1, 1, 1, 1, 1, 1]]).T

fit = l1qp.solve(np.diag([1, 1, 0]), A=np.hstack([labels * points, labels]), cl=1, mode="l1", rho_g=10)
assert fit.status == "optimal"
w, b = fit.x[:2], fit.x[2]
print(
    f"boundary at p1 = {-b / w[0]:.2f}, margin {1 / np.linalg.norm(w):.2f}, "
    f"hinge loss {fit.violation.g:.2f} from {fit.violated.g} point"
)
