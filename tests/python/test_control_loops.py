"""Sequences of conflicting steps, whose rare hard ones must stay on the quick route."""

import numpy as np
import pytest

import l1qp


def engines_of(result):
    return [step.engine for step in result.steps]


@pytest.mark.parametrize(("seed", "gap", "reach"), [(0, 0.01, 1), (0, 0.001, 1), (2, 0.05, 0.3), (4, 0.05, 0.3)])
def test_tasks_that_pass_through_singular_poses_stay_in_the_dense_dual_engine(seed, gap, reach):
    random = np.random.default_rng(seed)
    n, priorities = 20, np.repeat([2, 1, 0], [8, 4, 5])
    rest, turn, wish = random.normal(size=(17, n)), random.normal(size=(17, n)), random.normal(size=17)
    wish[:8] = 0
    common = {"xl": -1, "xu": 1, "bound_weights": np.inf, "row_priorities": priorities}
    solver = l1qp.Solver(np.eye(n), np.zeros(n), rest, wish, wish, measure="squares", **common)
    for angle in np.linspace(0, 6, 300):
        A, b = np.cos(angle) * rest + np.sin(angle) * turn, reach * wish
        A[8:12] = A[:4] + gap * A[8:12]
        solver.update(A=A, cl=b, cu=b)
        result = solver.solve()
        assert set(engines_of(result)) == {"dense-dual"} and (result.is_solved or result.best_objective)
        assert l1qp.verify(l1qp.Problem(np.eye(n), np.zeros(n), A, b, b, **common), result)


def test_new_matrices_go_from_a_failed_shortcut_to_the_interior_engine():
    # A mass that is told, too late, to be behind a wall.
    stages, step = 60, 0.1
    dynamics = np.kron(np.eye(stages), [[0, 1, 0], [-step, 0, 1]]) - np.kron(
        np.eye(stages, k=-1), [[0, 1, step], [0, 0, 1]]
    )
    A = np.vstack([dynamics, np.kron(np.eye(stages), [0, 1, 0.2])])
    limit, weights = np.tile([1, np.inf, np.inf], stages), np.repeat([np.inf, 1], [2 * stages, stages])
    cl, cu = np.repeat([0, -np.inf], [2 * stages, stages]), np.repeat([0.0, 9], [2 * stages, stages])
    data = {"g": np.tile([0, -1.0, 0], stages), "cl": cl, "xl": -limit, "xu": limit, "row_weights": weights}
    data |= {"H": np.eye(3 * stages), "hard_bounds": True, "mode": "l1", "rho_g": 1000}
    solver = l1qp.Solver(A=A, cu=cu, **data)
    solver.solve()
    A[2 * stages :] *= 1.01
    cu[2 * stages :] = -2
    solver.update(A=A, cu=cu)
    result = solver.solve()
    assert engines_of(result)[:2] == ["block-pivoting", "interior"]
    assert result.merit == pytest.approx(l1qp.solve(A=A, cu=cu, start="cold", **data).merit, rel=1e-9)
