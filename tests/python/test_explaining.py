import base64
import hashlib
import json
import re
import shutil
import subprocess
import sys
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse

import l1qp

sys.path.append(str(Path(__file__).parents[2] / "examples"))
from water_network import CAUSES, water_network

STYLES = {
    "brackets": lambda name: name,
    "parentheses": lambda name: name.replace("[", "(").replace("]", ")"),
    "underscores": lambda name: re.sub(r"[\[,]", "_", name).replace("]", ""),
    "wrapped": lambda name: "c_e_" + name.replace("[", "(").replace(",", "_").replace("]", ")_"),
}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("cause", CAUSES)
def test_the_wrong_figure_is_the_first_suspect(cause, style):
    problem, rename = water_network(20, 60, cause), STYLES[style]
    problem.row_names, problem.column_names = (
        [*map(rename, names)] for names in (problem.row_names, problem.column_names)
    )
    found = l1qp.explain(problem, conflicts_only=True)
    assert found.repair is None and all(found.irreducible)
    assert fnmatchcase(found.suspects[0][0].name, rename(CAUSES[cause]).replace("[", "[[]")), found
    assert l1qp.verify(problem, found.result)


@pytest.mark.parametrize("cause", CAUSES)
def test_solving_by_parts_gives_the_same_best_point(cause):
    problem = water_network(20, 120, cause)
    by_parts, whole = l1qp.solve(problem), l1qp.solve(problem, presolve="never")
    goals = {step.goal for step in by_parts.steps}
    assert ("violation" in goals) == (cause == "budget")
    assert by_parts.least_violation and l1qp.verify(problem, by_parts)
    assert by_parts.objective == pytest.approx(whole.objective, rel=1e-8)
    assert by_parts.violation.g + by_parts.violation.b == pytest.approx(whole.violation.g + whole.violation.b, rel=1e-8)


def test_a_cap_on_a_total_is_explained_without_the_laws_of_the_network():
    # Each hour, a clean plant at one corner of a triangle serves a load at another, as far as the direct line lets it.
    hours = 300
    hour = [
        [1, 0, -1, -1, 0, 0, 0],  # the columns are two plants, three flows and two angles
        [0, 0, 1, 0, -1, 0, 0],
        [0, 1, 0, 1, 1, 0, 0],
        [0, 0, 1, 0, 0, -7, 7],
        [0, 0, 0, 1, 0, -3, 0],
        [0, 0, 0, 0, 1, 0, -5],
    ]
    A = scipy.sparse.vstack([scipy.sparse.kron(np.eye(hours), hour), np.tile([0, 1, 0, 0, 0, 0, 0], hours)])
    limits = np.tile([0, 0, 10, 0, 0, 0], hours)
    xu = np.tile([6, 10, 9, 9, 9, np.inf, np.inf], hours)
    xl = np.where(np.arange(7 * hours) % 7 < 2, 0, -xu)
    xu[3 : 7 * 20 : 7] = 2
    names = [f"{stem}[{t}]" for t in range(hours) for stem in ("a", "b", "c", "law_ab", "law_ac", "law_bc")]
    problem = l1qp.Problem(
        None, np.ones(7 * hours), A, np.r_[limits, -np.inf], np.r_[limits, 900], xl, xu, row_names=[*names, "cap"]
    )
    problem.row_weights = np.r_[np.full(6 * hours, 100.0), 1]
    problem.bound_weights = 100
    found = l1qp.explain(problem, max_conflicts=1)
    assert np.abs(found.result.certificate.y[3:6]).min() > 0.01
    members = [member.name for member in found.conflicts[0]]
    assert "cap" in members and not any(name.startswith("law") for name in members) and found.irreducible[0]


def test_conflicts_arrive_before_the_best_point_and_outlast_an_interruption():
    seen = []
    found = l1qp.explain(water_network(20, 60, "typo"), on_conflict=seen.append, callback=lambda now: bool(seen))
    assert [conflict.members for conflict in seen] == found.conflicts != []
    assert (found.result.status, found.cut_short_by, found.repair) == ("infeasible", "interrupted", None)


