"""A joint's worst-case notches by Ho and Lawrence's formulas. In N and mm."""

import math
from collections.abc import Mapping
from dataclasses import replace

from geometries.joints.butt import Butt
from geometries.joints.cruciform import Cruciform
from geometries.joints.lap import Lap
from geometries.joints.shared.base import Joint
from postproc.fracture import notches
from postproc.fracture.materials import CyclicMaterial
from postproc.fracture.notches import Notch
from weldbase import InputError

_PLAIN_WELD = ("convexity", "profile", "undercut", "axial_misalignment", "angular_misalignment")


def formula_notches(joint: Joint, materials: Mapping[str, CyclicMaterial]) -> list[Notch]:
    """Those of both surfaces, since bending loads them with opposite signs."""
    toe = materials["toe"]
    remedy = 'set initiation.source = "model"'
    for key in _PLAIN_WELD:
        if getattr(joint, key, None):
            raise InputError(f"Ho and Lawrence's formulas know no joint.{key}; {remedy}")
    if isinstance(joint, Cruciform):
        unfused = (1 - joint.penetration) * joint.thickness / 2
        unfused *= joint.load_carrying and joint.has_root
        sizes = joint.thickness, joint.leg, joint.leg_attachment, unfused
        found = [notches.cruciform_toe(toe, *sizes)]
        if unfused:
            found.append(notches.cruciform_root(materials["root"], *sizes))
    elif isinstance(joint, Butt) and joint.flank_angle and joint.sides == 2 and not joint.has_root:
        found = [notches.butt_toe(toe, joint.thickness, joint.flank_angle)]
    elif isinstance(joint, Lap):
        angle = math.degrees(math.atan2(joint.leg_strap, joint.leg))
        found = [notches.lap_toe(toe, joint.thickness, joint.leg, angle)]
    else:
        raise InputError(
            "Ho and Lawrence's formulas cover cruciform, lap and fused two-sided butt joints; for "
            f"this {joint.type} joint {remedy}"
        )
    return [*found, *map(_turned_over, found)]


def _turned_over(notch: Notch) -> Notch:
    def intensity(size: float) -> tuple[float, float]:
        axial, bending = notch.intensity(size)
        return axial, -bending

    return replace(notch, factors=(notch.factors[0], -notch.factors[1]), intensity=intensity)
