"""A case's model as a file for another solver."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from fea.formats import abaqus
from fea.formats.others import write_mesh
from fea.model import Model
from geometries.section.lines import site_nodes
from postproc.life.loads import Loads
from weldbase import Array, InputError
from weldbase.units import Units
from weldstress.case.case import Case, joint_case
from weldstress.case.geometry import load_names
from weldstress.case.load import QUANTITIES
from weldstress.case.loads import read_all_loads, read_loads
from weldstress.case.ranges import load_ranges
from weldstress.files import replacing
from weldstress.results.export import Export, ExportedToe
from weldstress.results.ownership import check_replaceable
from weldstress.workflows.analysis import MeshedCase, mesh_case
from weldstress.workflows.contact import extreme_loads

SUFFIXES = (".inp", ".msh", ".vtu")


def export(case: Case | str | Path, path: str | Path) -> Export:
    """Write a case's model as a CalculiX or Abaqus deck, or write its mesh alone.

    - `case`: a `Case`, or the path of a case file.
    - `path`: the file to write. The suffix .inp gives a deck, and .msh or .vtu the mesh.

    The deck's loads are the case's ranges, so its stresses are stress ranges. With `model.contact`,
    its steps are the least and the greatest load, unless one is zero.

    Returns what was written, and where `extract` finds each toe. Raises InputError for another kind
    of file, for one that exists and was not written here, or for a deck without a load.
    """
    path, case = Path(path), joint_case(case)
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"cannot export to {path}; end its name with {' or '.join(SUFFIXES)}")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    check_replaceable(path)
    units, is_deck = case.unit_system, path.suffix.lower() == ".inp"
    read = read_all_loads if "torsion" in load_names(case) else read_loads
    loads = read(case) if is_deck else None
    steps = _steps(case, loads) if loads else []
    if loads and case.model.contact:
        steps = extreme_loads(case, loads)
    suffix = "" if case.model.contact else "_range"
    meshed = mesh_case(case)
    mesh, model = meshed.mesh, meshed.model
    toes = tuple(_toes(meshed, units))
    given, steps = len(steps), [part for step in steps for part in _held_alike(step, model)]
    ranges = tuple(
        {name + suffix: size / getattr(units, QUANTITIES[name]) for name, size in step.items()}
        for step in steps
    )
    warnings = [*meshed.warnings, *(loads.warnings if loads else ())]
    if len(steps) > given:
        warnings.append("Loads with different supports are steps of their own; add their stresses.")
    if is_deck and case.model.contact:
        warnings.append(
            "With contact the steps are the extreme loads, and their stresses no ranges."
        )
    elif is_deck and case.load.history:
        warnings.append("Each load of the history is a step of its own, at its largest range.")
    if is_deck and case.load.traffic:
        warnings.append("The traffic is left out: one wheel stands at load.wheel, or on the weld.")
    sets: dict[str, Array] = {}
    with replacing(path) as scratch:
        if is_deck:
            sets = _site_sets(meshed) | abaqus.node_sets(model)
            comments = list(_comments(case, toes, ranges, meshed))
            lines = abaqus.deck(
                model, steps, sets, comments, units.length, units.force, meshed.interfaces
            )
            with scratch.open("w", encoding="ascii", newline="\n") as file:
                file.writelines(f"{line}\n" for line in lines)
        else:
            write_mesh(mesh, scratch, units.length)
    return Export(
        path, case.units, meshed.summary(case), toes, tuple(sets), ranges, tuple(warnings)
    )


def _steps(case: Case, loads: Loads) -> list[dict[str, float]]:
    """The size of the unit loads in each step, in N and MPa."""
    names = [name for name in loads.names if name in QUANTITIES]  # not a wheel's other positions
    if case.load.history:
        rows = np.diag(loads.spans * (1 if loads.weights is None else loads.weights)).tolist()
    elif case.load.spectrum and loads.weights is not None:  # which may give the ranges itself
        rows = [loads.weights[: len(names)].tolist()]
    else:
        rows = [load_ranges(case, names).tolist()]
    steps = [{n: float(x) for n, x in zip(names, row, strict=True) if x} for row in rows]
    if not any(steps):
        keys = " or ".join(f"load.{name}_range" for name in names)
        raise InputError(f"the case has no load to put in the deck; give {keys}")
    return [step for step in steps if step]


def _held_alike(step: dict[str, float], model: Model) -> list[dict[str, float]]:
    parts: dict[bytes, dict[str, float]] = {}
    for name, size in step.items():
        parts.setdefault(model.fixed_under(name).tobytes(), {})[name] = size
    return list(parts.values())


def _toes(meshed: MeshedCase, units: Units) -> Iterator[ExportedToe]:
    """A straight toe is given by its ends; one that turns, by its first point or named places."""
    marked, seen = {line.part_of for line in meshed.lines}, set()
    for line in meshed.lines:
        at = line.stations
        if line.kind == "root" or line.name in marked or at.points.tobytes() in seen:
            continue
        seen.add(at.points.tobytes())
        turns = np.ptp(at.axes, axis=0).any()
        ends = at[np.unique([0, 0 if turns else len(at) - 1])]
        points = tuple(map(tuple, ((ends.points / units.length).round(12) + 0).tolist()))
        away, inward = (tuple(axis[0].round(15).tolist()) for axis in (ends.away, ends.inward))
        thickness = float(ends.thickness[0]) / units.length
        yield ExportedToe(line.name, points, away, inward, thickness, line.kind == "edge" or None)


def _site_sets(meshed: MeshedCase) -> dict[str, Array]:
    if meshed.body:
        found = [meshed.body.mesh.nearest(line.stations.points) for line in meshed.lines]
    else:
        drawn, mesh, _ = meshed.section
        found = [site_nodes(site, mesh) for site in drawn.sites]
    sets: dict[str, Array] = {}
    for line, nodes in zip(meshed.lines, found, strict=True):
        name = abaqus.set_name(f"site_{line.name}")
        sets[name] = np.union1d(sets.get(name, nodes), nodes)
    return sets


def _comments(
    case: Case, toes: Sequence[ExportedToe], ranges: Sequence[dict[str, float]], meshed: MeshedCase
) -> Iterator[str]:
    units = case.unit_system
    yield f"Case: {case.title or case.joint.type}"
    yield f"Units: {units.length_label}, {units.force_label}, {units.stress_label}"
    if case.model.dimension == 2:
        yield f"Plane strain. The forces are those on a slice 1 {units.length_label} thick."
    elif meshed.body:
        yield meshed.body.about
    elif not meshed.section[0].bay:
        yield "Half the width; z = 0 is a plane of symmetry."
    for number, step in enumerate(ranges, 1):
        yield f"Step {number}: " + ", ".join(f"{key} = {size:g}" for key, size in step.items())
    yield f"Read a toe with: weldstress extract FILE.frd --units {case.units}, and its options:"
    for toe in toes:
        yield f"{toe.site}: {' '.join(toe.options)}"
