"""A crack's life."""

import math

from weldstress.output.text.cells import Shown, figures
from weldstress.results.crack import CrackResult


def crack_lines(result: CrackResult) -> list[str]:
    units = result.case.unit_system
    length, k = units.length_label, f"{units.stress_label}√{units.length_label}"
    start, end = (
        f"{figures(size, 3)} {length}" for size in (result.initial_size, result.final_size)
    )
    years = "" if result.years is None else f", or {figures(result.years, 3)} years,"
    if result.end == "not growing":
        life = f"The crack of {start} at {result.site} is not growing: ΔK is below the threshold."
    elif result.end == "arrested":
        life = f"The crack at {result.site} grows from {start} and stops at {end}."
    else:
        life = (
            f"The crack at {result.site} takes {figures(result.cycles, 3)} cycles{years} to grow "
            f"from {start} to {end} ({result.end})."
        )
    modes = ""
    if result.k_i_range is not None:
        modes = f" (mode I {figures(result.k_i_range)}, mode II {figures(result.k_ii_range)})"
    lines = [life, f"ΔK at the start: {figures(result.k_range)} {k}{modes}."]
    if result.inspection_interval is not None and math.isfinite(result.inspection_interval):
        lines.append(
            f"Inspect every {figures(result.inspection_interval, 3)} years, with a factor of "
            f"{result.life_factor:g} on life, by a method that is sure to find a crack of {start}."
        )
    if result.tolerable_size is not None:
        size = f"{figures(result.tolerable_size, 3)} {length}" if result.tolerable_size else "none"
        fused = result.required_penetration
        lines.append(
            f"Largest flaw that lasts {figures(result.required_cycles, 3)} cycles: {size}"
            + ("." if fused is None else f", which needs a penetration of {fused:.3f}.")
        )
    return lines


def crack_sources(result: CrackResult) -> list[str]:
    return [f"Law: {result.law} ({result.law_source}).", f"K: {result.intensity_source}."]


def crack_shown(result: CrackResult) -> Shown:
    return crack_lines(result) + crack_sources(result)
