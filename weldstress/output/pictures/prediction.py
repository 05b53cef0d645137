"""The band of likely lives, with the design curve and the user's tests."""

import numpy as np
from matplotlib.axes import Axes

from weldstress.output.pictures.style import BLUE, GREY, INK, RED, finish, legend, logarithmic
from weldstress.results.prediction import Prediction
from weldstress.workflows.design_curve import design_curve

_LONGEST = 1e14  # cycles, at which an unlimited life is drawn


def band(result: Prediction, ax: Axes) -> Axes:
    """The case is marked at the constant range that has its life on the calibrated line."""
    evidence, tests = result.evidence, result.tests or ()
    own = evidence.equivalent_range
    tested = np.array([test[f"{evidence.quantity}_range"] for test in tests])
    reference = own * (result.median_cycles / 5e5) ** 0.27  # about where the band's middle lies
    marked = [own, *tested, reference / 2, reference * 2]
    ranges = np.geomspace(min(marked) / 1.2, max(marked) * 1.2, 36)
    median, lower, upper = evidence.lives(ranges)
    ax.fill_betweenx(ranges, lower, upper, color=BLUE, alpha=0.15, lw=0, label="95 % of specimens")
    ax.plot(median, ranges, color=BLUE, label="median", gid="median")
    label, design = design_curve(result, ranges)
    shown = np.minimum(design, _LONGEST)
    ax.plot(shown, ranges, "--", color=RED, label=f"design life, {label}", gid="design")
    lives = np.array([test["cycles"] for test in tests])
    out = np.array([test["runout"] for test in tests], dtype=bool)
    for rows, marker, name, face in ((~out, "o", "failures", INK), (out, ">", "run-outs", "white")):
        if rows.any():
            points = lives[rows], tested[rows]
            ax.plot(*points, marker, color=INK, mfc=face, ms=5, label=f"your {name}", gid=name)
    span = [result.lower_cycles, result.median_cycles, result.upper_cycles]
    ax.plot(span, [own] * 3, "-D", color=BLUE, markevery=[1], mec="white", label="this case")
    if result.required_cycles:
        ax.axvline(result.required_cycles, color=GREY, ls=":", label="required life")
    cycles = [2e4, 2e7, *span, *lives, result.required_cycles or 1e6]
    logarithmic(ax, "x", min(cycles) / 2, min(2 * max(cycles), _LONGEST))
    logarithmic(ax, "y", ranges[0], ranges[-1])
    unit = getattr(result.case.unit_system, f"{evidence.quantity}_label")
    quantity = "nominal stress" if evidence.quantity == "stress" else evidence.quantity
    finish(ax, "Likely life at constant amplitude", "cycles", f"{quantity} range ({unit})")
    legend(ax, columns=4)
    return ax
