"""What a method reads at a site: stresses per unit load, at each place that could be worst."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np

from geometries.sites import Site
from weldbase import Array


@dataclass(frozen=True, eq=False)
class Trace:
    """The stress (place, point, load) along the path that a method read, kept as evidence.

    `distances` run from the toe along the surface or into the plate, in mm; round a rounding
    they are angles in degrees. `read_outs` are the distances that the method's formula uses.
    """

    path: Literal["surface", "depth", "rounding"]
    distances: Array
    stress: Array
    read_outs: tuple[float, ...] = ()


@dataclass(frozen=True, eq=False)
class Reading:
    """`stress` is (station, spot, load, 3): across the weld, along it, and the shear between.

    Stations lie along the weld; a plane model has one. Spots lie round a rounding; other
    methods have one. `positions` is (station, spot, 3), and `membrane` (station, load).
    """

    site: Site
    method: str
    positions: Array
    stress: Array
    membrane: "Array | None" = None
    trace: Trace | None = None
    warnings: tuple[str, ...] = ()


def joined(parts: Sequence[Reading]) -> Reading:
    """One reading from the same one under several sets of loads."""
    first = parts[0]
    if len(parts) == 1:
        return first
    membranes = [part.membrane for part in parts if part.membrane is not None]
    traces = [part.trace.stress for part in parts if part.trace]
    return replace(
        first,
        stress=np.concatenate([part.stress for part in parts], axis=2),
        membrane=np.concatenate(membranes, axis=1) if membranes else None,
        trace=first.trace and replace(first.trace, stress=np.concatenate(traces, axis=2)),
    )


def mirrored(reading: Reading, site: Site, parities: Array) -> Reading:
    """The reading at the mirror image in y = 0 of its site, under loads of these parities."""
    trace = reading.trace and replace(reading.trace, stress=reading.trace.stress * parities)
    if trace and site.kind == "root":  # its angles run anticlockwise
        trace = replace(trace, distances=-trace.distances)
    return replace(
        reading,
        site=site,
        positions=reading.positions * [1, -1, 1],
        stress=reading.stress * parities[:, None],
        membrane=None if reading.membrane is None else reading.membrane * parities,
        trace=trace,
    )


def filled_in(reading: Reading, mirrored: bool) -> Reading:
    """A reading along z with two more stations in each gap, so that no peak falls between two.

    Stresses are most accurate on element boundaries, so the new ones come from a cubic through
    the four nearest. It runs over the stations' numbers: over z it would overshoot, as the layers
    thin so fast towards a side face. If `mirrored`, the first station is on a plane of symmetry.
    """
    z = reading.positions[:, 0, 2]
    if len(z) < 4:
        return reading
    cubics, weights = _cubics(len(z), mirrored)
    wanted = cubics @ np.append(2 * z[0] - z[1], z)
    positions = np.repeat(reading.positions[:1], len(wanted), axis=0)
    positions[..., 2] = wanted[:, None]
    return replace(
        reading,
        positions=positions,
        stress=np.tensordot(weights, reading.stress, 1),
        membrane=None if reading.membrane is None else weights @ reading.membrane,
        trace=reading.trace
        and replace(reading.trace, stress=np.tensordot(weights, reading.trace.stress, 1)),
    )


@cache
def _cubics(count: int, mirrored: bool) -> tuple[Array, Array]:
    """Weights on the stations -1, 0, 1 and so on, and the same with -1 taken as the image of 1."""
    cubics = np.zeros((3 * count - 2, count + 1))
    for row, cubic in enumerate(cubics):
        stations = np.clip(row // 3 - 1, -1 if mirrored else 0, count - 4) + np.arange(4)
        cubic[stations + 1] = np.linalg.inv(np.vander(3.0 * stations - row))[-1].round(12)
    return cubics, cubics[:, 1:] + np.outer(cubics[:, 0], np.arange(count) == 1)


def stations_of(site: Site, along: "Array | None") -> Array:
    """Points (station, 3) on the toe line, at these distances along the weld from the site."""
    return np.array(site.position) + np.multiply.outer(
        [0.0] if along is None else along, site.axes[1]
    )


def in_weld_axes(tensors: Array, site: Site) -> Array:
    """From tensors (..., 3, 3) to the stresses (..., 3) across, along and in shear."""
    across, along, _ = site.axes
    pairs = np.array([np.outer(across, across), np.outer(along, along), np.outer(across, along)])
    return tensors.reshape(*tensors.shape[:-2], 9) @ pairs.reshape(3, 9).T


def principal(stress: Array) -> tuple[Array, Array]:
    """The principal stress nearer in direction to the stress across the weld, and the other."""
    across, along, shear = stress[..., 0], stress[..., 1], stress[..., 2]
    radius = np.copysign(np.hypot((across - along) / 2, shear), across - along)
    return (across + along) / 2 + radius, (across + along) / 2 - radius


def larger(first: Array, second: Array) -> Array:
    return np.where(np.abs(second) > np.abs(first), second, first)


def within_60_degrees(stress: Array) -> Array:
    """The IIW's hot-spot stress: the largest principal stress within 60° of the normal to the
    toe, and not less than the stress across the weld.
    """
    near, far = principal(stress)
    across, along, shear = stress[..., 0], stress[..., 1], stress[..., 2]
    counts = 2 * np.abs(shear) > np.sqrt(3) * np.abs(across - along)
    return larger(across, larger(near, np.where(counts, far, 0)))


def scalar(method: str, stress: Array) -> Array:
    """The signed stress that a method reports, from the three components."""
    across, shear = stress[..., 0], stress[..., 2]
    if method == "notch":
        return larger(*principal(stress))
    if method.startswith("lse"):
        return within_60_degrees(stress)
    if method.startswith("dnv"):
        # DNV-RP-C203's effective stress, with α = 0.9: its safest class for stress along the weld
        effective = np.copysign(np.hypot(across, 0.9 * shear), across)
        return larger(effective, 0.9 * larger(*principal(stress)))
    return across
