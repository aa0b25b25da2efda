"""A solve in a process of its own, so that a crash or a hang is only a failure, and its memory can be measured."""

import math
import os
import pickle
import signal
from typing import NamedTuple

from families import FAMILIES
from solvers import Data

TOLERANCE = 1e-6
# A solve this short is repeated, and its best time counts.
SHORT = 0.3


class Outcome(NamedTuple):
    seconds: float = math.inf  # unless the answer is right
    error: float = math.inf
    mebibytes: float = 0  # the peak of the whole process: Python and the data too


def measure(solve, data, limit):
    solve(Data(FAMILIES["banded-control"](10)), 1)  # loads the library
    signal.alarm(math.ceil(limit + 1))
    x, u, seconds = solve(data, limit)
    signal.alarm(0)
    for _ in range(2 if seconds < SHORT else 0):
        seconds = min(seconds, solve(data, limit)[2])
    error = data.error(x, u)
    return seconds if error <= TOLERANCE and seconds <= limit else math.inf, error


def run(solve, data, limit):
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            for stream in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
            if solve.__name__ == "with_qpa":  # its linear solver asks for these
                os.environ.update(OMP_CANCELLATION="TRUE", OMP_PROC_BIND="TRUE", HWLOC_SYNTHETIC="pu:1")
            os.write(writing, pickle.dumps(measure(solve, data, limit)))
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        sent = pipe.read()
    usage = os.wait4(child, 0)[2]
    return Outcome(*pickle.loads(sent), usage.ru_maxrss / 1024) if sent else Outcome()
