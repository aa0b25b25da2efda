"""Data as they are typed and measured: what their author meant is known exactly, and the solver sees eight digits."""

import exact
import numpy as np
import pytest

import l1qp

WAYS = {
    "default": {},
    "cold": {"start": "cold"},
    "interior": {"start": "interior"},
    "dense": {"method": "two-phase-dense"},
    "sparse": {"method": "two-phase-sparse"},
}
every_way = pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)
DRAWS = range(40)
rounded = np.vectorize(lambda value: float(f"{value:.8g}"))


def whole(random, *shape):
    return random.integers(-4, 5, shape).astype(float)


def draw(seed):
    """H, g and A x <= b in whole numbers, with a point that is on the first two rows and inside the others."""
    random = np.random.default_rng(seed)
    n = int(random.integers(3, 5))
    root, A = whole(random, n, n), whole(random, n + 2, n)
    while np.linalg.matrix_rank(A[:2]) < 2 or np.linalg.matrix_rank(A) < n:
        A = whole(random, n + 2, n)
    b = A @ whole(random, n) + np.r_[0, 0, random.integers(1, 4, n)]
    return random, root.T @ root + np.eye(n), 5 * whole(random, n), A, b


@every_way
def test_an_equation_that_is_a_rounded_combination_of_others_changes_nothing(way):
    for seed in DRAWS:
        random, H, g, A, b = draw(seed)
        mix = random.uniform(0.1, 3, 2) * [1, seed % 2]
        rows, upper = np.vstack([rounded(mix @ A[:2]), A]), np.r_[rounded(mix @ b[:2]), b]
        lower = np.where(np.arange(len(upper)) < 3, upper, -np.inf)
        result = l1qp.solve(H, g, rows, lower, upper, **way)
        assert result.status == "optimal", (seed, result.message)
        assert result.x == pytest.approx(exact.minimize(H, g, A, b, equations=2), abs=1e-4), seed


@every_way
def test_an_equation_that_is_written_as_two_rounded_inequalities_is_not_a_conflict(way):
    for seed in DRAWS:
        random, H, g, A, b = draw(seed)
        factor = -random.uniform(0.1, 3)
        box = {"xl": -10, "xu": 10}
        result = l1qp.solve(
            H, g, np.vstack([A, rounded(factor * A[0])]), cu=np.r_[b, rounded(factor * b[0])], **box, **way
        )
        assert result.status == "optimal", (seed, result.message)
        assert abs(A[0] @ result.x - b[0]) < 1e-5, seed


@every_way
def test_a_narrow_gap_is_a_conflict_unless_the_tolerance_spans_it(way):
    for seed in DRAWS:
        random, H, g, A, b = draw(seed)
        gap = 10 ** random.uniform(-3, -2)
        A, b = np.vstack([A, -A[0] - A[1]]), np.r_[b, -b[0] - b[1] - gap]
        result = l1qp.solve(H, g, A, cu=b, **way)
        assert result.status == "infeasible", (seed, result.message)
        assert np.maximum(A @ result.x - b, 0).sum() == pytest.approx(exact.least_violation(A, b), rel=1e-5), seed

        result = l1qp.solve(H, g, A, cu=b, feasibility_tolerance=2 * gap, **way)
        assert result.status == "optimal", (seed, result.message)
        assert (A @ result.x - b <= 2 * gap * (1 + abs(A) @ abs(result.x))).all(), seed


@every_way
def test_an_ill_conditioned_fit_has_a_minimum(way):
    for seed in DRAWS:
        random = np.random.default_rng(seed)
        basis = np.vander(np.sort(random.uniform(1, 2, 12)), 5)
        H, g = basis.T @ basis, -basis.T @ random.normal(size=12)
        H = (H + H.T) / 2
        best = exact.solve_linear(H, -g)
        result = l1qp.solve(H, g, **way)
        assert result.status == "optimal", (seed, result.message)
        assert result.objective == pytest.approx(float(exact.rational(g) @ best / 2), rel=1e-5, abs=1e-5), seed


@every_way
def test_a_gentle_slope_along_a_flat_direction_is_unbounded(way):
    for seed in DRAWS:
        random = np.random.default_rng(seed)
        ray, root = np.r_[1.0, whole(random, 3)], whole(random, 3, 4)
        root[:, 0] -= root @ ray
        slope = 10 ** random.uniform(-4, -2)
        result = l1qp.solve(root.T @ root, root.T @ whole(random, 3) / 8 - slope * ray, **way)
        assert result.status == "unbounded", (seed, result.message)


@every_way
def test_a_singular_gram_matrix_in_a_box_is_solved_whatever_rounding_did_to_its_last_eigenvalue(way):
    for seed in range(1000):
        random = np.random.default_rng(seed)
        n = int(random.integers(2, 12))
        root, g = random.normal(size=(n - 1, n)), random.normal(size=n)
        H = root.T @ root
        result = l1qp.solve(H, g, xl=-1, xu=1, **way)
        assert result.status == "optimal", (seed, result.message)
        # By convexity, no point of the box is lower by more than this.
        gradient = H @ result.x + g
        assert gradient @ result.x + abs(gradient).sum() < 1e-6, seed


@pytest.mark.parametrize("method", ["penalty", "two-phase-dense", "two-phase-sparse"])
def test_a_warm_start_ends_where_a_cold_one_does(method):
    for seed in DRAWS:
        random, H, g, A, b = draw(seed)
        factor = random.uniform(0.1, 3)
        rows, upper = np.vstack([rounded(factor * A[0]), A]), np.r_[rounded(factor * b[0]), b]
        solver = l1qp.Solver(H, g, rows, np.where(np.arange(len(upper)) < 3, upper, -np.inf), upper, method=method)
        for _ in range(3):
            result = solver.solve()
            assert result.status == "optimal", (seed, result.message)
            assert result.x == pytest.approx(exact.minimize(H, g, A, b, equations=2), abs=1e-4), seed
            g = 5 * whole(random, len(g))
            solver.update(g=g)


def reconciliation(seed):
    """Flows that must balance at each node. Their meters differ in size by eight digits, and a third have none."""
    random = np.random.default_rng(seed)
    nodes, arcs = 120, 240
    A = np.zeros((nodes, arcs))
    for arc in range(arcs):
        A[[arc % nodes, (arc + random.integers(1, nodes)) % nodes], arc] = 1, -1
    readings = 10 ** random.uniform(0, 8, arcs)
    weights = np.where(random.random(arcs) < 0.35, 0, 2500 / readings**2)
    return l1qp.Problem(np.diag(weights), -weights * readings, A, 0, 0, f=weights @ readings**2 / 2)


def test_the_dense_method_follows_no_slope_that_its_own_errors_made():
    result = l1qp.solve(reconciliation(110), method="two-phase-dense")
    assert result.objective == pytest.approx(43194.358206, rel=1e-9)
    assert result.counts["recoveries"] == 0
