"""The report of a crack."""

from functools import partial

import numpy as np

from weldstress import __version__
from weldstress.output.pictures.galleries import overview
from weldstress.output.report.inputs import REPEAT, inputs, repeat_case, title_of
from weldstress.output.report.page import Page, Picture
from weldstress.output.text.cells import Grid, figures, units_text
from weldstress.output.text.crack import crack_lines, crack_sources
from weldstress.results.crack import CrackResult


def crack_page(result: CrackResult) -> Page:
    case, growth = result.case, result.growth
    caption = "Crack size against cycles."
    if result.path:
        caption += " The size includes the unfused face. The path is drawn at one root."
    unit = case.unit_system.length_label
    sizes = np.array(growth["size"])
    steps = np.unique(np.searchsorted(sizes, np.linspace(sizes[0], sizes[-1], 11)[:-1]))
    steps = np.union1d(steps, [len(sizes) - 1])
    table = Grid(
        [key if key == "cycles" else f"{key.replace('_', '-')} ({unit})" for key in growth],
        [[figures(column[step]) for column in growth.values()] for step in steps],
        0,
    )
    return Page(
        title_of(case.to_dict()),
        f"Crack growth · {case.joint.type} · {units_text(case.unit_system)}",
        crack_lines(result),
        result.warnings,
        {
            "Growth": [Picture(caption, partial(overview, result))],
            "Inputs": inputs(case, "crack"),
            "Evidence": [
                *crack_sources(result),
                "K is found on the joint with sharp toes and hairline slits, without the roundings "
                "that the drawing shows.",
                table,
            ],
            REPEAT: repeat_case(case.to_dict(), "crack", __version__),
        },
    )
