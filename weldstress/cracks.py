"""Growing a crack at a toe or a root of a case's joint."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import brentq

from postproc.life.fracture import handbook, laws, weights
from postproc.life.fracture.crack import Crack, EllipticalCrack, Loading
from postproc.life.fracture.growth import Growth, grow, tolerable_crack
from postproc.life.loading import Weibull
from weldbase import Array, InputError
from weldstress.analysis import Progress
from weldstress.case import Case, load_case
from weldstress.crack_models import (
    crack_shape,
    follow_root,
    load_limits,
    load_swing,
    model_notes,
    root_start,
    toe_analysis,
    toe_profile,
    turning_senses,
    unused_settings,
)
from weldstress.crack_result import CrackResult
from weldstress.pipeline import read_loads
from weldstress.rows import Loads

TOE_FLAW = 0.15  # mm: the depth of the intrusions found at as-welded toes (Maddox 1974)


@dataclass(frozen=True)
class _Setup:
    """What a crack needs to grow, in N and mm. K is for a load of 1 in `loading`."""

    crack: Crack | EllipticalCrack
    loading: Loading
    size: float
    final_size: float
    aspect: float | None
    warnings: tuple[str, ...]
    extras: dict[str, Any]


def grow_crack(
    case: Case | str | Path, site: str | None = None, progress: Progress | None = None
) -> CrackResult:
    """Grow a crack at a site as the case's [crack] table says, with K from the model."""
    case = load_case(case, {"crack.site": site} if site else None)
    table, units, name = case.crack, case.unit_system, case.crack.site
    if name is None:
        raise InputError("name the site that cracks, with --site or crack.site")
    law, loads = _law(case), read_loads(case)
    is_root = crack_shape(case, name)[1]
    toughness = table.toughness and table.toughness * units.intensity

    def life(setup: _Setup) -> Growth:
        half_length = setup.aspect and setup.size / setup.aspect
        return grow(
            setup.crack,
            law,
            setup.loading,
            setup.size,
            setup.final_size,
            half_length=half_length,
            toughness=toughness,
        )

    if progress:
        progress("solving")
    setups = _root(case, name, loads, progress) if is_root else [_toe(case, name, loads)]
    section = max(option.crack.section for option in setups) / units.length
    if is_root and table.final_size and table.final_size > 1.1 * section:
        raise InputError(
            f"crack.final_size = {table.final_size:g} is more than the section holds: the crack "
            f"comes out at about {section:.3g}"
        )
    setup = min(setups, key=lambda option: life(option).cycles)
    growth = life(setup)
    per_year = case.fatigue.cycles_per_year
    if loads.loading.repeats_per_year:
        per_year = loads.loading.repeats_per_year * sum(setup.loading.counts)
    extras: dict[str, Any] = dict(
        setup.extras, years=growth.cycles / per_year if per_year else None
    )
    warnings = [*setup.warnings, *growth.warnings, *unused_settings(case)]

    if required := _required_cycles(case, setup.loading, per_year):
        extras["required_cycles"] = required
        if not is_root:
            largest = tolerable_crack(
                setup.crack,
                law,
                setup.loading,
                required,
                setup.final_size,
                aspect=setup.aspect,
                toughness=toughness,
                smallest=0.01,
            )
            extras["tolerable_size"] = largest.sizes[0] / units.length if largest else 0.0
        elif "penetration" in type(case.joint).model_fields:

            def fused(penetration: float) -> list[_Setup]:
                if progress:
                    progress(f"trying a penetration of {penetration:.3f}")
                changed = case.with_values({"joint.penetration": penetration})
                return _root(changed, name, loads, None)

            needed = _least_penetration(
                lambda p: min(life(option).cycles for option in fused(p)), required
            )
            extras["required_penetration"] = needed
            extras["tolerable_size"] = fused(needed)[0].size / units.length if needed < 1 else 0.0

    curve = {
        "cycles": growth.elapsed_cycles,
        "size": np.divide(growth.sizes, units.length).tolist(),
    }
    if growth.half_lengths:
        curve["half_length"] = np.divide(growth.half_lengths, units.length).tolist()
    return CrackResult(
        name,
        growth.k_range / units.intensity,
        growth.cycles,
        growth.end,
        growth.sizes[0] / units.length,
        growth.sizes[-1] / units.length,
        law.name,
        law.source,
        setup.crack.source,
        curve,
        tuple(dict.fromkeys(warnings)),
        case=case,
        **extras,
    )


def _law(case: Case) -> laws.GrowthLaw:
    if own := case.crack.paris:
        second = (own.second_stage[0], own.second_stage[1]) if own.second_stage else None
        return laws.paris(
            own.coefficient,
            own.exponent,
            units=own.units,
            threshold=own.threshold,
            second_stage=second,
        )
    if case.crack.law is None and case.material.name != "steel":
        raise InputError(f"name a law for {case.material.name}, with crack.law or crack.paris")
    return laws.growth_law(case.crack.law or "bs7910:simple-air")


