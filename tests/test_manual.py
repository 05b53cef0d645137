"""The manual's commands and snippets run, and its generated pages and links are current."""

import inspect
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import weldstress as ws
from weldstress.validation.checks import groups

ROOT = Path(__file__).parents[1]


def blocks(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(r"```(sh|python)\n(.*?)```", text, re.DOTALL)


def run_line(line):
    command, _, target = line.partition(" > ")
    words = [sys.executable, "-m", *shlex.split(command, comments=True)]
    done = subprocess.run(words, capture_output=True, env=os.environ | {"PYTHONUTF8": "1"})
    assert done.returncode == 0, (line, done.stderr)
    if target:
        Path(target).write_bytes(done.stdout)


@pytest.mark.parametrize(
    "page", ["README.md", "docs/first-assessment.md", "docs/python.md", "docs/joints.md"]
)
def test_what_a_page_shows_runs(page, tmp_path, monkeypatch):
    """The README's two set-up lines are run by .ci/run itself."""
    shutil.copytree(ROOT / "cases", tmp_path / "cases")
    monkeypatch.chdir(tmp_path)
    assert blocks(page)
    for language, code in blocks(page):
        if language == "python":
            exec(code, {"__name__": "snippet"})
            continue
        for line in code.splitlines():
            if line.startswith("weldstress"):
                run_line(line)
            elif "bootstrap.py" in line:
                assert line.split("  #")[0].strip() in (ROOT / ".ci/run").read_text()


def test_the_first_assessment_tells_the_truth():
    page = (ROOT / "docs/first-assessment.md").read_text(encoding="utf-8")
    case = ws.load_case(ROOT / "cases/check.toml")
    assert (ROOT / "cases/check.toml").read_text(encoding="utf-8").split("\n\n", 1)[1] in page
    check = ws.run(case).check
    assert (check.verdict, check.site) == ("fail", "root")
    assert check.stress_ratio == pytest.approx(1.35 * 48 / 36) and "1.80" in page
    assert 9 <= ws.size(case, "joint.throat").value <= 9.09
    assert ws.run(case.with_values({"joint.throat": 9.1})).check.verdict == "pass"
    smaller = case.with_values({"joint.throat": 7})
    assert 0.45 < ws.size(smaller, "joint.penetration").value < 0.5


def examples():
    page = (ROOT / "docs/examples.md").read_text(encoding="utf-8")
    return re.findall(
        r"```toml\n(.*?)```\s*```console\n\$ weldstress (.*?)\n(.*?)```", page, re.DOTALL
    )


@pytest.mark.parametrize("number", range(5))
def test_a_worked_example_shows_its_case_and_what_it_prints(command, number):
    tables, line, printed = examples()[number]
    verb, name, *options = line.split()
    case = tomllib.loads((ROOT / name).read_text(encoding="utf-8"))
    case.pop("title", None)
    assert tomllib.loads(tables) == case
    if "source" in case or not ws.load_case(ROOT / name).joint.is_solid:  # a solid is too slow here
        assert printed in command(verb, str(ROOT / name), *options).out


@pytest.mark.parametrize("name", ws.__all__)
def test_a_public_function_documents_its_arguments_result_and_errors(name):
    public = getattr(ws, name)
    if inspect.isfunction(public):
        assert undocumented(public) == []
        assert "Returns" in public.__doc__ and "Raises" in public.__doc__
    elif inspect.isclass(public):
        for method, function in inspect.getmembers(public, inspect.isfunction):
            if method[0] != "_" and function.__module__.startswith(("weldstress", "geometries")):
                assert function.__doc__ and undocumented(function) == [], method


def undocumented(function):
    names = [name for name in inspect.signature(function).parameters if name != "self"]
    return [name for name in names if f"`{name}`" not in function.__doc__]


def test_generated_pages_are_current():
    page = runpy.run_path(str(ROOT / "docs/make_reference.py"))["page"]()
    assert (ROOT / "docs/case-file.md").read_text(encoding="utf-8") == page
    validation = (ROOT / "docs/validation.md").read_text(encoding="utf-8")
    assert all(
        re.search(rf"\| {re.escape(name)}( \||, )", validation) for name in groups() if "," in name
    )


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere_and_every_public_name_and_page_is_listed():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    for page in pages:
        for link in re.findall(r"\]\(([^)]+)", page.read_text(encoding="utf-8")):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (page, link)
    readme = pages[0].read_text(encoding="utf-8")
    assert all(f"docs/{page.name}" in readme for page in pages[1:])
    api = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert [name for name in ws.__all__ if not re.search(rf"\b{name}\b", api)] == []
