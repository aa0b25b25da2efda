"""One script, run against GALAHAD's own package and against ours."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import l1qp
import l1qp.compat.qpa

SCRIPT = """
import json
import numpy as np

inf, found = float("inf"), []
g, limits = np.array([0.0, 2, 0]), [np.array(v, float) for v in ([1, 2], [2, 3], [-1, -inf, -inf], [1, inf, 2])]
start = np.zeros(3), np.zeros(2), np.zeros(3)
index = lambda *values: np.array(values)
storages = [
    (("coordinate", 4, index(0, 1, 2, 2), index(0, 1, 2, 0), None), [1.0, 2, 3, 1],
     ("coordinate", 4, index(0, 0, 1, 1), index(0, 1, 1, 2), None), [2.0, 1, 1, 1]),
    (("sparse_by_rows", 4, None, index(0, 1, 2, 0), index(0, 1, 2, 4)), [1.0, 2, 3, 1],
     ("sparse_by_rows", 4, None, index(0, 1, 1, 2), index(0, 2, 4)), [2.0, 1, 1, 1]),
    (("dense", 6, None, None, None), [1.0, 0, 2, 1, 0, 3], ("dense", 6, None, None, None), [2.0, 1, 0, 0, 1, 1]),
    (("diagonal", 3, None, None, None), [1.0, 2, 3], ("dense", 6, None, None, None), [2.0, 1, 0, 0, 1, 1]),
]
for H, H_val, A, A_val in storages:
    for name, rho in (("solve_qp", ()), ("solve_l1qp", (0.5, 0.5)), ("solve_bcl1qp", (0.5,))):
        options = qpa.initialize()
        options["maxit"] = 500
        qpa.load(3, 2, *H, *A, options)
        x, c, y, z, x_stat, c_stat = getattr(qpa, name)(
            3, 2, 1.0, g, H[1], np.array(H_val), *rho, A[1], np.array(A_val), *limits, *(v.copy() for v in start))
        inform = qpa.information()
        figures = [inform[key] for key in ("status", "obj", "infeas_g", "num_g_infeas")]
        found.append([*x, *c, *figures, *map(float, x_stat), *(y if not rho else [])])
        qpa.terminate()
print(json.dumps({"found": found, "options": sorted(options), "inform": sorted(inform)}))
"""


def outcome(importing):
    environment = os.environ | {"OMP_CANCELLATION": "TRUE", "OMP_PROC_BIND": "TRUE"}
    done = subprocess.run([sys.executable, "-c", importing + SCRIPT], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(next(line for line in done.stdout.splitlines() if line.startswith("{")))


def test_one_script_gets_the_same_from_both_packages():
    pytest.importorskip("galahad")
    theirs, ours = outcome("from galahad import qpa"), outcome("import l1qp.compat.qpa as qpa")
    assert (ours["options"], ours["inform"]) == (theirs["options"], theirs["inform"])
    assert len(ours["found"]) == 12
    for our_figures, their_figures in zip(ours["found"], theirs["found"], strict=True):
        assert our_figures == approx(their_figures, abs=1e-6)


def test_the_manuals_example_and_bad_input():
    qpa = l1qp.compat.qpa
    options = qpa.initialize()
    qpa.load(3, 2, "dense", 6, None, None, None, "dense", 6, None, None, None, options)
    limits = [1, 2], [2, 2], [-1, -1e20, -1e20], [1, 1e20, 2]
    x, *_ = qpa.solve_qp(3, 2, 1, [0, 2, 0], 6, [1, 0, 2, 4, 0, 3], 6, [2, 1, 0, 0, 1, 1], *limits, *[np.zeros(3)] * 3)
    assert x == approx(np.array([-2, 41, 33]) / 37)
    with pytest.raises(ValueError, match="above its diagonal"):
        qpa.load(2, 0, "coordinate", 1, [0], [1], None, "dense", 0, None, None, None)
    with pytest.warns(l1qp.Notice, match="space_critical has no effect"):
        qpa.load(2, 0, "identity", 0, None, None, None, "dense", 0, None, None, None, {"space_critical": True})


def solve_one_variable(options, lower=0.0, name="solve_qp", rho=()):
    qpa = l1qp.compat.qpa
    qpa.load(1, 1, "identity", 0, None, None, None, "dense", 1, None, None, None, qpa.initialize() | options)
    x, *_ = getattr(qpa, name)(1, 1, 0.0, [-3.0], 0, None, *rho, 1, [1.0], [-9], [2], [lower], [5], [0], [0], [0])
    return qpa.information()["status"], x[0]


@pytest.mark.parametrize(
    "option",
    [("factor", -1), ("precon", 6), ("feas_tol", 0), ("pivot_tol", 0), ("increase_rho_g_factor", 1), ("cold_start", 9)],
)
def test_a_control_out_of_range_leaves_the_default(option):
    with pytest.warns(l1qp.Notice, match="the default is used"):
        assert solve_one_variable(dict([option])) == (0, approx(2))


def test_crossed_bounds_have_galahads_status():
    assert solve_one_variable({}, 6.0)[0] == solve_one_variable({}, 6.0, "solve_l1qp", (1, 1))[0] == -5
