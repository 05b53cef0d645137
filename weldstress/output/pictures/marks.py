"""What the drawings share: arrows, dimension lines, and the words beside them."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

from geometries.section.dimensions import Dimension
from postproc.life.loads import IN_THE_PLATE
from weldstress.case.case import Case
from weldstress.case.load import QUANTITIES
from weldstress.case.loads import read_all_loads
from weldstress.case.ranges import RESULTANTS, per_resultant
from weldstress.output.pictures.labels import Labels
from weldstress.output.pictures.style import GREY, INK

Arrow = tuple[complex, complex]  # tail and head


def entry(case: Case, key: str) -> str:
    value = getattr(case.joint, key)
    return f"{key} = {value:g}" if isinstance(value, float) else f"{key} = {value}"


def draw_arrow(
    ax: Axes, labels: Labels, arrow: Arrow, style: str, colour: str, scale: float
) -> FancyArrowPatch:
    """Its ends are in mm, of which the axes' unit has `scale`."""
    tail, head = ((end.real / scale, end.imag / scale) for end in arrow)
    patch = FancyArrowPatch(tail, head, arrowstyle=style, mutation_scale=7, shrinkA=0, shrinkB=0)
    patch.set(color=colour, linewidth=0.7 if colour == INK else 1.1, zorder=4, in_layout=False)
    ax.add_artist(patch)
    labels.avoid(np.array(arrow) / scale)
    return patch


def draw_dimensions(ax: Axes, labels: Labels, case: Case, dimensions: Iterable[Dimension]) -> None:
    scale = case.unit_system.length
    for key, start, end, offset, _ in dimensions:
        for point in (start, end) if offset else ():
            line = np.array([point, point + 1.06 * offset]) / scale
            ax.plot(line.real, line.imag, color=GREY, lw=0.5)
            labels.avoid(line)
        draw_arrow(ax, labels, (start + offset, end + offset), "<|-|>", INK, scale).set_gid(key)
        upright = abs((end - start).imag) > abs((end - start).real)
        text = entry(case, key).replace(" ", "\n" if upright and offset else " ", 1)
        labels.add(text, ((start + end) / 2 + offset) / scale)


def acting_loads(case: Case, names: Sequence[str]) -> Iterator[tuple[str, str, int]]:
    """The name, label and sign of each load that acts; of all if none does."""
    given = case.load
    names = [*names, *filter(given.range_of, IN_THE_PLATE)]
    totals = {name: RESULTANTS[name] for name in per_resultant(case, names)}
    keys = {name: total for name, total in totals.items() if given.range_of(total)}
    sizes = np.array([given.range_of(keys.get(name, name)) for name in names])
    stresses = given.spectrum and not given.spectrum.scale and not sizes.any()
    source = "history" if given.history else "spectrum" if stresses else None
    if source:
        loads = read_all_loads(case)
        names, sizes = loads.names, loads.spans if loads.weights is None else loads.weights
    for name in [name for name, size in zip(names, sizes, strict=True) if size] or names:
        key = keys.get(name, name)
        label = getattr(case.unit_system, f"{keys.get(name, QUANTITIES[name])}_label")
        text = f"{key}_range\n= {abs(given.range_of(key)):g} {label}"
        sign = -1 if given.range_of(key) < 0 and not source else 1
        yield name, f"{name}\n({source})" if source else text, sign