def test_each_alternative_moves_one_family_and_mends_the_problem():
    problem = water_network(20, 60, "budget")
    found = l1qp.explain(problem, alternatives=2)
    assert [one.family for one in found.alternatives] == ["energy", "supply[*]"]
    cap = found.alternatives[0]
    problem.cu[-1] = cap.changes[0].to
    assert cap.total == pytest.approx(cap.changes[0].to - cap.changes[0]["from"])
    assert l1qp.solve(problem).objective == pytest.approx(cap.objective, rel=1e-6)
    problem.cu[-1] -= 1e-3 * cap.total
    assert l1qp.solve(problem).status == "infeasible"


def test_weights_and_priorities_go_by_name():
    plan = Path(__file__).parents[2] / "examples/production-plan.mps"
    problem = l1qp.read(plan)
    weights = {"*": np.inf, "carpentry": 1, "order_*": 10}
    assert l1qp.solve(problem, weights=weights).violation.g == pytest.approx(140)
    assert problem.row_weights is None
    from_file = l1qp.solve(problem, priorities=plan.with_name("production-priorities.csv"))
    assert l1qp.solve(problem, priorities={"order_*": 1}).x == pytest.approx(from_file.x)
    for keywords, message in [
        ({"weights": {"carpentri": 1}}, "did you mean"),
        ({"weights": {"carpentry": -1}}, "zero or more"),
        ({"weights": [1, 2]}, "row_weights takes an array"),
        ({"priorities": {"carpentry": 0.5}}, "whole number"),
    ]:
        with pytest.raises(ValueError, match=message):
            l1qp.solve(problem, **keywords)


PROBE = """<iframe src="page.html" style="width: %dpx; height: 900px"></iframe><pre></pre><script>
document.querySelector("iframe").onload = event => {
  const page = event.target.contentDocument, box = page.querySelector("input");
  const shown = () => box.parentNode.querySelectorAll("tr:not([hidden])").length - 1;
  const outside = (inner, outer) => inner.getBoundingClientRect().right > outer.getBoundingClientRect().right + 1;
  const found = {rows: shown(), maps: page.querySelectorAll(".map").length, is_hidden: box.hidden};
  box.value = "town03 day02";
  box.dispatchEvent(new Event("input"));
  found.filtered = shown();
  const count = (labels, frame) => [...page.querySelectorAll(labels)].filter(one => outside(one, frame(one))).length;
  found.overflows = count("figure :is(span, figcaption, p)", one => one.closest("figure"))
    + count(".diagram text", one => one.parentNode.querySelector("rect"))
    + (page.documentElement.scrollWidth > page.documentElement.clientWidth);
  document.querySelector("pre").textContent = JSON.stringify(found);
};</script>"""


@pytest.fixture(scope="module")
def large_page():
    problem = water_network(100, 300, "budget")
    problem.row_names = [name.replace("supply", "supply_of_drinking_WATER_to_households") for name in problem.row_names]
    problem.cu[-1] /= 1000
    return l1qp.explain(problem, hard_bounds=True, weights={"energy": np.inf}).to_html()


def test_the_pages_policy_admits_its_script(large_page):
    script = re.search("<script>(.*)</script>", large_page, re.S)[1]
    assert f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'" in large_page


@pytest.mark.skipif(not shutil.which("chromium"), reason="it needs Chromium")
@pytest.mark.parametrize("width", [360, 1200])
def test_a_browser_filters_a_large_repair_and_no_label_overflows(large_page, width, tmp_path):
    (tmp_path / "page.html").write_text(large_page)
    (tmp_path / "probe.html").write_text(PROBE % width)
    flags = ["--headless", "--no-sandbox", "--allow-file-access-from-files", "--disable-background-networking"]
    command = [
        "chromium",
        *flags,
        f"--user-data-dir={tmp_path}/profile",
        "--dump-dom",
        (tmp_path / "probe.html").as_uri(),
    ]
    dumped = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    found = json.loads(re.search("<pre>(.*)</pre>", dumped)[1])
    assert found["rows"] > 29_000 and found["maps"] > 0
    assert (found["filtered"], found["overflows"], found["is_hidden"]) == (10, 0, False)
