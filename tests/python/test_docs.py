import re
from pathlib import Path

import pytest

import l1qp

ROOT = Path(__file__).parents[2]


def blocks(page, language):
    found = re.findall(r"^```(\w*)\n(.*?)^```$", (ROOT / page).read_text(encoding="utf-8"), re.S | re.M)
    return [text for kind, text in found if kind == language]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_in_the_docs_runs(page):
    names = {}
    exec("\n".join(blocks(page, "python")), names)
    assert names["result"].x == pytest.approx([1, 1])


@pytest.mark.parametrize("language", ["", "json"])
def test_the_problem_files_in_the_docs_are_read(language, tmp_path):
    (tmp_path / "problem").write_text(blocks("docs/formats.md", language)[0])
    assert l1qp.solve(tmp_path / "problem").is_solved


def test_the_fortran_module_declares_every_c_function():
    header, module = ((ROOT / "include/l1qp" / name).read_text() for name in ("l1qp.h", "l1qp.f90"))
    in_c = set(re.findall(r"^\w.* (l1qp_\w+)\(", header, re.M))
    assert len(in_c) > 30
    assert in_c == set(re.findall(r"(l1qp_\w+)\(.*bind\(c\)", module))
