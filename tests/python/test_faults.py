"""The command, when its surroundings fail or its input is past the limits."""

import gzip
import json
import os
import resource
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp

import l1qp

COMMAND = os.environ["L1QP_COMMAND"]
PORTFOLIO = Path(__file__).parents[2] / "examples/portfolio.qps"
MEBIBYTE = 1 << 20


def run(*words, limit=None, **streams):
    def restrict():
        if limit:
            resource.setrlimit(limit[0], (limit[1], limit[1]))

    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run([COMMAND, *words], preexec_fn=restrict, text=True, timeout=120, check=False, **streams)


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    side = 150
    line = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(side, side))
    file = tmp_path_factory.mktemp("large") / "large.mps"
    l1qp.write(l1qp.Problem(sp.kronsum(line, line), np.sin(np.arange(side**2) / 999), xl=-9, xu=9), file)
    return file


def test_lack_of_memory_is_reported_and_an_older_result_stays(large, tmp_path):
    result = tmp_path / "result.json"
    outcomes = set()
    for mebibytes in (20, 24, 28, 34, 40, 48, 56, 400):
        result.write_text("older")
        done = run("solve", large, "--json", result, "--threads", "1", limit=(resource.RLIMIT_AS, mebibytes * MEBIBYTE))
        outcomes.add(done.returncode)
        if done.returncode != 0:
            assert (done.stderr, result.read_text()) == ("l1qp: out of memory\n", "older")
    assert outcomes == {0, 1}
    assert os.listdir(tmp_path) == ["result.json"]


@pytest.mark.parametrize("name", ["result.json", "result.json.gz"])
def test_a_file_that_cannot_be_finished_does_not_replace_a_good_one(name, tmp_path):
    result = tmp_path / name
    result.write_text("older")
    done = run("solve", PORTFOLIO, "--json", result, limit=(resource.RLIMIT_FSIZE, 100))
    assert done.returncode == 1
    assert f"{result}: cannot write it" in done.stderr
    assert (os.listdir(tmp_path), result.read_text()) == ([name], "older")


@pytest.mark.parametrize("option", ["solution-file", "print-file", "new-basis-file"])
def test_a_full_disk_is_reported(option):
    done = run("solve", PORTFOLIO, "--set", f"{option}=/dev/full")
    assert done.returncode == 1
    assert "No space left" in done.stderr


def test_a_closed_pipe_is_reported():
    reading, writing = os.pipe()
    os.close(reading)
    done = run("solve", PORTFOLIO, "--json", "-", stdout=writing)
    os.close(writing)
    assert done.returncode == 1
    assert "standard output: cannot write it" in done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_gives_the_best_point_so_far(number, large, tmp_path):
    words = [COMMAND, "solve", large, "--start", "cold", "-v", "--json", tmp_path / "result.json"]
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        process.stderr.readline()
        process.send_signal(number)
        process.communicate()
    assert process.returncode == 5
    assert json.loads((tmp_path / "result.json").read_text())["status"] == "interrupted"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: b"tiny\nQCB\nminimize\n2147483648\n", "expected a whole number from 1 to 100000"),
        (lambda: b"tiny\nQCB\nminimize\n19000000\n", "expected a whole number from 1 to 100000"),
        (lambda: b'{"g": ' + b"[" * 100_000, "nested more than 32 deep"),
        (lambda: gzip.compress(b" " * MEBIBYTE) * 5000, "unpacks to over 200 times its size"),
        (lambda: gzip.compress(PORTFOLIO.read_bytes())[:-30], "cut off"),
        (
            lambda: b"ROWS\n N " + b"a" * 3_000_000 + b"\nCOLUMNS\n x " + b"b" * 3_000_000 + b" 1\nENDATA\n",
            "is not in ROWS",
        ),
    ],
)
def test_a_file_past_the_limits_is_refused_in_little_memory(content, cause, tmp_path):
    (tmp_path / "file").write_bytes(content())
    done = run("solve", tmp_path / "file", limit=(resource.RLIMIT_AS, 300 * MEBIBYTE))
    assert done.returncode == 2
    assert len(done.stderr) < 1000
    assert cause in done.stderr


def test_an_endless_stream_of_zeros_is_refused():
    assert "not a text file" in run("solve", "/dev/zero", limit=(resource.RLIMIT_AS, 100 * MEBIBYTE)).stderr


def test_a_large_problem_that_is_all_defaults_still_reads_back(tmp_path):
    l1qp.write(l1qp.Problem(g=np.ones(100_001), xl=0), tmp_path / "plain.qplib")
    assert l1qp.read(tmp_path / "plain.qplib").columns == 100_001
