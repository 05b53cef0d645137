"""A model as an input deck, in the syntax that Abaqus and CalculiX share."""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from fea.contact import Interface
from fea.elements import element
from fea.model import Model
from weldbase import Array

_PLANE = {"triangle": 3, "quad": 4, "triangle6": 6, "quad8": 8}
_SOLID = {"hexahedron": "C3D8", "hexahedron20": "C3D20"}  # their node order is VTK's
_PER_LINE = 16
_PENALTY = 30  # the pressure in Young's moduli that pushes two faces 1 mm into each other


def set_name(text: str) -> str:
    return re.sub(r"[^A-Z0-9]+", "_", text.upper())[:70]


def _also(load: str, axis: int) -> str:
    return set_name(f"fixed_{'xyz'[axis]}_{load}")


def node_sets(model: Model) -> dict[str, Array]:
    """The nodes that are held along each axis, those of each slider, and those under each load."""
    sets = {
        f"FIXED_{axis}": np.flatnonzero(held)
        for axis, held in zip("XYZ", model.fixed.T, strict=False)
    }
    for name, more in model.also_fixed.items():
        sets |= {_also(name, axis): np.flatnonzero(held) for axis, held in enumerate(more.T)}
    sets |= {f"SLIDER_{n}": slider.nodes for n, slider in enumerate(model.sliders, 1)}
    for name, forces in model.forces.items():
        loaded: Array = np.any(forces, axis=1)
        for slider in model.sliders:
            loaded[slider.nodes] = loaded[slider.nodes].any()
        sets[set_name(f"load_{name}")] = np.flatnonzero(loaded)
    return {name: nodes for name, nodes in sets.items() if len(nodes)}


def deck(
    model: Model,
    steps: Sequence[Mapping[str, float]],
    sets: Mapping[str, Array],
    comments: Sequence[str],
    length: float = 1.0,
    force: float = 1.0,
    interfaces: Sequence[Interface] = (),
) -> Iterator[str]:
    """The deck's lines. Each step gives the size of some unit loads, which are held alike.

    `length` and `force` are the deck's units in mm and N. A plane model is one unit thick.
    `sets` are written beside those of `node_sets`. The `interfaces` become contact pairs.
    """
    mesh, material = model.mesh, model.material
    yield from ("*HEADING", "Written by weldstress")
    for comment in comments:
        text = "".join(c if c.isprintable() else " " for c in comment)
        text = text.encode("ascii", "backslashreplace").decode()
        yield from (f"** {line}" for line in textwrap.wrap(text, 125, break_on_hyphens=False))

    yield "*NODE, NSET=NALL"
    for number, point in enumerate((mesh.points / length).tolist(), 1):
        yield f"{number}, {', '.join(map(_real, point))}"
    plane = "CPS" if material.plane_stress else "CPE"
    name = _SOLID.get(mesh.kind) or plane + str(_PLANE[mesh.kind])
    yield f"*ELEMENT, TYPE={name}{'R' * mesh.reduced}, ELSET=EALL"
    for number, cell in enumerate((mesh.cells + 1).tolist(), 1):
        yield from ",\n".join(_rows([number, *cell])).split("\n")
    for name, nodes in {**sets, **node_sets(model)}.items():
        yield f"*NSET, NSET={name}"
        yield from _rows((nodes + 1).tolist())

    yield from ("*MATERIAL, NAME=METAL", "*ELASTIC")
    yield f"{_real(material.modulus * length**2 / force)}, {_real(material.poisson)}"
    yield "*SOLID SECTION, ELSET=EALL, MATERIAL=METAL"
    if mesh.dimension == 2:
        yield "1."
    for slider in model.sliders:
        yield "*EQUATION"
        leader, dof = slider.nodes[0] + 1, slider.axis + 1
        for node in slider.nodes[1:] + 1:
            yield from ("2", f"{node}, {dof}, 1., {leader}, {dof}, -1.")
    yield from _contact(model, interfaces, length, force)
    always = [
        f"FIXED_{'XYZ'[a]}, {a + 1}, {a + 1}" for a in np.flatnonzero(model.fixed.any(axis=0))
    ]
    yield from () if model.also_fixed else ("*BOUNDARY", *always)

    per_newton = (length if mesh.dimension == 2 else 1) / force
    for sizes in steps:
        forces = np.zeros(mesh.points.shape)
        for name, size in sizes.items():
            forces += model.forces[name] * size * per_newton
        yield from ("*STEP", "*STATIC", *["1., 1., 1e-5, 1."] * bool(interfaces))
        if model.also_fixed:
            load = next(iter(sizes))
            more = np.flatnonzero(model.also_fixed.get(load, np.zeros((1, 3))).any(axis=0))
            yield from ("*BOUNDARY, OP=NEW", *always)
            yield from (f"{_also(load, int(axis))}, {axis + 1}, {axis + 1}" for axis in more)
        yield "*CLOAD, OP=NEW"
        for node, axis in np.argwhere(forces):
            yield f"{node + 1}, {axis + 1}, {_real(forces[node, axis])}"
        yield from ("*NODE FILE", "U", "*EL FILE", "S", "*END STEP")


def _contact(
    model: Model, interfaces: Sequence[Interface], length: float, force: float
) -> Iterator[str]:
    """Pairs without friction. Each has its own clearance, however far apart its faces are drawn."""
    if not interfaces:
        return
    stiffness = _PENALTY * model.material.modulus * length**3 / force
    yield "*SURFACE INTERACTION, NAME=SMOOTH"
    yield from ("*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", _real(stiffness))
    corners = model.mesh.cells[:, : element(model.mesh.kind).corners]
    following = np.roll(corners, -1, axis=1)
    for number, each in enumerate(interfaces, 1):
        slave, master = f"FACE_{number}A", f"FACE_{number}B"
        for name, sides in ((slave, each.own), (master, each.other)):
            yield f"*SURFACE, NAME={name}, TYPE=ELEMENT"
            for start, end in sides[:, :2]:
                [(cell, side)] = np.argwhere((corners == start) & (following == end))
                yield f"{cell + 1}, S{side + 1}"
        yield "*CONTACT PAIR, INTERACTION=SMOOTH, TYPE=SURFACE TO SURFACE"
        yield f"{slave}, {master}"
        yield f"*CLEARANCE, MASTER={master}, SLAVE={slave}, VALUE={_real(each.gap / length)}"


def _real(value: float) -> str:
    """At most 20 characters, since CalculiX drops the rest of a field without a word."""
    return f"{value:.12e}"


def _rows(numbers: Sequence[int]) -> Iterator[str]:
    for start in range(0, len(numbers), _PER_LINE):
        yield ",".join(map(str, numbers[start : start + _PER_LINE]))
