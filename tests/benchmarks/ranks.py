"""The peak memory of each rank, when MUMPS spreads the factors over several."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from race import problems

import l1qp

# Each rank runs under this, and leaves its peak in a file of its own.
WATCHER = """import os, pathlib, resource, subprocess, sys
subprocess.run(sys.argv[2:], check=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
pathlib.Path(sys.argv[1], f"rank-{os.environ['OMPI_COMM_WORLD_RANK']}").write_text(str(peak))
"""


def ranks(command, source, counts):
    [(_, problem)] = problems([source])
    launcher = ["mpirun", "--oversubscribe", *(["--allow-run-as-root"] if os.geteuid() == 0 else [])]
    print("| Ranks | Entries in the factors | MiB on the first rank | Most on another |\n| --- | --- | --- | --- |")
    for count in counts:
        with tempfile.TemporaryDirectory() as folder:
            file, answer = Path(folder, "problem.mps"), Path(folder, "result.json")
            l1qp.write(problem, file)
            words = ["solve", file, "-q", "--json", answer, "--threads", "1", "--set", "back-end=mumps"]
            subprocess.run(
                [*launcher, "-n", str(count), sys.executable, "-c", WATCHER, folder, command, *words], check=True
            )
            entries = json.loads(answer.read_text())["counts"]["factor_entries"]
            first, *others = (int(Path(folder, f"rank-{k}").read_text()) / 1024 for k in range(count))
            print(f"| {count} | {entries:,} | {first:.0f} | {f'{max(others):.0f}' if others else ''} |", flush=True)
