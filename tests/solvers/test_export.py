"""Decks and meshes on the way out, and the round trip through CalculiX."""

import json
import shutil
import subprocess
import sys
import tomllib
from collections import defaultdict

import meshio
import numpy as np
import pytest
from pytest import approx
from random_solids import EXTRUDED

import weldstress as ws
from fea.formats import abaqus
from weldstress.case.template import new_case
from weldstress.workflows.export import export
from weldstress.workflows.extract import extract

needs_calculix = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")


def case_of(joint, **values):
    case = ws.Case(**tomllib.loads(new_case(joint)))
    return case.with_values({key.replace("__", "."): value for key, value in values.items()})


def calculix(deck):
    log = subprocess.run(["ccx", deck.stem], cwd=deck.parent, capture_output=True, text=True).stdout
    assert "Job finished" in log
    assert "*ERROR" not in log
    assert "*WARNING" not in log
    return deck.with_suffix(".frd")


def read(results, toe, **options):
    return extract(results, toe.toe, toe.away, toe.inward, toe.thickness, **options)


def round_trip(case, folder, methods=None):
    """Each hot-spot stress is within 1 % of ours. At a toe that carries next to nothing, as on
    an unloaded attachment, that is 1 % of a fifth of the joint's largest.
    """
    written = export(case, folder / "model.inp")
    results, theirs = calculix(written.file), defaultdict(float)
    for toe in written.toes:
        for row in read(results, toe, units=case.units).rows:
            theirs[toe.site, row.method] = max(theirs[toe.site, row.method], row.stress_range)
    methods = methods or ("lse_0410", "lse_0515", "lse_quadratic", "ttwt", "dong", "one_mm")
    ours = {(r.site, r.method): r.stress_range for r in ws.run(case).rows if r.method in methods}
    assert len(ours) >= len(methods)
    floor = 0.01 * max(ours.values()) / 5
    assert {key: theirs.get(key) for key in ours} == approx(ours, rel=0.01, abs=floor)


@needs_calculix
@pytest.mark.parametrize("joint", EXTRUDED)
def test_round_trip_in_2d(joint, tmp_path):
    round_trip(case_of(joint, model__dimension=2), tmp_path)


@needs_calculix
def test_round_trip_in_3d(tmp_path):
    case = case_of("rib_to_deck", model__dimension=3, model__notch_radius=0)
    round_trip(case, tmp_path)


@needs_calculix
@pytest.mark.parametrize(
    ("joint", "method"), [("longitudinal_attachment", "lse_0410"), ("edge_gusset", "lse_edge")]
)
def test_round_trip_of_a_solid_joint(joint, method, tmp_path):
    case = case_of(joint, model__notch_radius=0)
    written = export(case, tmp_path / "model.inp")
    toe = written.toes[0]
    theirs = read(calculix(written.file), toe, methods=[method], edge=bool(toe.edge)).row(method)
    assert theirs.stress_range == approx(ws.run(case).row("toe", method).stress_range, rel=0.01)


@needs_calculix
@pytest.mark.parametrize(
    ("joint", "load"),
    [
        ("pipe_to_plate", {"axial_range": 30, "bending_range": 100, "torsion_range": 50}),
        ("tubular", {"axial_range": 20, "in_plane_range": 30, "out_of_plane_range": 10}),
    ],
)
def test_calculix_moves_a_whole_tube_as_our_mirrored_part_does(joint, load, tmp_path):
    coarse = {"model__methods": ["lse_0410", "lse_0414"], "model__refinement": 0.5}
    case = case_of(joint, load=load, model__notch_radius=0, **coarse)
    results = calculix(export(case, tmp_path / "model.inp").file).read_text()
    block = results[results.index("DISP") :].partition("\n -3")[0].splitlines()
    theirs = [[float(row[n : n + 12]) for n in (13, 25, 37)] for row in block if row[:3] == " -1"]
    solution = ws.run(case).analysis.solution
    sizes = [load.get(f"{name}_range", 0) for name in solution.loads]
    ours = np.einsum("l,nla->na", sizes, solution.displacement)
    assert np.abs(ours - theirs).max() < 1e-4 * np.abs(ours).max()


@needs_calculix
def test_round_trip_with_triangles_sharp_toes_and_bending(tmp_path):
    options = {"model__element": "T6", "model__notch_radius": 0, "model__refinement": 1.2}
    round_trip(case_of("t_joint", load__bending_range=40, **options), tmp_path)


@needs_calculix
@pytest.mark.parametrize(("element", "dimension"), [("Q4", 2), ("H8", 3)])
def test_linear_elements_give_calculix_the_same_equations(element, dimension, tmp_path):
    options = {"model__dimension": dimension, "model__refinement": 0.6, "model__notch_radius": 0}
    case = case_of("t_joint", model__element=element, joint__width=40, **options)
    round_trip(case, tmp_path, ["lse_0515"])


@needs_calculix
def test_a_slit_is_a_surface(tmp_path):
    # The nodal stress 1 mm from a sharp root needs twice the default mesh.
    options = {"model__dimension": 2, "model__notch_radius": 0, "model__refinement": 2}
    round_trip(case_of("orthotropic_deck", **options), tmp_path)


