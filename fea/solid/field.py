"""The stress field of a solid, which is recovered and searched on its part alone."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fea.field import StressField
from fea.locate import NearLocator
from fea.recovery import averaged_stress
from fea.solid.surface import improve_ribbon
from fea.solid.symmetry import image_signs
from fea.solve import Solution
from geometries.solid.bricks import Solid
from weldbase import Array


@dataclass(frozen=True, eq=False)
class _PartField(StressField):
    @cached_property
    def _locator(self) -> NearLocator:
        return NearLocator(self.points, self.blocks)


@dataclass(frozen=True, eq=False, kw_only=True)
class MirroredField(StressField):
    """The field of its `part`, with `parities` (load, axis) about the `mirrored` axes."""

    part: StressField
    mirrored: Array
    parities: Array

    def at(self, targets: Array) -> Array:
        return self._folded(targets, self.part.at)

    def unaveraged(self, targets: Array) -> Array:
        return self._folded(targets, self.part.unaveraged)

    def _folded(self, targets: Array, sample: Callable[[Array], Array]) -> Array:
        flat = targets.reshape(-1, 3)
        flips = np.where((flat < -1e-9) & self.mirrored, -1, 1)
        own = np.nan_to_num(flat * flips, nan=1e30)
        keys = (own.round(7) + 0.0).view("V24").ravel()
        _, first, same = np.unique(keys, return_index=True, return_inverse=True)
        values = sample((flat * flips)[first])[same] * _tensor_signs(flips, self.parities)
        return values.reshape(*targets.shape[:-1], *values.shape[1:])


def _tensor_signs(flips: Array, parities: Array) -> Array:
    """(flip, load, 3, 3): what takes each load's stress to its image."""
    turned = flips[:, None, :, None] * flips[:, None, None]
    return np.asarray(image_signs(flips, parities)[..., None, None] * turned)


def solid_field(solution: Solution, mesh: Solid) -> MirroredField:
    part, material, parities = mesh.part, solution.model.material, solution.parities
    assert parities is not None
    u, blocks = solution.displacement[: len(part.points)], {part.kind: part.cells}
    stress = averaged_stress(part.points, blocks, u, material)
    for faces in mesh.ribbons:
        improve_ribbon(
            stress, part.points, faces, u, material, _tensor_signs(1 - 2 * np.eye(3), parities)
        )
    whole = np.zeros((len(mesh.points), *stress.shape[1:]))
    for image, signs in zip(mesh.images, _tensor_signs(mesh.flips, parities), strict=True):
        whole[image] += stress * signs
    whole /= np.bincount(mesh.images.ravel())[:, None, None, None]
    return MirroredField(
        mesh.points,
        {mesh.kind: mesh.cells},
        whole,
        solution.displacement,
        material,
        part=_PartField(part.points, blocks, whole[: len(u)], u, material),
        mirrored=mesh.mirrored,
        parities=parities,
    )
