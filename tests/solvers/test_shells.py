"""Shell models that CalculiX solves, against closed forms and our own solid."""

import shutil

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation
from shell_models import Shells, divided, gusset, t_joint, tube_on_plate

import weldstress as ws

pytestmark = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
TURN = Rotation.from_euler("xyz", [23, -51, 77], degrees=True).as_matrix()
LINEAR_FIELD = "lse_0410", "lse_0515", "lse_quadratic", "dnv_a", "dong"


def pushed(kind, size, **placed):
    """10 N/mm on the stem's top; then 500 N/mm along the plate. With ν = 0 both are beams."""
    model = t_joint(Shells(kind, poisson=0, **placed), size, 20)
    model.sets["LINE"] = lambda x, y, z: x == z == 0
    return model.step((lambda x, y, z: z == 80, (10, 0, 0))).step(
        (lambda x, y, z: x == 100, (500, 0, 0))
    )


def run(file, steps, **tables):
    return ws.run(ws.Case(source={"file": file}, load={"steps": steps}, **tables))


@pytest.mark.parametrize("kind", ["S8R", "S4", "S6"])
def test_a_turned_t_joint_gives_its_closed_form(kind, tmp_path):
    file = pushed(kind, 10, turned=TURN, shifted=(300, -200, 90)).solve(tmp_path / "t")
    result = run(file, {1: 1})
    [weld] = result.welds
    assert weld.length == approx(20, rel=1e-3)
    assert [(p["thickness"], p["continuous"]) for p in weld.plates] == [(10, True), (8, False)]
    assert weld.plate == 2 and abs(np.dot(weld.outward, TURN[:, 0])) == approx(1, abs=1e-3)
    on_plate = run(file, {1: 1, 2: 1}, weld=[{"name": "weld_1", "plates": [1]}])
    for method in LINEAR_FIELD:
        assert result.row("weld_1", method).stress_range == approx(6 * 800 / 8**2, rel=0.01)
        assert on_plate.row("weld_1", method).stress_range == approx(51 + 48, rel=0.01)
    dong = on_plate.row("weld_1", "dong")
    assert (dong.membrane, dong.bending) == approx((51, 48), rel=0.01)


def test_a_typed_toe_on_the_junction_has_one_side_and_one_face(tmp_path):
    file = pushed("S8R", 10).solve(tmp_path / "t")
    for away, inward, known in ((-1, -1, 49), (-1, 1, -47), (1, -1, 0)):
        rows = ws.extract(file, (0, 10, 0), (away, 0, 0), (0, 0, inward), 10, step=1).rows
        assert [row.stress for row in rows] == approx([known] * 5, abs=0.1)
    back = run(file, {1: -1, 2: 1}, weld=[{"name": "weld_1", "plates": [1], "both_faces": True}])
    assert back.welds[0].stress_range == approx(49 + 48, rel=1e-3)
    assert back.welds[0].outward == [0, 0, -1]


def test_readings_hold_the_shear_along_the_weld(tmp_path):
    """A cross in pure shear: the stem carries nothing, and the principal stress is the shear."""
    model = Shells("S8R", TURN, poisson=0)
    sides, across = divided(10, -30, 0, 30), divided(10, 0, 20)
    model.patch(lambda x, y: (x, y, 0), sides, across, 10)
    model.patch(lambda z, y: (0, y, z), divided(10, 0, 20), across, 10)
    model.hold(lambda x, y, z: x == -30)
    edges = [(lambda x, y, z: x == 30, (0, 400, 0))]
    edges += [(lambda x, y, z, at=at: (y, z) == (at, 0), (40 * (at - 10), 0, 0)) for at in (0, 20)]
    file = model.step(*edges).solve(tmp_path / "s")
    row = run(file, {1: 1}).row("weld_1", "lse_0515")
    assert np.abs(row.evidence.reading.stress[:, 0, 0]) == approx(
        np.tile([0, 0, 40], (5, 1)), abs=0.4
    )
    assert (row.stress_range, row.shear_range) == approx((40, 40), rel=0.01)
    assert run(file, {1: 2}).row("weld_1", "lse_0515").cycles == approx(2e6, rel=0.05)  # class 80


