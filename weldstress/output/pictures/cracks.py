"""Crack size against cycles, the path of a root crack, and the lives to start one."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from geometries.section.outline import outline
from postproc.fracture.flaws import FlawAssessment
from weldbase.units import Units
from weldstress.output.pictures.section import Section
from weldstress.output.pictures.style import (
    BLUE,
    GREY,
    RED,
    finish,
    legend,
    literal,
    logarithmic,
    look,
    short,
)
from weldstress.results.crack import CrackResult
from weldstress.results.initiation import InitiationResult
from weldstress.workflows.sharp import SharpJoint

MOST_FLAWS = 7
_LONGEST = 1e10  # cycles
_STAGES = {"initiation_cycles": "initiation", "propagation_cycles": "growth", "cycles": "in all"}


def growth(result: CrackResult, ax: Axes) -> Axes:
    curve, unit = result.growth, result.case.unit_system.length_label
    name = "size" if result.path else "depth"
    ax.plot(curve["cycles"], curve["size"], "o-", color=RED, markevery=[0, -1], label=name)
    if "half_length" in curve:
        ax.plot(
            curve["cycles"],
            curve["half_length"],
            "s--",
            color=BLUE,
            markevery=[0, -1],
            label="half-length",
        )
    if result.required_cycles:
        ax.axvline(result.required_cycles, color=GREY, ls=":", label="required life")
    if len(curve["cycles"]) == 1 and not result.required_cycles:
        ax.set_xticks([0])
    return _finish(ax, f"Crack at {result.site}", f"crack size ({unit})", 3)


def path(result: CrackResult, ax: Axes) -> Axes:
    """On the sharp joint that K was found for. The part that the crack never reaches is dotted."""
    assert result.path
    units = result.case.unit_system
    section = Section(outline(SharpJoint(result.case, result.site).shape, 0), units)
    points = np.array(result.path) @ np.array([1, 1j])
    start = min(section.outline.sites, key=lambda s: abs(s.in_plane() / units.length - points[0]))
    window = section.weld(section.weld_sites(start).values(), points * units.length)
    labels = section.draw(ax, window.widened(1, 1.4), "Path of the crack")
    along = np.append(0, np.abs(np.diff(points)).cumsum())
    grown = result.final_size - result.initial_size
    reached = np.append(points[along < grown], np.interp(grown, along, points))
    ax.plot(points.real, points.imag, ":", color=RED, lw=1, zorder=5)
    ax.plot(reached.real, reached.imag, "o-", color=RED, markevery=[0], zorder=5, gid="crack")
    labels.avoid(points)
    labels.add(result.site, points[0], RED, bold=True)
    return ax


def flaws(growing: Sequence[FlawAssessment], units: Units, ax: Axes) -> Axes:
    """The growth of the flaws with the shortest lives."""
    shown = sorted(growing, key=lambda result: result.cycles)[:MOST_FLAWS]
    for index, result in enumerate(shown):
        assert result.growth
        sizes = np.divide(result.growth.sizes, units.length)
        label = literal(result.flaw.name[:30])
        ax.plot(result.growth.elapsed_cycles, sizes, markevery=[-1], label=label, **look(index))
    required = {result.flaw.required_cycles for result in shown}
    if len(required) == 1 and (cycles := required.pop()):
        ax.axvline(cycles, color=GREY, ls=":", label="required life")
    return _finish(ax, "Growth of the flaws", f"radius or half-height ({units.length_label})", 4)


def lives(result: InitiationResult, ax: Axes) -> Axes:
    """Each site's cycles to start a crack, and to grow it. A very long life is an arrowhead."""
    places, shown = np.arange(len(result.rows)), []
    for index, (name, label) in enumerate(_STAGES.items()):
        cycles = np.array([getattr(row, name) for row in result.rows])
        shown += [cycles.clip(1, _LONGEST)]
        style: dict[str, Any] = look(index) | {"ls": "", "ms": 8, "clip_on": False}
        ax.plot(np.where(cycles > _LONGEST, np.nan, shown[-1]), places, label=label, **style)
        style["marker"] = ">"
        ax.plot(np.where(cycles > _LONGEST, _LONGEST, np.nan), places, **style)
    logarithmic(ax, "x", np.min(shown) / 3, min(3 * np.max(shown), _LONGEST))
    ax.set_yticks(places, [literal(row.site) for row in result.rows])
    ax.set_ylim(len(places) - 0.5, -0.5)
    legend(finish(ax, "Mean lives", "cycles", ""), columns=3)
    return ax


def _finish(ax: Axes, title: str, y_label: str, columns: int) -> Axes:
    ax.set_ylim(bottom=0)
    ax.xaxis.set_major_formatter(FuncFormatter(short))
    ax.locator_params(nbins=6, axis="x")
    legend(finish(ax, title, "cycles", y_label), columns=columns)
    return ax
