"""The ranges in a case's [load], in N and MPa."""

from collections.abc import Sequence

import numpy as np

from weldbase import Array, InputError
from weldstress.case.case import Case
from weldstress.case.load import QUANTITIES
from weldstress.case.traffic import standing_force

# The load on the whole section that may stand for each nominal stress
RESULTANTS = {"membrane": "force", "bending": "moment", "axial": "force"}


def per_resultant(case: Case, names: Sequence[str]) -> dict[str, float]:
    """For each of the joint's loads that has a resultant, its MPa per N or per N·mm of that."""
    stresses = case.joint.scaled(case.unit_system.length).load_stresses()
    return {n: stresses[n] for n in names if n in stresses and RESULTANTS[n] not in names}


def check_ranges(case: Case, names: Sequence[str]) -> None:
    """Refuse a range that the joint, whose loads have these names, cannot take."""
    load, through = case.load, {RESULTANTS[name]: name for name in per_resultant(case, names)}
    for name in dict.fromkeys([*QUANTITIES, *RESULTANTS.values()]):
        if not load.range_of(name) or name in names:
            continue
        if name not in through:
            keys = " and ".join(f"load.{own}_range" for own in names if own in QUANTITIES)
            plate = name in map(RESULTANTS.get, names) and hasattr(case.joint, "thickness")
            raise InputError(
                f"load.{name}_range does not apply to this joint; it takes {keys}"
                + ", unless joint.width is given" * plate
            )
        if load.range_of(through[name]):
            raise InputError(f"give load.{name}_range or load.{through[name]}_range, not both")


def load_ranges(case: Case, names: Sequence[str]) -> Array:
    """The signed range of each of the joint's loads."""
    units, load = case.unit_system, case.load
    ranges = {name: load.range_of(name) * getattr(units, QUANTITIES[name]) for name in names}
    if load.traffic and "force" in ranges:
        ranges["force"] = standing_force(case) * units.force
    for name, stress in per_resultant(case, names).items():
        whole = RESULTANTS[name]
        ranges[name] += load.range_of(whole) * getattr(units, whole) * stress
    return np.array(list(ranges.values()))
