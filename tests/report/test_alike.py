"""Every result gives a document, a table, files, pictures and a report in the same way."""

import json
from pathlib import Path

import numpy as np
import pandas
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import weldstress as ws
from weldstress.validation import checks

CASE = Path(__file__).parents[2] / "cases/cruciform.toml"
TESTS = ws.Tests(
    np.array([200.0, 150, 120, 100, 80, 180]),
    np.array([2.1e5, 6.0e5, 9.5e5, 2.2e6, 5e6, 3e5]),
    np.array([0, 0, 0, 0, 1, 0], bool),
    {"leg": np.array([5.0, 8, 6, 7, 5, 9])},
)


def extracted(case, folder):
    ws.run(case).save(folder / "run")
    return ws.extract(folder / "run/model.vtu", (13.071, 6, 0), (1, 0, 0), (0, -1, 0), 12)


MAKERS = {
    "run": lambda case, folder: ws.run(case.with_values({"model.methods": ["nominal"]})),
    "extract": extracted,
    "study": lambda case, folder: ws.run_study(case, folder / "study", jobs=1),
    "crack": lambda case, folder: ws.grow_crack(case, "toe"),
    "predict": lambda case, folder: ws.predict(case),
    "initiation": lambda case, folder: ws.initiation_life(case),
    "export": lambda case, folder: ws.export(case, folder / "model.inp"),
    "life": lambda *_: ws.life("iiw:90", 100),
    "spectrum": lambda *_: ws.life("ec3:71", spectrum=[(100, 10), (5, 1e4)], thickness=30),
    "rainflow": lambda *_: ws.rainflow([0, 5, 1, 4, -2]),
    "fit": lambda *_: ws.fit_curve(TESTS),
    "terms": lambda *_: ws.fit_terms(TESTS, slope=3),
    "flaw": lambda *_: ws.assess_flaw(ws.Flaw(3, 100, thickness=25)),
    "dormant flaw": lambda *_: ws.assess_flaw(ws.Flaw(0.5, 10, thickness=25)),
    "fillet": lambda *_: ws.assess_fillet(25, 15, stress_range=100),
    "validate": lambda *_: ws.validate(),
}


@pytest.mark.parametrize("name", MAKERS)
def test_a_result_does_all_that_applies(name, tmp_path, monkeypatch):
    monkeypatch.setattr(checks, "groups", lambda: {"Lives": checks._lives})
    pyplot.switch_backend("agg")
    result = MAKERS[name](ws.load_case(CASE, {"initiation.source": "formulas"}), tmp_path)
    document = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert document["format"] == 1
    assert all(isinstance(warning, str) for warning in result.warnings)

    assert result.save(tmp_path / "out") == result.save(tmp_path / "out") == ()
    [saved], [table] = (list((tmp_path / "out").glob(kind)) for kind in ("*.json", "*.csv"))
    assert json.loads(saved.read_text(encoding="utf-8")) == document
    assert len(pandas.read_csv(table)) == len(result.table()) > 0

    assert result.report(tmp_path / "report.html") == ()
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "To repeat this" in html and "pytest" not in html.replace(str(tmp_path), "")
    assert "<h1>" in result._repr_html_()
    if name == "export":
        with pytest.raises(ws.InputError, match="nothing to plot"):
            result.plot()
        return
    assert isinstance(figure := result.plot(), Figure) and figure.axes
    with pytest.raises(ws.InputError, match="choose from"):
        result.plot("nonsense")
    pyplot.close("all")
