"""The methods on other solvers' meshes, against stress fields in closed form."""

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from weldbase import InputError

SOLIDS = ["tetra", "tetra10", "wedge", "wedge15", "hexahedron", "hexahedron20"]
SOLIDS += ["pyramid", "pyramid13", "hexahedron20 wedge15"]
PLANES = ["triangle", "triangle6", "quad", "quad8", "quad9", "quad8 triangle6"]
BENT = {"lse_0410": 100, "lse_0515": 100, "lse_quadratic": 100, "ttwt": 100, "dong": 100}
BENT |= {"one_mm": 80}


def stresses(result):
    return {row.method: row.stress for row in result.rows}


def warned(result, *words):
    return any(all(word in warning for word in words) for warning in result.warnings)


@pytest.mark.parametrize("moved", [False, True])
@pytest.mark.parametrize("kinds", SOLIDS + PLANES)
def test_minus_100_to_100_is_pure_bending(plates, kinds, moved):
    grid, toe = plates.grid(*kinds.split()), dict(plates.toe)
    stress = plates.tensors(grid, xx=lambda x, y, z: 100 + 20 * y)
    if moved:
        turn = Rotation.from_rotvec([0, 0, 2.1] if kinds in PLANES else [0.4, -1.3, 2.1])
        grid.points = turn.apply(np.array(grid.points)) + 1000
        stress = turn.as_matrix() @ stress @ turn.as_matrix().T
        toe |= {key: turn.apply(toe[key]) for key in ("away", "inward")}
        toe["toe"] = turn.apply(toe["toe"]) + 1000
    grid["stress"] = plates.columns(stress)
    result = plates.extract(grid, **toe)
    assert stresses(result) == approx(BENT, abs=1e-6)
    for method in ("ttwt", "dong"):
        row = result.row(method)
        assert (row.membrane, row.bending) == approx((0, 100), abs=1e-6)


def test_six_digits_in_the_file_and_three_typed_decimals_are_enough(plates):
    grid, turn = plates.grid("hexahedron20"), Rotation.from_rotvec([0.4, -1.3, 2.1])
    stress = plates.tensors(grid, xx=lambda x, y, z: 100 + 20 * y)
    grid["stress"] = plates.columns(turn.as_matrix() @ stress @ turn.as_matrix().T)
    grid.points = (turn.apply(np.array(grid.points)) + 1000).round(2)
    ends = (turn.apply([[0, 0, 0], [0, 0, 20]]) + 1000).round(3)
    away, inward = turn.apply([[1, 0, 0], [0, -1, 0]]).round(3)
    result = plates.extract(grid, toe=ends, away=away, inward=inward)
    # Nodes are up to 0.009 mm off, in a gradient of 20 MPa/mm.
    assert stresses(result) == approx(BENT, abs=0.3)
    assert not warned(result, "left out")


def test_each_surface_rule_on_a_parabola(plates):
    grid = plates.grid("quad8")
    grid["stress"] = plates.columns(
        plates.tensors(grid, xx=lambda x, y, z: -90 + 4 * x - x**2 / 10)
    )
    result = plates.extract(grid)
    assert result.row("lse_0410").stress == approx(1.67 * -75.6 - 0.67 * -60)
    assert result.row("lse_0515").stress == approx(1.5 * -72.5 - 0.5 * -52.5)
    assert result.row("lse_quadratic").stress == approx(2.52 * -75.6 - 2.24 * -62.1 + 0.72 * -53.6)
    assert [(p["distance"], p["stress"]) for p in result.row("lse_0410").read_outs] == [
        approx((4, -75.6)),
        approx((10, -60)),
    ]
    edge = plates.extract(grid, edge=True, thickness=40)
    assert stresses(edge) == approx({"lse_edge": -90, "lse_edge_coarse": -82.5})
    # The IIW's thickness exponent at a plate's edge is 0.1.
    assert edge.row("lse_edge").cycles == approx(2e6 / (40 / 25) ** 0.3)


def test_the_principal_stress_counts_within_60_degrees(plates):
    grid = plates.grid("hexahedron")
    stress = plates.tensors(grid, xx=lambda x, y, z: 60, xz=lambda x, y, z: 40)
    grid["stress"] = plates.columns(stress)
    result = plates.extract(grid)
    assert (result.row("lse_0410").stress, result.row("dong").stress) == approx((80, 60))


def test_dong_carries_shear_and_side_forces_back_to_the_toe(plates):
    """A cantilever's field, plus one in which the membrane force leaves by the sides."""
    grid = plates.grid("hexahedron20")
    stress = plates.tensors(
        grid,
        xx=lambda x, y, z: (y + 5) * (20 - x / 2) + 50 - 2 * x,
        xy=lambda x, y, z: ((y + 5) ** 2 - 25) / 4,
        xz=lambda x, y, z: 2 * (z - 10),
    )
    grid["stress"] = plates.columns(stress)
    row = plates.extract(grid).row("dong")
    assert (row.membrane, row.bending) == approx((50, 100))


