"""Independent solvers, printed values and benchmarks, as `weldstress validate` shows them."""

import tomllib
from importlib.resources import files

import pytest

import weldstress as ws
from weldstress.validation import checks


@pytest.mark.parametrize("name", checks.groups())
def test_reference_values_are_met_on_the_default_mesh(name):
    found = list(checks.groups()[name]())
    assert found
    for check in found:
        assert check.ours == pytest.approx(check.theirs, rel=check.tolerance), check


def test_the_mesh_for_extrapolation_alone_meets_them_too():
    text = files("weldstress.validation").joinpath("references.toml").read_text("utf-8")
    compared = 0
    for entry in tomllib.loads(text)["case"]:
        wanted = [
            (site, method, pytest.approx(value, rel=reference["tolerance"]))
            for reference in entry["reference"]
            for site, method, value in reference["expected"]
            if method.startswith("lse")
        ]
        if wanted:
            methods = {"model.methods": sorted({method for _, method, _ in wanted})}
            result = ws.run(ws.Case(**entry["tables"]).with_values(methods))
            for site, method, expected in wanted:
                assert result.row(site, method).stress_range == expected, entry["name"]
                compared += 1
    assert compared > 10


def test_that_mesh_is_smaller(example):
    case = example("rib_to_deck")
    lean = ws.run(case.with_values({"model.methods": ["lse_0410"]}))
    assert lean.model["dofs"] < 0.7 * ws.run(case).model["dofs"]


def test_validate_fails_when_a_value_is_missed(command, monkeypatch):
    missed = checks.Comparison("case", "stress", 103, 100, 0.01, "a paper")
    monkeypatch.setattr(checks, "groups", lambda: {"one": lambda: iter([missed])})
    outcome = command("validate", "--json")
    assert outcome.status == 1
    assert outcome.json["results"][0]["difference"] == pytest.approx(0.03)
    assert "| +3.00% | 1.0% | NO |" in command("validate", "--markdown").out
