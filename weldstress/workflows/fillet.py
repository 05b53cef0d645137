"""Toe against root of a load-carrying cruciform, after Maddox (1974)."""

from functools import partial

from postproc.fracture.crack import Crack
from postproc.fracture.fillets import fillet_assessment, straight_root
from postproc.fracture.maddox import penetration_at
from weldstress.results.fillet import FilletResult


def assess_fillet(
    thickness: float,
    leg: float,
    penetration: float = 0.0,
    stress_range: float | None = None,
    *,
    model: bool = False,
) -> FilletResult:
    """Which of a cruciform's toe and root is the weaker, and the weld that makes them equal.

    The method is Maddox's, for equal legs and an axial load. Numbers are in mm and MPa.

    - `thickness`: that of the loaded plate.
    - `leg`: the length of each of the fillet's legs.
    - `penetration`: the fused fraction of the abutting face.
    - `stress_range`: the nominal range in the loaded plate. Without it there are no lives.
    - `model`: whether the root's K is that of a straight crack in the finite-element model, in
      place of Frank's solution.

    Returns a result with the `governing` site, the `optimum_leg` and the `optimum_penetration`.
    Raises InputError for a size or stress that is impossible.
    """
    root = partial(meshed_root, thickness) if model else None
    found = fillet_assessment(thickness, leg, penetration, stress_range, root)
    return FilletResult.of(found, from_model=model)


def meshed_root(thickness: float, size: float, leg: float) -> Crack:
    """The root crack of a modelled cruciform, from the half-width `size` up."""
    from weldstress.case.case import Case
    from weldstress.workflows.sharp import SharpJoint

    joint = {
        "type": "cruciform",
        "thickness": thickness,
        "attachment_thickness": thickness,
        "leg": leg,
        "leg_attachment": leg,
        "load_carrying": True,
        "penetration": penetration_at(thickness, size),
    }
    return straight_root(SharpJoint(Case(joint=joint), "root").cracked, thickness, leg)
