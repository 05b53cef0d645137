"""Which curve belongs to which stress."""

import math
from collections.abc import Mapping

from postproc.life.codes import DEFAULT, rules
from postproc.life.curves import Curve
from postproc.life.records import Place, Settings
from postproc.stress.method import JointClass
from postproc.stress.methods.dong import DONG


def chosen_curve(place: Place, settings: Settings) -> str | None:
    """The one that the user names for all methods, for this one, or for all hot-spot stresses."""
    if not isinstance(settings.curve, Mapping):
        return settings.curve
    for_kind = settings.curve.get("hot_spot") if place.kind == "hot-spot" else None
    return settings.curve.get(place.method.name if place.method else "", for_kind)


def curve_name(place: Place, settings: Settings) -> str | None:
    """The curve that a place gets, or None if the user names none and none belongs to it."""
    return chosen_curve(place, settings) or _default_curve(place)


def _default_curve(place: Place) -> str | None:
    if place.method is None:
        return None
    aluminium = place.material == "aluminium"
    own = place.method.aluminium if aluminium else place.method.steel
    if not isinstance(own, JointClass):
        return own
    if own is JointClass.NOTCH:
        small = math.isclose(place.notch_radius, 0.05, rel_tol=0.02)
        grade = rules()["notch_class"][place.material]["0.05" if small else "1"]
    elif own is JointClass.NOMINAL:
        grade = place.nominal_fat
    elif aluminium:
        grade = rules()["aluminium_class"]["hot_spot"].get(str(place.hot_spot_fat))
    else:
        grade = place.hot_spot_fat
    return None if grade is None else f"{DEFAULT}:{grade}{':aluminium' * aluminium}"


def pairing_warnings(place: Place, curve: Curve) -> list[str]:
    """Where the curve was not made for this stress, or the method not for this place."""
    if place.method is None:
        if curve.is_master:
            return [
                f"the range is taken as the equivalent structural stress of {curve.name}; "
                f"give method {DONG.name} and a thickness to have it converted"
            ]
        return []
    warnings = []
    kind: str = place.method.kind
    if kind == "structural":
        kind = "equivalent structural" if curve.is_master else "hot-spot"
    if curve.stresses and kind not in curve.stresses:
        warnings.append(
            f"{curve.name} was made for {' or '.join(curve.stresses)} stress, "
            f"but {place.method.name} gives {place.kind} stress"
        )
    elif kind == "notch" and not math.isclose(
        curve.radius or place.notch_radius, place.notch_radius, rel_tol=0.02
    ):
        warnings.append(
            f"{curve.name} was made for a notch radius of {curve.radius:g} mm, "
            f"not {place.notch_radius:.3g} mm"
        )
    if curve.material not in (None, place.material):
        warnings.append(f"{curve.name} is a curve for {curve.material}, not {place.material}")
    if place.root and place.kind == "hot-spot":
        warnings.append("hot-spot stress does not apply at a weld root")
    return warnings
