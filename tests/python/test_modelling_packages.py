import cvxpy as cp
import numpy as np
import pytest
import qpsolvers
import scipy.sparse as sp
from pytest import approx

import l1qp


@pytest.mark.parametrize("absent", [(), (2, 3), (4, 5), (6,), (2, 3, 4, 5)])
@pytest.mark.parametrize("form", [np.asarray, sp.csc_matrix])
def test_solve_qp_stands_in_for_that_of_qpsolvers(arbitrary, absent, form):
    parts = [None if k in absent else part for k, part in enumerate(arbitrary(len(absent)))]
    sparse = [sp.csc_matrix(part) if np.ndim(part) == 2 else part for part in parts]
    expected = qpsolvers.solve_qp(*sparse, solver="clarabel", tol_gap_abs=1e-11, tol_gap_rel=1e-11)
    ours = [form(part) if np.ndim(part) == 2 else part for part in parts]
    assert l1qp.solve_qp(*ours) == approx(expected, abs=1e-6)
    assert l1qp.solve_qp(*ours, initvals=expected) == approx(expected, abs=1e-6)


def test_solve_qp_keeps_the_conventions_of_qpsolvers():
    P, q = np.eye(2), np.array([-3.0, -3.0])
    assert l1qp.solve_qp(P, q, np.array([1, 1]), np.array([2])) == approx([1, 1])
    assert l1qp.solve_qp(P, q, np.array([1, 1]), np.array([-1]), lb=np.zeros(2)) is None
    assert l1qp.solve_qp(P, q, lb=np.ones(2), ub=np.zeros(2)) is None
    assert l1qp.solve_qp(0 * P, q) is None
    with pytest.raises(ValueError, match="G and h go together"):
        l1qp.solve_qp(P, q, G=P)
    with pytest.warns(l1qp.Notice, match="not osqp"):
        l1qp.solve_qp(P, q, solver="osqp")


@pytest.mark.parametrize("kind", ["quadratic", "linear", "maximised"])
def test_cvxpy_gets_the_values_and_duals_that_its_own_solver_gives(arbitrary, kind):
    P, q, G, h, A, b, lb, ub = arbitrary(3)
    x = cp.Variable(8, bounds=[lb, ub])
    grid = cp.Variable((2, 3))
    objective = q @ x + cp.sum(grid) + 7 + (0 if kind == "linear" else cp.quad_form(x, P) / 2)
    rows = [G @ x <= h, A @ x == b, cp.sum(x) >= -0.1, cp.multiply(grid, np.arange(1, 7).reshape(2, 3)) >= 1]
    problem = cp.Problem(cp.Maximize(-objective) if kind == "maximised" else cp.Minimize(objective), rows)

    def outcome(solver):
        value = problem.solve(solver=solver)
        return np.concatenate([np.ravel(part) for part in (value, x.value, *(row.dual_value for row in rows))])

    assert outcome(l1qp.cvxpy.L1QP()) == approx(outcome(cp.CLARABEL), abs=1e-4)
    problem.solve(solver=l1qp.cvxpy.L1QP(), time_limit=10)
    assert (problem.status, problem.solver_stats.solver_name) == (cp.OPTIMAL, "L1QP")


def test_cvxpy_gets_statuses_and_a_certificate():
    x = cp.Variable()
    rows = [x >= 2, x <= 1]
    problem = cp.Problem(cp.Minimize(x**2), rows)
    assert (problem.solve(solver=l1qp.cvxpy.L1QP()), problem.status) == (np.inf, cp.INFEASIBLE)
    if not l1qp.cvxpy._solver.JOINS_DUALS:  # those versions of CVXPY drop the duals of an infeasible model
        assert [row.dual_value for row in rows] == approx([1, 1])
    assert problem.solver_stats.extra_stats.violation.g == approx(1)
    problem.solve(solver=l1qp.cvxpy.L1QP(mode="l1", rho_g=10))
    assert x.value == approx(1)
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=l1qp.cvxpy.L1QP(), warm_start=False, time_limit=0)
    assert problem.status == cp.USER_LIMIT

    problem = cp.Problem(cp.Maximize(x), rows[:1])
    assert (problem.solve(solver=l1qp.cvxpy.L1QP()), problem.status) == (np.inf, cp.UNBOUNDED)
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Minimize(cp.exp(x)), rows[:1]).solve(solver=l1qp.cvxpy.L1QP())


