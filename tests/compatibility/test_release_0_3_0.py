"""Written against release 0.3.0, and never to be changed, like the files in files-0.3.0: that release wrote them."""

import json
import os
import pickle
import subprocess
from pathlib import Path

import numpy as np
import pytest

import l1qp

FILES = Path(__file__).parent / "files-0.3.0"
H, G, A = [[1, 0], [0, 1]], [-3, -3], [[1, 1]]


def command(*words):
    done = subprocess.run([os.environ["L1QP_COMMAND"], *words], capture_output=True, text=True, cwd=FILES, check=False)
    assert done.returncode in (0, 3), done.stderr
    return done


def answer(*words):
    return json.loads(command(*words, "--json", "-").stdout)


def test_a_program():
    solver = l1qp.Solver(H, G, A, cu=2, row_names=["budget"], work_limit=50)
    assert solver.solve().steps[-1].end == "solved"
    found = solver.sensitivity()
    assert found.is_smooth and found.row_range[0, 1] == pytest.approx(6)
    assert found.derivative(cu=1).x == pytest.approx([0.5, 0.5])
    assert found.gradient(x=[1, 0]).g == pytest.approx([-0.5, 0.5])
    assert l1qp.path(solver.problem, vary="budget").points[1].value == pytest.approx(6)
    solver.shift(columns=1, rows=0)
    assert solver.solve().x == pytest.approx([1, 1])
    assert l1qp.solve(H, G, A, cu=1, mode="l1", rho_g=1, row_square_weights=1).y == pytest.approx([-2])

    conflicting = l1qp.Problem(H, G, A, cu=2, xl=2, row_names=["budget"])
    assert l1qp.explain(conflicting, conflicts_only=True).suspects[0][0].name == "budget"
    assert l1qp.explain(conflicting, alternatives=2, weights={"bud*": 3}).alternatives[0].total == pytest.approx(2)


def test_a_pyomo_program():
    pyo = pytest.importorskip("pyomo.environ")
    model = pyo.ConcreteModel()
    model.x = pyo.Var()
    model.low, model.high = pyo.Constraint(expr=model.x >= 2), pyo.Constraint(expr=model.x <= 1)
    model.cost = pyo.Objective(expr=model.x)
    assert {one.constraint.name for one in l1qp.pyomo.explain(model).conflicts[0]} == {"low", "high"}
    l1qp.pyomo.relax(model, hard=[model.low])
    assert model.x.value == pytest.approx(2)


def test_a_stored_linear_problem_with_a_range_and_a_constant():
    problem = l1qp.read(FILES / "ranged.mps")
    assert (problem.rows, problem.columns, problem.f) == (1, 2, 5)
    assert answer("solve", "ranged.mps")["objective"] == pytest.approx(6)


def test_stored_square_weights_and_their_result():
    flags = ("--mode", "l1", "--rho-g", "1")
    command("verify", "squares.json", "result-squares.json")
    stored = json.loads((FILES / "result-squares.json").read_text())
    again = answer("solve", "squares.json", "--warm-start", "result-squares.json", *flags)
    assert again["x"] == pytest.approx(stored["x"]) and set(again) >= set(stored)


@pytest.mark.parametrize(("name", "flags"), [("explain", ("--alternatives", "2")), ("sensitivity", ())])
def test_a_stored_analysis(name, flags):
    command("verify", "../files/plan.mps", f"{name}.json")
    assert set(answer(name, "../files/plan.mps", *flags)) >= set(json.loads((FILES / f"{name}.json").read_text()))


def test_stored_options():
    done = command("options", "--spec", "options.spc")
    settings = [line.partition("!")[0].split() for line in done.stdout.splitlines()]
    assert not done.stderr and ["first-engine", "interior"] in settings and ["work-limit", "500"] in settings


@pytest.mark.parametrize("release", ["0.1.0", "0.3.0"])
def test_stored_pickles(release):
    problem, options, result = pickle.loads((FILES / f"objects-{release}.pickle").read_bytes())[:3]
    assert result.status == "infeasible"
    assert np.allclose(l1qp.solve(problem, options).x, result.x) and np.allclose(result.x, [2, 2])


def test_a_stored_solver_and_explanation():
    *_, result, solver, explanation = pickle.loads((FILES / "objects-0.3.0.pickle").read_bytes())
    assert solver.solve().x == pytest.approx(result.x) and result.steps
    assert explanation.suspects[0] and explanation.alternatives