def test_dong_follows_a_shear_that_changes_towards_the_toe(plates):
    """A plate bent to a saddle: Mxx = −Mzz = x² has Qx = 2x, and no load on its faces."""
    grid = plates.grid("hexahedron20")
    stress = plates.tensors(
        grid,
        xx=lambda x, y, z: (y + 5) * (20 + x**2 / 10),
        zz=lambda x, y, z: -(y + 5) * (z - 10) ** 2 / 10,
        xy=lambda x, y, z: x * (25 - (y + 5) ** 2) / 10,
        yz=lambda x, y, z: -(z - 10) * (25 - (y + 5) ** 2) / 10,
    )
    grid["stress"] = plates.columns(stress)
    assert plates.extract(grid).row("dong").bending == approx(100)


def test_a_toe_line_gives_its_worst_station_and_the_distribution(plates):
    grid = plates.grid("tetra10")
    grid["stress"] = plates.columns(plates.tensors(grid, xx=lambda x, y, z: (z - 15) ** 2 / 5 - 90))
    for row in plates.extract(grid, toe=[(0, 0, 0), (0, 0, 20)]).rows:
        assert (row.stress, *row.position) == approx((-90, 0, 0, 15))
        z = np.linspace(0, 20, 9)
        assert row.along_weld["distance"] == approx(z)
        # The ends are read 0.001 mm inside the end faces, where the gradient is 6 MPa/mm.
        assert row.along_weld["stress"] == approx((z - 15) ** 2 / 5 - 90, abs=0.01)


def test_a_toe_that_turns_takes_directions_at_each_point(plates):
    grid = plates.grid("hexahedron20")
    stress = plates.tensors(grid, xx=lambda x, y, z: 30, zz=lambda x, y, z: 70)
    grid["stress"] = plates.columns(stress)
    result = plates.extract(grid, toe=[(0, 0, 10), (5, 0, 2)], away=[(1, 0, 0), (0, 0, 1)])
    assert result.row("lse_0410").along_weld["stress"] == approx([30, 70])
    assert result.row("dong").along_weld["stress"] == approx([30, 70])


def test_life_is_that_of_the_scaled_stress_on_the_curve(plates):
    grid = plates.bent("quad8")
    assert plates.extract(grid).row("lse_0410").cycles == approx(2e6 * 0.9**3)
    fatigue = {"curve": "iiw:100", "misalignment": {"factor": 1.5}}
    result = plates.extract(plates.bent("quad8", membrane=20), scale=-2, fatigue=fatigue)
    for method in ("lse_0410", "ttwt"):
        row = result.row(method)
        assert (row.stress, row.stress_range, row.design_range) == approx((-240, 240, 260))
        assert row.cycles == approx(2e6 * (100 / 260) ** 3)
    assert list(result.table()["method"]) == list(BENT)


@pytest.mark.parametrize(("units", "mm", "mpa"), [("in", 25.4, 6.894757293), ("m", 1e3, 1e-6)])
def test_units_change_the_numbers_and_not_the_life(plates, units, mm, mpa):
    grid = plates.bent("hexahedron20")
    lives = [row.cycles for row in plates.extract(grid).rows]
    grid.points, grid["stress"] = grid.points / mm, grid["stress"] / mpa
    result = plates.extract(grid, toe=(0, 0, 10 / mm), thickness=10 / mm, units=units)
    assert stresses(result) == approx({method: value / mpa for method, value in BENT.items()})
    assert [row.cycles for row in result.rows] == approx(lives)


def bending_displacements(grid, modulus, poisson):
    """Timoshenko and Goodier's pure bending of a bar, with 100 on its upper surface."""
    x, y, z = (np.asarray(grid.points) + np.array([0, 5, 0])).T
    u = [x * y, -(x**2 + poisson * (y**2 - z**2)) / 2, -poisson * y * z]
    return np.column_stack(u) * 20 / modulus


@pytest.mark.parametrize("kind", ["tetra10", "wedge15", "hexahedron20", "triangle6", "quad8"])
def test_stress_from_displacements(plates, kind):
    grid = plates.grid(kind)
    grid["displacement"] = bending_displacements(grid, 70_000, 0.33)
    options = {"modulus": 70_000, "poisson": 0.33} | ({"plane": "stress"} if kind in PLANES else {})
    assert stresses(plates.extract(grid, **options)) == approx(BENT)


def test_plane_strain_is_the_default_and_is_said(plates):
    grid = plates.grid("quad8")
    grid["U"] = bending_displacements(grid, 210_000 / 0.91, 0.3 / 0.7)
    result = plates.extract(grid, modulus=210_000)
    assert stresses(result) == approx(BENT)
    assert warned(result, "Plane strain is assumed")


