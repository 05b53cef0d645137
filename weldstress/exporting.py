"""A case's model as a file for another solver."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fea.formats import abaqus
from fea.formats.others import write_mesh
from geometries.mesh import Mesh
from geometries.sites import Site, Vector
from weldbase import Array, InputError
from weldstress import __version__, traffic
from weldstress.analysis import case_model, case_outline
from weldstress.case import Case, load_case
from weldstress.files import plain, replacing
from weldstress.pipeline import read_loads
from weldstress.rows import load_ranges
from weldstress.schema.load import QUANTITIES

SUFFIXES = (".inp", ".msh", ".vtu")


@dataclass(frozen=True)
class Toe:
    """What `extract` needs to find a toe again. In 3D `toe` holds the ends of the line to read."""

    site: str
    toe: tuple[Vector, ...]
    away: Vector
    inward: Vector
    thickness: float

    @property
    def options(self) -> list[str]:
        vectors = [*(("toe", p) for p in self.toe), ("away", self.away), ("inward", self.inward)]
        flags = [f"--{flag}={','.join(f'{x + 0.0:.10g}' for x in v)}" for flag, v in vectors]
        return [*flags, f"--thickness={self.thickness:.10g}"]


@dataclass(frozen=True)
class Export:
    """What was written, in the case's units. `steps` holds the loads of each step of a deck."""

    file: Path
    units: str
    model: dict[str, Any]
    toes: tuple[Toe, ...]
    sets: tuple[str, ...]
    steps: tuple[dict[str, float], ...]
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        toes = [asdict(toe) | {"options": toe.options} for toe in self.toes]
        return dict(plain({"format": 1, "version": __version__, **asdict(self), "toes": toes}))


def export(case: Case | str | Path, path: str | Path) -> Export:
    """Write a CalculiX or Abaqus deck (.inp), or the mesh alone (.msh, .vtu).

    The deck's loads are the case's ranges, so its stresses are stress ranges.
    """
    path, case = Path(path), load_case(case)
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"cannot export to {path}; end its name with {' or '.join(SUFFIXES)}")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    units, is_deck = case.unit_system, path.suffix.lower() == ".inp"
    steps = _steps(case) if is_deck else []
    drawn = case_outline(case)
    model = case_model(case, drawn)
    mesh = model.mesh
    levels = mesh.levels
    if levels is not None and drawn.bay:  # the cross-beams' ideal supports are no hot spots
        levels = levels[traffic.levels_read(case, mesh)]
    toes = tuple(_toe(site, levels, units.length) for site in drawn.sites if site.kind == "toe")
    ranges = tuple(
        {f"{name}_range": size / getattr(units, QUANTITIES[name]) for name, size in step.items()}
        for step in steps
    )
    warnings = list(drawn.warnings)
    if is_deck and case.load.history:
        warnings.append("Each load of the history is a step of its own, at its largest range.")
    if is_deck and case.load.traffic:
        warnings.append("The traffic is left out: one wheel stands where load.wheel puts it.")
    sets: dict[str, Array] = {}
    with replacing(path) as scratch:
        if is_deck:
            sets = _site_sets(drawn.sites, mesh) | abaqus.node_sets(model)
            comments = list(_comments(case, toes, ranges, whole=drawn.bay is not None))
            lines = abaqus.deck(model, steps, sets, comments, units.length, units.force)
            with scratch.open("w", encoding="ascii", newline="\n") as file:
                file.writelines(f"{line}\n" for line in lines)
        else:
            write_mesh(mesh, scratch, units.length)
    summary = {
        "dimension": mesh.dimension,
        "element": case.model.element_name,
        "nodes": len(mesh.points),
        "elements": len(mesh.cells),
        "dofs": mesh.dofs,
    }
    return Export(path, case.units, summary, toes, tuple(sets), ranges, tuple(warnings))


def _steps(case: Case) -> list[dict[str, float]]:
    """The size of the unit loads in each step, in N and MPa."""
    loads = read_loads(case)
    names = [name for name in loads.names if name in QUANTITIES]  # not a wheel's other positions
    if case.load.history:
        rows = np.diag(loads.spans * (1 if loads.weights is None else loads.weights)).tolist()
    else:
        rows = [load_ranges(case, names).tolist()]
    steps = [{n: float(x) for n, x in zip(names, row, strict=True) if x} for row in rows]
    if not any(steps):
        keys = " or ".join(f"load.{name}_range" for name in names)
        raise InputError(f"the case has no load to put in the deck; give {keys}")
    return [step for step in steps if step]


def _toe(site: Site, levels: "Array | None", length: float) -> Toe:
    x, y, z = (value / length for value in site.position)
    ends = [z] if levels is None else np.unique(levels[[0, -1]] / length).tolist()
    points = tuple((x, y, end) for end in ends)
    return Toe(site.name, points, site.away, site.inward, site.thickness / length)


def _site_sets(sites: Sequence[Site], mesh: Mesh) -> dict[str, Array]:
    """The surface node nearest to each site, or in 3D the row of them along the weld."""
    surface = np.unique(mesh.plane.boundary[:, :2])
    sets: dict[str, Array] = {}
    for site in sites:
        nodes = mesh.stack[:, surface[np.abs(mesh.plane.xy[surface] - site.in_plane()).argmin()]]
        name = abaqus.set_name(f"site_{site.name}")
        sets[name] = np.union1d(sets.get(name, nodes), nodes)
    return sets


def _comments(
    case: Case, toes: Sequence[Toe], ranges: Sequence[dict[str, float]], whole: bool
) -> Iterator[str]:
    units = case.unit_system
    yield f"Case: {case.title or case.joint.type}"
    yield f"Units: {units.length_label}, {units.force_label}, {units.stress_label}"
    if case.model.dimension == 2:
        yield f"Plane strain. The forces are those on a slice 1 {units.length_label} thick."
    elif not whole:
        yield "Half the width; z = 0 is a plane of symmetry."
    for number, step in enumerate(ranges, 1):
        yield f"Step {number}: " + ", ".join(f"{key} = {size:g}" for key, size in step.items())
    yield f"Read a toe with: weldstress extract FILE.frd --units {case.units}, and its options:"
    for toe in toes:
        yield f"{toe.site}: {' '.join(toe.options)}"
