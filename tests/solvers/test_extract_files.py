"""What result files hold, and what they lack."""

import json
import subprocess
import sys
import tomllib

import meshio
import numpy as np
import pytest
import pyvista as pv
from pytest import approx

import weldstress as ws
from fea.locate import Locator
from weldbase import InputError
from weldstress.case.template import new_case
from weldstress.workflows.extract import extract

ABAQUS = "xx yy zz xy xz yz"


def sheared(plates, kind="hexahedron"):
    """The largest principal stress is 80 only if xz is read as xz."""
    grid = plates.grid(kind)
    return grid, plates.tensors(grid, xx=lambda x, y, z: 60, xz=lambda x, y, z: 40)


def hot_spot(result):
    return result.row("lse_0410").stress


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def test_six_and_nine_components(plates):
    grid, stress = sheared(plates)
    grid["Stress"] = stress.reshape(-1, 9)
    assert hot_spot(plates.extract(grid)) == approx(80)
    grid["Stress"] = plates.columns(stress)
    assert hot_spot(extract(plates.save(grid, "old.vtk"), **plates.toe)) == approx(80)
    grid["Stress"] = plates.columns(stress, ABAQUS)
    assert warned(plates.extract(grid), "check `components`")
    assert hot_spot(plates.extract(grid, components="11,22,33,12,13,23")) == approx(80)
    for i, name in enumerate(["S11", "S22", "S33", "S12", "S13", "S23"]):
        grid.GetPointData().GetArray("Stress").SetComponentName(i, name)
    assert hot_spot(plates.extract(grid)) == approx(80)
    for order in ("xx,yy,zz", "xx,yy,zz,xy,xy,yz", "a,b,c,d,e,f"):
        with pytest.raises(InputError, match="`components`"):
            plates.extract(grid, components=order)


@pytest.mark.parametrize(
    "names",
    [
        "S11 S22 S33 S12 S13 S23",
        "SX SY SZ SXY SXZ SYZ",
        "sigma_xx sigma_yy sigma_zz sigma_xy sigma_zx sigma_yz",
    ],
)
def test_components_as_separate_arrays(plates, names):
    grid, stress = sheared(plates)
    for name, column in zip(names.split(), plates.columns(stress, ABAQUS).T, strict=True):
        grid[name] = column
    assert hot_spot(plates.extract(grid)) == approx(80)


@pytest.mark.parametrize("order", ["xx yy xy", "xx yy zz xy", "xx xy yx yy"])
def test_plane_components_are_not_guessed_silently(plates, order):
    grid = plates.grid("quad8")
    stress = plates.tensors(grid, xx=lambda x, y, z: 90, xy=lambda x, y, z: 30)
    # Turned by 90°, and off z = 0
    grid.points = grid.points[:, [1, 0, 2]] + [0, 0, 7]
    grid["stress"] = plates.columns(stress[:, [1, 0, 2]][:, :, [1, 0, 2]], order)
    toe = {"toe": (0, 0, 0), "away": (0, 1, 0), "inward": (-1, 0, 0)}
    result = plates.extract(grid, **toe)
    assert result.row("dong").stress == approx(90 - 6 * 4 * 30 / 10)
    assert warned(result, f"taken as {order.replace(' ', ',')}")
    assert not warned(plates.extract(grid, **toe, components=order.split()), "taken as")


def test_a_format_without_an_order_needs_one(plates, tmp_path):
    grid, stress = sheared(plates)
    cells = [("hexahedron", grid.cells_dict[12])]
    path = tmp_path / "plate.xdmf"
    meshio.write(path, meshio.Mesh(grid.points, cells, {"stress": plates.columns(stress, ABAQUS)}))
    with pytest.raises(InputError, match="which order"):
        extract(path, **plates.toe)
    assert hot_spot(extract(path, **plates.toe, components=ABAQUS.split())) == approx(80)
    path = tmp_path / "plate.msh"
    meshio.write(path, meshio.Mesh(grid.points, cells, {"stress": stress.reshape(-1, 9)}), "gmsh22")
    assert hot_spot(extract(path, **plates.toe)) == approx(80)


