import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

import l1qp

ROOT = Path(__file__).parents[2]
PAGES = ["README.md", *(str(page.relative_to(ROOT)) for page in sorted(ROOT.glob("docs/**/*.md")))]
BUILD = Path(os.environ["L1QP_COMMAND"]).parent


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
    return done.stdout


@pytest.mark.parametrize("page", ["README.md", "docs/specfiles.md", "docs/which-method.md"])
def test_the_commands_in_the_docs_run(page, folder):
    lines = "".join(blocks(page, "sh")).replace("scripts/run", "l1qp").splitlines()
    commands = [re.sub(r"--budget \d+", "--budget 1", line) for line in lines if line.startswith("l1qp")]
    assert commands
    for command in commands:
        shell(command, folder)


@pytest.mark.parametrize("session", blocks("docs/infeasible.md", "console"), ids=lambda text: text.splitlines()[0])
def test_the_output_in_the_docs_is_printed(session, folder):
    command, *shown = session.splitlines()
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


@pytest.mark.parametrize("page", [page for page in PAGES if "migration" in page])
def test_the_migration_tables_name_real_keywords(page):
    table = (ROOT / page).read_text(encoding="utf-8").partition("## Options")[2].partition("\n## ")[0]
    cells = " ".join(line.split("|")[2] for line in table.splitlines() if line.startswith("|"))
    named = re.findall(r"`[a-z]+-[a-z-]+`", cells)
    reference = (ROOT / "docs/options.md").read_text(encoding="utf-8")
    assert len(named) > 5
    assert [keyword for keyword in named if keyword not in reference] == []