def test_ttwt_takes_the_plates_side_if_the_displacements_match_the_stresses(plates):
    grid = plates.bent("hexahedron20")
    grid["stress"][grid.points[:, 0] == 0] *= 0.8  # as averaging with the weld would
    result = plates.extract(grid)
    assert result.row("ttwt").stress == approx(80, rel=0.01)
    assert warned(result, "ttwt", "no displacements")
    assert warned(result, "ttwt and dong differ")

    grid["displacement"] = bending_displacements(grid, 123_456, 0.21)
    result = plates.extract(grid)
    assert result.row("ttwt").stress == approx(100, rel=1e-4)
    assert not warned(result, "ttwt")

    grid["displacement"][:, 0] += 1e-3 * grid.points[:, 0]  # a thermal strain
    assert warned(plates.extract(grid), "ttwt", "do not match")


def test_displacements_with_few_digits_are_not_trusted(plates):
    grid = plates.bent("hexahedron20")
    grid["displacement"] = (bending_displacements(grid, 210_000, 0.3) + 50).round(4)
    result = plates.extract(grid)
    assert result.row("ttwt").stress == approx(100)
    assert warned(result, "ttwt", "too few digits")
    assert warned(plates.extract(grid, modulus=210_000), "lse_0410", "uncertain")


def test_a_half_model_needs_the_flag_or_displacements_that_show_it(plates):
    grid = plates.grid("hexahedron20")
    grid["stress"] = plates.columns(
        plates.tensors(grid, xx=lambda x, y, z: 50 + (y + 10) ** 2 * 0.3)
    )
    with pytest.raises(InputError, match=r"10 mm thick.*`symmetric`"):
        plates.extract(grid, thickness=20)
    row = plates.extract(grid, thickness=20, symmetric=True).row("dong")
    assert (row.membrane, row.bending) == approx((60, 0))

    grid["displacement"] = (grid.points + np.array([0, 10, 0])) * [1e-3, -3e-4, -3e-4]
    assert warned(plates.extract(grid, thickness=20), "plane of symmetry")
    grid["displacement"] = bending_displacements(grid, 210_000, 0.3)
    with pytest.raises(InputError, match="`symmetric`"):
        plates.extract(grid, thickness=20)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"toe": (500, 0, 10)}, r"outside the body, which reaches from \(-10, -10, 0\)"),
        ({"toe": (0, 1, 10)}, "1 mm above the surface"),
        ({"toe": (0, -1, 10)}, "inside the body, 1 mm deep"),
        ({"toe": (0, -5, 10)}, "inside the body"),
        ({"toe": (0, 0, 21)}, "no material"),
        ({"toe": [(0, 0, 10), (0, 0, 30)]}, r"\(0, 0, 22.5\)"),
        ({"toe": [(0, 0, 0), (5, 0, 20)]}, "not square"),
        ({"toe": (0, np.nan, 0)}, "finite"),
        ({"toe": (29, 0, 10)}, "no plate in the direction `away`"),
        ({"inward": (0, 1, 0)}, "no material in the direction `inward`"),
        ({"inward": (1, -1, 0)}, "45.0° apart"),
        ({"away": (1, 0.1, 0), "inward": (0.1, -1, 0)}, "does not run in the direction"),
        ({"away": (0, 0, 0)}, "is zero"),
        ({"thickness": 12}, "is 10 mm thick"),
        ({"thickness": 9}, "is 10 mm thick"),
        ({"thickness": 5}, "much thicker"),
        ({"thickness": 0.01}, "`units`"),
        ({"thickness": np.nan}, "`thickness`"),
        ({"symmetric": True}, "half way"),
        ({"methods": ["notch"]}, "choose from"),
        ({"toe": (18, 0, 10), "methods": ["lse_0515"]}, "no method can be applied"),
        ({"modulus": 210}, "`modulus` is 210"),
        ({"modulus": 210e3}, "no array is named as one"),
        ({"poisson": 0.3}, "go with `modulus`"),
        ({"scale": 0}, "`scale`"),
        ({"step": 2}, "only step 1"),
        ({"fatigue": {"curv": "iiw:90"}}, "curve"),
    ],
)
def test_bad_input_is_named(plates, options, message):
    with pytest.raises(InputError, match=message):
        plates.extract(plates.bent("hexahedron"), **options)


def test_a_toe_typed_a_little_off_still_reads_the_surface(plates):
    for y in (-0.1, 0.1):
        result = plates.extract(plates.bent("quad8"), toe=(0, y, 0))
        assert stresses(result) == approx(BENT, rel=1e-4)


def test_a_short_plate_loses_the_methods_that_reach_past_it(plates):
    result = plates.extract(plates.bent("quad8", x=(-10, 12.5), cells=(9, 4, 1)))
    assert stresses(result) == approx({m: BENT[m] for m in ("lse_0410", "ttwt", "dong", "one_mm")})
    assert warned(result, "lse_0515 is left out", "15 mm")


def test_a_coarse_mesh_is_named_method_by_method(plates):
    def coarse(kind, *cells):
        rows = plates.extract(plates.bent(kind, cells=(*cells, 1))).rows
        return {row.method for row in rows if any("too coarse" in w for w in row.warnings)}

    assert coarse("quad8", 80, 20) == set()
    assert coarse("quad8", 20, 4) == {"one_mm"}
    assert coarse("quad8", 4, 1) == set(BENT) - {"lse_0515"}
    assert coarse("quad", 80, 2) == set(BENT)
