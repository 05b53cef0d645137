"""The drawing is true to the case, and can be read."""

import json
from itertools import combinations

import numpy as np
import pytest
from matplotlib.text import Text
from random_solids import EXTRUDED, TYPES

from geometries.joints.shared.base import Joint, Length
from geometries.section.actions import Mirror, Pin, plate_end
from geometries.section.shape import Shape, Toe
from weldstress.case.case import Case
from weldstress.case.template import new_case
from weldstress.output.pictures.drawing import Drawing, draw

VARIANTS = [
    *((joint, {}) for joint in EXTRUDED),
    ("cruciform", {"axial_misalignment": 3, "length": 90, "attachment_height": 40}),
    ("t_joint", {"fillets": 1, "leg": 10, "length": 70}),
    ("butt", {"sides": 1, "weld_width": 16, "penetration": 0.7, "length": 60}),
    ("lap", {"plate_gap": 20}),
]


def varied(example, joint, values):
    return example(joint, {f"joint.{key}": value for key, value in values.items()})


@pytest.mark.parametrize(("joint", "values"), [*VARIANTS, *((joint, {}) for joint in TYPES[:-1])])
def test_every_length_is_drawn_at_its_size_and_no_labels_overlap(example, joint, values):
    case = varied(example, joint, values)
    figure = draw(case)
    figure.canvas.draw()
    drawn = {}
    for ax in figure.axes:
        assert ax.get_aspect() == 1
        for arrow in (patch for patch in ax.patches if patch.get_gid()):
            drawn[arrow.get_gid()] = np.hypot(*np.subtract(*arrow._posA_posB))
        boxes = [Text.get_window_extent(label) for label in ax.texts]
        assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
        assert all(ax.bbox.contains(*box.p0) and ax.bbox.contains(*box.p1) for box in boxes)
    given = case.joint.model_fields_set - {"width", "gap", "axial_misalignment"}
    if case.joint.is_solid:  # whose drawing's title has any length that it cannot show
        given = {
            key
            for key in case.joint.model_fields_set
            if key not in figure.axes[0].get_title("left").replace("\xa0", " ").split(" ")
        }
    assert drawn == pytest.approx({k: v for k, v in case.joint.lengths.items() if k in given})


@pytest.mark.parametrize(("joint", "values"), VARIANTS)
def test_dimensions_end_on_the_joint(example, joint, values):
    drawing = Drawing(varied(example, joint, values).with_values({"model.notch_radius": 0}))
    section = drawing.section
    for found in drawing.dimensions:
        ends = np.array([copy(p) for copy in section.copies for p in (found.start, found.end)])
        apart = min(edge.distance(ends).min() for edge in section.outline.edges)
        assert apart < 1e-6 or found.key == "rib_top_width", found.key  # its ends are in welds


@pytest.mark.parametrize("reverse", [False, True])
def test_bending_pulls_on_the_surface_that_the_case_puts_in_tension(example, reverse):
    values = {"load.membrane_range": 0, "load.bending_range": 50, "load.reverse_bending": reverse}
    [(text, _, arrows)] = Drawing(example("t_joint", values)).loads
    assert text == "bending_range\n= 50 MPa"
    assert {tail.real > 0 for tail, _ in arrows} == {True, False}
    for tail, head in arrows:
        assert (abs(head.real) > abs(tail.real)) == ((tail.imag > 0) != reverse)


def test_the_specimen_is_pulled_down_through_its_rigid_bearing(example):
    drawing = Drawing(example("rib_to_deck"))
    [corners] = drawing.section.bearings.values()
    assert sorted(corners.real / 25.4) == pytest.approx([-2.5, -2.5, 2.5, 2.5])
    tail, head = drawing.loads[0][2][0]
    assert (head - tail) / abs(head - tail) == pytest.approx(-1j)


class Step(Joint):
    thickness: Length

    def shape(self):
        t = self.thickness
        end = 8 * t + 0j, 8 * t + 1j * t
        outline = [0j, *end, Toe(r"_$\bad{$", 2 * t + 1j * t, 1, t), t + 2j * t, 2j * t]
        return Shape(outline, [Mirror(2j * t, 0j), Pin(0j, "y")], plate_end(*end))


def test_a_users_joint_is_drawn_whole_with_its_names_as_text():
    figure = draw(Case(joint=Step(thickness=10), load={"membrane_range": 1}))
    figure.canvas.draw()
    surfaces = np.concatenate(figure.axes[0].collections[0].get_segments())
    assert [*surfaces.min(axis=0), *surfaces.max(axis=0)] == pytest.approx([-80, 0, 80, 20])
    assert [label.get_text() for label in figure.axes[1].texts] == [r" _\$\bad{\$"]


def test_the_command_writes_only_what_is_asked_and_needs_no_mesher(command, tmp_path):
    (tmp_path / "c.toml").write_text(new_case("rib_to_deck"))
    assert "--out" in command("draw", "c.toml").stdout
    refused = command("draw", "c.toml", "--out", "joint.doc")
    assert (refused.returncode, ".svg" in refused.stderr) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["c.toml"]
    done = command(
        "draw", "c.toml", "--out", "j.pdf", "--json", before="sys.modules['gmsh'] = None"
    )
    sites = {site["name"]: site["position"] for site in json.loads(done.stdout)["sites"]}
    assert sites["deck_toe"] == pytest.approx([7.2, 0])
    assert (tmp_path / "j.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("load", "labels"),
    [
        ({"force_range": "240 kN"}, {"force_range = 240000 N"}),
        (
            {"membrane_range": 40, "moment_range": "2 Nm"},
            {"membrane_range = 40 MPa", "moment_range = 2000 N·mm"},
        ),
        ({"spectrum": {"stress_range": [50], "cycles": [9]}}, {"membrane (spectrum)"}),
    ],
)
def test_a_load_is_labelled_as_the_case_gives_it(example, load, labels):
    drawing = Drawing(example("cruciform", {"joint.width": 500, "load": load}))
    assert {text.replace("\n", " ") for text, _, _ in drawing.loads} == labels
