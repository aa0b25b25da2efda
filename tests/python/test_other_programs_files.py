import re
import shutil
import subprocess
import warnings

import highspy
import numpy as np
import pulp
import pytest
from pytest import approx

import l1qp


def highs_on(file):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(file)) != highspy.HighsStatus.kError
    return highs


def every_kind_of_limit(seed, sign, is_linear):
    """The last variable is only in H, and the first row has no entries."""
    random = np.random.default_rng(seed)
    M, A, g = random.normal(size=(9, 7)), random.normal(size=(6, 7)), random.normal(size=7)
    A[0], A[:, -1], g[-1] = 0, 0, 0
    A[5, :-1] = [0, 1, 0, 0, 0, 0]
    A[4, :-1] = [1, 1, 1, 1, 1, 1]
    g[:6] = [1, 1, 0.5, 3, -2, 1]
    return l1qp.Problem(
        None if is_linear else sign * M.T @ M,
        sign * g,
        A,
        [-1, None, None, -20, 0.5, -2.5],
        [None, None, 20, 30, 0.5, 3],
        [0, None, 0.25, -2, None, -3, 0],
        [None, None, 0.25, 4, -0.5, -1, None],
        f=1.5,
        sense="minimize" if sign > 0 else "maximize",
        column_names=["1st", "a b", "end", "x[1]", "e1", "größe", "only_in_H"],
    )


@pytest.mark.filterwarnings("ignore::l1qp.Notice")
@pytest.mark.parametrize("ending", ["mps", "lp"])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("is_linear", [False, True])
def test_highs_and_l1qp_read_each_others_files(tmp_path, ending, sign, is_linear):
    problem = every_kind_of_limit(1, sign, is_linear)
    optimum = l1qp.solve(problem)
    assert optimum.status == "optimal"
    l1qp.write(problem, tmp_path / f"ours.{ending}")
    highs = highs_on(tmp_path / f"ours.{ending}")
    highs.run()
    assert highs.getObjectiveValue() == approx(optimum.objective, rel=1e-6)
    highs.writeModel(str(tmp_path / f"theirs.{ending}"))
    assert l1qp.solve(tmp_path / f"theirs.{ending}").objective == approx(optimum.objective)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("writer", ["writeLP", "writeMPS"])
def test_pulps_files_are_read(tmp_path, writer):
    """At the optimum x = 4, y = -1 and z = 6."""
    model = pulp.LpProblem("plan", pulp.LpMaximize)
    x, y, z = pulp.LpVariable("x_(1,2)", 0, 4), pulp.LpVariable("y", -1, 1), pulp.LpVariable("z", cat="Integer")
    model += 3 * x - 4 * y + z
    model += x + y <= 5
    model += z - y == 7, "link"
    getattr(model, writer)(str(tmp_path / "model"))
    with pytest.raises(ValueError, match="makes variables integer"):
        l1qp.read(tmp_path / "model")
    with warnings.catch_warnings(action="ignore"):
        result = l1qp.solve(l1qp.read(tmp_path / "model", relax_integers=True))
    assert (result.objective, *result.x) == approx((22, 4, -1, 6))


def test_highs_takes_no_iteration_from_an_optimal_basis(tmp_path):
    random = np.random.default_rng(7)
    A = random.uniform(size=(20, 40)) * (random.uniform(size=(20, 40)) < 0.3)
    problem = l1qp.Problem(None, -random.uniform(size=40), A, cu=1, xl=0, xu=0.5)
    result = l1qp.solve(problem, method="two-phase-sparse")
    l1qp.write(problem, tmp_path / "a.mps")
    highs = highs_on(tmp_path / "a.mps")
    kinds = {0: highspy.HighsBasisStatus.kLower, 1: highspy.HighsBasisStatus.kUpper, 3: highspy.HighsBasisStatus.kBasic}
    basis = highspy.HighsBasis()
    basis.col_status, basis.row_status = ([kinds[hs] for hs in part] for part in (result.hs[:40], result.hs[40:]))
    assert highs.setBasis(basis) == highspy.HighsStatus.kOk
    highs.run()
    assert result.iterations > 10
    assert (highs.getInfo().simplex_iteration_count, highs.getObjectiveValue()) == (0, approx(result.objective))


def by_gurobi(file):
    gurobipy = pytest.importorskip("gurobipy")
    model = gurobipy.read(str(file), gurobipy.Env(params={"OutputFlag": 0}))
    model.optimize()
    return model.ObjVal


def by_cplex(file):
    model = pytest.importorskip("cplex").Cplex()
    model.set_results_stream(None)
    model.read(str(file))
    model.solve()
    return model.solution.get_objective_value()


def by_glpk(file):
    if not shutil.which("glpsol"):
        pytest.skip("GLPK is not installed")
    flag = "--lp" if file.suffix == ".lp" else "--freemps"
    subprocess.run(["glpsol", flag, file, "-o", file.with_suffix(".txt")], check=True, capture_output=True)
    return float(re.search(r"Objective:.*= (\S+)", file.with_suffix(".txt").read_text())[1])


@pytest.mark.filterwarnings("ignore::l1qp.Notice")
@pytest.mark.parametrize(
    ("reader", "ending", "sign", "is_linear"),
    [
        *(
            (one, ending, sign, kind)
            for one in (by_gurobi, by_cplex)
            for ending in ("lp", "mps")
            for sign in (1, -1)
            for kind in (False, True)
        ),
        (by_glpk, "lp", 1, True),
        (by_glpk, "lp", -1, True),
    ],
)
def test_other_readers_get_the_same_optimum(tmp_path, reader, ending, sign, is_linear):
    """The problem has a constant, and names that some readers take for numbers or keywords."""
    problem = every_kind_of_limit(1, sign, is_linear)
    problem.column_names[5] = "size"  # GLPK reads only ASCII
    l1qp.write(problem, tmp_path / f"ours.{ending}")
    assert reader(tmp_path / f"ours.{ending}") == approx(l1qp.solve(problem).objective, rel=1e-6)
