"""The IIW's curve for a toe that was treated by high-frequency mechanical impact (HFMI)."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from postproc.life import curves
from postproc.life.codes import DEFAULT
from postproc.life.corrections import classes_lost
from postproc.life.curves import Curve, hfmi_rule
from postproc.life.loading import Counted, Loading
from postproc.life.records import Correction, PerLoad, Place, Settings, Stress

_NEGLIGIBLE = 0.01  # of the as-welded damage


class Treatment(NamedTuple):
    """Without a `curve` there is no gain, and the `warnings` say why."""

    curve: Curve | None
    settings: Settings
    warnings: tuple[str, ...]


def treatment(
    place: Place, stress: Stress, loading: Loading, settings: Settings, welded: Curve
) -> Treatment:
    """For a toe whose curve as welded is `welded`."""
    rule, strength = hfmi_rule(), settings.yield_strength or 0
    rows = [row for row in rule["rows"] if strength >= row["yield_strength"]]
    if not (options := [found for row in rows if (found := _class(place, welded, row))]):
        return Treatment(None, settings, (f"no gain from HFMI is taken with {welded.name}",))
    local = stress.hot_spot or stress
    if reason := next(_obstacles(place, local, stress.nominal, loading, settings), None):
        return Treatment(None, settings, (f"no gain from HFMI is taken, as {reason}",))

    own, nominal = _largest(local.total, loading), _largest(stress.nominal, loading)
    raised = [(grade, max(least * nominal / (own or 1), 1)) for grade, least in options]
    # A stronger steel may use a weaker one's row, which its least factor can make the better.
    grade, factor = max(raised, key=lambda option: option[0] / option[1])
    basis = f"raises it to {factor * own / (nominal or 1):.3g} times the nominal stress"
    floor = Correction("hot_spot_floor", factor, "stress", rule["source"], False, basis)
    warnings = []
    if stress.nominal is None and (least := options[-1][1]):
        warnings.append(
            f"this HFMI class needs a hot-spot stress of at least {least:g} times the nominal "
            "stress, which is not known here"
        )
    if not strength:
        warnings.append(
            "HFMI is taken for the weakest steel, with no limit on the peak stress; give "
            "yield_strength"
        )
    elif strength > rule["yield_strength"][1]:
        warnings.append(
            f"the HFMI classes end at a yield strength of {rule['yield_strength'][1]} MPa"
        )
    floored = replace(settings, reductions=(*settings.reductions, floor))
    return Treatment(curves.curve(f"{DEFAULT}:{grade}:hfmi"), floored, tuple(warnings))


def _class(place: Place, welded: Curve, row: dict[str, Any]) -> tuple[int, float] | None:
    """The treated class, and the least ratio of its stress to the nominal one."""
    rule, grade = hfmi_rule(), round(welded.strength)
    if welded.name != f"{DEFAULT}:{grade}":
        return None
    kind = place.kind or ("notch" if welded.radius else "nominal")
    low, high = rule["nominal_classes"]
    if kind == "nominal" and low <= grade <= high:
        return rule["classes"][rule["classes"].index(grade) + row["gain"]], 0
    if kind == "hot-spot" and str(grade) in row["hot_spot"]:
        return row["hot_spot"][str(grade)], row["least_factor"][str(grade)]
    if kind == "notch" and str(grade) in row["notch"]:
        return row["notch"][str(grade)], 0
    return None


def _histories(stress: "PerLoad | None", loading: Loading) -> list[Counted]:
    """The cycles that occur at each of its points."""
    if stress is None:
        return []
    points = np.unique(np.atleast_2d(stress).astype(float), axis=0)
    found = (loading.cycles(point) for point in points)
    return [Counted(*(part[own.counts > 0] for part in own)) for own in found]


def _largest(stress: "PerLoad | None", loading: Loading) -> float:
    return max((own.ranges.max(initial=0) for own in _histories(stress, loading)), default=0)


def _obstacles(
    place: Place, local: Stress, nominal: "PerLoad | None", loading: Loading, settings: Settings
) -> Iterator[str]:
    """The gain rests on residual compression, which a high peak or mean stress takes away.

    Where the nominal stress is unknown, the local one stands for it.
    """
    rule, strength = hfmi_rule(), settings.yield_strength
    low, high = rule["thickness"]
    if place.thickness and not low - 1e-6 <= place.thickness <= high + 1e-6:
        yield f"its classes are for plates of {low} to {high} mm"
    if strength and strength < rule["yield_strength"][0]:
        yield f"its classes are for yield strengths from {rule['yield_strength'][0]} MPa"
    for ranges, means, _ in _histories(local.total if nominal is None else nominal, loading):
        for sign, name in ((1, "tension"), (-1, "compression")):
            peak = (sign * means + ranges / 2).max(initial=0) * settings.load_factor
            if strength and peak > rule[f"most_{name}"] * strength * (1 + 1e-9):
                yield f"{name} exceeds {100 * rule[f'most_{name}']:g} % of yield_strength"
    for cycles in _histories(local.total, loading):
        damage = cycles.counts * cycles.ranges**3
        if damage @ (classes_lost(cycles) == len(rule["ratios"])) > _NEGLIGIBLE * damage.sum():
            yield f"the stress ratio is above {rule['ratios'][-1]:g}"
