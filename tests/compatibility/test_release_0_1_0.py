"""Written against release 0.1.0, and never to be changed, like the files that it reads: that release wrote them."""

import json
import os
import subprocess
from pathlib import Path

import pytest

import l1qp

FILES = Path(__file__).parent / "files"


def command(*words):
    done = subprocess.run([os.environ["L1QP_COMMAND"], *words], capture_output=True, text=True, cwd=FILES, check=False)
    assert done.returncode in (0, 3), done.stderr
    return done


def solved(*words):
    return json.loads(command("solve", *words, "--json", "-").stdout)


def test_a_program():
    H, g, A = [[1, 0], [0, 1]], [-3, -3], [[1, 1]]
    result = l1qp.solve(H, g, A, None, [2], [0, 0], None, f=9)
    assert (result.status, result.row_state) == ("optimal", ["upper"])
    assert [result.objective, *result.x, *result.y] == pytest.approx([4, 1, 1, -2])

    solver = l1qp.Solver(H, g, A, cu=2, mode="l1", rho_g=1)
    assert solver.solve().violation.g == pytest.approx(2)
    solver.update(g=[-6, -6], rho_g=10)
    assert solver.solve().x == pytest.approx([1, 1])

    assert l1qp.solve_qp(H, g, A, [2]) == pytest.approx([1, 1])
    assert len(l1qp.explain(l1qp.Problem(H, g, A, cu=2, xl=2)).conflicts) == 1
    with pytest.raises(ValueError):
        l1qp.solve(H, g, xl=1, xu=0)


@pytest.mark.parametrize("ending", ["mps", "lp", "qplib", "json"])
def test_a_stored_problem(ending):
    stored, result = json.loads((FILES / "result.json").read_text()), solved(f"problem.{ending}")
    assert result["status"] == stored["status"] == "optimal"
    assert result["column_names"] == stored["column_names"]
    assert result["x"] == pytest.approx(stored["x"])
    assert set(result) >= set(stored)


@pytest.mark.parametrize(("problem", "result"), [("problem.mps", "result.json"), ("plan.mps", "result-plan.json")])
def test_a_stored_result(problem, result):
    command("verify", problem, result)
    stored = json.loads((FILES / result).read_text())
    assert solved(problem, "--warm-start", result)["objective"] == pytest.approx(stored["objective"])


@pytest.mark.parametrize(("option", "ending"), [("old-basis", "map"), ("insert", "punch"), ("load", "dump")])
def test_a_stored_basis(option, ending):
    result = solved("plan.mps", "--method", "two-phase-sparse", "--set", f"{option}-file=basis.{ending}")
    assert result["objective"] == pytest.approx(10760)


def test_stored_specfiles():
    done = command("options", "--spec", "options.spc")
    assert not done.stderr
    settings = [line.partition("!")[0].split() for line in done.stdout.splitlines()]
    assert ["maximum-refinements", "3"] in settings and ["rho-g", "2.5"] in settings
    for dialect in ("qpopt", "e04mfc", "e04nqf"):
        assert solved("problem.mps", "--spec", f"{dialect}.spc")["method"].startswith("two-phase")