def test_choice_of_field_and_step(plates, tmp_path):
    grid = plates.bent("hexahedron")
    grid["strain"] = grid["stress"] / 210e3
    assert hot_spot(plates.extract(grid)) == approx(100)
    grid["stress_2"] = 2 * grid["stress"]
    with pytest.raises(InputError, match=r"several stresses.*stress_2"):
        plates.extract(grid)
    assert hot_spot(plates.extract(grid, field="stress_2")) == approx(200)
    with pytest.raises(InputError, match=r"no nothing at its nodes.*stress \(6\)"):
        plates.extract(grid, field="nothing")

    for step in (1, 2):
        plates.save(plates.bent("hexahedron", membrane=10 * step), f"{step}.vtu")
    sets = "".join(f'<DataSet timestep="{n}" part="0" file="{n}.vtu"/>' for n in (1, 2))
    series = tmp_path / "series.pvd"
    series.write_text(f'<VTKFile type="Collection"><Collection>{sets}</Collection></VTKFile>')
    assert hot_spot(extract(series, **plates.toe, step=1)) == approx(110)
    last = extract(series, **plates.toe)
    assert hot_spot(last) == approx(120)
    assert warned(last, "last of the file's 2 steps")


@pytest.mark.parametrize("gap", [0, np.nan])
@pytest.mark.parametrize(("kind", "corners"), [("tetra10", 4), ("hexahedron20", 8), ("quad8", 4)])
def test_missing_mid_side_values(plates, kind, corners, gap):
    grid = plates.bent(kind, membrane=30)
    assert not warned(plates.extract(plates.bent(kind)), "mid-side")  # zeros on the neutral axis
    [cells] = grid.cells_dict.values()
    grid["displacement"] = grid.points * 1e-3
    for name in ("stress", "displacement"):
        grid[name][cells[:, corners:].ravel()] = gap
    result = plates.extract(grid)
    assert [row.stress for row in result.rows] == approx([130] * 5 + [110])
    assert warned(result, "mid-side")
    with pytest.raises(InputError, match="mid-side"):
        plates.extract(grid, modulus=210e3)


@pytest.mark.parametrize("gap", [0, np.nan])
def test_stress_written_for_part_of_the_model_is_never_read_as_zero(plates, gap):
    grid = plates.bent("hexahedron20")
    grid["stress"][grid.points[:, 0] > 12.6] = gap
    result = plates.extract(grid)
    assert [row.method for row in result.rows] == ["lse_0410", "ttwt", "dong", "one_mm"]
    assert warned(result, "lse_0515 is left out: the file has no stress")
    grid["stress"][:] = gap
    grid["stress"][grid.points[:, 0] == 30] = 1  # VTK cannot read back an array of nothing but NaN
    with pytest.raises(InputError, match="zero or missing"):
        plates.extract(grid)


def test_stress_per_element_is_refused(plates):
    with pytest.raises(InputError, match="one value per element"):
        plates.extract(plates.bent("hexahedron").point_data_to_cell_data())


def test_shells_and_beams(plates):
    solid, shell = plates.bent("hexahedron"), plates.bent("quad")
    shell.points = shell.points[:, [0, 2, 1]]
    result = plates.extract(solid.merge(shell, merge_points=False))
    assert hot_spot(result) == approx(100)
    assert warned(result, "left out: 64 quad")
    with pytest.raises(InputError, match="shells"):
        plates.extract(shell)
    with pytest.raises(InputError, match="shells"):
        plates.extract(plates.bent("quad"), inward=(0, 0, -1))


def test_an_element_flattened_by_rounding_spoils_the_displacements_only(plates):
    grid = plates.bent("quad")
    grid["displacement"] = grid.points * 1e-3
    grid.points[grid.points[:, 0] == -2.5, 0] = -5
    assert hot_spot(plates.extract(grid)) == approx(100)
    with pytest.raises(InputError, match="is flat"):
        plates.extract(grid, modulus=210e3)


def test_voxels(plates):
    grid = pv.ImageData(dimensions=(21, 6, 11), spacing=(2, 2, 2), origin=(-10, -10, 0))
    grid["stress"] = plates.columns(plates.tensors(grid, xx=lambda x, y, z: 100 + 20 * y))
    assert hot_spot(extract(plates.save(grid, "plate.vti"), **plates.toe)) == approx(100)


