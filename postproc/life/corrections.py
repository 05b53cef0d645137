"""The corrections, each as a factor on the stress range: above 1 it shortens the life."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from postproc.life import master
from postproc.life.codes import rules
from postproc.life.curves import Curve, hfmi_rule
from postproc.life.loading import Counted
from postproc.life.records import Place, Settings
from weldbase import Array, InputError

USER = "given by the user"


class Factor(NamedTuple):
    name: str
    value: float | Array  # for all cycles, or for each
    source: str = USER
    checked: bool = True
    warning: str | None = None
    basis: str = ""
    default: bool = False  # it stands in every plain run, so only the tables say it is unchecked


def by_rule(name: str, value: float | Array, rule: dict[str, Any], basis: str = "") -> Factor:
    return Factor(name, value, rule["source"], "checked" in rule, basis=basis)


def thickness(place: Place, curve: Curve, settings: Settings) -> Iterator[Factor]:
    """(t/t_ref)^n above the reference thickness, for stresses that do not hold the size effect."""
    rule, method = rules(curve.code).get("thickness") or rules()["thickness"], place.method
    plate = settings.effective_thickness or place.thickness
    sized = (method and method.holds_size_effect) or curve.is_master or curve.radius
    if sized or not settings.thickness_correction or (plate or 0) <= curve.reference_thickness:
        return
    source = rule.get("source", curve.source)
    if settings.thickness_exponent is not None:
        exponent, source = settings.thickness_exponent, USER
    elif curve.thickness_exponent is not None:
        exponent, source = curve.thickness_exponent, curve.source
    elif place.root:
        return
    elif place.family in rule.get("by_family", ()):
        exponent = rule["by_family"][place.family]
    elif "by_family" in rule:
        note = f"{curve.name} has no size factor for this joint; thickness_exponent applies one"
        yield Factor("thickness", 1.0, warning=note)
        return
    elif method and method.on_edge:
        exponent = rule["edge"]
    elif settings.improvement == "ground":
        exponent = min(place.thickness_exponent, rule["ground_toe"])
    else:
        exponent = place.thickness_exponent
    basis = f"({plate:.4g} mm/{curve.reference_thickness:g} mm)^{exponent:g}"
    factor = ((plate or 0) / curve.reference_thickness) ** exponent
    yield Factor("thickness", factor, source, basis=basis)


def mean_stress(curve: Curve, settings: Settings, cycles: Counted) -> Iterator[Factor]:
    """The relief that each code allows where residual stresses are low."""
    if settings.residual_stress == "high" or curve.is_hfmi:
        return
    rule = rules(curve.code).get("mean_stress", {}).get(settings.residual_stress)
    if rule is None:
        note = (
            f"{curve.name} has no rule for {settings.residual_stress} residual stress; none is used"
        )
        yield Factor("mean_stress", 1.0, warning=note)
    elif "compression" in rule:
        compressive = np.clip(1 - _peak_over_range(cycles), 0, 1)
        yield by_rule("mean_stress", 1 - (1 - rule["compression"]) * compressive, rule)
    else:
        ratio = 1 - 1 / np.maximum(_peak_over_range(cycles), 0.5)  # R, from −1 upward
        bonus = np.maximum(rule["intercept"] - rule["gradient"] * ratio, 1)
        yield by_rule("mean_stress", 1 / bonus, rule)


def improvement(
    place: Place, curve: Curve, settings: Settings, cycles: Counted
) -> Iterator[Factor]:
    """The gain in class of a ground, TIG-dressed or peened toe. A root gains nothing.

    HFMI has curves of its own, which postproc/life/hfmi.py chooses. They lose classes as R rises.
    """
    if curve.is_hfmi:
        classes = np.array(hfmi_rule()["classes"])
        left = classes[np.searchsorted(classes, round(curve.strength)) - classes_lost(cycles)]
        yield by_rule("mean_stress", round(curve.strength) / left, hfmi_rule())
        return
    if settings.improvement in ("none", "hfmi") or place.root:
        return
    rule = rules(curve.code).get("improvement", {})
    highest = rule.get("highest_class", {}).get(place.kind or "nominal", 0)
    if not rule or curve.material != "steel" or curve.is_wet or round(curve.strength) > highest:
        note = f"no gain from toe improvement is taken with {curve.name}"
        yield Factor("improvement", 1.0, warning=note)
        return
    if settings.improvement == "peened" and settings.yield_strength:
        least = (cycles.means - cycles.ranges / 2).min(initial=0, where=cycles.counts > 0)
        if -least * settings.load_factor > rule["most_compression"] * settings.yield_strength:
            note = (
                f"compression beyond {rule['most_compression']:.0%} of yield_strength can undo "
                "peening, so no gain is taken"
            )
            yield Factor("improvement", 1.0, warning=note)
            return
    peened, strong = settings.improvement == "peened", rule["high_strength"]
    limits = (
        strong if peened and (settings.yield_strength or 0) >= strong["yield_strength"] else rule
    )
    factor = 1 / min(limits["factor"], limits["cap"] / curve.strength)
    if peened:  # a tensile minimum wears the gain away: the peak stress takes the range's place
        factor = np.minimum(factor * np.maximum(_peak_over_range(cycles), 1), 1)
        if not settings.yield_strength and (_peak_over_range(cycles) < 1 - 1e-9).any():
            note = "compression can undo peening; give yield_strength to have its limit checked"
            yield Factor("improvement", 1.0, warning=note)
    yield by_rule("improvement", factor, rule)


def classes_lost(cycles: Counted) -> Array:
    """By each cycle on an HFMI curve, for its stress ratio."""
    limits = 1 / (1 - np.array(hfmi_rule()["ratios"])) + 1e-9
    return np.asarray(np.searchsorted(limits, _peak_over_range(cycles)))


def master_curve(
    place: Place, curve: Curve, settings: Settings, cycles: Counted, membrane: Array, bending: Array
) -> Iterator[Factor]:
    """From structural stress to the master curve's equivalent structural stress."""
    rule = rules(curve.code)["master"]
    if place.thickness is None:
        raise InputError("the master curve needs the plate thickness; give thickness")
    factor = master.equivalent_factor(membrane, bending, place.thickness, place.poisson, rule)
    basis = "1/[(1 − ν²)·t^(−2/9)·I(r)^(1/3.6)], with t from 16 to 150 mm and the bending share r"
    yield by_rule("equivalent_structural_stress", factor, rule, basis)
    if settings.yield_strength:
        peaks = cycles.ranges * settings.load_factor, cycles.means * settings.load_factor
        factor = master.mean_factor(*peaks, settings.yield_strength, rule["exponent"])
        yield by_rule("mean_stress", factor, rule)
    elif (cycles.means > cycles.ranges * (0.5 + 1e-9)).any():
        note = "the master curve's mean stress factor for R > 0 is left out; give yield_strength"
        yield Factor("mean_stress", 1.0, warning=note)


def partial_factors(settings: Settings) -> Iterator[Factor]:
    for each in settings.reductions:
        yield Factor(each.name, each.factor, each.source, each.checked, basis=each.basis)
    for name in ("load_factor", "strength_factor"):
        yield Factor(name, getattr(settings, name), settings.imposed.get(name, USER))


def notch_floor(curve: Curve, settings: Settings) -> Factor:
    """The least ratio of notch to hot-spot stress. The 1.6 belongs to the 1 mm curves."""
    rule = rules()["notch_floor"]
    if settings.notch_floor is not None:
        return Factor("notch_floor", settings.notch_floor)
    if math.isclose(curve.radius or 1, 1):
        return by_rule("notch_floor", rule["factor"], rule)
    note = f"no floor on the notch factor is known for {curve.name}; notch_floor sets one"
    return Factor("notch_floor", 0.0, warning=note)


def _peak_over_range(cycles: Counted) -> Array:
    """σ_max/Δσ, which is 1/(1 − R) and stays finite where R does not."""
    return 0.5 + cycles.means / np.where(cycles.ranges > 0, cycles.ranges, 1)
