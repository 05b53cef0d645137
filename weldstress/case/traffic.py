"""A case's wheel and traffic, in mm and N. Each position of the wheel is one unit load."""

from dataclasses import replace

import numpy as np

from geometries.section.actions import Bay, Patch
from geometries.section.wheels import Footprint
from postproc.life.loading import History
from postproc.life.traffic import passages
from weldbase import Array, InputError
from weldstress.case.case import Case


def footprint(case: Case) -> Footprint:
    wheel, scale = case.load.wheel, case.unit_system.length
    assert wheel and case.joint.width
    sizes = wheel.x, wheel.z or case.joint.width / 2, wheel.width, wheel.length
    return Footprint(*(size * scale for size in sizes))


def stops(case: Case) -> Array:
    assert case.joint.width
    span = case.joint.width * case.unit_system.length
    return footprint(case).stops(span if case.model.dimension == 3 else None)


def standing_wheel(case: Case, bay: Bay | None) -> list[Patch]:
    """The load `force` of a deck; nothing for another joint."""
    wheel, span = case.load.wheel, case.joint.width
    if bay is None:
        if wheel or case.load.traffic:
            raise InputError("load.wheel and load.traffic are for joint.type = orthotropic_deck")
        return []
    if wheel is None or span is None:
        raise InputError("a deck needs load.wheel, as { x = 150, width = 400, length = 400 }")
    if not footprint(case).between_beams(span * case.unit_system.length):
        raise InputError(
            f"load.wheel.z and load.wheel.length put the wheel on a cross-beam; it must lie "
            f"between 0 and joint.width = {span:g}"
        )
    return [_on_path(case, bay, 0.0).patch(bay, "force")]


def moving_wheel(case: Case, bay: Bay | None) -> list[Patch]:
    """The wheel at each stop along each path."""
    if bay is None or case.load.traffic is None:
        return []
    return [
        replace(_on_path(case, bay, offset), z=z).patch(bay, f"wheel {path} {stop}")
        for path, offset in enumerate(case.load.traffic.paths)
        for stop, z in enumerate(stops(case)[1:-1])
    ]


def _on_path(case: Case, bay: Bay, offset: float) -> Footprint:
    wheel, scale = footprint(case), case.unit_system.length
    wheel = replace(wheel, x=wheel.x + offset * scale)
    if wheel.overhangs(bay):
        raise InputError(
            f"the wheel at {wheel.x / scale:g} hangs over the deck's edge, at "
            f"±{bay.roadway.edge.start.real / scale:g}; change load.wheel.x, load.traffic.paths "
            "or joint.ribs"
        )
    return wheel


def traffic_history(case: Case) -> History:
    """One repeat of the traffic, with an idle column for `force` and then one per position."""
    traffic, units = case.load.traffic, case.unit_system
    assert traffic
    behind = np.array(traffic.axle_positions) * units.length
    factors = np.array(traffic.axle_factors or [1] * len(behind))
    shares = traffic.shares or [1] * len(traffic.paths)
    samples = passages(stops(case), behind, case.load.force_range * units.force * factors, shares)
    per_year = traffic.vehicles_per_year and traffic.vehicles_per_year / sum(shares)
    return History(np.pad(samples, ((0, 0), (1, 0))), True, per_year)