def test_mid_side_nodes_in_another_order_are_refused(plates):
    grid = plates.bent("hexahedron20")
    order = [*range(12), *range(16, 20), *range(12, 16)]
    mixed = pv.UnstructuredGrid({25: grid.cells_dict[25][:, order]}, grid.points)
    mixed["stress"] = grid["stress"]
    with pytest.raises(InputError, match="node order"):
        plates.extract(mixed)


@pytest.mark.parametrize("name", ["a.vtu", "a.vtk", "a.frd", "a.msh", "a.xdmf", "a.inp", "a.what"])
def test_unreadable_files_are_bad_input_and_print_nothing(plates, tmp_path, capfd, name):
    path = tmp_path / name
    with pytest.raises(InputError, match="there is no file"):
        extract(path, **plates.toe)
    contents = [b"", b"not a mesh\n", bytes(range(256))]
    if name in ("a.vtu", "a.vtk"):
        contents.append(plates.save(plates.bent("hexahedron"), name).read_bytes()[:-900])
    for content in contents:
        path.write_bytes(content)
        with pytest.raises(InputError, match=name):
            extract(path, **plates.toe)
    assert capfd.readouterr() == ("", "")


def test_points_are_found_in_collapsed_and_bulging_cells():
    wedge = np.array([[0, 0], [1, 0], [0, 1.0]])
    locator = Locator(wedge, {"quad": np.array([[0, 1, 2, 2]])})
    targets = np.array([[0, 1], [1e-7, 1 - 2e-7], [0.2, 0.2], [0.6, 0.6]])
    assert locator.find(targets, 1e-6)[1].tolist() == [False, False, False, True]
    assert locator.find(np.empty((0, 2)), 0)[0] == []
    # The upper side is y = 0.1 + 3x − 2x², which tops its nodes by 0.125 at x = 0.75.
    nodes = [[0, 0], [1, 0], [1, 1.1], [0, 0.1], [0.5, 0], [1, 0.55], [0.5, 1.1], [0, 0.05]]
    locator = Locator(np.array(nodes), {"quad8": np.arange(8)[None]})
    assert locator.find(np.array([[0.75, 1.22], [0.75, 1.23]]), 0)[1].tolist() == [False, True]


def test_our_own_field_file_gives_our_own_stresses(tmp_path):
    own = ws.run(ws.Case(**tomllib.loads(new_case("cruciform"))))
    own.save(tmp_path)
    for method in ("lse_0410", "lse_0515", "lse_quadratic", "ttwt", "dong", "one_mm"):
        toe = own.analysis.site_of(own.row("toe", method).evidence.reading.line)
        result = extract(tmp_path / "model.vtu", toe.position, toe.away, toe.inward, toe.thickness)
        row = result.row(method)
        assert result.warnings == ()
        # Sections are integrated at other points, and Dong's from stresses instead of forces.
        tolerance = 2e-3 if row.method in ("ttwt", "dong") else 1e-6
        assert row.stress == approx(own.row("toe", row.method).stress_range, rel=tolerance)
    inside_the_weld = np.array(toe.position) - 2 * np.array(toe.away)
    assert warned(
        extract(tmp_path / "model.vtu", inside_the_weld, toe.away, toe.inward, toe.thickness),
        "under the surface",
    )


def test_the_command(plates):
    def command(*options):
        script = "import sys; sys.modules['gmsh'] = None; from weldstress.cli import main; main()"
        where = ["--away=1,0,0", "--inward=0,-1,0", "--thickness", "10"]
        arguments = [sys.executable, "-c", script, "extract", path, *where, *options]
        return subprocess.run(arguments, capture_output=True, text=True)

    path = plates.save(plates.bent("tetra10", membrane=-300))
    done = command("--toe=0,0,10", "--curve", "iiw:100", "--set", "load_factor=1.25", "--json")
    document = json.loads(done.stdout)
    rows = {row["method"]: row for row in document["results"]}
    assert (document["format"], document["source"]["field"]) == (1, "stress")
    assert (rows["ttwt"]["membrane"], rows["ttwt"]["bending"]) == approx((-300, 100))
    assert (rows["lse_0410"]["stress"], rows["lse_0410"]["cycles"]) == approx((-200, 2e6 / 2.5**3))
    assert "-200.0" in command("--toe=0,0,0", "--toe=0,0,20").stdout
    refused = command("--toe=0,0")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "three numbers" in refused.stderr
