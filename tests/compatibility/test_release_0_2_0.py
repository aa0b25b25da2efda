"""Written against release 0.2.0, and never to be changed, like the files in files-0.2.0: that release wrote them."""

import json
import os
import pickle
import subprocess
from pathlib import Path

import pytest

import l1qp
import l1qp.compat.qpa as qpa

FILES = Path(__file__).parent / "files-0.2.0"
H, G, A = [[1, 0], [0, 1]], [-3, -3], [[1, 1], [1, 1]]


def command(*words):
    done = subprocess.run([os.environ["L1QP_COMMAND"], *words], capture_output=True, text=True, cwd=FILES, check=False)
    assert done.returncode in (0, 3), done.stderr
    return done


def solved(*words):
    return json.loads(command("solve", *words, "--json", "-").stdout)


def test_a_program():
    problem = l1qp.Problem(H, G, A, [4, None], [None, 2])
    assert l1qp.solve(problem, measure="squares").x == pytest.approx([1.5, 1.5])
    assert l1qp.solve(problem, row_priorities=l1qp.Priorities([0, 0], [0, 1])).x == pytest.approx([1, 1])
    assert l1qp.solve(H, G, xl=1, xu=0, crossed_bounds="conflict").status == "infeasible"
    assert len(l1qp.explain(problem, hard_bounds=True, measure="count").repair) == 1
    assert l1qp.solve_ls(H, [3, -1], lb=[0, 0]) == pytest.approx([3, 0])
    assert [one.status for one in l1qp.solve_many([problem], mode="l1")] == ["optimal"]

    qpa.load(2, 0, "diagonal", 2, None, None, None, "dense", 0, None, None, None, qpa.initialize())
    x, *_ = qpa.solve_qp(2, 0, 0, G, 2, [1, 1], 0, [], [], [], [0, 0], [1, 9], [0, 0], [], [0, 0])
    assert (qpa.information()["status"], *x) == pytest.approx((0, 1, 3))
    qpa.terminate()


def test_a_cvxpy_program():
    cp = pytest.importorskip("cvxpy")
    x = cp.Variable()
    low, high = x >= 2, x <= 1
    model = cp.Problem(cp.Minimize(x**2), [low, high])
    assert {id(one.constraint) for one in l1qp.cvxpy.explain(model).conflicts[0]} == {id(low), id(high)}
    assert l1qp.cvxpy.relax(
        model, weights={low: 2}, priorities={low: 1}, hard=[], measure="sum"
    ).value == pytest.approx(4)


@pytest.mark.parametrize("name", ["problem.lp", "problem.qplib", "problem.mps.bz2"])
def test_a_stored_problem(name):
    assert solved(name)["objective"] == pytest.approx(4.25)


@pytest.mark.parametrize("measure", ["sum", "squares", "count"])
def test_a_stored_result_with_priorities(measure):
    command("verify", "ranked.json", f"result-{measure}.json")
    stored, again = (
        json.loads((FILES / f"result-{measure}.json").read_text()),
        solved("ranked.json", "--measure", measure),
    )
    assert again["x"] == pytest.approx(stored["x"])
    assert set(again) >= set(stored)


def test_stored_priorities_and_options():
    assert solved("../files/plan.mps", "--weights", "priorities.csv")["violation"]["g"] == pytest.approx(120)
    done = command("options", "--spec", "options.spc")
    assert not done.stderr
    settings = [line.partition("!")[0].split() for line in done.stdout.splitlines()]
    assert ["measure", "squares"] in settings and ["most-tuned-size", "90"] in settings


def test_stored_pickles():
    problem, options, result, solver, explanation, path = pickle.loads((FILES / "objects.pickle").read_bytes())
    assert l1qp.solve(problem, options).x == pytest.approx(result.x)
    assert solver.solve().x == pytest.approx(result.x)
    assert len(explanation.conflicts) == 1 and "Conflict 1" in repr(explanation)
    assert l1qp.solve(explanation.repaired()).status == "optimal"
    assert path.to_csv().startswith("rho")
