"""Case files, results and study folders that a release wrote open whole."""

import csv
import json
import shutil
from pathlib import Path

import pytest

import weldstress as ws

STORED = Path(__file__).parent / "format_1"


def document(name):
    return json.loads((STORED / name).read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", ["results.json", "converged.json"])
def test_a_result_opens_whole_and_gives_a_report(name, tmp_path):
    result = ws.load_result(STORED / name)
    assert result.to_dict() == document(name)
    assert len(result.table()) == len(document(name)["results"])
    assert result.report(tmp_path / "report.html") == ()
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert ("class unchecked" in html) == any(row.method == "nominal" for row in result.rows)


def test_a_case_gives_its_stored_result():
    result, again = ws.load_result(STORED), ws.run(STORED / "case.toml")
    for row in result.rows:
        assert again.row(row.site, row.method).stress_range == pytest.approx(
            row.stress_range, rel=0.005
        )
    assert ws.Case(**result.inputs) == again.case


def test_a_study_opens_whole_and_can_be_run_again(tmp_path):
    folder = shutil.copytree(STORED / "study", tmp_path / "study")
    study = ws.load_study(folder)
    assert json.loads(json.dumps(study.to_dict())) == document("study/study.json")
    with (folder / "results.csv").open(encoding="utf-8") as file:
        stored = [float(row["stress_range"] or "nan") for row in csv.DictReader(file)]
    assert list(study.table()["stress_range"]) == pytest.approx(stored, nan_ok=True)
    assert study.report(tmp_path / "report.html") == ()

    again = ws.run_study(STORED / "study.toml", folder, jobs=1)
    assert (again.ok, again.failed) == (study.ok, study.failed)
    assert list(again.table()["stress_range"]) == pytest.approx(stored, rel=0.005, nan_ok=True)


def test_what_extract_printed_opens_as_a_result(tmp_path):
    result, stored = ws.load_result(STORED / "extracted.json"), document("extracted.json")
    for row, cells in zip(result.to_dict()["results"], stored["results"], strict=True):
        assert row == cells | {"site": "toe"}
    assert result.row("dong").stress < 0
    assert result.report(tmp_path / "report.html") == ()
