"""Derivatives against differences of solves, and ranges against solves just inside and outside them."""

import json
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp

import l1qp

VECTORS = ("g", "cl", "cu", "xl", "xu", "row_weights", "bound_weights", "row_square_weights", "bound_square_weights")
#: The options of each kind of problem, and whether its constraints conflict.
KINDS = {
    "feasible": ({}, False),
    "maximised": ({}, False),
    "linear": ({}, False),
    "nonconvex": ({}, False),
    "l1": ({"mode": "l1", "rho_g": 0.7, "rho_b": 1.3}, True),
    "l1-bounded": ({"mode": "l1-bounded", "rho_g": 0.7}, True),
    "square weights": ({"mode": "l1", "rho_g": 0.3, "rho_b": 0.2}, True),
    "best point": ({}, True),
    "priorities": ({}, True),
    "squares": ({"measure": "squares"}, True),
    "ranked squares": ({"measure": "squares"}, True),
}


def drawn(kind, n, seed):
    """Dense if small, and otherwise banded. Half of the conflicts are between parallel rows, and leave x room."""
    random = np.random.default_rng([seed, n])
    m = max(n // 2, 3)
    band = abs(np.subtract.outer(np.arange(n), np.arange(n))) <= (n if n < 20 else 2)
    root = random.normal(size=(n, n)) * band
    H = root.T @ root + 0.5 * np.eye(n)
    A = random.normal(size=(m, n)) * band[np.linspace(0, n - 1, m).astype(int)]
    centre = A @ random.uniform(-0.5, 0.5, n)
    cl, cu = centre - random.uniform(0.1, 1, m), centre + random.uniform(0.1, 1, m)
    cl[0] = cu[0] = centre[0]
    options, conflicts = KINDS[kind]
    if conflicts:
        far = np.arange(1, m, 4)
        if seed % 2:
            A[far + 1 - (far + 1 == m) * 2] = 1.5 * A[far]
        cl[far] += 30 if seed % 2 == 0 else 3
        cu[far] += 30 if seed % 2 == 0 else 3
    H = {"linear": 0 * H, "nonconvex": H - 2 * np.eye(n), "maximised": -H}.get(kind, H)
    problem = l1qp.Problem(
        sp.csc_array(H),
        3 * random.normal(size=n),
        sp.csc_array(A),
        cl,
        cu,
        -random.uniform(1, 2, n),
        random.uniform(1, 2, n),
        sense="maximize" if kind == "maximised" else "minimize",
        row_weights=random.uniform(0.5, 2, m),
        bound_weights=random.uniform(2, 8, n),
    )
    if kind == "square weights":
        problem.row_square_weights, problem.bound_square_weights = random.uniform(0.5, 2, m), random.uniform(0.5, 2, n)
    if kind in ("priorities", "ranked squares"):
        problem.row_priorities, problem.bound_priorities = random.integers(0, 2, m), random.integers(0, 3, n)
    return problem, options


def direction_for(problem, seed, with_matrix=True):
    random = np.random.default_rng(seed)
    rates = {key: random.normal(size=np.size(part)) for key in VECTORS if (part := getattr(problem, key)) is not None}
    rates["cu"] = np.where(problem.cl == problem.cu, rates["cl"], rates["cu"])
    for key in "HA" if with_matrix else "H":
        rates[key] = getattr(problem, key).copy()
        rates[key].data = random.normal(size=rates[key].nnz)
    rates["H"] = (rates["H"] + rates["H"].T) / 2
    return rates


def solved_along(problem, rates, step, options):
    return l1qp.solve(
        replace(problem, **{key: getattr(problem, key) + step * rate for key, rate in rates.items()}), **options
    )


def close(found, wanted, share=1e-4):
    return np.abs(np.subtract(found, wanted)).max() <= share * (1 + np.abs(wanted).max())


def check_against_differences(problem, options, seed):
    solver = l1qp.Solver(problem, **options)
    result = solver.solve()
    sensitivity = solver.sensitivity()
    random = np.random.default_rng(seed)
    seeds = {"x": random.normal(size=problem.columns), "y": random.normal(size=problem.rows), "objective": 0.3}
    if not sensitivity.is_smooth or "measure" in options:
        del seeds["y"]
    gradient = sensitivity.gradient(**seeds)
    try:
        with_matrix = gradient.A is not None
    except l1qp.NoDerivative:
        with_matrix = False
    rates = direction_for(problem, seed, with_matrix)
    found = sensitivity.derivative(**rates)
    step = 1e-6
    ahead, behind = (solved_along(problem, rates, sign * step, options | {"warm_start": result}) for sign in (1, -1))
    if not sensitivity.is_smooth:
        assert close(found.x, (ahead.x - result.x) / step, 1e-3)
        return result, sensitivity
    assert close(found.x, (ahead.x - behind.x) / (2 * step))
    assert close(found.objective, (ahead.objective - behind.objective) / (2 * step))
    if result.is_solved:
        assert close(found.y, (ahead.y - behind.y) / (2 * step))
    along = sum((getattr(gradient, key) * rate).sum() for key, rate in rates.items())
    assert close(along, sum(np.sum(seeds[key] * getattr(found, key)) for key in seeds), 1e-7)
    return result, sensitivity


@pytest.mark.parametrize("n", [6, 15, 150])
@pytest.mark.parametrize("kind", KINDS)
def test_derivatives_and_gradients_agree_with_central_differences(kind, n):
    runs = [check_against_differences(*drawn(kind, n, seed), seed) for seed in range(8)]
    assert sum(sensitivity.is_smooth for _, sensitivity in runs) >= 4
    assert any(result.violation.g > 0.1 for result, _ in runs) == KINDS[kind][1]


@pytest.mark.parametrize(
    ("engine", "n", "options"),
    [
        ("dense-dual", 15, {}),
        ("block-pivoting", 400, {}),
        ("interior", 150, {"start": "interior", "presolve": "always"}),
        ("working-set", 150, {"start": "cold"}),
        ("two-phase-dense", 15, {"method": "two-phase-dense"}),
        ("two-phase-sparse", 150, {"method": "two-phase-sparse"}),
    ],
)
def test_they_hold_after_each_engine(engine, n, options):
    result, sensitivity = check_against_differences(drawn("feasible", n, 1)[0], options, 1)
    assert engine in [step.engine for step in result.steps]
    assert sensitivity.is_smooth


@pytest.mark.parametrize("kind", KINDS)
def test_at_a_kink_the_derivative_is_one_sided(kind):
    """The end of a range is a kink."""
    kinks = 0
    for seed in range(6):
        problem, options = drawn(kind, 8, seed)
        ends = l1qp.sensitivity(problem, **options).bound_range
        result = l1qp.solve(problem, **options)
        if "between" not in result.column_state:
            continue
        j = list(result.column_state).index("between")
        is_lower = np.isinf(ends[j, 0])
        (problem.xl if is_lower else problem.xu)[j] = ends[j, int(is_lower)]
        solver = l1qp.Solver(problem, **options)
        solver.warm_start(result)
        sensitivity = solver.sensitivity()
        kinks += not sensitivity.is_smooth
        for sign in (1, -1):
            rates = {key: sign * rate for key, rate in direction_for(problem, seed, not KINDS[kind][1]).items()}
            ahead = solved_along(
                problem, rates, 1e-6, options | {"warm_start": sensitivity.result, "feasibility_tolerance": 1e-12}
            )
            assert close(sensitivity.derivative(**rates).x, (ahead.x - sensitivity.result.x) / 1e-6, 1e-3)
    assert kinks >= 4


def test_repeated_rows_move_x_only_as_the_tighter_one_does():
    sensitivity = l1qp.sensitivity(np.eye(2), [-3, -3], [[1, 1], [1, 1]], cu=2)
    assert not sensitivity.is_smooth
    for row in np.eye(2):
        assert close(sensitivity.derivative(cu=row).x, [0, 0], 1e-9)
        assert close(sensitivity.derivative(cu=-row).x, [-0.5, -0.5], 1e-9)
    assert sorted(sensitivity.derivative(cu=-row).y is None for row in np.eye(2)) == [False, True]
    assert close(sensitivity.gradient(x=[1, 0]).cu.sum(), 0.5, 1e-9)


def test_the_derivative_follows_x_out_of_the_feasible_set():
    sensitivity = l1qp.sensitivity([[1]], [0], [[1]], cl=1, xu=1, row_weights=2)
    assert close(sensitivity.derivative(cl=1).x, 1, 1e-9)
    assert close(sensitivity.derivative(xu=-1).x, 0, 1e-9)


def test_it_says_why_there_is_no_derivative():
    tied = l1qp.sensitivity(None, [-1, -1], [[1, 1]], cu=1, xl=0)
    assert not tied.is_smooth
    with pytest.raises(l1qp.NoDerivative, match="jumps"):
        tied.derivative(g=tied.result.x)
    parallel = l1qp.sensitivity(
        np.eye(2), [1, 0], [[1, 1], [1, 1]], cl=[3, -np.inf], cu=[np.inf, 1], row_weights=[2, 1]
    )
    assert close(parallel.derivative(A=[[1, 0], [1, 0]]).x, [0.5, -1.5], 1e-9)
    with pytest.raises(l1qp.NoDerivative, match="change of A"):
        parallel.derivative(A=[[1, 0], [0, 0]])
    with pytest.raises(l1qp.NoDerivative, match="change of A"):
        _ = parallel.gradient(x=[1, 0]).A
    with pytest.raises(l1qp.NoDerivative, match="would cross"):
        l1qp.sensitivity(np.eye(2), [0, 0], [[1, 1]], 1, 1).derivative(cl=1)
    with pytest.raises(l1qp.NoDerivative, match="without limit"):
        l1qp.sensitivity(None, [1])
    with pytest.raises(ValueError, match="g has 3 entries"):
        tied.derivative(g=[1, 2, 3])


def test_among_many_solutions_the_gradient_is_that_of_one_choice():
    """The interior engine may end in the middle of the face x1 + x2 = 1."""
    problem = l1qp.Problem(np.diag([1, 0, 0]), [-1, 1, 1], [[0, 1, 1]], cl=1, xl=0)
    sensitivity = l1qp.sensitivity(problem, start="interior", presolve="never")
    assert not sensitivity.is_smooth
    shares = [sensitivity.gradient(x=seed).cl[0] for seed in np.eye(3)]
    assert sorted(shares) == pytest.approx([0, 0, 1])


def test_a_product_and_the_measure_count_have_derivatives_too():
    problem, _ = drawn("feasible", 15, 0)
    rates = direction_for(problem, 0)
    wanted = l1qp.sensitivity(problem).derivative(**rates).x
    assert close(l1qp.sensitivity(replace(problem, H=lambda v: problem.H @ v)).derivative(**rates).x, wanted, 1e-6)
    fewest = l1qp.sensitivity([[1]], [0], [[1], [1], [1]], cl=[2, 3, -np.inf], cu=[np.inf, np.inf, 1], measure="count")
    assert close(fewest.derivative(cl=[0, 1, 0], cu=[0, 0, 5]).x, 1, 1e-9)


def test_a_sensitivity_outlives_an_update():
    solver = l1qp.Solver(np.eye(2), [-3, -3], [[1, 1]], cu=2)
    first = solver.sensitivity()
    solver.update(cu=10)
    assert close(solver.sensitivity().derivative(cu=1).x, 0, 1e-9)
    assert close(first.derivative(cu=1).x, 0.5, 1e-9)


def states_of(result):
    return [*result.column_state, *result.row_state]


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "nonconvex"])
def test_the_working_set_changes_just_outside_each_range(kind):
    ends_tried = 0
    for seed in range(3):
        problem, options = drawn(kind, 6, seed)
        sensitivity = l1qp.sensitivity(problem, **options)
        if not sensitivity.is_smooth:
            continue
        result = sensitivity.result
        figures = [(["g"], j, ends) for j, ends in enumerate(sensitivity.cost_range)]
        for prefix, states, ranges in (
            ("c", result.row_state, sensitivity.row_range),
            ("x", result.column_state, sensitivity.bound_range),
        ):
            sides = {"lower": "l", "below": "l", "upper": "u", "above": "u"}
            for k, state in enumerate(states):
                is_equation = prefix == "c" and k == 0
                if is_equation or state in sides:
                    figures.append((["cl", "cu"] if is_equation else [prefix + sides[state]], k, ranges[k]))
        for keys, k, ends in figures:
            now = getattr(problem, keys[0])[k]
            assert ends[0] < now < ends[1]
            for end in ends[np.isfinite(ends)]:
                rates = {key: np.eye(len(getattr(problem, key)))[k] for key in keys}
                inside = solved_along(problem, rates, 0.999 * (end - now), options)
                assert close(inside.x, result.x + 0.999 * (end - now) * sensitivity.derivative(**rates).x, 1e-7)
                try:
                    outside = solved_along(problem, rates, 1.001 * (end - now), options)
                except ValueError:  # the limits have crossed
                    continue
                assert (states_of(outside), outside.status) != (
                    states_of(inside),
                    inside.status,
                ) or not result.is_solved
                ends_tried += 1
    assert ends_tried > 10


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
@pytest.mark.parametrize("seed", range(5))
def test_the_ranges_of_a_linear_program_are_those_of_highs(seed, sense):
    highspy = pytest.importorskip("highspy")
    problem = replace(
        drawn("linear", 12, seed)[0], sense=sense, row_weights=None, bound_weights=None, xu=None if seed else 2.0
    )
    problem.g = np.abs(problem.g) * (1 if sense == "minimize" else -1)
    posed = l1qp.Solver(problem).problem
    rows = posed.A.tocsr()
    highs = highspy.Highs()
    highs.silent()
    highs.addVars(12, posed.xl, posed.xu)
    highs.changeColsCost(12, np.arange(12), posed.g)
    highs.addRows(len(posed.cl), posed.cl, posed.cu, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
    highs.changeObjectiveSense(highspy.ObjSense.kMinimize if sense == "minimize" else highspy.ObjSense.kMaximize)
    highs.run()
    theirs = highs.getRanging()[1]
    ours = l1qp.sensitivity(problem)
    assert ours.is_smooth
    np.testing.assert_allclose(
        ours.cost_range, np.c_[theirs.col_cost_dn.value_, theirs.col_cost_up.value_][:12], atol=1e-7
    )
    for ranges, states, down, up in (
        (ours.row_range, ours.result.row_state, theirs.row_bound_dn, theirs.row_bound_up),
        (ours.bound_range, ours.result.column_state, theirs.col_bound_dn, theirs.col_bound_up),
    ):
        binds = np.array(states) != "between"
        np.testing.assert_allclose(ranges[binds], np.c_[down.value_, up.value_][binds], atol=1e-7)


BAKERY = l1qp.Problem(
    None,
    [2, 5],
    [[1, 3], [2, 1], [1, 0], [0, 1]],
    [None, None, 60, 15],
    [120, 200, None, None],
    0,
    sense="maximize",
    row_names=["oven", "flour", "order_bread", "order_cake"],
    column_names=["bread", "cake"],
)


def test_names_select_what_is_ranged():
    found = l1qp.sensitivity(BAKERY).ranges("o*e*n", "cake")
    assert found.rows == {"oven": pytest.approx((105, 137.5))}
    assert found.row_prices == {"oven": pytest.approx(2)}
    assert found.costs == {"cake": pytest.approx((-np.inf, 6))}
    assert json.loads(found.to_json())["cost_range"] == [None, [None, pytest.approx(6)]]
    assert "137.5" in found.to_text() and "137.5" in found.to_html()
    with pytest.raises(ValueError, match="stove"):
        l1qp.sensitivity(BAKERY).ranges("stove")


def test_the_path_of_a_limit_has_exact_breakpoints():
    found = l1qp.path(BAKERY, vary="oven", change=(-30, 400))
    assert [point.value for point in found.points] == pytest.approx([90, 105, 137.5, 300, 520])
    assert [point.objective for point in found.points] == pytest.approx([170, 195, 260, 520, 520])
    assert [point.violation for point in found.points] == pytest.approx([5, 0, 0, 0, 0])
    assert found.feasible == [pytest.approx(-15), None]
    assert "at least 105" in found.to_text() and "<svg" in found.to_html()
    assert len(found.to_csv().splitlines()) == 6


@pytest.mark.parametrize("kind", ["feasible", "linear", "l1", "best point", "squares"])
def test_the_path_of_a_family_agrees_with_solves_between_its_points(kind):
    problem, options = drawn(kind, 10, 2)
    found = l1qp.path(problem, vary="x*", side="upper", change=(-1.9, 5), **options)
    assert len(found.points) > 3
    for point, after in zip(found.points, found.points[1:], strict=False):
        step = (after.change - point.change) / 2
        result = solved_along(problem, {"xu": 1}, point.change + step, options)
        assert point.is_exact and result.status == point.status
        assert close(point.objective + step * point.slope + step**2 * point.curvature / 2, result.objective, 1e-8)


def test_few_points_still_find_where_feasibility_ends():
    problem, _ = drawn("linear", 40, 0)
    problem.xu[:], problem.xl[:] = 1, -1
    found = l1qp.path(problem, vary="x*", side="upper", points=2)
    assert "skips" in found.message
    statuses = [solved_along(problem, {"xu": 1}, found.feasible[0] + step, {}).status for step in (-1e-4, 1e-4)]
    assert statuses == ["infeasible", "optimal"]
