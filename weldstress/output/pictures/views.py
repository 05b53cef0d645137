"""A solid joint to scale, in the views that it gives of itself. Nothing is meshed."""

import textwrap
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from geometries.solid.sketch import View
from weldstress.case.case import Case
from weldstress.case.geometry import case_joint, load_names
from weldstress.output.pictures.labels import Labels
from weldstress.output.pictures.marks import acting_loads, draw_arrow, draw_dimensions, entry
from weldstress.output.pictures.section import Window
from weldstress.output.pictures.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    RED,
    STEEL,
    WIDTH,
    Sheet,
    finish,
)

_WELD = "#AEB7C2"
_PULLS = {"membrane", "axial", "chord_axial"}


class Views:
    """Has the `sheet` and the `joint` of a `Drawing`."""

    def __init__(self, case: Case) -> None:
        self.case, self.scale = case, case.unit_system.length
        self.views = case_joint(case).views()
        self._loads = list(acting_loads(case, load_names(case)))
        corners = [np.concatenate([*view.plates, *view.welds]) for view in self.views]
        self._size = max(max(np.ptp(own.real), np.ptp(own.imag)) for own in corners)
        self._windows = [Window.round(own, 0.09 * self._size) for own in corners]
        width = max(1.2 * self._size, *(max(own.width, 2 * own.height) for own in self._windows))
        self._windows = [Window(own.centre, width, own.height) for own in self._windows]

    def sheet(self) -> Sheet:
        heights = [(WIDTH - 0.8) * own.height / own.width for own in self._windows]
        panels = [partial(self._draw, number) for number in range(len(self.views))]
        return Sheet(panels, sum(heights) + 0.8 * len(heights) + 0.2, 1, heights)

    def joint(self, ax: Axes) -> Axes:
        return self._draw(0, ax)

    def _title(self, view: View) -> str:
        """The first view's has the keys that no dimension line shows."""
        joint, shown = self.case.joint, {line.key for own in self.views for line in own.dimensions}
        keys = [
            k
            for k in type(joint).model_fields
            if k in joint.model_fields_set - shown - {"type", "profile"}
        ]
        entries = [entry(self.case, key).replace(" ", "\u00a0") for key in keys]
        words = [joint.type, view.title, *entries] if view is self.views[0] else [view.title]
        return textwrap.fill(", ".join(words), 100)

    def _draw(self, number: int, ax: Axes) -> Axes:
        view, scale, labels = self.views[number], self.scale, Labels(ax)
        for polygons, colour in ((view.plates, STEEL), (view.welds, _WELD), (view.above, STEEL)):
            for polygon in polygons:
                ring = np.append(polygon, polygon[0]) / scale
                ax.fill(ring.real, ring.imag, fc=colour, ec=INK, lw=0.8)
                labels.avoid(ring)
        for line in view.hidden:
            ax.plot(np.real(line) / scale, np.imag(line) / scale, "--", color=GREY, lw=0.6)
        draw_dimensions(
            ax,
            labels,
            self.case,
            (d for d in view.dimensions if getattr(self.case.joint, d.key, None)),
        )
        for name, point in view.sites.items():
            ax.plot(point.real / scale, point.imag / scale, "o", color=BLUE, ms=4, zorder=5)
            labels.add(name, point / scale, BLUE, bold=True)
        for text, point in view.held.items():
            ax.plot(point.real / scale, point.imag / scale, marker=6, color=GREEN, ms=10)
            if text:
                labels.add(text, point / scale, GREEN)
        self._arrows(ax, labels, view)
        low, high = self._windows[number].corners[[0, 2]] / scale
        ax.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag), aspect="equal")
        unit = self.case.unit_system.length_label
        return finish(ax, self._title(view), f"x ({unit})", f"{'yz'[number]} ({unit})", grid=False)

    def _arrows(self, ax: Axes, labels: Labels, view: View) -> None:
        """One on each loaded face, curved if nothing pulls it. The first of a kind has labels."""
        named = set()
        for names, point, way in view.loads:
            if texts := [text.replace("\n", " ") for name, text, _ in self._loads if name in names]:
                head = point + 0.06 * self._size * way
                if any(name in _PULLS and name in names for name, _, _ in self._loads):
                    draw_arrow(ax, labels, (point, head), "-|>", RED, self.scale)
                else:
                    arc = (point + (head - point) * np.exp(np.linspace(-1j, 1j, 21))) / self.scale
                    ax.plot(arc.real, arc.imag, color=RED, lw=1)
                    labels.avoid(arc)
                    for tip in (arc[[3, 0]], arc[[-4, -1]]):
                        draw_arrow(ax, labels, tuple(tip), "-|>", RED, 1)
                if tuple(names) not in named:
                    labels.add("\n".join(texts), head / self.scale, RED)
                named.add(tuple(names))
