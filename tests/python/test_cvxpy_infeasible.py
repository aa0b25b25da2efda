import cvxpy as cp
import numpy as np
import pytest
from pytest import approx

import l1qp


@pytest.fixture
def plan():
    """Orders of 12 in all, and room for 9."""
    x = cp.Variable(3, nonneg=True, name="make")
    orders, room = x >= [3, 4, 5], cp.sum(x) <= 9
    return cp.Problem(cp.Minimize(cp.sum_squares(x - 1)), [orders, room]), x, orders, room


def test_explain_speaks_of_the_models_own_constraints(plan):
    model, x, orders, room = plan
    found = l1qp.cvxpy.explain(model)
    members = found.conflicts[0]
    assert [one.index for one in members if one.constraint is orders] == [(0,), (1,), (2,)]
    assert sum(one.constraint is room for one in members) == 1
    assert sum(change.amount for change in found.repair) == approx(3)
    assert x.value is None
    assert "<table" in found._repr_html_()


def test_relax_sets_the_values_as_weights_priorities_and_measures_say(plan):
    model, x, orders, room = plan
    assert l1qp.cvxpy.relax(model, hard=[room]).value == approx(12)
    assert x.value == approx([3, 3, 3])
    (change,) = l1qp.cvxpy.relax(model, weights={orders: 10}).violations
    assert change.constraint is room and change.amount == approx(3)
    l1qp.cvxpy.relax(model, priorities={room: 2, orders: [0, 1, 1]})
    assert x.value == approx([0, 4, 5], abs=1e-8)
    l1qp.cvxpy.relax(model, measure="squares")
    assert x.value == approx([2.25, 3.25, 4.25])
    with pytest.raises(ValueError, match="not among the model's constraints"):
        l1qp.cvxpy.relax(model, hard=[x <= 1])


def test_cvxpys_own_rows_and_attributes_stay_hard_in_mode_l1():
    x = cp.Variable(2, nonneg=True)
    model = cp.Problem(cp.Minimize(cp.sum_squares(np.array([[1, 0], [1, 1]]) @ x - [100, 0])))
    assert model.solve(solver=l1qp.cvxpy.L1QP(), mode="l1") == approx(5000)


@pytest.mark.parametrize("measure", ["sum", "squares"])
@pytest.mark.parametrize("seed", range(6))
def test_priorities_and_squares_agree_with_another_solver_on_the_slack_form(measure, seed):
    random = np.random.default_rng(seed)
    n, m = 8, 40
    A, limit, g = random.normal(size=(m, n)), random.normal(size=m) - 0.5, random.normal(size=n)
    weights, priorities = random.uniform(0.5, 2, m), random.integers(0, 1 + seed % 3, m)
    ours = l1qp.solve(np.eye(n), g, A, cu=limit, row_weights=weights, row_priorities=priorities, measure=measure)
    assert ours.status == "infeasible"

    x, slack = cp.Variable(n), cp.Variable(m, nonneg=True)
    kept = [A @ x - slack <= limit]
    missed = np.maximum(A @ ours.x - limit, 0)
    for level in sorted(set(priorities), reverse=True):
        rows = priorities == level
        total = weights[rows] @ (slack[rows] if measure == "sum" else cp.square(slack[rows]))
        least = cp.Problem(cp.Minimize(total), kept).solve(solver=cp.CLARABEL)
        reached = weights[rows] @ missed[rows] ** (1 if measure == "sum" else 2)
        assert reached == approx(least, rel=1e-4, abs=1e-5)
        kept.append(total <= reached + 1e-6 if measure == "sum" else slack[rows] <= missed[rows] + 1e-8)
    best = cp.Problem(cp.Minimize(cp.sum_squares(x) / 2 + g @ x), kept).solve(solver=cp.CLARABEL)
    assert ours.objective == approx(best, abs=1e-3)
