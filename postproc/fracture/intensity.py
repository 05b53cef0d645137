"""Stress intensity at a crack tip, by the interaction integral.

I = ∫ (σ_ij·∂ũ_i/∂x + σ̃_ij·∂u_i/∂x − σ̃_kl·ε_kl·δ_xj)·∂q/∂x_j dV / ∫q ds, and K = E′·I/2,

where x points ahead of the tip, the tilde marks the plane-strain tip field of unit K in mode I or
II, and the weight q falls from 1 at the tip to 0 short of the nearest other surface.
If the faces press on each other with a traction t, I is less by ∫ t_i·∂ũ_i/∂x·q ds over both.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fea.field import StressField
from fea.material import Elastic
from geometries.lines import Sleeve, WeldLine
from postproc.stress.infill import Infill
from weldbase import Array


@dataclass(frozen=True, eq=False)
class Tip:
    """`modes` is (station, load, 2): K_I and K_II along a front, in MPa√mm per unit load."""

    line: WeldLine
    modes: Array

    @staticmethod
    def gathered(line: WeldLine, batches: Sequence[Array]) -> "Tip":
        """From its K under several sets of loads."""
        modes, infill = np.concatenate(batches, axis=1), Infill.of(line, line.stations)
        return Tip(line, infill.values(modes) if infill else modes)

    @property
    def size(self) -> float:
        """The length of the slit behind it."""
        assert self.line.slit
        return self.line.slit.length

    def worst(self, weights: Array) -> Array:
        """K (load, mode) at the station with the largest √(K_I² + K_II²) under these loads."""
        return np.asarray(self.modes[np.hypot(*(weights @ self.modes).T).argmax()])

    def drive(self, weights: Array) -> float:
        """That largest √(K_I² + K_II²)."""
        return float(np.hypot(*(weights @ self.worst(weights))))


def stress_intensity(
    field: StressField, line: WeldLine, sleeves: Sequence[Sleeve], pressed: bool = False
) -> Array:
    """K_I and K_II (station, load, 2), in the plane of `away` and `inward`.

    The faces of a plane model's crack may be `pressed` together.
    """
    material, d = field.material, field.dimension
    assert material is not None and line.slit
    values = np.zeros((len(sleeves), field.stress.shape[1], 2))
    for station, sleeve in enumerate(sleeves):
        tip, rotation = line.stations.points[station, :d], line.stations.axes[station, [0, 2, 1]]
        rotation = rotation[:d, :d]
        to_plane = rotation[0] + 1j * rotation[1]
        apart = np.abs((field.points[sleeve.cells] - tip) @ to_plane)
        q = np.clip((0.9 - apart / line.slit.clearance) / 0.65, 0, 1) * sleeve.weights
        cells, q = sleeve.cells[q.any(axis=1)], q[q.any(axis=1)]
        slopes, gradient, volumes = field.gauss_values(sleeve.kind, cells)
        points = (field.gauss_points(sleeve.kind, cells) - tip) @ to_plane
        q_slope = np.einsum("cn,cpna->cpa", q, slopes) @ rotation.T * volumes[..., None]
        gradient = rotation @ gradient @ rotation.T
        stress = material.stress(gradient)[..., :d, :d]
        for mode in (0, 1):
            tip_gradient = np.zeros((*points.shape, d, d))
            tip_gradient[..., :2, :2] = _tip_gradient(points, mode, material)
            tip_stress = material.stress(tip_gradient)[..., :d, :d]
            integral = np.einsum("cplij,cpi,cpj->l", stress, tip_gradient[..., 0], q_slope)
            integral += np.einsum("cpij,cpli,cpj->l", tip_stress, gradient[..., 0], q_slope)
            integral -= np.einsum("cpij,cplij,cp->l", tip_stress, gradient, q_slope[..., 0])
            if pressed:  # the nodal forces cancel, but for those on the faces
                nodes = (field.points[cells] - tip) @ to_plane
                inside = nodes + 1e-9 * (nodes.mean(axis=1, keepdims=True) - nodes)
                moved = _tip_gradient(inside, mode, material)[..., 0] @ rotation
                forces = field.nodal_forces(sleeve.kind, cells)
                integral -= np.einsum("cnli,cni,cn->l", forces, moved, q * (np.abs(nodes) > 1e-9))
            modulus = material.modulus / (1 - material.poisson**2)
            values[station, :, mode] = modulus * integral / (2 * sleeve.length)
    return values


def _tip_gradient(points: Array, mode: int, material: Elastic) -> Array:
    """∂u_i/∂x_j of Williams's field for K = 1, from Muskhelishvili's potentials.

    2μ·(u_x + i·u_y) = κ·φ − z·conj(φ′) − conj(ψ), with φ = A·√z and ψ = (conj(A) − A/2)·√z.
    """
    a = (1, -1j)[mode] / np.sqrt(2 * np.pi)
    kappa, slope = 3 - 4 * material.poisson, 0.5 / np.sqrt(points)
    by_z = kappa * a * slope - np.conj(a * slope)
    by_conjugate = points * np.conj(a * slope / (2 * points)) - np.conj(
        (np.conj(a) - a / 2) * slope
    )
    columns = np.stack([by_z + by_conjugate, 1j * (by_z - by_conjugate)], axis=-1)
    return np.stack([columns.real, columns.imag], axis=-2) / (2 * material.shear)


def kink_angle(opening: float, sliding: float) -> float:
    """Where the hoop stress is largest (Erdogan and Sih), anticlockwise from straight ahead.

    A negative K_I only shuts the faces, and leaves K_II to turn the crack.
    """
    opening = max(opening, 0.0)
    angle = 2 * np.arctan2(-2 * sliding, opening + np.hypot(opening, 8**0.5 * sliding))
    return round(float(angle), 4)  # so that the size of the load cannot change the next mesh