def test_cvxpy_warm_starts_follow_parameters(arbitrary):
    P, q, G, h, *_ = arbitrary(4, n=20)
    x, cost, slope = cp.Variable(20), cp.Parameter(20, value=q), cp.Parameter(value=1)
    problem = cp.Problem(cp.Minimize(cp.quad_form(x, P) / 2 + cost @ x), [slope * (G @ x) <= h])
    problem.solve(solver=l1qp.cvxpy.L1QP())
    cold = problem.solver_stats.num_iters
    for parameter in (cost, slope):
        parameter.value = 1.001 * parameter.value
        problem.solve(solver=l1qp.cvxpy.L1QP())
        assert problem.solver_stats.num_iters <= 1 < cold
        assert x.value == approx(l1qp.solve_qp(P, cost.value, slope.value * G, h), abs=1e-8)
    problem.solve(solver=l1qp.cvxpy.L1QP(), warm_start=False)
    assert problem.solver_stats.num_iters > 1


def test_qpsolvers_finds_l1qp_once_it_is_registered():
    qpsolvers = pytest.importorskip("qpsolvers")
    for _ in range(2):
        l1qp.qpsolvers.register()
    assert qpsolvers.available_solvers.count("l1qp") == 1
    G, A = np.array([[1.0, 1, 0]]), np.array([[0.0, 1, 1]])
    problem = qpsolvers.Problem(np.eye(3), np.array([-3.0, -4, 3]), G, np.array([2.0]), A, np.array([1.0]), np.zeros(3))
    solution = qpsolvers.solve_problem(problem, solver="l1qp")
    assert solution.is_optimal(1e-9) and min(abs(solution.y[0]), solution.z[0], -solution.z_box[2]) > 0.1
    assert qpsolvers.solve_ls(np.eye(3), np.ones(3), ub=np.zeros(3), solver="l1qp") == pytest.approx([0, 0, 0])
    problem.h[0] = -1
    solution = qpsolvers.solve_problem(problem, solver="l1qp", hard_bounds=True)
    assert (solution.found, solution.extras["status"], solution.x.tolist()) == (
        False,
        "infeasible",
        pytest.approx([0, 0, 1]),
    )


def test_cvxpy_starts_from_the_values_that_are_set():
    x = cp.Variable(2, value=np.array([1.0, 5.0]))
    model = cp.Problem(cp.Minimize(cp.square(cp.sum(x) - 6)), [x >= 0])
    for start in ([1.0, 5.0], [4.0, 2.0]):
        x.value = np.array(start)
        model.solve(solver=l1qp.cvxpy.L1QP())
        assert x.value == pytest.approx(start)


def test_cvxpys_data_can_be_solved_directly():
    """The rows that CVXPY adds for the absolute value stay hard, however the solver is called."""
    x = cp.Variable()
    model = cp.Problem(cp.Minimize(cp.square(x - 4) + 2 * cp.abs(x)), [x <= 1])
    solver = l1qp.cvxpy.L1QP(mode="l1", rho_g=1)
    data, chain, inverse = model.get_problem_data(solver)
    model.unpack_results(solver.solve_via_data(data, False, False, {}), chain, inverse)
    assert x.value == pytest.approx(2.5)


def test_a_cvxpy_model_has_a_problem_and_ranges_with_its_names():
    x = cp.Variable(2, name="make")
    room = x <= [1, 9]
    model = cp.Problem(cp.Minimize(cp.sum_squares(x) - 6 * cp.sum(x)), [room])
    assert l1qp.cvxpy.problem(model).column_names == ["make[0]", "make[1]"]
    dearest = l1qp.cvxpy.sensitivity(model, room).limits[0]
    assert (dearest.constraint is room, dearest.index, dearest.price, dearest.most) == (
        True,
        (0,),
        pytest.approx(-4),
        pytest.approx(3),
    )


def test_a_mask_is_honoured_or_refused():
    limits = np.ma.array([1.0, 0.0], mask=[False, True])
    assert l1qp.solve(np.eye(2), np.array([-5.0, -5]), xu=limits).x == pytest.approx([1, 5])
    solver = l1qp.Solver(np.eye(2), [-5, -5])
    solver.update(xu=limits)
    assert solver.solve().x == pytest.approx([1, 5])
    for parts in ({"g": limits}, {"A": [limits]}, {"H": np.ma.array(np.eye(2), mask=np.eye(2))}):
        with pytest.raises(ValueError, match="masked"):
            l1qp.solve(**{"H": np.eye(2), "g": np.ones(2), **parts})
