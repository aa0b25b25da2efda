"""Usage: two_ranks.py COMMAND FOLDER. The command must have been built with MPI."""

import json
import os
import subprocess
import sys

import numpy as np
from families import FAMILIES

import l1qp

command, folder = sys.argv[1:]
two = ["mpirun", "-n", "2", "--oversubscribe", *(["--allow-run-as-root"] if os.geteuid() == 0 else [])]


def run(launcher, *words):
    return subprocess.run([*launcher, command, *words], capture_output=True, text=True, timeout=120, check=False)


def solve(launcher, file, back_end):
    done = run(launcher, "solve", file, "--json", "-", "--threads", "1", "--set", f"back-end={back_end}")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)  # which fails if both ranks print


for family in ("solid", "network"):
    file = f"{folder}/{family}.mps"
    l1qp.write(FAMILIES[family](8000), file)
    serial = solve([], file, "built-in")
    for launcher in ([], two):
        result = solve(launcher, file, "mumps")
        assert result["status"] == serial["status"] == "optimal"
        assert result["counts"]["mumps_factorizations"] > 0 == serial["counts"]["mumps_factorizations"]
        assert np.allclose(result["x"], serial["x"], rtol=0, atol=1e-9)

# An error on the first rank must not leave the second waiting.
refusal = run(two, "solve", f"{folder}/missing.mps")
assert refusal.returncode == 2 and refusal.stderr.count("missing.mps") == 1, refusal.stderr