def _toe(case: Case, name: str, loads: Loads) -> _Setup:
    table, scale = case.crack, case.unit_system.length
    analysis = toe_analysis(case, crack_shape(case, name)[0], name)
    t = analysis.readings[0].site.thickness
    groove = getattr(case.joint, "undercut", 0.0) * scale
    size = table.initial_size * scale if table.initial_size else groove + TOE_FLAW
    final = table.final_size * scale if table.final_size else max(0.8 * t, (size + t) / 2)
    for key, value in (("initial_size", size), ("final_size", final)):
        if value > t or size == t:
            raise InputError(
                f"crack.{key} = {value / scale:g} is more than the plate holds; it is "
                f"{t / scale:g} thick"
            )
    if size < groove:
        raise InputError(
            f"crack.initial_size = {size / scale:g} is measured from the plate's surface, so it "
            f"must be at least joint.undercut = {groove / scale:g}"
        )
    if final <= size:
        raise InputError(
            f"crack.final_size = {final / scale:g} must be above the initial size, "
            f"{size / scale:.4g}"
        )

    def drive(place: tuple[int, int]) -> Array:
        """K per unit load, of an edge crack of the initial size."""
        profiles = (
            toe_profile(analysis.readings[place[0]], place[1], w) for w in np.eye(len(loads.names))
        )
        return np.array([weights.edge_crack_in(*profile).intensity(size) for profile in profiles])

    places = [(i, s) for i, r in enumerate(analysis.readings) for s in range(len(r.stress))]
    drives = {place: drive(place) for place in places}
    worst = max(places, key=lambda place: abs(drives[place] @ load_swing(loads, drives[place])))
    swing = load_swing(loads, drives[worst])
    profile = toe_profile(analysis.readings[worst[0]], worst[1], swing)
    crack: Crack | EllipticalCrack = weights.edge_crack_in(*profile)
    if table.shape == "surface":
        width = case.joint.width and case.joint.width * scale
        crack = weights.surface_crack_in(*profile, width, handbook.SURFACE_DEPTH)
    aspect = table.aspect if table.shape == "surface" else None
    return _Setup(
        crack,
        _loading(case, loads, drives[worst]),
        size,
        final,
        aspect,
        model_notes(case, loads),
        {},
    )


def _root(case: Case, name: str, loads: Loads, progress: Progress | None) -> list[_Setup]:
    """One set-up for each way that the crack could take."""
    table, units = case.crack, case.unit_system
    if table.initial_size:
        raise InputError(
            "crack.initial_size is for toes: a root crack starts as the unfused face, which "
            "joint.penetration sets"
        )
    shape = crack_shape(case, name)[0]
    first, size, swing, per_load = root_start(case, shape, name, loads)
    modes = swing @ per_load
    loading = _loading(case, loads, per_load @ modes)
    if table.final_size and table.final_size * units.length <= size:
        raise InputError(
            f"crack.final_size = {table.final_size:g} must be above the root's initial size, "
            f"{size / units.length:.4g}"
        )
    opening, sliding = np.abs(modes) * loading.largest_range / units.intensity
    notes, senses = model_notes(case, loads), turning_senses(modes, loads)
    if all(sign * modes[0] < -0.1 * abs(modes[1]) for sign in load_limits(loads) if sign):
        notes += (
            "The load presses the root's faces together. The model has no contact, and counts "
            "the whole range, as if residual stress held the crack open.",
        )
    if table.path == "straight":
        senses = [0]
        if sliding > 0.3 * opening:
            notes += ("K_II is over 30 % of K_I, so a real crack turns off the straight path.",)
    elif len(senses) > 1:
        notes += ("The crack could turn either way or run straight; the shortest life is given.",)
    paths = [follow_root(case, shape, first, swing, sense, progress) for sense in senses]
    final = (table.final_size or math.inf) * units.length
    return [
        _Setup(
            path.crack(swing),
            loading,
            size,
            min(final, float(path.sizes[-1])),
            None,
            notes,
            {
                "k_i_range": float(opening),
                "k_ii_range": float(sliding),
                "path": (
                    np.column_stack([path.points.real, path.points.imag]) / units.length
                ).tolist(),
            },
        )
        for path in paths
    ]


def _loading(case: Case, loads: Loads, drive: Array) -> Loading:
    """The cycles, as multiples of `load_swing`."""
    swing = load_swing(loads, drive)
    if not swing.any():
        raise InputError("there is no load to grow a crack; give a range in [load]")
    source = loads.loading
    cycles = source.cycles(np.ones(1) if loads.weights is not None else drive / (drive @ swing))
    ranges, counts = cycles.ranges, cycles.counts
    peak = float((np.abs(cycles.means) + ranges / 2).max(initial=0))
    if isinstance(source, Weibull):  # in fine blocks, each at its middle range
        reference = math.log(source.reference or source.total)
        once = max(math.log(source.total), reference)  # rarer cycles form one block
        ranges, counts = source.blocks(800, once + 14)
        rare = ranges > (once / reference) ** (1 / source.shape)
        largest = np.average(ranges[rare] ** 3, weights=counts[rare]) ** (1 / 3)
        ranges = np.append(ranges[~rare], largest)
        counts = np.append(counts[~rare], counts[rare].sum())
        peak *= largest
    factor = case.fatigue.load_factor
    return Loading.block(ranges * factor, counts, peak * factor)


def _required_cycles(case: Case, loading: Loading, per_year: float | None) -> float:
    fatigue = case.fatigue
    if fatigue.required_years and not per_year:
        raise InputError("fatigue.required_years needs cycles_per_year or repeats_per_year")
    return case.crack.required_cycles or max(
        fatigue.required_cycles or 0,
        (fatigue.required_repeats or 0) * sum(loading.counts),
        (fatigue.required_years or 0) * (per_year or 0),
    )


def _least_penetration(cycles: Callable[[float], float], required: float) -> float:
    """To within 0.002, on the safe side; 1 if no unfused face of 1 % or more lasts."""

    def margin(penetration: float) -> float:
        try:
            return math.log(min(max(cycles(penetration) / required, 1e-3), 1e3))
        except InputError:  # so little is fused that the joint does not hold together
            return math.log(1e-3)

    if margin(0.0) >= 0:
        return 0.0
    if margin(0.99) < 0:
        return 1.0
    return float(brentq(margin, 0, 0.99, xtol=1e-3)) + 1e-3
