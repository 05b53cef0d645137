"""What the pictures share: colours, axes, legends and figures."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from matplotlib.transforms import ScaledTranslation

from postproc.stress.methods import METHODS
from weldbase import InputError

# Okabe and Ito's colours, which colour-blind readers can tell apart. Markers differ as well.
COLOURS = BLUE, RED, GREEN, ORANGE, PINK, SKY, INK = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
    "#222222",
)
GREY, STEEL = "#777777", "#DFE4EA"
MARKERS = "osD^vPXph*<d"
WIDTH = 10.0  # inches, of a figure that fills the page
SMALL = 9  # points


@dataclass(frozen=True)
class Sheet:
    """A figure that is still to be drawn: one function for each panel, row by row."""

    panels: Sequence[Callable[[Axes], object]]
    height: float = 4.4
    columns: int | None = None
    heights: Sequence[float] | None = None

    def draw(self, figure: Figure) -> Figure:
        columns = self.columns or len(self.panels)
        rows = -(-len(self.panels) // columns)
        figure.set_size_inches(WIDTH, self.height)
        figure.set_layout_engine("constrained", wspace=0.05)
        grid = figure.add_gridspec(rows, columns, height_ratios=self.heights)
        for index, panel in enumerate(self.panels):
            panel(figure.add_subplot(grid[divmod(index, columns)]))
        return figure


class _ShownOnce(Figure):
    """A notebook shows a cell's value, and then each figure that is still open."""

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        from matplotlib import pyplot

        if "inline" in pyplot.get_backend():
            pyplot.close(self)
        return {}


def new_figure() -> Figure:
    """One that pyplot knows, so that `plt.show()` and notebooks show it."""
    from matplotlib import pyplot

    return pyplot.figure(layout="constrained", FigureClass=_ShownOnce)


def look(index: int) -> dict[str, Any]:
    """The colour and marker of a series."""
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def method_look(method: str) -> dict[str, Any]:
    return look(list(METHODS).index(method))


def literal(text: object) -> str:
    """Users' text, which matplotlib must neither typeset as a formula nor leave out of a legend."""
    return (" " * str(text).startswith("_") + str(text)).replace("$", r"\$")


def choose(kind: str, name: str, choices: Collection[str]) -> str:
    if name not in choices:
        close = get_close_matches(str(name), choices, 1)
        hint = f"did you mean {close[0]}? " if close else ""
        raise InputError(
            f"there is no {kind} {name!r} here; {hint}choose from {', '.join(choices)}"
        )
    return name


def finish(ax: Axes, title: str, x: str, y: str, grid: bool = True) -> Axes:
    ax.set_title(literal(title), loc="left", fontsize=SMALL + 1, fontweight="bold")
    ax.set_xlabel(literal(x), fontsize=SMALL)
    ax.set_ylabel(literal(y), fontsize=SMALL)
    ax.tick_params(which="both", labelsize=SMALL, color=GREY)
    for spine in ax.spines.values():
        spine.set_color("#BBBBBB")
    if grid:
        ax.grid(color="#E8E8E8")
        ax.set_axisbelow(True)
    return ax


def legend(ax: Axes, handles: Sequence[Any] | None = None, columns: int = 1) -> None:
    """Under the axes, where it hides nothing."""
    below = ax.transAxes + ScaledTranslation(0, -0.52, ax.figure.dpi_scale_trans)
    ax.legend(
        handles=handles or ax.get_legend_handles_labels()[0],
        loc="upper left",
        bbox_to_anchor=(0, 0),
        bbox_transform=below,
        ncols=columns,
        frameon=False,
        fontsize=SMALL,
        borderaxespad=0,
        borderpad=0,
        labelspacing=0.3,
        columnspacing=1.2,
    )


def short(value: float, _: object = None) -> str:
    """A tick's label: 200, 1e6."""
    if value == 0 or 1e-3 <= abs(value) < 1e4:
        return f"{value:g}"
    mantissa, power = f"{value:.3e}".split("e")
    return f"{float(mantissa):g}e{int(power)}"


def logarithmic(ax: Axes, name: str, low: float, high: float) -> None:
    """Give the axis "x" or "y" a log scale between limits, with plain numbers on it."""
    ax.set(**{f"{name}scale": "log", f"{name}lim": (low, high)})
    axis = getattr(ax, f"{name}axis")
    steps = (1,) if high > 300 * low else (1, 2, 5) if high > 8 * low else (1, 1.5, 2, 3, 5, 7)
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set_minor_locator(LogLocator(subs=()))
    axis.set_major_formatter(FuncFormatter(short))
    axis.set_minor_formatter(NullFormatter())


Panel = Callable[[Axes], Axes]
# picture: {site: what draws it}. None stands for the whole.
Catalogue = dict[str, dict[str | None, Panel]]
