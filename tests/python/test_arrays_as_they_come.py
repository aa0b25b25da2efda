import copy
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest
import scipy.optimize
import scipy.sparse as sp
from pytest import approx

import l1qp


def test_an_h_that_is_symmetric_but_for_rounding_is_taken():
    points = np.linspace(0, 1, 30)
    H = np.linalg.inv(np.exp(-((points - points[:, None]) ** 2) / 0.02) + 1e-6 * np.eye(30))
    assert not np.array_equal(H, H.T)
    assert l1qp.solve(H, np.ones(30), xl=-1, xu=1).status == "optimal"
    for wrong in (np.tril(H), [[2, 1], [0.9, 2]]):
        with pytest.raises(ValueError, match="symmetric|triangle"):
            l1qp.solve(wrong, np.ones(len(wrong)))


def test_labels_align_the_parts_and_name_them():
    names = ["oak", "elm", "ash"]
    H = pd.DataFrame(np.diag([1.0, 2, 4]), names, names)
    g = pd.Series({"ash": -4.0, "oak": -3.0, "elm": -4.0})
    A = pd.DataFrame({"ash": [0.0], "elm": [1.0], "oak": [0.0]}, ["few_elms"])
    assert l1qp.solve(H, g, A, cu=pd.Series({"few_elms": 1.5})).x == approx([3, 1.5, 1])
    solver = l1qp.Solver(H, g)
    solver.update(xu=pd.Series({"elm": 9, "ash": 9, "oak": 2}))
    assert solver.solve().x == approx([2, 2, 1])
    assert list(solver.problem.column_names) == names
    with pytest.warns(l1qp.Notice, match="labels of g are not those"):
        l1qp.solve(H, g.rename({"ash": "fir"}))


def test_copies_and_pickles_are_independent_and_whole(projection):
    solver = l1qp.Solver(projection)
    solver.solve()
    for other in (copy.copy(solver), pickle.loads(pickle.dumps(solver))):
        other.update(cu=[4])
        assert other.solve().x == approx([2, 2])
    assert solver.solve().x == approx([1, 1])

    projection.xl = [3, 0]
    found = l1qp.explain(projection, hard_bounds=True, row_weights=2)
    again = pickle.loads(pickle.dumps(found))
    assert (repr(again), again.to_json()) == (repr(found), found.to_json())
    assert l1qp.solve(again.repaired()).x == approx([3, 0])
    followed = l1qp.path(projection, hard_bounds=True)
    assert pickle.loads(pickle.dumps(followed)).to_csv() == followed.to_csv()
    assert "<table" in found.result._repr_html_() and "<svg" in followed._repr_html_()


def test_another_solvers_name_gets_the_right_hint():
    with pytest.raises(ValueError, match="the lower bounds are xl"):
        l1qp.solve([[1]], [1], lb=0)


def test_a_keyword_that_a_solve_never_consulted_gets_a_notice(projection):
    for _ in range(2):
        with pytest.warns(l1qp.Notice, match="never consulted maximum-number-of-cg-iterations"):
            l1qp.solve(projection, maximum_number_of_cg_iterations=3)
    assert l1qp.solve(projection, preset="qpa").is_solved


def test_least_squares_keeps_the_digits_that_the_normal_equations_lose():
    R = np.vander(np.linspace(0, 1, 60), 12)
    planted = np.linspace(0.1, 2, 12)
    assert np.linalg.cond(R) > 1e7
    assert l1qp.solve_ls(R, R @ planted, lb=np.zeros(12)) == approx(planted, abs=1e-6)


@pytest.mark.parametrize("as_residuals", [False, True])
def test_least_squares_with_active_bounds_and_weights(as_residuals):
    random = np.random.default_rng(1)
    R, s, w = random.normal(size=(30, 8)) * np.logspace(0, 3, 8), random.normal(size=30), random.uniform(1, 2, 30)
    expected = scipy.optimize.nnls(np.sqrt(w)[:, None] * R, np.sqrt(w) * s)[0]
    found = l1qp.solve_ls(sp.csc_array(R), s, lb=np.zeros(8), W=sp.diags(w), sparse_conversion=as_residuals)
    assert 0 in expected
    assert found == approx(expected, abs=1e-8)
    assert l1qp.solve_ls(R, s, G=np.ones((1, 8)), h=[-1], lb=np.zeros(8)) is None


@pytest.fixture
def scenarios():
    return [l1qp.Problem(np.eye(2), [-3, -3], [[1, 1]], cu=k / 2) for k in range(8)]


def test_solve_many_keeps_the_order_and_names_a_bad_problem(scenarios):
    expected = approx([k / 4 for k in range(8)])
    assert [result.x[0] for result in l1qp.solve_many(scenarios)] == expected
    with ProcessPoolExecutor(2) as processes:
        assert [result.x[0] for result in l1qp.solve_many(scenarios, executor=processes, time_limit=60)] == expected
    scenarios[5].g = [np.nan, 0]
    with pytest.raises(ValueError, match="problem 5"):
        l1qp.solve_many(scenarios)


def test_solve_many_on_a_local_dask_cluster(scenarios):
    distributed = pytest.importorskip("distributed")
    with distributed.Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        results = l1qp.solve_many(scenarios, executor=client.get_executor(), mode="l1", rho_g=100)
    assert [result.x[1] for result in results] == approx([k / 4 for k in range(8)])
