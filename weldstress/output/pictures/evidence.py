"""Tests on their fitted lines, a regression, Maddox's lines, and our distance from references."""

import numpy as np
from matplotlib.axes import Axes

from weldstress.output.pictures.style import (
    BLUE,
    GREY,
    INK,
    RED,
    STEEL,
    finish,
    legend,
    literal,
    logarithmic,
    look,
)
from weldstress.output.text.fillet import k_source
from weldstress.results.fillet import FilletResult
from weldstress.results.fit import FitResult, RegressionResult
from weldstress.results.validation import Validation


def fitted(fit: FitResult, ax: Axes) -> Axes:
    unit, tests = fit.units.stress, fit.tests
    ranges, lives = np.divide(tests.stress_ranges, unit), np.asarray(tests.cycles)
    out = np.asarray(tests.runouts, bool)
    ax.plot(lives[~out], ranges[~out], "o", color=BLUE, ms=5, alpha=0.8, label="failures")
    if out.any():
        ax.plot(lives[out], ranges[out], ">", mfc="white", color=GREY, label="run-outs")
    cycles = np.array([lives.min() / 3, max(3 * lives.max(), 3e6)])
    mean, design = fit.strengths(cycles)
    ax.plot(cycles, mean / unit, "-", color=INK, label="mean")
    ax.plot(cycles, design / unit, "--", color=RED, label="design")
    logarithmic(ax, "x", *cycles)
    logarithmic(ax, "y", min(ranges.min(), fit.design_strength / unit) / 1.3, ranges.max() * 1.5)
    finish(ax, "Tests and fitted curves", "cycles", f"stress range ({fit.units.stress_label})")
    legend(ax, columns=4)
    return ax


def coefficients(model: RegressionResult, ax: Axes) -> Axes:
    """The intercept is left out if there is anything else, as it would take up the scale."""
    shown = model.coefficients[1:] or model.coefficients
    values, errors = [c.value for c in shown], [2 * c.standard_error for c in shown]
    ax.axvline(0, color=GREY, lw=0.6)
    ax.errorbar(values, range(len(shown)), xerr=errors, fmt="o", color=BLUE, capsize=3)
    ax.set_yticks(range(len(shown)), [literal(c.name[:30]) for c in shown])
    ax.set_ylim(len(shown) - 0.5, -0.5)
    return finish(ax, "Coefficients", "value, with two standard errors each way", "")


def fillet_lines(result: FilletResult, ax: Axes) -> Axes:
    unit, given = result.units.stress, result.stress_range or 100.0
    ranges = np.array([min(20, given / 2), max(400, 2 * given)])
    ax.plot(result.lives(ranges)["toe"], ranges / unit, color=INK, label="toe")
    for index, own in enumerate(result.both):
        label, colour = f"root, by {k_source(own)}", look(index)["color"]
        ax.plot(own.lives(ranges)["root"], ranges / unit, "--", color=colour, label=label)
    if result.stress_range:
        ax.axhline(given / unit, color=GREY, ls=":", label="stress range")
    logarithmic(ax, "x", 1e4, 1e8)
    logarithmic(ax, "y", *ranges / unit)
    y_label = f"nominal stress range ({result.units.stress_label})"
    legend(finish(ax, "Lower bounds of the life", "cycles", y_label), columns=4)
    return ax


def differences(result: Validation, ax: Axes) -> Axes:
    numbers = np.arange(1, len(result) + 1)
    allowed = np.array([100 * each.tolerance for each in result])
    ax.bar(numbers, 2 * allowed, 1, -allowed, color=STEEL, label="allowed")
    ax.plot(
        numbers, [100 * each.difference for each in result], "o", ms=4, color=BLUE, label="ours"
    )
    legend(finish(ax, "Against the references", "row of the table", "difference (%)"), columns=2)
    return ax
