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


def by_clp(file):
    if not shutil.which("clp"):
        pytest.skip("Clp is not installed")
    method = "barrier" if "QUADOBJ" in file.read_text() else "solve"  # its simplex method gets some QPs wrong
    text = subprocess.run(["clp", file, method], check=True, capture_output=True, text=True).stdout
    return float(re.search(r"Optimal objective (\S+)", text)[1])


def by_pulp(file):
    with warnings.catch_warnings(action="ignore"):
        _, model = pulp.LpProblem.fromMPS(str(file))
        model.solve(pulp.HiGHS(msg=False))
    return model.objective.value()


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
        *((one, "mps", 1, True) for one in (by_glpk, by_clp, by_pulp)),
        (by_clp, "mps", 1, False),
    ],
)
def test_other_readers_get_the_same_optimum(tmp_path, reader, ending, sign, is_linear):
    """The problem has a constant, and names that some readers take for numbers or keywords."""
    problem = every_kind_of_limit(1, sign, is_linear)
    problem.column_names[5] = "size"  # GLPK reads only ASCII
    problem.column_names[:2] = "EEx", "NAME"
    problem.column_names[3:5] = "a|b", "E"
    problem.row_names = ["$a", "ee", "-", "r" * 300, "RHS", "BOUNDS"]
    l1qp.write(problem, tmp_path / f"ours.{ending}")
    assert reader(tmp_path / f"ours.{ending}") == approx(l1qp.solve(problem).objective, rel=1e-6)


def test_clp_reads_short_lines_and_its_basis_is_read(tmp_path):
    l1qp.write(
        l1qp.Problem(None, [-3, -1, 1], [[2, 1, 1]], cu=9, xl=[0, None, 0], xu=[2, None, None]), tmp_path / "a.mps"
    )
    assert by_clp(tmp_path / "a.mps") == approx(-11)
    subprocess.run(
        ["clp", tmp_path / "a.mps", "solve", "basisOut", tmp_path / "a.bas"], check=True, capture_output=True
    )
    result = l1qp.solve(tmp_path / "a.mps", insert_file=tmp_path / "a.bas", method="two-phase-sparse")
    assert (result.objective, result.iterations) == (approx(-11), 0)


def test_gurobis_names_may_hold_operators(tmp_path):
    gurobipy = pytest.importorskip("gurobipy")
    model = gurobipy.Model("trips", gurobipy.Env(params={"OutputFlag": 0}))
    x = model.addVars(["a-b", "b+c", "7/8"], ub=3, name="go")
    y = model.addVar(name="left-over")
    model.setObjective(x["a-b"] + 2 * x["b+c"] + 9 * x["7/8"] + y * y + 5)
    model.addConstr(x.sum() + y >= 8, name="all-trips")
    model.write(str(tmp_path / "a.lp"))
    assert l1qp.solve(tmp_path / "a.lp").objective == approx(by_gurobi(tmp_path / "a.lp"))


def test_glpks_constant_is_read_from_its_comment(tmp_path):
    (tmp_path / "a.mod").write_text("var a >= 2; minimize cost: 3 * a - 40; s.t. most: a <= 5; end;")
    subprocess.run(["glpsol", "-m", tmp_path / "a.mod", "--wlp", tmp_path / "a.lp"], check=True, capture_output=True)
    assert l1qp.solve(tmp_path / "a.lp").objective == approx(-34)


@pytest.mark.parametrize("word", ["a/4", "a\u00b3", "a;", "a\u00d7b", "a\u2013b"])
def test_a_likely_slip_in_an_lp_file_is_named(word, tmp_path):
    (tmp_path / "a.lp").write_text(f"Minimize\n b + {word}\nSubject To\n a + b >= 1\nEnd\n", encoding="utf-8")
    with pytest.warns(l1qp.Notice, match=f':2: "{word}"'):
        l1qp.read(tmp_path / "a.lp")


@pytest.mark.parametrize(
    "text",
    [
        "Maximize:\n km/h\nSubject To:\n most: km/h <= 7\nBounds:\n km/h <= 5\nEnd:\n",
        "NAME\nOBJ_SENSE\n MAX\nROWS\n N z\nCOLUMNS\n a z 1\nBOUNDS\n UP B a 5\nSOS\nENDATA\n",
    ],
)
def test_other_spellings_of_headers_are_read(text, tmp_path):
    (tmp_path / "model").write_text(text)
    assert l1qp.solve(tmp_path / "model").objective == approx(5)


def test_a_cell_of_weights_may_hold_line_breaks_and_a_status_capitals(tmp_path):
    problem = l1qp.Problem(None, [1], [[1], [1]], cl=[1, 2])
    (tmp_path / "w.csv").write_text('kind,note,name,weight\nrow,"a ""b""\n\n# c",r1,3\nrow,,r2,4\nrow,,r9,4\n')
    with pytest.raises(ValueError, match=":6: no row"):
        problem.read_weights(tmp_path / "w.csv")
    (tmp_path / "w.csv").write_text((tmp_path / "w.csv").read_text().replace("r9", "r2"))
    problem.read_weights(tmp_path / "w.csv")
    assert problem.row_weights.tolist() == [3, 4]
    (tmp_path / "r.json").write_text('{"status": "OPTIMAL", "x": [2], "y": [0, 1]}')
    assert l1qp.verify(problem, l1qp.read_result(tmp_path / "r.json", problem))
