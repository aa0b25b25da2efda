"""What Python adds to an update and a re-solve, with the status and x read.

Usage: python_overhead.py SEQUENCE_BENCHMARK FILE...   The problems must differ only in g, cl and cu.
"""

import subprocess
import sys
from time import perf_counter

import numpy as np

import l1qp

ROUNDS = 20
program, *files = sys.argv[1:]
problems = [l1qp.read(file) for file in files]
assert all((problem.H != problems[0].H).nnz + (problem.A != problems[0].A).nnz == 0 for problem in problems)

solver = l1qp.Solver(problems[0])
from_python = from_cpp = np.full(len(problems), np.inf)
for _ in range(10):  # in turn, so that both meet the same noise
    printed = subprocess.run([program, str(ROUNDS), *files], capture_output=True, check=True).stdout
    from_cpp = np.minimum(from_cpp, [float(word) for word in printed.split()])
    for _ in range(ROUNDS):
        for k, problem in enumerate(problems):
            g, cl, cu = problem.g, problem.cl, problem.cu
            start = perf_counter()
            solver.update(g=g, cl=cl, cu=cu)
            result = solver.solve()
            assert result.status == "optimal" and result.x is not None
            del result
            from_python[k] = min(from_python[k], 1e6 * (perf_counter() - start))

added = from_python - from_cpp
print(f"median: {np.median(from_cpp):.1f} us in C++; Python adds {np.median(added):.1f} us, at most {added.max():.1f}")
