"""Every reader against values that it did not give: python benchmarks/readers.py FOLDER

The folder holds result files of other programs, which are not part of this project. They are from
the test files of ansys/pymapdl-reader, ansys/example-data, SteveDoyle2/pyNastran,
cristobaltapia/pybaqus, ldallolio/medpro, pyvista/pyvista-frd-reader, the pyvale package, and
Charles Jekel's lectures on Python for engineers. It needs the extras `ansys` and `nastran`.
"""

import sys
from pathlib import Path

import numpy as np

import weldstress as ws
from fea.formats.fil import records_of
from fea.formats.shared.reading import read_results
from fea.shells.surface import Surface
from fea.tensors import as_matrix, unit


def shell(step, number):
    return int(np.flatnonzero(step.shells.numbers == number)[0])


def principal(xx, yy, xy):
    return np.linalg.eigvalsh([[xx, xy], [xy, yy]])


def in_plane(six):
    """The two principal stresses that are not zero."""
    values = np.linalg.eigvalsh(as_matrix(six))
    return np.sort(values[np.argsort(np.abs(values))[1:]])


def ansys_corner(path, step, element, node):
    from ansys.mapdl.reader import read_binary

    numbers = read_binary(str(path)).quadgrid.point_data["ansys_node_num"]
    rows = slice(None) if element is None else [shell(step, element)]
    cell, slot = np.nonzero(numbers[step.shells.cells[rows, :4]] == node)
    forces = step.shells.forces
    return step.shells.stress[rows][cell, slot], forces is not None and forces[rows][cell, slot]


def shell181_box(path):
    [faces], _ = ansys_corner(path, read_results(path), 118223, 143901)
    known = [principal(2272.9, 968.77, -222.11), principal(-2277.2, -967.94, 243.1)]
    yield "principal stresses on both faces", sorted(map(list, map(in_plane, faces)))[::-1], known
    yield "SX + 1,000 on both faces, where SX is 0", faces[:, 0] + 1000, [1000, 1000]


def shell281(path):
    [faces], [forces] = ansys_corner(path, read_results(path), 24, 1)
    known = [[-50.863, -215.25, -47.847], [107.75, 454.30, 100.34]]
    yield "SX, SZ and SXZ on the outer faces", sorted(faces[:, [0, 2, 5]].tolist()), known
    yield "nodal FX and FZ", -forces[[0, 2]], [0.71141, 1.8593]
    yield "nodal MX", -forces[3], 0.0017532


def mixed_shell_solid(path):
    step = read_results(path)
    for node, known in ((58, [9.8416, 9.8042]), (70, [10.449, 10.362])):
        faces = ansys_corner(path, step, None, node)[0].mean(axis=0)
        yield f"SX at node {node}, bottom and top", faces[:, 0], known
    yield "thickness", step.shells.thickness, np.ones(len(step.shells.cells))


def static_solid_shell_bar(path):
    step = read_results(path)
    own, shells = shell(step, 6), step.shells
    corners = step.points[shells.cells[own, :4]]
    x = unit(unit(corners[2] - corners[0]) - unit(corners[3] - corners[1]))
    along = x @ as_matrix(shells.stress[own, :4]) @ x
    yield "CQUAD4 6: X at its centre, on both faces", along.mean(axis=0), [615.2159, 496.2401]
    yield "X at grid 4", along[list(shells.cells[own]).index(3)], [-668.9612, -827.4728]
    force = -shells.forces[own, list(shells.cells[own]).index(0), :3]
    yield "its force on grid 1", force, [0.4324681, 33.00045, -1234.060]
    yield "its thickness", shells.thickness[own], 0.25


def flat_plate_metallic(path):
    step = read_results(path, 1)
    own = shell(step, 1)
    yield (
        "CQUAD4 1: principal stresses below",
        in_plane(step.shells.stress[own, 0, 0]),
        principal(40.25849, 55.30623, 50.35974),
    )
    x = material_axis(path, step, own)
    yield (
        "the stress along its material axis",
        x @ as_matrix(step.shells.stress[own, 0, 0]) @ x,
        40.25849,
    )
    yield "subcases", step.numbers, [1, 2, 3]


def material_axis(path, step, own):
    """The deck gives it as an angle from the first side."""
    card = next(
        row for row in path.with_suffix(".bdf").read_text().splitlines() if row.startswith("CQUAD4")
    )
    angle, surface = np.radians(float(card[56:64])), Surface(step.points, step.shells.cells)
    side = unit(np.diff(surface.places[own, :2], axis=0)[0])
    return np.cos(angle) * side + np.sin(angle) * np.cross(surface.normals[own], side)


def hex_c3d8(path):
    yield "mean S23, by equilibrium", read_results(path).arrays["S"][:, 4].mean(), 20


def ten_bar_area(path):
    stress = [own[0] for key, own in records_of(path.read_bytes()) if key == 11]
    yield "S11 in bars 1 and 8", [stress[0], stress[7]], [2.8658e5, -2.7089e5]


def box_with_depl(path):
    step = read_results(path)
    [name] = (name for name in step.arrays if "SIEF" in name)
    zz = step.arrays[name][:, list(step.labels[name]).index("SIZZ")]
    yield "mean SIZZ, as MEDCoupling reads it", zz[step.blocks["hexahedron"]].mean(), -100
    yield "its size", np.ptp(step.points, axis=0), [100, 200, 300]


def box_shell_beam(path):
    yield "three steps of one time", read_results(path).numbers, [1, 2, 3]


def plate_with_hole(path):
    toe = (0.1, 0.11, 0), (0, 1, 0), (-1, 0, 0), 0.01
    row = ws.extract(path, *toe, units="m", edge=True).row("lse_edge")
    yield "type b stress, from the raw arrays", row.stress, 3 * 138.26e6 - 3 * 137.07e6 + 135.87e6


def cube(path):
    step = read_results(path)
    yield "its size, undeformed", np.ptp(step.points, axis=0), [0.01] * 3
    yield "the top's movement", step.arrays["disp"][:, 1].max(), 0.001


def binary_frd(path):
    own, text = read_results(path), read_results(path.with_name("hex20.frd"))
    yield "the same as its text form", own.arrays["STRESS"], text.arrays["STRESS"]


CHECKS = {
    "shell181_box.rst": shell181_box,
    "shell281.rst": shell281,
    "mixed_shell_solid.rst": mixed_shell_solid,
    "static_solid_shell_bar.op2": static_solid_shell_bar,
    "static_solid_shell_bar.h5": static_solid_shell_bar,
    "flat_plate_metallic.op2": flat_plate_metallic,
    "hex_C3D8.fil": hex_c3d8,
    "TenBarArea.fil": ten_bar_area,
    "box_with_depl.rmed": box_with_depl,
    "box_shell_beam.rmed": box_shell_beam,
    "platehole2d_pstress_out.e": plate_with_hole,
    "case00_HEX20_out.e": cube,
    "hex20_binary.frd": binary_frd,
}
TOLERANCE = 5e-4  # the known values have five figures


def main(folder):
    failures = 0
    print("| File | What | Difference |\n|---|---|---|")
    for name, check in CHECKS.items():
        try:
            for what, ours, known in check(folder / name):
                error = np.abs(np.subtract(ours, known)).max() / np.abs(known).max()
                failures += not error < TOLERANCE
                print(f"| {name} | {what} | {error:.0e}{' FAILS' * (not error < TOLERANCE)} |")
        except ws.InputError as error:
            failures += 1
            print(f"| {name} | {error} | FAILS |")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if sys.argv[1:] else __doc__)
