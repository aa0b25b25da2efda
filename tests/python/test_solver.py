import gc
import json
import os
import pickle
import re
import signal
import threading
import time
import weakref
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from pytest import approx

import l1qp

EXAMPLES = Path(__file__).parents[2] / "examples"
METHODS = ["penalty", "two-phase-dense", "two-phase-sparse"]


def long_solve():
    """Hours of work: without a preconditioner or the interior start, for an obstacle on a long string."""
    n = 200_000
    H = sp.diags([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n))
    return l1qp.Solver(H, np.sin(np.arange(n) / 1000), xl=-1, xu=1, start="cold", preconditioner="identity")


@pytest.mark.parametrize("method", METHODS)
def test_the_attributes_are_the_json_keys_and_survive_pickling(projection, method):
    result = l1qp.solve(projection, xl=[3, 0], method=method, bound_weights=5)
    assert (result.status, result.least_violation, result.ray) == ("infeasible", True, None)
    assert result.violation.g == result.violation["g"] == approx(1)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.to_json() == result.to_json()
    for key, value in json.loads(result.to_json()).items():
        np.testing.assert_equal(getattr(result, key), value, err_msg=key)
    assert "infeasible" in repr(result) and "[3. 0.]" in repr(result)
    with pytest.raises(AttributeError, match="objectve"):
        _ = result.objectve


def test_modes_weights_and_precisions(projection):
    assert l1qp.solve(projection, mode="l1", rho_g=0.5).x == approx([2.5, 2.5])
    assert l1qp.solve(projection, mode="l1", row_weights=l1qp.Weights(upper=0.5)).x == approx([2.5, 2.5])
    assert l1qp.solve(projection, mode="l1", rho_g=9, xl=4, hard_bounds=True).x == approx([4, 4])
    assert l1qp.solve(projection, precision="single").x == approx([1, 1], abs=1e-4)
    assert l1qp.solve(None, [-1], xl=0, mode="l1").bounding_rho == np.inf


def test_options_come_from_presets_specfiles_and_keywords(projection, tmp_path, capsys):
    spec = tmp_path / "a.spc"
    spec.write_text("BEGIN L1QP\nmode l1\nrho-g 9\nEND\n")
    options = l1qp.Options(preset="qpa", spec=spec, rho_g=0.5)
    assert l1qp.solve(projection, options).x == approx([2.5, 2.5])
    assert pickle.loads(pickle.dumps(options)).to_specfile() == options.to_specfile()
    assert repr(l1qp.Options(method="two-phase-dense")) == "<l1qp.Options: method=two-phase-dense>"
    assert capsys.readouterr().out == ""
    l1qp.solve(projection, verbose=True)
    assert "objective" in capsys.readouterr().out.lower()
    with pytest.warns(l1qp.Notice, match="no effect with the method") as caught:
        l1qp.solve(projection, method="two-phase-dense", semi_bandwidth_for_band_preconditioner=3)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("method", METHODS)
def test_a_solver_follows_every_kind_of_update(projection, method):
    solver = l1qp.Solver(projection, method=method)
    first = solver.solve()
    solver.update(g=[-3, -2], cu=np.array([3.0]))
    assert solver.solve().x == approx([2, 1])
    assert solver.solve().iterations == 0
    solver.update(add_rows=l1qp.Rows([1, 0], cu=1, names=["cap"]), remove_rows=np.array([0]))
    assert solver.solve().x == approx([1, 2])
    assert (solver.solve().row_names, first.row_names, first.x) == (["cap"], ["sum"], approx([1, 1]))
    solver.update(H=2 * sp.identity(2), A=[[0, 2]], f=0)
    assert solver.solve().x == approx([1.5, 0.5])
    with pytest.raises(ValueError, match="above the upper"):
        solver.update(g=[0, 0], xu=-1)
    with pytest.raises(TypeError, match="set_options"):
        solver.update(mode="l1")
    solver.update(rho_g=0.25)
    solver.set_options(mode="l1")
    assert solver.solve().x == approx([1.5, 0.75])
    assert solver.problem.g == approx([-3, -2])


def test_a_warm_start_saves_the_work(arbitrary):
    P, q, G, h, _, _, lb, ub = arbitrary(1)
    solver = l1qp.Solver(P, q, G, None, h, lb, ub, start="cold")
    first = solver.solve()
    assert first.iterations > 2
    assert l1qp.solve(solver.problem, warm_start=first).iterations == 0
    solver.warm_start(row_state=first.row_state, column_state=first.column_state)
    assert solver.solve().iterations <= 1
    solver.forget()
    assert solver.solve().iterations == first.iterations


