"""Effective notch stress: the largest principal stress round a fictitious rounding."""

from collections.abc import Iterator

import numpy as np

from geometries.lines import WeldLine
from postproc.stress.components import larger, principal
from postproc.stress.method import THIN, JointClass, Limits, Method
from postproc.stress.probe import Probe, Trace, Values
from weldbase import Array

_STEPS = np.linspace(0, 1, 7)  # spots per element side, so that the peak is not missed
_SHAPES = {
    2: np.array([1 - _STEPS, _STEPS]),
    3: np.array(
        [(1 - _STEPS) * (1 - 2 * _STEPS), _STEPS * (2 * _STEPS - 1), 4 * _STEPS * (1 - _STEPS)]
    ),
}


def _read(probe: Probe) -> Values | None:
    """The stresses in the rounding's surface.

    The trace's angles are those of the radius from the rounding's centre: from the plate towards
    the weld at a toe, and from straight ahead towards `inward` at a root.
    """
    rounding, stations, field = probe.line.rounding, probe.line.stations, probe.field
    if not (rounding and rounding.fictitious):
        return None
    places = np.zeros((*rounding.nodes.shape, 3))  # (station, side, node, axis)
    places[..., : field.dimension] = field.points[rounding.nodes]
    in_section = stations.axes[:, None, ::2]
    radii = (places - rounding.centres[:, :, None]) @ in_section.mT @ [1, 1j]
    turned = 1j * radii / np.abs(radii)
    tangent = np.stack([turned.real, turned.imag], axis=-1) @ in_section
    frame = np.stack(np.broadcast_arrays(tangent, stations.along[:, None, None]), axis=-2)
    nodal = frame[..., None, :, :] @ field.stress[rounding.nodes] @ frame.mT[..., None, :, :]
    shapes = _SHAPES[rounding.nodes.shape[-1]]

    def at_spots(values: Array) -> Array:
        found = np.einsum("np,zsn...->zsp...", shapes, values)
        return found.reshape(len(stations), -1, *values.shape[3:])

    angles = np.angle(at_spots(radii) * (1 if probe.line.kind == "root" else -1j), deg=True).round(
        9
    )
    order = np.unique(angles[0], return_index=True)[1]
    stress = at_spots(nodal[..., [0, 1, 0], [0, 1, 1]])[:, order]
    # The median along the weld, as the idle back of a keyhole is stretched where it turns a corner
    longest = np.median(np.abs(np.angle(radii[..., 1] / radii[..., 0])).max(axis=1))
    return Values(
        stations,
        at_spots(places)[:, order],
        stress,
        trace=Trace("rounding", angles[:, order], stress[..., 0]),
        warnings=tuple(coarse_rounding(longest, rounding.nodes.shape[-1] == 3)),
    )


def coarse_rounding(longest: float, quadratic: bool) -> Iterator[str]:
    """`longest` is the length of the elements round it, over its radius."""
    if longest > 1.06 / (limit := 4 if quadratic else 6):
        yield (
            f"The elements on the rounding are {longest:.2f} of its radius long; the notch method "
            f"asks for at most 1/{limit}."
        )


def _largest_principal(stress: Array) -> Array:
    return larger(*principal(stress))


def _of_line(line: WeldLine) -> Iterator[str]:
    if line.stations.thickness.min() < THIN and line.radius > 0.1:
        yield (
            f"A notch radius of {line.radius:.3g} mm is not valid on plates under {THIN:g} mm; for "
            "thin sheet set model.notch_radius to 0.05 mm."
        )


NOTCH = Method(
    "notch",
    rank=70,
    read=_read,
    reads="rounding",
    scalar=_largest_principal,
    turns=90,
    kind="notch",
    approach="notch",
    steel=JointClass.NOTCH,
    aluminium=JointClass.NOTCH,
    limits=Limits(of_line=_of_line),
    lines=("toe", "edge", "tube", "root"),
)
