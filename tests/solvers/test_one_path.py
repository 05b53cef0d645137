"""`run` and `extract` share the path from a field to a life, and all that it can do."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import weldstress as ws

TOE = "--toe=0,0,10", "--away=1,0,0", "--inward=0,-1,0", "--thickness=10"


@pytest.mark.parametrize("joint", ["t_joint", "cruciform", "butt"])
@pytest.mark.parametrize(("membrane", "bending"), [(20, 100), (100, 0), (0, 100)])
def test_one_field_has_one_life(example, tmp_path, joint, membrane, bending):
    fatigue = {"misalignment": {"factor": 1.4}, "curve": {"hot_spot": "iiw:100"}}
    loads = {"load__membrane_range": membrane, "load__bending_range": bending}
    case = example(joint, **loads).with_values({"fatigue": fatigue})
    own = ws.run(case)
    own.save(tmp_path)
    toe = max(ws.export(case, tmp_path / "mesh.vtu").toes, key=lambda t: (t.site == "toe", t.toe))
    where = toe.toe, toe.away, toe.inward, toe.thickness
    rows = ws.extract(tmp_path / "model.vtu", *where, fatigue=fatigue).rows
    assert len(rows) == 6
    for row in rows:
        # Sections are integrated at other points, and Dong's from stresses instead of forces.
        assert row.cycles == approx(own.row("toe", row.method).cycles, rel=0.006), row.method


@pytest.mark.parametrize(
    ("membrane", "bending", "design"),
    [
        (100, 0, 140),
        (0, 100, 80),
        (20, 100, 20 * 1.4 + 80),
        (-80, 100, 32),  # the two cancel 1 mm down, and the secondary bending remains
    ],
)
def test_misalignment_magnifies_the_membrane_part_1_mm_down(plates, membrane, bending, design):
    grid = plates.grid("quad8")
    stress = plates.tensors(grid, xx=lambda x, y, z: membrane + bending * (1 + y / 5))
    grid["stress"] = plates.columns(stress)
    result = plates.extract(grid, fatigue={"misalignment.factor": 1.4})
    assert result.row("one_mm").design_range == approx(design)


def test_misalignment_finds_the_station_with_more_membrane_stress(plates):
    """From pure bending of 100 MPa at z = 0 to a membrane stress of 90 at z = 20."""
    grid = plates.grid("hexahedron20")
    stress = plates.tensors(grid, xx=lambda x, y, z: 4.5 * z + (100 - 5 * z) * (1 + y / 5))
    grid["stress"] = plates.columns(stress)
    line = {"toe": [(0, 0, 0), (0, 0, 20)], "methods": ["lse_0410"]}
    assert plates.extract(grid, **line).rows[0].position[2] == 0
    [row] = plates.extract(grid, **line, fatigue={"misalignment": {"factor": 1.5}}).rows
    assert (row.position[2], row.design_range) == approx((20, 135), rel=1e-3)


def test_spectra_and_histories_are_multiples_of_the_files_load(plates, tmp_path):
    grid, one_line = plates.bent("quad8"), {"curve": "user:90MPa"}

    def damage(**loading):
        return plates.extract(grid, scale=-2, fatigue=one_line, **loading).row("lse_0410").damage

    expected = (10 * (200 / 90) ** 3 + 90 * (100 / 90) ** 3) / 2e6
    (tmp_path / "s.csv").write_text("scale (%),cycles\n100,10\n50,90\n")
    assert damage(spectrum=[(1, 10), (0.5, 90)]) == approx(expected)
    assert damage(spectrum=tmp_path / "s.csv") == approx(expected)
    history = np.array([0, 1] * 10 + [0, 0.5] * 90)
    assert damage(history=history, repeating=True) == approx(expected)
    row = plates.extract(grid, scale=-2, history=[0, 1.5, 0]).row("ttwt")
    assert (row.stress, row.stress_range, row.bending) == approx((-300, 300, -300))
    # On one line of slope 3, a Weibull distribution of shape 1 has the damage n·q³·Γ(4)/a.
    row = plates.extract(grid, weibull=1, cycles=1e8, fatigue=one_line).row("lse_0410")
    assert row.damage == approx(1e8 * (100 / np.log(1e8)) ** 3 * 6 / (2e6 * 90**3))


def test_a_history_of_stresses_is_not_taken_for_multiples(plates, tmp_path):
    (tmp_path / "h.csv").write_text("stress (MPa)\n0\n100\n0\n")
    with pytest.raises(ws.InputError, match="MPa"):
        plates.extract(plates.bent("quad8"), history=tmp_path / "h.csv")


def test_out_writes_what_is_printed_with_a_report_and_reads_back(plates, command):
    Path("h.csv").write_text("time,load\n0,0\n1,1\n2,0.2\n3,0.8\n4,0\n")
    path = plates.save(plates.bent("hexahedron20"))
    loading = "--history", "h.csv", "--repeats-per-year", 1000
    outcome = command("extract", path, *TOE, "--toe=0,0,20", *loading, "--out", "out", "--json")
    assert "could not" not in outcome.err and "is missing" not in outcome.err
    assert json.loads(Path("out/results.json").read_text()) == outcome.json
    assert ws.load_result("out").to_dict() == outcome.json
    row = outcome.json["results"][0]
    assert row["years"] == approx(2e6 / ((100 / 90) ** 3 + (60 / 90) ** 3) / 1000, rel=1e-6)
    html = Path("out/report.html").read_text(encoding="utf-8")
    assert all(words in html for words in ("Shortest life", "Evidence at toe", "--history h.csv"))


def test_the_library_names_arguments_and_the_command_names_flags(plates, command):
    grid = plates.bent("hexahedron")
    with pytest.raises(ws.InputError) as refusal:
        plates.extract(grid, thickness=20)
    assert "`symmetric`" in str(refusal.value) and "--" not in str(refusal.value)
    path = plates.save(grid)
    said = command("extract", path, *TOE[:3], "--thickness=20").err
    assert "--thickness is 20 mm" in said and "--symmetric" in said and "`" not in said
    assert "--method is 'x'" in command("extract", path, *TOE, "--method", "x").err

    plane = plates.grid("quad8")
    plane["stress"] = np.ones((plane.n_points, 3))
    assert any("with `components`" in warning for warning in plates.extract(plane).warnings)
    warnings = command("extract", plates.save(plane), *TOE, "--json").json["warnings"]
    assert any("with --components" in warning for warning in warnings)
    assert not any("`" in warning for warning in warnings)
