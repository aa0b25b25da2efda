"""Solves among threads, forks and the end of the interpreter. Each case runs in a process of its own."""

import os
import subprocess
import sys
import textwrap

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it uses fork and the CPU affinity")


def run(code, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
    command = [sys.executable, "-c", "import os, threading, time, l1qp, numpy as np\n" + textwrap.dedent(code)]
    done = subprocess.run(command, env=inherited | environment, capture_output=True, text=True, timeout=100)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.parametrize("callback", ["None", "lambda now: None"])
def test_the_interpreter_may_end_while_a_daemon_thread_solves(callback):
    code = f"""
        def work():
            while True:
                l1qp.solve(np.eye(50) + 1, np.sin(np.arange(50)), xl=0, callback={callback})
        threading.Thread(target=work, daemon=True).start()
        time.sleep(0.1)
        print("ending")
    """
    assert run(code) == ["ending"]


def test_a_child_forked_during_a_threaded_solve_can_solve():
    code = """
        import signal
        import scipy.sparse as sp
        line = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(22, 22))
        grid = sp.kronsum(sp.kronsum(line, line), line)
        problem = l1qp.Problem(sp.identity(22**3), np.ones(22**3), grid[::2], cl=0, cu=0)
        took = l1qp.solve(problem, threads=2).seconds
        for share in (0.1, 0.5):
            other = threading.Thread(target=l1qp.solve, args=(problem,))
            other.start()
            time.sleep(share * took)
            if (child := os.fork()) == 0:
                signal.alarm(40)
                os._exit(l1qp.solve(problem, threads=2).status != "optimal")
            print(os.waitpid(child, 0)[1])
            other.join()
    """
    assert run(code) == ["0", "0"]


def test_the_default_threads_follow_the_affinity_and_the_environment():
    count = "print(l1qp._core.default_threads())"
    assert run(count) == [str(len(os.sched_getaffinity(0)))]
    assert run(count, OMP_NUM_THREADS="1") == ["1"]
    assert run(f"os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]); {count}") == ["1"]
