import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import l1qp

ROOT = Path(__file__).parents[2]
PAGES = ["README.md", *(str(page.relative_to(ROOT)) for page in sorted(ROOT.glob("docs/**/*.md")))]
BUILD = Path(os.environ["L1QP_COMMAND"]).parent


def blocks(page, language):
    found = re.findall(r"^```(\w*)\n(.*?)^```$", (ROOT / page).read_text(encoding="utf-8"), re.S | re.M)
    return [text for kind, text in found if kind == language]


def pages_with(language):
    return [page for page in PAGES if blocks(page, language)]


def test_no_block_is_of_a_kind_that_nothing_runs():
    kinds = {kind for page in PAGES for kind in re.findall(r"^```(\w+)", (ROOT / page).read_text("utf-8"), re.M)}
    assert kinds <= {"python", "pycon", "sh", "console", "cpp", "c", "text", "json"}
    assert pages_with("cpp") == ["README.md", "docs/library.md"]
    assert pages_with("c") == ["docs/c-and-fortran.md"]


@pytest.mark.parametrize("page", pages_with("python"))
def test_the_python_in_the_docs_runs(page):
    names = {}
    exec("\n".join(blocks(page, "python")), names)
    assert names["result"].x == pytest.approx([1, 1])


@pytest.mark.parametrize("page", pages_with("pycon"))
def test_the_python_sessions_in_the_docs_print_what_they_show(page):
    failed, attempted = doctest.testfile(str(ROOT / page), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 5) == (0, True)


def test_the_files_that_the_docs_show_are_the_examples():
    assert blocks("docs/infeasible.md", "text") == [(ROOT / "examples/production-weights.csv").read_text()]
    assert blocks("README.md", "text")[0] in (ROOT / "examples/bakery.lp").read_text()


@pytest.mark.parametrize("language", ["text", "json"])
def test_the_problem_files_in_the_docs_are_read(language, tmp_path):
    (tmp_path / "problem").write_text(blocks("docs/formats.md", language)[0])
    assert l1qp.solve(tmp_path / "problem").is_solved


def test_the_fortran_module_declares_every_c_function():
    header, module = ((ROOT / "include/l1qp" / name).read_text() for name in ("l1qp.h", "l1qp.f90"))
    in_c = set(re.findall(r"^\w.* (l1qp_\w+)\(", header, re.M))
    assert len(in_c) > 30
    assert in_c == set(re.findall(r"(l1qp_\w+)\(.*bind\(c\)", module))


@pytest.fixture
def folder(tmp_path):
    """With the files that the docs speak of."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    shutil.copy(ROOT / "examples/production-plan.mps", tmp_path / "model.mps")
    shutil.copy(ROOT / "examples/production-weights.csv", tmp_path / "weights.csv")
    (tmp_path / "problems").mkdir()
    shutil.copy(ROOT / "examples/portfolio.qps", tmp_path / "problems")
    return tmp_path


def shell(line, folder):
    path = {"PATH": f"{BUILD}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(line, shell=True, cwd=folder, env=os.environ | path, capture_output=True, text=True)
    assert done.returncode in (0, 3, 4), f"{line}: {done.stderr}"  # solved, infeasible or unbounded
    return done.stdout + done.stderr


@pytest.mark.parametrize("page", [page for page in pages_with("sh") if page != "docs/migration/index.md"])
def test_the_commands_in_the_docs_run(page, folder):
    """scripts/test-packages links with the command of the page that is left out. scripts/test is what runs this."""
    lines = "".join(blocks(page, "sh")).replace("scripts/run", "l1qp").splitlines()
    for command in (line for line in lines if not line.startswith("scripts/test")):
        # The benchmarks run on one small problem, against a peer that the tests have.
        command = re.sub(r"( [a-z-]+:[\de]+)+", " portfolio:30", re.sub(r"--budget \d+", "--budget 1", command))
        command = re.sub(r"( 1e\d)+", " 100", command).replace("--by-problem", "--by-problem --peers HiGHS")
        shell(command.replace("scripts/benchmark", f"{sys.executable} -B {ROOT}/tests/benchmarks"), folder)


SESSIONS = [session for page in PAGES for session in blocks(page, "console")]


@pytest.mark.parametrize("session", SESSIONS, ids=lambda text: text.splitlines()[0])
def test_the_output_in_the_docs_is_printed(session, folder):
    command, *shown = session.replace("scripts/run", "l1qp").replace("$ python", f"$ {sys.executable}").splitlines()
    printed = [line.split() for line in shell(command.removeprefix("$ "), folder).splitlines()]
    assert [line for line in shown if line.split() not in [*printed, ["..."]]] == []


CPP_AROUND = """#include <l1qp/l1qp.hpp>
bool good_enough(const l1qp::Vector&) { return true; }
int main() {
  const l1qp::Problem plan = l1qp::read("model.mps");
  const int m = plan.rows(), n = plan.columns(), rows[] = {1}, columns[] = {1};
  const double values[] = {1};
  const l1qp::Vector next_g = 2 * plan.g, next_cu = plan.cu, limits = plan.cu.head(1);
  const l1qp::SparseMatrix cuts = plan.A.topRows(1);
  const l1qp::Result earlier = l1qp::solve(plan);
  const auto my_product = [](const l1qp::Vector& v) -> l1qp::Vector { return -v; };
  {@readme}
  @library
}"""


def test_the_cpp_and_c_in_the_docs_run(folder):
    readme = "".join(blocks("README.md", "cpp")).replace("#include <l1qp/l1qp.hpp>", "")
    cpp = CPP_AROUND.replace("@readme", readme).replace("@library", "".join(blocks("docs/library.md", "cpp")))
    c = f"#include <stdio.h>\n#include <l1qp/l1qp.h>\nint main() {{{''.join(blocks('docs/c-and-fortran.md', 'c'))}}}"
    linking = shlex.join([f"-I{ROOT}/include", f"-L{BUILD}", f"-Wl,-rpath,{BUILD}", "-ll1qp"])
    for source in (cpp, c):
        (folder / "snippet.cpp").write_text(source)
        assert shell(f"{os.environ['L1QP_COMPILER']} snippet.cpp {linking} && ./a.out", folder) == ""


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)# ]*)(?:#([^)]*))?\)", (ROOT / page).read_text(encoding="utf-8")):
        file = (ROOT / page).parent / target if target else ROOT / page
        headings = re.findall(r"^#+ (.*)", file.read_text(encoding="utf-8"), re.M)
        assert anchor in ["", *(re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings)]


def test_the_table_of_exit_codes_is_true(projection):
    table = (ROOT / "docs/migration/index.md").read_text(encoding="utf-8").replace("−", "-").replace("`", "")
    results = [
        l1qp.solve(projection),
        l1qp.solve(projection, xl=2),
        l1qp.solve(None, [1]),
        l1qp.solve(projection, iteration_limit=0),
        l1qp.solve(projection, time_limit=0),
    ]
    for result in results:
        codes = " | ".join(str(result.exit_codes[name]) for name in ("qpa", "qpopt", "nag_qp", "e04mfc", "e04nqf"))
        assert re.search(rf"^\| {result.status}[^|]*\| {re.escape(codes)} \|$", table, re.M)
