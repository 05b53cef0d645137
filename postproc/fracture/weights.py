"""Weight functions: K = ∫ σ(y)·m(y) dy from the stress across the uncracked section.

The stress is taken as linear between the given points and integrated exactly, so a steep profile
needs no more than enough points. It is the stress normal to the crack, per unit load, with the
depth running from the cracked surface (0) to the far one (the thickness).
"""

import math

import numpy as np

from postproc.fracture.constants import constants, solution_credit
from postproc.fracture.crack import Crack, EllipticalCrack
from postproc.fracture.handbook import (
    edge_factors,
    polynomial,
    surface_factors,
    surface_validity,
)
from weldbase import Array, InputError
from weldbase.checks import not_negative, positive

_EDGE_POWERS = np.array([-0.5, 0.5, 1.5, 2.5])
_SURFACE_POWERS = np.array([-0.5, 0.0, 0.5, 1.0])


def edge_crack_in(depth: Array, stress: Array) -> Crack:
    """A straight-fronted crack in a section whose ends are free to turn.

    m = √(2/πa)·s^−½·(1 + A₁s + A₂s² + A₃s³) with s = 1 − y/a is Fett's function. It is scaled to
    give Tada's K in tension, which removes its excess of 1.5 % at a/t near 0.1.
    """
    depth, stress = _profile(depth, stress)
    thickness = float(depth[-1])
    rows = constants("solutions")["edge_weight"]["coefficients"]

    def intensity(size: float) -> float:
        x = size / thickness
        terms = np.array([(1 - x) ** 1.5, *(polynomial(row, x) for row in rows)])
        along, values = _on_crack(depth, stress, size)
        moments = _moments(1 - along[::-1], values[::-1], _EDGE_POWERS)
        mean_stress = terms @ moments / (terms @ (1 / (_EDGE_POWERS + 1)))
        return float(mean_stress * edge_factors(x)[0] * math.sqrt(math.pi * size))

    warning = ("the edge weight function holds for a/t up to 0.8",)
    return Crack(
        intensity,
        thickness,
        lambda size: warning if size > 0.8 * thickness else (),
        solution_credit("edge_weight", "tada"),
    )


def surface_crack_in(
    depth: Array, stress: Array, width: float | None = None, surface_layer: float = 0.0
) -> EllipticalCrack:
    """A semi-elliptical crack: Shen and Glinka's functions, fitted to Newman and Raju's K.

    K at the crack's ends hangs on the stress at the very surface, which at a sharp toe depends on
    the mesh. For those ends alone, the stress down to `surface_layer` is replaced by its mean;
    `handbook.SURFACE_DEPTH` suits a sharp toe, and 0 a rounded one.
    """
    positive(width=width)
    not_negative(surface_layer=surface_layer)
    depth, stress = _profile(depth, stress)
    thickness, full = float(depth[-1]), width or math.inf

    def references(size: float, half_length: float, angle: float) -> tuple[float, float]:
        """K/√(πa) for the stresses 1 and 1 − y/a."""
        tension, bending = surface_factors(size, half_length, thickness, angle, full)
        return tension, tension - (tension - bending) * thickness / (2 * size)

    def intensity(size: float, half_length: float) -> tuple[float, float]:
        along, values = _on_crack(depth, stress, size)
        uniform, linear = references(size, half_length, math.pi / 2)
        m1 = math.pi * (4 * uniform - 6 * linear) / math.sqrt(2) - 24 / 5
        m3 = 2 * (math.pi * uniform / math.sqrt(2) - m1 - 4)
        deepest = _moments(1 - along[::-1], values[::-1], _SURFACE_POWERS) @ (1, m1, 3, m3)

        uniform, linear = references(size, half_length, 0)
        n1 = math.pi * (15 * linear - 9 * uniform) - 8
        n2 = math.pi * (30 * uniform - 45 * linear) + 15
        moments = _moments(along, values, _SURFACE_POWERS)
        if surface_layer:
            layer = min(surface_layer, size)
            inside = _moments(*_on_crack(depth, stress, layer), _SURFACE_POWERS)
            evened = inside[1] / (_SURFACE_POWERS + 1)  # the moment of power 0 is the mean
            moments += (evened - inside) * (layer / size) ** (_SURFACE_POWERS + 1)
        ends = moments @ (1, n1, n2, -(1 + n1 + n2))
        root = math.sqrt(size / math.pi)
        return float(math.sqrt(2) * root * deepest), float(2 * root * ends)

    return EllipticalCrack(
        intensity,
        thickness,
        full / 2,
        lambda a, c: surface_validity(a, c, thickness, full),
        solution_credit("surface_weight", "newman_raju"),
    )


def _profile(depth: Array, stress: Array) -> tuple[Array, Array]:
    depth, stress = np.array(depth, dtype=float), np.array(stress, dtype=float)
    if depth.ndim != 1 or depth.shape != stress.shape or depth.size < 2:
        raise InputError(
            f"depth has the shape {depth.shape} and stress {stress.shape}; give one stress for "
            "each of two or more depths"
        )
    if not np.isfinite([depth, stress]).all():
        raise InputError(
            "the stress profile holds a value that is not finite; start a singular one just below "
            "the surface, at 1e-6 of the thickness or less"
        )
    if (np.diff(depth) <= 0).any() or not 0 <= depth[0] <= 1e-4 * depth[-1]:
        raise InputError(
            f"depth runs from {depth[0]:g} to {depth[-1]:g} mm; it must rise at every point, from "
            "0 at the cracked surface to the thickness"
        )
    return depth, stress


def _on_crack(depth: Array, stress: Array, size: float) -> tuple[Array, Array]:
    """The profile against y/a from 0 to 1."""
    inner = depth[(depth > 0) & (depth < size)]
    points = np.concatenate(([0], inner, [size]))
    return points / size, np.interp(points, depth, stress)


def _moments(u: Array, values: Array, powers: Array) -> Array:
    """∫ values·u^power du from 0 to 1 for each power, the values being linear between points."""
    # Each interval is exact when the stress is taken at its centroid under the weight u^power.
    # Clipping keeps rounding in very short intervals from doing harm.
    exponents = powers[:, None] + 1
    raised = u**exponents
    areas = np.diff(raised) / exponents
    upper = np.diff(raised * u) / (exponents + 1) - u[:-1] * areas
    upper = np.clip(upper / np.maximum(np.diff(u), 1e-300), 0, areas)
    return np.asarray(areas @ values[:-1] + upper @ np.diff(values))
