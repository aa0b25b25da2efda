"""The folders depend on one another as docs/architecture.md says."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_no_folder_includes_one_below_it():
    table = (ROOT / "docs/architecture.md").read_text().partition("## Folders")[2]
    rows = [re.findall(r"`([^`]+)/`", line.split("|")[1]) for line in table.splitlines() if line.startswith("| `")]
    rank = {folder: k for k, folders in enumerate(rows) for folder in folders}
    assert {f"src/{folder.name}" for folder in (ROOT / "src").iterdir() if folder.is_dir()} <= set(rank)

    upward = []
    for folder, own in rank.items():
        for file in (ROOT / folder).rglob("*.[ch]pp"):
            text = file.read_text()
            used = [name if name in rank else f"src/{name}" for name in re.findall(r'#include "(\w+)/', text)]
            used += ["src/solver"] * (folder != "include/l1qp" and "<l1qp/solver.hpp>" in text)
            upward += [(file.name, name) for name in used if rank.get(name, 0) > own]
    assert upward == []
