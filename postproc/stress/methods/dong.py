"""Dong's structural stress: a section clear of the weld, carried back to the toe by equilibrium."""

from dataclasses import replace

import numpy as np

from geometries.lines import Seam
from postproc.stress.method import Limits, Method
from postproc.stress.probe import Probe, Values
from postproc.stress.section import NOT_PLAIN, at_turning_toe, linearised, tractions
from weldbase import Array


def _read(probe: Probe) -> Values:
    if np.isnan(probe.plate.beside.thickness).all():
        return probe.nothing(NOT_PLAIN)
    if probe.plate.turns:
        return at_turning_toe(probe)
    return _from_nodal_forces(probe, probe.line.seam) if probe.line.seam else _from_stresses(probe)


def _at_toe(probe: Probe, force: Array, moment: Array, slopes: "Array | None") -> Values:
    """The balance of the slice between the toe and the cut, d long.

    f = f_cut + d·∂f_s/∂s and m = m_cut + d·(q + ∂m_s/∂s), with the shear q through the plate.
    `slopes` are the rates along the weld of f_s and m_s, from the shear in the plate's plane.
    That shear itself is taken as it is on the cut.
    """
    cut = probe.plate.beside
    shear, twist = (0.0, 0.0) if slopes is None else slopes
    normal = force[..., 0] + cut.distance[:, None] * shear
    bending = moment[..., 0] + cut.distance[:, None] * (force[..., 2] + twist)
    both = (np.stack([new, old[..., 1]], -1) for new, old in ((normal, force), (bending, moment)))
    return linearised(probe, cut, *both)


def _from_stresses(probe: Probe) -> Values:
    """In 3D the shear changes on the way to the toe, and the slice has sides: read half way."""
    field, origins, cut = probe.field, probe.plate.origins, probe.plate.beside
    found = tractions(field, origins, cut)
    force, moment = found.force, found.moment
    if field.dimension == 2:
        return _at_toe(probe, force, moment, None)
    half_way = replace(cut, distance=cut.distance / 2)
    ray = cut.level[:, None] + cut.span[:, 1:] * [0.001, 0.5, 0.999]
    shifts, sides = [], []
    for shift in np.outer([-0.1, 0.1], cut.thickness):
        points = origins.moved(origins.along, shift).at(half_way.distance[:, None], ray)
        shifts.append(np.where(field.contains(points).all(axis=1), shift, 0))
        side = tractions(field, origins.moved(origins.along, shifts[-1]), half_way)
        sides.append(np.array([side.force[..., 1], side.moment[..., 1]]))
    force[..., 2] = tractions(field, origins, half_way).force[..., 2]
    apart = np.where(shifts[1] > shifts[0], shifts[1] - shifts[0], np.inf)
    return _at_toe(probe, force, moment, (sides[1] - sides[0]) / apart[:, None])


def _from_nodal_forces(probe: Probe, seam: Seam) -> Values:
    """These are in equilibrium with the load on any mesh.

    In 3D each row's forces are spread into line forces that do the same work.
    """
    rows, d = seam.rows, probe.field.dimension
    nodal = probe.field.nodal_forces(seam.kind, seam.cells)[seam.on_cut]
    forces = -nodal @ rows.axes[seam.row_of, :, :d].mT
    moments = forces * (rows.thickness[seam.row_of] / 2 - seam.depths)[:, None, None]
    totals = np.zeros((len(rows), 2, *forces.shape[1:]))
    np.add.at(totals, seam.row_of, np.stack([forces, moments], axis=1))
    if d == 2:
        return _at_toe(probe, totals[:, 0], totals[:, 1], None)
    mass = line_mass(rows.distances, seam.quadratic)
    lines = np.linalg.solve(mass, totals.reshape(len(rows), -1)).reshape(totals.shape)
    # The end nodes' forces along the weld hold the reactions there, so the shear is taken as 0.
    shear, inner = np.zeros(lines.shape[:-1]), totals[1:-1, ..., 1]
    spread = np.linalg.solve(mass[1:-1, 1:-1], inner.reshape(-1, shear[0].size))
    shear[1:-1] = spread.reshape(inner.shape)
    at = np.abs(rows.distances[:, None] - probe.line.stations.distances).argmin(axis=0)
    slopes = np.gradient(shear, rows.distances, axis=0)[at].swapaxes(0, 1)
    lines[..., 1] = shear
    return _at_toe(probe, lines[at, 0], lines[at, 1], slopes)


def line_mass(along: Array, quadratic: bool) -> Array:
    """∫ Nₐ·N_b ds for nodes at these distances along the weld."""
    unit = np.array([[4, 2, -1], [2, 16, 2], [-1, 2, 4]]) / 30 if quadratic else (1 + np.eye(2)) / 6
    mass, n = np.zeros((len(along), len(along))), len(unit)
    for start in range(0, len(along) - 1, n - 1):
        mass[start : start + n, start : start + n] += unit * (along[start + n - 1] - along[start])
    return mass


DONG = Method(
    "dong",
    rank=50,
    read=_read,
    reads="section",
    kind="structural",
    approach="master curve",
    steel="asme:-2sd",
    aluminium="asme:-2sd:aluminium",
    limits=Limits(element=0.4),
    lines=("toe", "tube"),
)
