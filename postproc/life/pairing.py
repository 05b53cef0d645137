"""Which curve belongs to which stress."""

import math
from collections.abc import Mapping

from postproc.life import curves
from postproc.life.classes import aluminium_grade, approach_of
from postproc.life.codes import DEFAULT, rules
from postproc.life.curves import Curve
from postproc.life.records import Place, Settings
from postproc.stress.method import JointClass, Method
from postproc.stress.methods import METHODS
from postproc.stress.methods.dong import DONG


def chosen_curve(place: Place, settings: Settings) -> str | None:
    """The one that the user names for all methods, for this one, or for all hot-spot stresses.

    A curve for seawater also holds for the other methods of its approach on that code.
    """
    if not isinstance(settings.curve, Mapping):
        return settings.curve
    method, named = place.method, settings.curve
    if method and method.name in named:
        return named[method.name]
    if place.kind == "hot-spot" and "hot_spot" in named:
        return named["hot_spot"]
    twins = (n for m, n in named.items() if method and m in METHODS and _alike(METHODS[m], method))
    return next((name for name in twins if curves.curve(name).is_wet), None)


def _alike(one: Method, other: Method) -> bool:
    return isinstance(one.steel, str) and (one.approach, one.steel) == (other.approach, other.steel)


def curve_name(place: Place, settings: Settings) -> str | None:
    """The curve that a place gets, or None if the user names none and none belongs to it."""
    name = chosen_curve(place, settings) or _default_curve(place)
    return name and (curves.in_environment(name, settings.environment) or name)


def _default_curve(place: Place) -> str | None:
    if place.method is None:
        return None
    aluminium = place.material == "aluminium"
    own = place.method.aluminium if aluminium else place.method.steel
    if place.method.is_along and place.turns:
        own = JointClass.NOMINAL
    if not isinstance(own, JointClass):
        return own
    grade: int | None = place.nominal_fat
    if own is JointClass.NOTCH:
        small, usual = rules()["classes"]["notch"]["any"]["rows"]
        grade = int((small if place.notch_radius <= small["radius"] else usual)["class"])
    elif own is JointClass.HOT_SPOT:
        grade = place.hot_spot_fat
    if aluminium:
        grade = aluminium_grade(
            "nominal" if place.method.is_along else approach_of(place.method), grade
        )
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
    tubular = place.family == "tubular" and f"tubular {kind}" in curve.stresses
    if curve.stresses and kind not in curve.stresses and not tubular:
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
