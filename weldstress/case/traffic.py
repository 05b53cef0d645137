"""A case's wheel and traffic, in mm and N."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from geometries.section.actions import Bay, Patch
from geometries.section.wheels import Footprint
from postproc.life.fleets import Axle, Fleet, Wheel, named_fleet, traffic_rules
from postproc.life.traffic import Traffic, traffic
from weldbase import Array, InputError
from weldstress.case.case import Case
from weldstress.case.vehicles import TrafficTable, WheelTable

_STEP = 20.0  # mm between the lane's positions in a search
_REACH = 1.25  # rib spacings to either side of the weld, over which it goes


class Lane(NamedTuple):
    """The centre of the wheel that is nearer the weld, and of any other, on the middle path."""

    x: float
    other: float | None


def _wheel(case: Case) -> WheelTable:
    return case.load.wheel or WheelTable()


def fleet(case: Case) -> Fleet:
    """With the patches spread through the surfacing. A standing wheel is a vehicle of one axle."""
    wheel, given, units = _wheel(case), case.load.traffic or TrafficTable(), case.unit_system
    paths = (
        [offset * units.length for offset in given.paths],
        given.shares or [1] * len(given.paths),
    )
    if given.model:
        sizes = {"force_range": case.load.force_range, "wheel.width": wheel.width}
        if own := [key for key, size in (sizes | {"wheel.length": wheel.length}).items() if size]:
            raise InputError(
                f"load.traffic.model = {given.model!r} has its own wheels; remove load.{own[0]}"
            )
        found = named_fleet(given.model, given.mix)
        if "paths" in given.model_fields_set:
            found = replace(found, paths=paths[0], shares=paths[1])
    elif wheel.width and wheel.length and (case.load.traffic or wheel.x is not None):
        factors = given.axle_factors or [1] * len(given.axle_positions)
        axles = [
            Axle(behind * units.length, factor * case.load.force_range * units.force, 0)
            for behind, factor in zip(given.axle_positions, factors, strict=True)
        ]
        tyre = Wheel([0], wheel.width * units.length)
        found = Fleet([tyre], wheel.length * units.length, [axles], [1], *paths)
    else:
        raise InputError(
            "a deck needs load.wheel, as { x = 150, width = 400, length = 400 }, or "
            "load.traffic.model"
        )
    spread = 2 * wheel.surfacing * units.length
    track = found.track if given.track is None else given.track * units.length or None
    wheels = [each._replace(tyre_width=each.tyre_width + spread) for each in found.wheels]
    if track and abs(track) < max(each.width for each in found.wheels):
        raise InputError(f"load.traffic.track = {given.track:g} is less than a wheel's width")
    return replace(found, wheels=wheels, length=found.length + spread, track=track)


def standing_force(case: Case) -> float:
    """That of the wheel which pictures and influence lines show, in the case's units."""
    if case.load.traffic and case.load.traffic.model:
        return fleet(case).heaviest.force / case.unit_system.force
    return case.load.force_range


def footprint(case: Case) -> Footprint:
    """The outline of the heaviest wheel. Where the lane is searched for, it stands on the weld."""
    wheel, scale, own = _wheel(case), case.unit_system.length, fleet(case)
    assert case.joint.width
    x = getattr(case.joint, "rib_top_width", 0) / 2 if wheel.x is None else wheel.x
    z = wheel.z or case.joint.width / 2
    return Footprint(x * scale, z * scale, own.wheels[own.heaviest.kind].width, own.length)


def at_mid_span(case: Case) -> bool:
    return _wheel(case).z in (None, (case.joint.width or 0) / 2)


def stops(case: Case) -> Array:
    assert case.joint.width
    span = case.joint.width * case.unit_system.length
    return footprint(case).stops(span if case.model.dimension == 3 else None)


def standing_wheel(case: Case, bay: Bay | None) -> list[Patch]:
    """The load `force` of a deck; nothing for another joint."""
    if bay is None:
        if case.load.wheel or case.load.traffic:
            raise InputError("load.wheel and load.traffic are for joint.type = orthotropic_deck")
        return []
    wheel, span = footprint(case), case.joint.width or 0
    if not wheel.between_beams(span * case.unit_system.length):
        raise InputError(
            "load.wheel.z, with the patch's length and any surfacing, puts the wheel on a "
            f"cross-beam; it must lie between 0 and joint.width = {span:g}"
        )
    _refuse_overhang(case, bay, wheel)
    return [wheel.patch(bay, "force")]


def _refuse_overhang(case: Case, bay: Bay, wheel: Footprint) -> None:
    scale = case.unit_system.length
    if wheel.overhangs(bay):
        raise InputError(
            f"the wheel at {wheel.x / scale:g} hangs over the deck's edge, at "
            f"±{bay.roadway.edge.start.real / scale:g}; change load.wheel.x, load.traffic.paths "
            "or joint.ribs"
        )


def lanes(case: Case, bay: Bay) -> list[Lane]:
    """The case's own; or those to search, with an axle's other wheel on either side."""
    own, wheel = fleet(case), footprint(case)
    wheel = replace(wheel, width=max(each.width for each in own.wheels))

    def on_paths(x: float) -> list[Footprint]:
        return [replace(wheel, x=x + offset) for offset in own.paths]

    for each in on_paths(wheel.x):
        _refuse_overhang(case, bay, each)
    if _wheel(case).x is not None:
        return [Lane(wheel.x, own.track and wheel.x - own.track)]
    spacing = getattr(case.joint, "rib_spacing", 0) * case.unit_system.length
    steps = int(_REACH * spacing / _STEP) if spacing else 1000
    return [
        Lane(x, own.track and x - side * own.track)
        for x in (wheel.x + _STEP * np.arange(-steps, steps + 1)).tolist()
        if not any(each.overhangs(bay) for each in on_paths(x))
        for side in ((1, -1) if own.track else (1,))
    ]


def moving_loads(case: Case, bay: Bay | None) -> list[str]:
    """The names of the traffic's unit loads: each kind of axle, on each path and at each stop."""
    if bay is None or case.load.traffic is None:
        return []
    lanes(case, bay)  # which refuses a path off the deck
    own = fleet(case)
    shape = len(own.wheels), len(own.paths), len(stops(case)) - 2
    return [f"wheel {kind} {path} {stop}" for kind, path, stop in np.ndindex(shape)]


def traffic_history(case: Case) -> Traffic:
    """One repeat of the traffic, with an idle column for `force` and then the moving loads."""
    assert case.load.traffic
    return traffic(fleet(case), stops(case), case.load.traffic.per_year)


def unchecked_traffic(case: Case) -> list[str]:
    """What of a named model agrees with no source that could be read."""
    if not (given := case.load.traffic) or not given.model:
        return []
    rule = traffic_rules()["models"][given.model]
    replaced = {"the spread": "paths", "the track": "track"}
    own = tuple(words for words, key in replaced.items() if key in given.model_fields_set)
    return [what for what in rule["unchecked"] if not what.startswith(own)]


def traffic_warnings(case: Case) -> Iterator[str]:
    assert case.load.traffic
    rule = traffic_rules()["models"].get(case.load.traffic.model, {})
    if unchecked := unchecked_traffic(case):
        yield f"Unchecked, so compare with {rule['source']}: {', '.join(unchecked)}."
    if "note" in rule:
        yield rule["note"]
