"""The weld lines of a whole model, of shells, solids or both, and the reading of them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fea.formats.shared.fields import FileSteps
from fea.formats.shared.region import FileBody, body_of
from fea.formats.shared.shells import has_faces, is_section, shell_field, shell_mesh, solids_of
from fea.formats.shared.step import FileStep
from fea.shells.audit import audited
from fea.shells.surface import Surface
from postproc.stress.found.concave import SolidWeld, solid_welds
from postproc.stress.found.junctions import Plates, ShellWeld, parted, shell_welds
from postproc.stress.found.naming import Namer
from postproc.stress.found.shell_readings import ShellReader
from postproc.stress.found.solid_readings import SolidReader
from postproc.stress.found.weld import Choice, FoundWeld, Harvest
from postproc.stress.method import Method
from weldbase import InputError, Progress
from weldbase.units import Units

_PLATES = 0.2, 1000.0  # mm: the thinnest and the thickest that is believed
_PLANE = (
    "the file is of a plane or axisymmetric model, which has no weld lines; read its toes with "
    "`weldstress extract`"
)


@dataclass(frozen=True, eq=False)
class FoundModel:
    """In mm, while `units` are the file's. Its shells are `plates`, and its solids a `body` with a
    `skin`. It has so many `sharp_roots`, at which there is no stress to read, and so many
    `unchosen` weld lines beside its `welds`.
    """

    welds: Sequence[FoundWeld]
    units: Units
    plates: Plates | None = None
    body: FileBody | None = None
    skin: Surface | None = None
    sharp_roots: int = 0
    lacked_thickness: bool = False  # some of the file's shells did
    unchosen: int = 0

    @property
    def surfaces(self) -> list[Surface]:
        return [own for own in (self.plates and self.plates.mesh.surface, self.skin) if own]

    @property
    def elements(self) -> dict[str, int]:
        """How many there are of each kind."""
        solids = {kind: len(own) for kind, own in self.body.blocks.items()} if self.body else {}
        return (self.plates.mesh.kinds if self.plates else {}) | solids

    def chosen(self, choices: Sequence[Choice]) -> "FoundModel":
        """With the user's welds in place of the found ones. Raises InputError if one is nowhere."""
        namer = Namer(self.welds, self.plates, self.units)
        welds = [namer.weld(choice) for choice in choices]
        unchosen = len(self.welds) - len(namer.taken)
        return replace(self, welds=welds, plates=namer.plates, unchosen=unchosen)

    def read(
        self,
        steps: Callable[[], Iterable[FileStep]],
        how: FileSteps,
        methods: Sequence[Method],
        progress: Progress,
    ) -> Harvest:
        """With a load for each of the `steps`, which are taken as `how` says."""
        harvest = Harvest(unread={weld.name: weld.reason for weld in self.welds if weld.reason})
        sound = [weld for weld in self.welds if not weld.reason]
        on_solids = [weld for weld in sound if isinstance(weld, SolidWeld)]
        kept = list(steps()) if on_solids else None  # shells need only one in memory at a time
        if on_shells := [weld for weld in sound if isinstance(weld, ShellWeld)]:
            assert self.plates
            field = shell_field(self.plates.mesh, kept or steps(), how.length, how.unit)
            audit = audited(field, self.plates.on_weld)
            ShellReader(self.plates, audit, methods, self.units).read(on_shells, harvest, progress)
        if kept:
            assert self.body and self.skin
            sizes = [p.thickness for w in self.welds for p in w.plates if p.thickness > 0]
            usual = float(np.median(sizes or [10.0]))
            source = replace(how, steps=kept)
            reader = SolidReader(self.body, self.skin, source, methods, self.units, usual)
            reader.read(on_solids, harvest, progress)
        return harvest


def found_model(
    step: FileStep, units: Units, by_element: Mapping[int, float], thickness: float | None
) -> FoundModel:
    """A shell without a thickness gets the one `by_element` number, or else `thickness` in mm.

    Raises InputError if the file has neither shells nor solids, or is likely in other `units`.
    """
    if is_section(step):
        raise InputError(_PLANE)
    welds: list[FoundWeld] = []
    body = skin = plates = None
    roots, lacked, solid_nodes = 0, False, np.zeros((0, 3))
    mesh = shell_mesh(step, units.length, by_element)
    if solids := solids_of(step):
        body = body_of(replace(step, blocks=solids), units.length)
        solid_nodes = body.points[np.unique(np.concatenate([c.ravel() for c in solids.values()]))]
        _check_size("is only", float(np.ptp(solid_nodes, axis=0).max()), 5.0, np.inf)
        skin, found, roots = solid_welds(body)
        welds += found
    elif mesh is None:
        raise InputError(f"the file has no shells or solids, only {', '.join(step.blocks)}")
    if mesh:
        if not (has_faces(step) or np.ptp(mesh.surface.points[:, 2])):
            body_of(step, units.length)  # which refuses a flat shell that lacks its bending
            if np.isnan(mesh.thickness).all():
                raise InputError(_PLANE)
        lacked = not (mesh.thickness > 0).all()
        if thickness:
            mesh = replace(mesh, thickness=np.where(mesh.thickness > 0, mesh.thickness, thickness))
        if (mesh.thickness > 0).any():
            _check_size("has shells of", float(np.nanmedian(mesh.thickness)), *_PLATES)
        plates = parted(mesh)
        welds += shell_welds(plates, solid_nodes)
    named = [replace(w, choice=Choice(f"weld_{n}")) for n, w in enumerate(welds, start=1)]
    return FoundModel(named, units, plates, body, skin, roots, lacked)


def _check_size(what: str, size: float, least: float, most: float) -> None:
    if not least <= size <= most:
        raise InputError(f"the model {what} {size:.3g} mm; give the file's `units`")
