"""S-N curves with working points or tests on them, and a spectrum with its damage."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from postproc.life.curves import curve
from postproc.life.fit import Tests
from weldbase import Array
from weldstress import loading
from weldstress.pictures.style import (
    BLUE,
    GREY,
    INK,
    MARKERS,
    RED,
    finish,
    legend,
    literal,
    logarithmic,
    look,
)
from weldstress.result import Result, Row
from weldstress.summary import life_in_words
from weldstress.units import UNITS

_LONGEST = 1e10  # cycles: a longer life is an arrowhead at the edge


def sn_curves(result: Result, ax: Axes, site: str | None = None) -> Axes:
    """The row that governs each approach, of all or at one site, on its curve."""
    units, own = UNITS[result.units], [row for row in result.rows if site in (None, row.site)]
    rows = list(replace(result, rows=tuple(own)).governing.values())
    lives = [row.cycles for row in rows]
    first = min(1e4, max(min(lives) / 3, 1e-3))
    last = min(max(1e8, 10 * max(lives)), _LONGEST)
    cycles, variable = np.geomspace(first, last, 800), rows[0].damage is not None
    names = list(dict.fromkeys(row.curve for row in rows))
    shown = [row.design_range for row in rows if row.design_range]
    for index, name in enumerate(names):
        ranges = [curve(name).stress_range(n, variable) / units.stress for n in cycles]
        ax.plot(cycles, ranges, color=look(index)["color"], lw=1.2, gid=name)
        shown += [ranges[0], ranges[-1]]
    handles = []
    for index, row in enumerate(rows):
        style = look(names.index(row.curve))
        style.update(ms=7, mec="white", mew=0.6)
        style["marker"] = ">" if row.cycles > last else MARKERS[index]
        if row.design_range:
            point = min(row.cycles, last), row.design_range
            ax.plot(*point, zorder=4, clip_on=False, gid=f"{row.site} {row.method}", **style)
        name = row.curve if len(row.curve) < 25 else row.curve[:22] + "…"
        life = life_in_words(row).partition(",")[0]
        label = literal(f"{row.site}, {row.method} on {name}: {life}")
        handles.append(Line2D([], [], label=label, **style))
    logarithmic(ax, "x", first, last)
    logarithmic(ax, "y", min(shown) / 1.3, max(shown) * 1.3)
    y_label = f"{'equivalent ' * variable}design range ({units.stress_label})"
    legend(finish(ax, "S-N curves and working points", "cycles", y_label), handles)
    return ax


def _blocks(result: Result, site: str | None) -> tuple[Row, Array, Array]:
    """The worst row, with its design ranges in MPa, largest first, and their counts."""
    row = max((r for r in result.rows if site in (None, r.site)), key=lambda r: r.severity)
    assert row.evidence and result.case
    ranges, counts = row.evidence.life.design_ranges, row.evidence.life.counts
    if weibull := result.case.load.weibull:  # its one block stands for the distribution
        scales, counts = loading.weibull(weibull, (1.0,), 0).blocks(3000, math.log(counts[0]) + 20)
        ranges = ranges[0] * scales
    order = np.argsort(-ranges)
    order = order[counts[order] > 0]
    return row, ranges[order], counts[order]


def spectrum(result: Result, ax: Axes, site: str | None = None) -> Axes:
    units = UNITS[result.units]
    row, ranges, counts = _blocks(result, site)
    exceeded = counts.cumsum()
    total = float(counts.sum()) or 1.0
    first = min(0.3, total / 30)
    x, y = np.append(0, exceeded), np.append(ranges[:1], ranges) / units.stress
    if len(ranges):
        seen = np.append(x[1:] >= first, True)
        ax.plot(x[seen].clip(first), y[seen], drawstyle="steps-pre", color=BLUE, gid="spectrum")
    logarithmic(ax, "x", first, 1.5 * total)
    ax.set_ylim(bottom=0)
    title, y_label = f"{row.site}, {row.method}: spectrum", f"design range ({units.stress_label})"
    return finish(ax, title, "cycles of one repeat at or above the range", y_label)


def damage(result: Result, ax: Axes, site: str | None = None) -> Axes:
    units = UNITS[result.units]
    row, ranges, counts = _blocks(result, site)
    each = counts * curve(row.curve).damage(ranges, variable=True) * bool(row.damage)
    top = ranges[each >= 1e-5 * each.max(initial=0)].max(initial=0) / units.stress or 1
    bands, edges = np.histogram(ranges / units.stress, 30, (0, 1.02 * top), weights=each)
    ax.bar(edges[:-1], bands, np.diff(edges), align="edge", color=RED, ec="white")
    ax.set_ylim(bottom=0)
    ax.yaxis.set_major_formatter("{x:.3g}")
    title = f"Damage on {row.curve}" if row.damage else "No damage"
    return finish(ax, title, f"design range ({units.stress_label})", "damage of one repeat")


def fitted(tests: Tests, fit: Mapping[str, Any], ax: Axes) -> Axes:
    """`fit` is the document, whose constants are in its own units."""
    units = UNITS[fit["units"]]
    ranges, out = tests.stress_ranges / units.stress, tests.runouts
    ax.plot(tests.cycles[~out], ranges[~out], "o", color=BLUE, ms=5, alpha=0.8, label="failures")
    if out.any():
        ax.plot(tests.cycles[out], ranges[out], ">", mfc="white", color=GREY, label="run-outs")
    cycles = np.array([tests.cycles.min() / 3, max(3 * tests.cycles.max(), 3e6)])
    for name, key, style in (("mean", "log_a", INK), ("design", "design_log_a", RED)):
        line = (10 ** fit[key] / cycles) ** (1 / fit["slope"])
        ax.plot(cycles, line, "-" if name == "mean" else "--", color=style, label=name)
    logarithmic(ax, "x", *cycles)
    logarithmic(ax, "y", min(ranges.min(), fit["design_strength"]) / 1.3, ranges.max() * 1.5)
    finish(ax, "Tests and fitted curves", "cycles", f"stress range ({units.stress_label})")
    legend(ax, columns=4)
    return ax
