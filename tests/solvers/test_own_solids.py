"""The welds of a solid in tetrahedra, which Gmsh meshes and CalculiX solves."""

import shutil

import numpy as np
import pytest
from pytest import approx
from shell_models import solved

import weldstress as ws
from geometries.session import own_model

gmsh = pytest.importorskip("gmsh")
pytestmark = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")


def pulled(build, path, **options):
    """It is held at its least x, and has 100 MPa on its face at the greatest."""
    sizes = {f"Mesh.{name}": value for name, value in options.items()}
    with own_model({"General.Terminal": 0, "Mesh.ElementOrder": 2} | sizes):
        build(gmsh.model.occ)
        gmsh.model.occ.synchronize()
        gmsh.model.mesh.generate(3)
        numbers, places, _ = gmsh.model.mesh.getNodes()
        cells = gmsh.model.mesh.getElementsByType(11)[1].reshape(-1, 10)[:, [*range(8), 9, 8]]
    points = dict(zip(numbers, places.reshape(-1, 3).round(7), strict=True))
    low, high = (end(point[0] for point in points.values()) for end in (min, max))
    lines = ["*NODE", *(f"{n}, {x}, {y}, {z}" for n, (x, y, z) in points.items())]
    lines += [
        "*ELEMENT, TYPE=C3D10, ELSET=E",
        *(", ".join(map(str, [n, *c])) for n, c in enumerate(cells, 1)),
    ]
    lines += ["*MATERIAL, NAME=S", "*ELASTIC", "210000, 0", "*SOLID SECTION, ELSET=E, MATERIAL=S"]
    lines += ["*BOUNDARY", *(f"{n}, 1, 3" for n, point in points.items() if point[0] == low)]
    lines += ["*STEP", "*STATIC", "*DLOAD"]
    for number, cell in enumerate(cells, 1):
        for side, face in enumerate(([0, 1, 2], [0, 3, 1], [1, 3, 2], [2, 3, 0]), 1):
            if all(points[node][0] == high for node in cell[face]):
                lines.append(f"{number}, P{side}, -100")
    lines += ["*NODE FILE", "U", "*EL FILE", "S", "*END STEP"]
    path.with_suffix(".inp").write_text("\n".join(lines) + "\n")
    return solved(path)


def test_a_rounded_toe_gives_the_notch_stress_of_our_own_joint(tmp_path):
    outline = [
        (-40, -10),
        (40, -10),
        (40, 0),
        (11, 0),
        (5, 6),
        (5, 30),
        (-5, 30),
        (-5, 6),
        (-11, 0),
        (-40, 0),
    ]

    def build(cad):
        corners = [cad.addPoint(x, y, 0) for x, y in outline]
        sides = [cad.addLine(a, b) for a, b in zip(corners, np.roll(corners, -1), strict=True)]
        cad.extrude([(2, cad.addPlaneSurface([cad.addCurveLoop(sides)]))], 0, 0, 2)
        toes = (
            n for _, n in cad.getEntities(1) if np.allclose(cad.getCenterOfMass(1, n), (11, 0, 1))
        )
        cad.fillet([1], list(toes), [1])

    file = pulled(build, tmp_path / "t", MeshSizeMax=3, MeshSizeFromCurvature=32)
    found = ws.find_welds(file)
    assert sorted(weld.form for weld in found) == ["rounded toe", "toe", "toe", "toe"]
    assert all(weld.plates[0]["thickness"] == 10 for weld in found)
    methods = {"methods": ["notch", "lse_0410"]}
    toe = [{"name": "toe", "through": [11, 0, 1]}]
    result = ws.run(ws.Case(source={"file": file}, weld=toe, model=methods))
    joint = {
        "type": "t_joint",
        "thickness": 10,
        "attachment_thickness": 10,
        "leg": 6,
        "leg_attachment": 6,
        "penetration": 1,
    }
    own = ws.run(ws.Case(joint=joint, model=methods, load={"membrane_range": 100}))
    for method in methods["methods"]:
        known = max(row.stress_range for row in own.rows if row.method == method)
        assert result.row("toe", method).stress_range == approx(known, rel=0.03)


def test_closed_toes_round_a_tube_are_found_with_each_plates_thickness(tmp_path):
    def build(cad):
        outside = [
            (3, cad.addCylinder(0, 0, 0, 0, 0, 20, 15)),
            (3, cad.addCone(0, 0, 0, 0, 0, 4, 19, 15)),
        ]
        tube = cad.cut(outside, [(3, cad.addCylinder(0, 0, 0, 0, 0, 20, 11))])[0]
        cad.fuse([(3, cad.addBox(-32, -32, -6, 64, 64, 6))], tube)

    found = ws.find_welds(pulled(build, tmp_path / "s", MeshSizeMax=7))
    lines = sorted((weld.length / 2 / np.pi, weld.plates[0]["thickness"]) for weld in found)
    assert np.array(lines) == approx(np.array([(11, 6), (15, 4), (19, 6)]), rel=0.01)
    assert all(weld.closed for weld in found)
