"""One model in each tool, against the same model solved by HiGHS."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import l1qp

pyo = pytest.importorskip("pyomo.environ")
pulp = pytest.importorskip("pulp")
linopy = pytest.importorskip("linopy")
pd = pytest.importorskip("pandas")
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

RANDOM = np.random.default_rng(4)
A, COSTS = RANDOM.uniform(0.5, 2, (4, 6)).round(2), RANDOM.normal(size=6).round(2)
HOURS = pd.date_range("2030-01-01", periods=24, freq="h", name="hour")
LOAD = 60 + 20 * np.sin(np.arange(24) / 4)
#: The gas plant is out at 07:00.
CAPACITY = pd.DataFrame({"gas": np.where(np.arange(24) == 7, 0, 70.0), "wind": 30.0}, HOURS).rename_axis(
    columns="plant"
)
SHORTFALL = LOAD[7] - 30


def pyomo_mix(sign, is_quadratic):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(6), bounds=(-1, 3))
    model.x[5].fix(0.5)
    sums = [sum(A[i, j] * model.x[j] for j in range(6)) for i in range(4)]
    model.rows = pyo.ConstraintList()
    for row in (sums[0] + 1 <= 5, sums[1] >= 2.5, sums[2] == 3.5, pyo.inequality(3.2, sums[3], 3.6)):
        model.rows.add(row)
    curved = sum((model.x[j] - 0.3 * model.x[j + 1]) ** 2 for j in range(5)) if is_quadratic else 0
    model.cost = pyo.Objective(expr=sign * (sum(COSTS[j] * model.x[j] for j in range(6)) + curved + 7), sense=sign)
    model.dual, model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT), pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


@pytest.mark.parametrize("way", ["function", "factory", "loaded later"])
@pytest.mark.parametrize("is_quadratic", [False, True])
@pytest.mark.parametrize("sign", [1, -1])
def test_pyomo_gets_what_highs_gives(sign, is_quadratic, way):
    ours, theirs = pyomo_mix(sign, is_quadratic), pyomo_mix(sign, is_quadratic)
    pyo.SolverFactory("highs").solve(theirs)
    assert l1qp.pyomo.problem(ours).row_names[0] == "rows[1]"
    if way == "function":
        assert l1qp.pyomo.solve(ours).objective == approx(theirs.cost())
    else:
        results = pyo.SolverFactory("l1qp").solve(ours, load_solutions=way == "factory")
        pyo.assert_optimal_termination(results)
        if way != "factory":
            assert ours.x[0].value is None
            ours.solutions.load_from(results)
    for read in (
        lambda m: [m.x[j].value for j in m.x],
        lambda m: [m.dual[m.rows[i]] for i in m.rows],
        lambda m: [m.rc[m.x[j]] for j in range(5)],
    ):
        assert read(ours) == approx(read(theirs), abs=1e-5)


def pulp_mix(sign):
    model = pulp.LpProblem("mix", sign)
    x = [pulp.LpVariable(f"x{j}", *((0.5, 0.5) if j == 5 else (-1, 3))) for j in range(6)]
    sums = [pulp.lpDot(row.tolist(), x) for row in A]
    model += sign * (pulp.lpDot(COSTS.tolist(), x) + 7)
    for row in (sums[0] + 1 <= 5, sums[1] >= 2.5, sums[2] == 3.5, sums[3] <= 3.6):
        model += row
    return model


@pytest.mark.parametrize("sign", [1, -1])
def test_pulp_gets_what_highs_and_cbc_give(sign):
    """PuLP hands HiGHS a maximisation negated, and leaves its duals so."""
    ours, highs, cbc = (pulp_mix(sign) for _ in range(3))
    assert (
        ours.solve(l1qp.pulp.L1QP())
        == highs.solve(pulp.HiGHS(msg=False))
        == cbc.solve(pulp.PULP_CBC_CMD(msg=False))
        == 1
    )
    assert ours.objective.value() == approx(highs.objective.value())
    assert [one.varValue for one in ours.variables()] == approx([one.varValue for one in highs.variables()])
    assert [row.pi for row in ours.constraints()] == approx([sign * row.pi for row in highs.constraints()])
    for read in (
        lambda m: [(row.pi, row.slack) for row in m.constraints()],
        lambda m: [one.dj for one in m.variables()],
    ):
        np.testing.assert_allclose(read(ours), read(cbc), atol=1e-6)


def linopy_mix(sign, is_quadratic, scaling):
    model = linopy.Model()
    items, rows = pd.RangeIndex(7, name="item"), pd.RangeIndex(4, name="row")
    x = model.add_variables(
        pd.Series([-1] * 5 + [0.5, 0], items),
        pd.Series([3] * 5 + [0.5, 0], items),
        name="x",
        mask=pd.Series(items < 6, items),
        scaling=scaling,
    )
    sums = (x * pd.DataFrame(np.c_[A, np.zeros(4)], rows, items)).sum("item")
    model.add_constraints(
        sums <= pd.Series([4, 0, 0, 3.6], rows),
        name="most",
        mask=pd.Series([True, False, False, True], rows),
        scaling=1 / scaling,
    )
    model.add_constraints(sums.sel(row=1) >= 2.5, name="least")
    model.add_constraints(sums.sel(row=2) == 3.5, name="equal")
    cost = (x * pd.Series([*COSTS, 0], items)).sum()
    model.add_objective(sign * (cost + (x * x).sum() if is_quadratic else cost), sense="min" if sign > 0 else "max")
    return model


@pytest.mark.parametrize("scaling", [1, 8])
@pytest.mark.parametrize("is_quadratic", [False, True])
@pytest.mark.parametrize("sign", [1, -1])
def test_linopy_gets_what_highs_gives(sign, is_quadratic, scaling):
    ours, theirs = linopy_mix(sign, is_quadratic, scaling), linopy_mix(sign, is_quadratic, 1)
    theirs.solve("highs", io_api="direct", output_flag=False)
    l1qp.linopy.solve(ours)
    assert (ours.status, ours.termination_condition, ours.objective.value) == (
        "ok",
        "optimal",
        approx(theirs.objective.value),
    )
    np.testing.assert_allclose(ours.variables["x"].solution, theirs.variables["x"].solution, atol=1e-5)
    for name in theirs.constraints:
        np.testing.assert_allclose(ours.constraints[name].dual, theirs.constraints[name].dual, atol=1e-5)
    problem = l1qp.linopy.problem(ours)
    assert (problem.row_names[:2], problem.cu[0], problem.xu[0]) == (["most[0]", "most[3]"], 4, 3)


def pyomo_outage():
    model = pyo.ConcreteModel()
    model.site = pyo.Block(["north"])
    site = model.site["north"]
    site.p = pyo.Var(list(CAPACITY), list(HOURS), domain=pyo.NonNegativeReals)
    site.most = pyo.Constraint(
        list(CAPACITY), list(HOURS), rule=lambda b, plant, hour: b.p[plant, hour] <= CAPACITY.at[hour, plant]
    )
    model.demand = pyo.Constraint(list(HOURS), rule=lambda m, hour: sum(site.p[:, hour]) >= LOAD[HOURS.get_loc(hour)])
    model.cost = pyo.Objective(expr=sum(site.p["gas", :]))
    return model, site


def test_pyomo_is_explained_in_its_own_components():
    model, site = pyomo_outage()
    found = l1qp.pyomo.explain(model, alternatives=2)
    assert {(one.constraint.name, one.index) for one in found.conflicts[0]} == {
        ("demand", HOURS[7]),
        ("site[north].most", ("gas", HOURS[7])),
        ("site[north].most", ("wind", HOURS[7])),
    }
    first = found.suspects[0][0]
    assert (first.constraint is site.most, first.index, first.name) == (
        True,
        ("gas", HOURS[7]),
        "site.most[north,gas,2030-01-01 07:00:00]",
    )
    assert {one.family for one in found.alternatives} == {"demand[*]", "site.most[*]"}
    assert pyo.SolverFactory("l1qp").solve(model).solver.termination_condition == pyo.TerminationCondition.infeasible
    assert site.p["gas", HOURS[7]].value is None

    (change,) = l1qp.pyomo.relax(model, hard=site.most).violations
    assert (change.constraint is model.demand, change.amount) == (True, approx(SHORTFALL))
    (change,) = l1qp.pyomo.relax(model, weights={model.demand: 10, site.most: {("wind", HOURS[7]): 5}}).violations
    assert site.p["gas", HOURS[7]].value == approx(SHORTFALL) and change.index == ("gas", HOURS[7])
    (limit,) = l1qp.pyomo.sensitivity(model, model.demand[HOURS[0]], hard=["site[north].most"]).limits
    assert (limit.index, limit.price, limit.least, limit.most) == (HOURS[0], approx(1), approx(30), approx(100))
    with pytest.raises(ValueError, match="not among"):
        l1qp.pyomo.relax(model, hard=[pyomo_outage()[0].demand])


def test_pulp_is_explained_in_its_own_objects():
    model = pulp.LpProblem("outage")
    gas = [pulp.LpVariable(f"gas_{hour}", 0, most) for hour, most in enumerate(CAPACITY["gas"])]
    demands = [one >= load - 30 for one, load in zip(gas, LOAD.tolist(), strict=True)]
    model += pulp.lpSum(gas)
    for hour, demand in enumerate(demands):
        model += demand, f"demand_{hour}"
    found = l1qp.pulp.explain(model)
    assert found.conflicts[0][0].constraint is demands[7] and found.suspects[0][0].variable is gas[7]
    assert model.solve(l1qp.pulp.L1QP()) == pulp.LpStatusInfeasible
    (change,) = l1qp.pulp.relax(model, weights={"gas_*": 0.5, demands[7]: 10}).violations
    assert change.variable is gas[7] and gas[7].varValue == approx(SHORTFALL)


def test_linopy_is_explained_by_names_and_coordinates():
    model = linopy.Model()
    p = model.add_variables(0, coords=[HOURS, CAPACITY.columns], name="p")
    model.add_constraints(p <= CAPACITY, name="plant-most")
    model.add_constraints(p.sum("plant") >= pd.Series(LOAD, HOURS), name="demand")
    model.add_objective(p.sel(plant="gas").sum())
    first = l1qp.linopy.explain(model).suspects[0][0]
    assert (first.constraint, first.index) == ("plant-most", {"hour": HOURS[7], "plant": "gas"})
    assert l1qp.linopy.solve(model).status == model.termination_condition == "infeasible"
    weights = pd.Series([0.1, 5], CAPACITY.columns[::-1])
    (change,) = l1qp.linopy.relax(model, weights={"plant-*": weights}).violations
    assert change.index["plant"] == "wind" and p.solution.sel(hour=HOURS[7], plant="wind") == approx(LOAD[7])


def test_what_l1qp_cannot_solve_is_named():
    model = pyomo_mix(1, False)
    model.x[2].domain = pyo.Integers
    with pytest.raises(ValueError, match=r"integer: x\[2\]"):
        l1qp.pyomo.solve(model)
    assert "relaxation" in l1qp.pyomo.solve(model, relax_integers=True).message
    model.curve = pyo.Constraint(expr=model.x[0] * model.x[1] <= 1)
    with pytest.raises(ValueError, match=r"curve has the terms x\[0\]\*x\[1\]"):
        l1qp.pyomo.explain(model)
    model.curve.deactivate()
    model.pick = pyo.SOSConstraint(var=model.x, sos=1)
    with pytest.raises(ValueError, match="SOSConstraint, such as pick"):
        l1qp.pyomo.problem(model)

    model = pulp_mix(1)
    model.variables()[1].cat = pulp.LpInteger
    with pytest.raises(ValueError, match="integer: x1"):
        model.solve(l1qp.pulp.L1QP())
    assert model.solve(l1qp.pulp.L1QP(mip=False, timeLimit=10)) == 1

    model = linopy_mix(1, False, 1)
    model.add_variables(binary=True, name="on")
    with pytest.raises(ValueError, match="integer: on"):
        l1qp.linopy.solve(model)


def test_the_example_explains_a_pypsa_network(capsys):
    pytest.importorskip("pypsa")
    runpy.run_path(Path(__file__).parents[2] / "examples/pypsa_outage.py")
    assert "? Check Generator-fix-p-upper[2030-01-01 07:00:00,gas]" in capsys.readouterr().out
