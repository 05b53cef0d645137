"""The stress field on a section's mesh, which is quicker to recover and to search."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fea.elements import element
from fea.extruded.surface import improve_free_surface
from fea.field import StressField
from fea.locate import Found, Locator
from fea.material import Elastic
from fea.recovery import averaged_stress
from fea.solve import Solution
from geometries.section.mesh import SectionMesh, extrude
from weldbase import Array


class LayerLocator:
    """Like `fea.locate.Locator`, but each point of the section need be found only once."""

    def __init__(self, mesh: SectionMesh) -> None:
        self._mesh, section = mesh, mesh.plane
        self._plane = Locator(section.points, {section.kind: section.cells})

    def find(self, targets: Array, slack: float) -> tuple[list[Found], Array]:
        mesh, levels = self._mesh, self._mesh.levels
        assert levels is not None
        places, place = np.unique(targets[:, 0] + 1j * targets[:, 1], return_inverse=True)
        found, missing = self._plane.find(np.column_stack([places.real, places.imag]), slack)
        layer = np.searchsorted(levels[1:-1], targets[:, 2])
        up = (targets[:, 2] - levels[layer]) / np.diff(levels)[layer]
        missing = missing[place] | (np.abs(up - 0.5) > 0.5 + slack)
        if missing.all():
            return [], missing
        [plane], which = found, np.flatnonzero(~missing)
        row = np.searchsorted(plane.which, place[which])
        numbers = layer[which] * len(mesh.plane.cells) + plane.numbers[row]
        natural = np.column_stack([plane.natural[row], up[which]])
        return [Found(mesh.kind, mesh.cells, which, numbers, natural)], missing


@dataclass(frozen=True, eq=False, kw_only=True)
class ExtrudedField(StressField):
    mesh: SectionMesh

    @cached_property
    def _locator(self) -> LayerLocator:
        return LayerLocator(self.mesh)

    def unaveraged(self, targets: Array) -> Array:
        """A point on a level has a cell on each side, and gets their mean."""
        low, high = self.points[[0, -1], 2]
        both = np.stack([targets, targets])
        for side, sign in zip(both, (-1, 1), strict=True):
            side[..., 2] = np.clip(side[..., 2] + sign * 1e-8 * (high - low), low, high)
        return super().unaveraged(both).mean(axis=0)


def section_field(solution: Solution, mesh: SectionMesh, cells: "Array | None") -> StressField:
    """Outside the layers that hold any given `cells`, the stress is left as zero."""
    material, u = solution.model.material, solution.displacement
    if cells is None or mesh.levels is None:
        stress = _stress(mesh, u, material, solution.parities)
    else:
        first, last = cells[[0, -1]] // len(mesh.plane.cells)
        slab = extrude(mesh.plane, mesh.levels[first : last + 2])
        nodes = slice(start := mesh.level_nodes[first, 0], start + len(slab.points))
        stress = np.zeros((*u.shape, 3))
        slab = replace(slab, free_sides=mesh.free_sides)
        stress[nodes] = _stress(slab, u[nodes], material, solution.parities)
    parts = mesh.points, {mesh.kind: mesh.cells}, stress, u, material
    return ExtrudedField(*parts, mesh=mesh) if mesh.section else StressField(*parts)


def _stress(mesh: SectionMesh, u: Array, material: Elastic, parities: "Array | None") -> Array:
    cells = mesh.cells
    if parities is not None:  # the lower half is the upper one's mirror image
        cells = cells[mesh.points[cells[:, :4], 1].sum(axis=1) > 0]
    stress = averaged_stress(mesh.points, {mesh.kind: cells}, u, material)
    if parities is not None:
        upper, lower = mesh.mirror_pairs
        signs = np.multiply.outer(parities, np.outer([1, -1, 1], [1, -1, 1]))
        stress[upper[upper == lower]] *= signs > 0
        stress[lower] = signs * stress[upper]
    if mesh.free_sides is not None and element(mesh.kind).quadratic:
        improve_free_surface(stress, mesh, mesh.free_sides, u, material)
    return stress