@pytest.mark.parametrize(
    ("kind", "options", "words"),
    [("S4R", "", "no bending"), ("S3", "", "no bending"), ("S8R", ", OUTPUT=2D", "OUTPUT=2D")],
)
def test_shells_without_their_bending_are_refused(kind, options, words, tmp_path):
    file = pushed(kind, 10).solve(tmp_path / "t", options=options)
    with pytest.raises(ws.InputError, match=words):
        run(file, {1: 1})
    with pytest.raises(ws.InputError, match=words):
        ws.extract(file, (0, 10, 0), (-1, 0, 0), (0, 0, -1), 10, step=1)


def test_a_flat_shell_keeps_its_bending_at_an_edge_or_is_refused(tmp_path):
    model = Shells("S8R", poisson=0).patch(lambda x, y: (x, y, 0), divided(5, 0, 50), [0, 10], 5)
    model.hold(lambda x, y, z: x == 0).step((lambda x, y, z: x == 50, (100, 0, 10)))
    toe = (10, 10, 0), (1, 0, 0), (0, -1, 0), 5
    row = ws.extract(model.solve(tmp_path / "a"), *toe, edge=True).row("lse_edge")
    assert row.stress_range == approx(100 / 5 + 6 * 10 * 40 / 5**2, rel=0.002)
    with pytest.raises(ws.InputError, match="bending is missing"):
        ws.extract(model.solve(tmp_path / "b", options=", OUTPUT=2D"), *toe, edge=True)


def test_a_tube_on_a_plate_gives_the_theory_of_shells(tmp_path):
    """Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells, sections 17 and 114.

    The tube's pull bends a clamped ring of plate. The moment and the radial force between the two
    follow from their turning and moving alike. The theory is for thin shells, so 3 % is allowed.
    """
    b, a, wall, t, pull, nu = 100, 200, 2, 4, 2.0, 0.3
    model = tube_on_plate(Shells("S8R"), b, wall, a, t)
    file = model.step((lambda x, y, z: z == 100, (0, 0, pull))).solve(tmp_path / "p", binary=True)
    plate, tube = (size**3 / 12 / (1 - nu**2) for size in (t, wall))
    beta = (3 * (1 - nu**2) / (b * wall) ** 2) ** 0.25
    # The ring's slope is c·r·ln(r/a) + k·(r − a²/r), and it stretches by g·(r − a²/r).
    c = pull * b / (2 * plate)
    shape, rate = b - a**2 / b, 1 + nu + (1 - nu) * a**2 / b**2
    slope, moment = c * b * np.log(b / a), plate * c * ((1 + nu) * np.log(b / a) + 1)
    m, _ = np.linalg.solve(
        [
            [shape / (plate * rate) - 1 / (beta * tube), -1 / (2 * beta**2 * tube)],
            [1 / (2 * beta**2 * tube), 1 / (2 * beta**3 * tube) - shape * (1 - nu**2) / (t * rate)],
        ],
        [moment * shape / (plate * rate) - slope, -nu * pull * b / wall],
    )
    result = run(file, {1: 1})
    [weld] = result.welds
    assert weld.closed and weld.length == approx(2 * np.pi * b, rel=0.002)
    assert [plate["thickness"] for plate in weld.plates] == [t, wall]
    for method in ("lse_0410", "dong"):
        row = result.row("weld_1", method)
        assert row.stress_range == approx(pull / wall + 6 * abs(m) / wall**2, rel=0.03)
        assert min(row.along_weld["stress_range"]) == approx(row.stress_range, rel=0.02)


def test_a_gusset_as_shells_and_as_our_own_solid(tmp_path):
    """The shells are extrapolated to where the mid-surfaces meet, a leg nearer to the singularity
    than the toe. That makes their stress higher; read at the toe's place, it is near the solid's.
    """
    sizes = {"attachment_length": 150, "attachment_height": 50, "attachment_thickness": 10}
    joint = {"type": "longitudinal_attachment", "thickness": 10, "width": 80, "leg": 7, "sides": 2}
    model = {"methods": ["lse_0515"], "notch_radius": 0}
    own = ws.run(ws.Case(joint=joint | sizes, model=model, load={"membrane_range": 100}))
    solid = own.row("toe", "lse_0515").stress_range
    file = gusset(Shells("S8R"), 10).solve(tmp_path / "g")
    result = run(file, {1: 1})
    [weld] = result.welds
    assert (weld.method, np.abs(weld.position).tolist()) == ("lse_0515", approx([75, 0, 0]))
    assert 1.1 < weld.stress_range / solid < 1.4
    assert {"lse_edge", "lse_edge_coarse"} < {row.method for row in result.rows}
    assert not any("no stress concentration" in warning for warning in result.warnings)
    at_toe = ws.extract(file, (82, 0, 0), (1, 0, 0), (0, 0, -1), 10).row("lse_0515").stress_range
    assert at_toe == approx(solid, rel=0.05)

    # The solid's own file gives the same, with its toe found and its plate measured.
    own.save(tmp_path / "own")
    again = run(tmp_path / "own/model.vtu", {1: 1}, model={"methods": ["lse_0515"]})
    assert again.welds[0].stress_range == approx(solid, rel=0.002)
    assert {plate["thickness"] for weld in again.welds for plate in weld.plates} <= {5, 10}


