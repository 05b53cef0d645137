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
    """Which of toe and root is the weaker, and the weld that makes them equal. In mm and MPa.

    The legs are equal and the load is axial; `stress_range` is the nominal one in the loaded plate,
    and gives the lives. The root's K is Frank's, or with `model` that of a straight crack in the
    finite-element model. Raises InputError for a size or stress that is impossible.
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