@needs_calculix
def test_a_history_gives_a_step_for_each_load_and_binary_results_are_read(tmp_path):
    (tmp_path / "loads.csv").write_text("m,b\n0,0\n80,-10\n-20,20\n")
    history = {"file": str(tmp_path / "loads.csv"), "columns": {"membrane": "m", "bending": "b"}}
    written = export(case_of("butt", load={"history": history}), tmp_path / "model.inp")
    assert written.steps == ({"membrane_range": 100}, {"bending_range": 30})
    text = written.file.read_text().replace("*NODE FILE", "*NODE OUTPUT")
    written.file.write_text(text.replace("*EL FILE", "*ELEMENT OUTPUT"))
    results, toe = calculix(written.file), written.toes[0]
    for options in ({}, {"modulus": 210_000}):
        first, second = (read(results, toe, step=n, **options).row("dong") for n in (1, 2))
        # Statics, within the 0.1 % of integrating nodal stresses
        assert (first.membrane, first.bending) == approx((100, 0), abs=0.1)
        assert (second.membrane, abs(second.bending)) == approx((0, 30), abs=0.1)
    results.write_bytes(results.read_bytes()[:-5000])
    with pytest.raises(ws.InputError, match="has CalculiX finished"):
        read(results, toe)


def cards(path):
    """The data lines under each keyword line."""
    found = defaultdict(list)
    for line in path.read_text(encoding="ascii").splitlines():
        if line.startswith("*") and not line.startswith("**"):
            rows = found[line]
        elif not line.startswith("**"):
            rows.append([field.strip() for field in line.rstrip(",").split(",")])
    return found


@pytest.mark.parametrize(("dimension", "force"), [(2, 2.5 / 4), (3, 2.5 / 2)])
def test_the_deck_is_in_the_cases_units_and_within_the_formats_limits(dimension, force, tmp_path):
    title = "a\n*END STEP\r*INCLUDE, INPUT=σ " + "x" * 300
    options = {"model__dimension": dimension, "model__refinement": 0.5, "load__force_range": 5}
    written = export(case_of("rib_to_deck", title=title, **options), tmp_path / "model.inp")
    lines, deck = written.file.read_text().splitlines(), cards(written.file)
    assert max(map(len, lines)) <= 132
    assert [line for line in lines if line.startswith(("*END", "*INC"))] == ["*END STEP"]
    del deck["*HEADING"]
    assert all(len(row) <= 16 and max(map(len, row)) <= 20 for d in deck.values() for row in d)
    # Half the span takes 2.5 kip. Of the width of 4 in, the deck has 1 in or one half.
    assert abs(sum(float(row[2]) for row in deck["*CLOAD, OP=NEW"])) == approx(force)
    assert float(deck["*ELASTIC"][0][0]) == approx(210_000 / 6.894757)
    assert {"SITE_DECK_TOE", "SITE_ROOT", "FIXED_Y", "SLIDER_1", "LOAD_FORCE"} <= set(written.sets)
    assert all(deck[f"*NSET, NSET={name}"] for name in written.sets)
    assert all(option in " ".join(lines[:20]) for toe in written.toes for option in toe.options)


@pytest.mark.parametrize("name", ["mesh.msh", "mesh.vtu"])
def test_meshes(name, tmp_path, capfd):
    case = case_of("rib_to_deck", model__dimension=3, model__refinement=0.5)
    written = export(case, tmp_path / name)
    assert capfd.readouterr() == ("", "")
    mesh = meshio.read(written.file, "gmsh" if name.endswith("msh") else None)
    cells = mesh.points[mesh.cells_dict["hexahedron20"]]
    assert (len(mesh.points), len(cells)) == (written.model["nodes"], written.model["elements"])
    assert np.ptp(mesh.points[:, 2]) == approx(case.joint.width / 2)
    assert cells[:, 16] == approx((cells[:, 0] + cells[:, 4]) / 2)


def test_nothing_is_left_behind_on_failure(tmp_path, monkeypatch):
    case = case_of("butt")
    for path, message in (("a.step", ".inp or"), ("none/a.inp", "no folder")):
        with pytest.raises(ws.InputError, match=message):
            export(case, tmp_path / path)
    with pytest.raises(ws.InputError, match="no load"):
        export(case_of("butt", load={}), tmp_path / "a.inp")

    def full_disk(*arguments):
        yield "*HEADING"
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(abaqus, "deck", full_disk)
    with pytest.raises(ws.InputError, match="No space"):
        export(case, tmp_path / "a.inp")
    assert not list(tmp_path.iterdir())


def test_the_command(tmp_path):
    (tmp_path / "c.toml").write_text(new_case("cruciform"))
    arguments = ["export", "c.toml", "m.inp", "--set", "joint.thickness=14", "--json"]
    output = subprocess.check_output([sys.executable, "-m", "weldstress", *arguments], cwd=tmp_path)
    document = json.loads(output)
    assert document["format"] == 1
    assert {toe["thickness"] for toe in document["toes"] if toe["site"] == "toe"} == {14}
    assert sorted(path.name for path in tmp_path.iterdir()) == ["c.toml", "m.inp"]