def test_the_facets_of_a_bend_are_no_welds_but_a_knuckle_is(tmp_path):
    turns = np.radians([0, 0, 0, 22.5, 67.5, 90, 90, 90, 90, 115, 115, 115])
    line = np.cumsum([[0, 0], *(8 * np.column_stack([np.cos(turns), np.sin(turns)]))], axis=0)
    model = Shells("S4").patch(
        lambda i, y: (line[int(i), 0], y, line[int(i), 1]), range(13), divided(8, 0, 24), 4
    )
    file = (
        model.hold(lambda x, y, z: x == 0)
        .step((lambda x, y, z: y == 0, (0, 1, 0)))
        .solve(tmp_path / "b")
    )
    [weld] = ws.find_welds(file)
    assert (weld.form, weld.through[0][::2]) == ("fold", approx(line[9], abs=0.01))


def test_a_plate_that_is_not_joined_makes_the_verdict_incomplete(tmp_path):
    model = pushed("S8R", 7)
    model.patch(lambda z, y: (53, y, z), [5, 15, 25], [1, 10, 19], 8).hold(lambda x, y, z: x == 53)
    check = {"check": {"code": "dnv"}, "fatigue": {"required_cycles": 1e5}}
    result = run(file := model.solve(tmp_path / "t"), {1: 1}, **check)
    assert result.check.verdict == "incomplete" and result.check.method == "dnv_a"
    assert [bool(weld.reason) for weld in result.welds] == [False, True]
    assert "weld_2 could not be read: a shell ends on another part" in result.check.reasons[0]
    source = {"file": file, "deck": file.with_suffix(".inp")}
    chosen = [{"name": "stem", "nodes": "line"}]
    named = ws.run(ws.Case(source=source, load={"steps": {1: 1}}, weld=chosen, **check))
    assert (named.check.verdict, named.check.site) == ("pass", "stem")
    assert named.check.stress_ratio == approx(result.check.stress_ratio)
    assert any("no [[weld]] names, 1 in all" in warning for warning in named.warnings)


def test_a_stiffener_across_the_stress_is_warned_of_and_a_butt_can_be_named(tmp_path):
    file = pushed("S4", 10).solve(tmp_path / "t")

    def blind(result):
        return any("no stress concentration" in warning for warning in result.warnings)

    assert blind(run(file, {2: 1}))
    raised = run(file, {2: 1}, weld=[{"name": "weld_1", "factor": 1.2}])
    assert raised.welds[0].stress_range == approx(60, rel=1e-3) and not blind(raised)
    butt = [{"name": "butt", "through": [[-50, 0, 0], [-50, 20, 0]]}]
    [weld] = run(file, {1: 1}, weld=butt).welds
    assert (weld.form, weld.stress_range) == ("butt", approx(49, rel=0.01))


def test_stress_along_a_weld_has_its_own_class(tmp_path):
    model = Shells("S4", poisson=0)
    along = divided(10, 0, 40)
    model.patch(lambda x, y: (x, y, 0), along, divided(10, -20, 0, 20), 10)
    model.patch(lambda x, z: (x, 0, z), along, divided(10, 0, 20), 10)
    model.hold(lambda x, y, z: x == 0).step((lambda x, y, z: x == 40, (1000, 0, 0)))
    result = run(model.solve(tmp_path / "i"), {1: 1})
    assert result.row("weld_1", "dnv_a").stress_range == approx(0.9 * 100, rel=0.01)
    assert (result.welds[0].method, result.welds[0].cycles) == (
        "parallel",
        approx(2e6 * 0.9**3, rel=0.03),
    )