def test_a_callback_sees_iterations_and_can_stop_or_raise(arbitrary):
    P, q, G, h, *_ = arbitrary(2)
    seen = []
    solver = l1qp.Solver(P, q, G, cu=h, callback=lambda now: seen.append((now, now.estimate().x)))
    assert solver.solve().x == approx(seen[-1][1])
    with pytest.raises(RuntimeError, match="only during"):
        seen[0][0].estimate()
    for stop in (l1qp.Iteration.stop, lambda now: now.iteration >= 2):
        assert l1qp.solve(solver.problem, callback=stop).status == "interrupted"

    solver.forget()
    solver.set_options(callback=lambda now: solver.update(g=0))
    with pytest.raises(RuntimeError, match="at work"):
        solver.solve()
    solver.set_options(l1qp.Options())
    assert solver.solve().status == "optimal"


def test_an_object_that_its_solver_calls_back_is_freed():
    class Controller:
        def __init__(self):
            self.solver = l1qp.Solver(self.multiply, [-1, -1], callback=self.multiply)

        def multiply(self, v):
            return v

    controller = Controller()
    gc.collect()
    assert controller.solver.solve().x == approx([1, 1])
    left = weakref.ref(controller)
    del controller
    gc.collect()
    assert left() is None


def test_other_threads_run_during_a_solve_and_ctrl_c_ends_it():
    solver = long_solve()

    def press_ctrl_c():
        # Only a solve that has let go of the GIL lets this thread find the solver at work.
        while True:
            try:
                _ = solver.problem
                time.sleep(0.01)
            except RuntimeError:
                return os.kill(os.getpid(), signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press_ctrl_c, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        solver.solve()
    signal.signal(signal.SIGINT, previous)
    solver.update(time_limit=0)
    assert solver.solve().status == "time_limit"


def test_explain_gives_conflicts_and_a_repair(projection):
    assert l1qp.explain(projection).margin == approx(2 / 3)
    projection.xl = [3, 0]
    found = l1qp.explain(projection)
    assert sorted(member.name for member in found.conflicts[0]) == ["sum", "x1", "x2"]
    assert l1qp.verify(projection, found.result)
    assert l1qp.solve(found.repaired()).status == "optimal"
    assert "sum" in repr(found) and "<html" in found.to_html()


def test_path_compare_and_tune(projection):
    followed = l1qp.path(projection)
    assert (followed.threshold, followed.points[-1].objective) == approx((2, 4))
    assert followed.to_csv().startswith("rho")

    compared = l1qp.compare([projection, EXAMPLES / "portfolio.qps"])
    assert [run.status for run in compared.runs] == 12 * ["optimal"]
    assert not compared.disagreement and "two-phase-sparse" in repr(compared)
    own = l1qp.compare(projection, {"soft": {"mode": "l1"}, "hard": l1qp.Options()}, rho_g=0.5)
    assert [(run.contender, run.objective) for run in own.runs] == [("soft", approx(0.25)), ("hard", approx(4))]

    tuned = l1qp.tune(projection, budget=0.5)
    assert tuned.trials > 0 and l1qp.solve(projection, tuned.best).x == approx([1, 1])


def test_results_bases_and_weights_go_through_files(projection, tmp_path):
    result = l1qp.solve(projection, method="two-phase-sparse", punch_file=tmp_path / "a.bas")
    assert (tmp_path / "a.bas").read_text() == result.to_basis(projection)
    assert l1qp.read_basis(tmp_path / "a.bas", projection).row_state == ["upper"]
    (tmp_path / "a.json").write_text('{"status": "optimal", "x": [2, 0]}')
    verdict = l1qp.verify(projection, l1qp.read_result(tmp_path / "a.json", projection))
    assert not verdict and verdict.residuals.dual > 0.1
    (tmp_path / "w.csv").write_text("kind,name,weight\nrow,s*,0.5\n")
    projection.read_weights(tmp_path / "w.csv")
    l1qp.write(projection, tmp_path / "problem", format="json")
    assert l1qp.solve(tmp_path / "problem", mode="l1").x == approx([2.5, 2.5])


@pytest.mark.parametrize("engine", ["dense-dual", "block-pivoting", "interior", "working-set"])
@pytest.mark.parametrize("n", [20, 300])
def test_the_first_engine_can_be_chosen_for_solves_and_re_solves(engine, n):
    g = 3 * np.sin(np.arange(n))
    solver = l1qp.Solver(np.eye(n), g, np.ones((1, n)), cu=-1, xl=-1, xu=1, first_engine=engine)
    for scale in (1, 1.5):
        solver.update(g=scale * g)
        result = solver.solve()
        assert (result.status, result.steps[0].engine) == ("optimal", engine)


def test_a_sequence_is_tuned_by_its_re_solves():
    """Interior steps begin afresh each time, so a warm engine wins by far."""
    steps = [l1qp.Problem(np.eye(80), 3 * np.sin(np.arange(80) + 0.01 * k), xl=-1, xu=1) for k in range(12)]
    tuning = l1qp.tune(steps, sequence=True, first_engine="interior", budget=5)
    assert tuning.held_out == [0, 1, 2, 3]
    assert not re.search(r"first-engine +interior", tuning.best.to_specfile())
    with pytest.raises(ValueError, match="same sizes"):
        l1qp.tune([steps[0], l1qp.Problem(g=[1])], sequence=True)
