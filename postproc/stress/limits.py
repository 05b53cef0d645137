"""Where a mesh is too coarse for a method."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from geometries.lines import WeldLine
from postproc.stress.method import Method
from weldbase.units import Units


@dataclass(frozen=True)
class ElementSizes:
    """The largest elements at a toe, in mm: their length, their depth, and the first one's size.

    Lengths are uncertain by `blur`. `linear` says whether any of them has no mid-side nodes.
    """

    long: float
    deep: float
    first: float
    linear: bool
    blur: float


def of_one_size(method: Method, line: WeldLine, size: float) -> Iterator[str]:
    """The warnings for a mesh of ours whose elements at the toes are `size` thicknesses long."""
    longest = method.limits.element if method.read_outs else None
    if longest and size > longest:
        yield (
            f"The elements at the toe are {size:.3g}·t long; this method asks for at "
            f"most {longest:g}·t. Lower or remove model.element_size."
        )
    elif longest and size > 0.2:
        yield (
            "The read-outs lie within a few elements of the toe, where a mesh of one size can be "
            "5 % off or more. Lower or remove model.element_size."
        )
    if not line.rounding:
        yield from method.limits.of_one_size(size * line.stations.thickness.max())


def of_measured(
    method: Method, sizes: ElementSizes, thickness: float, gauge: float, units: Units
) -> Iterator[str]:
    """The warnings for someone else's mesh. Linear elements may be a tenth of `gauge` deep."""
    limit = method.limits.element_mm or (method.limits.element or math.inf) * thickness
    actual = sizes.first if method.reads == "point" else sizes.long
    if actual > 1.02 * limit + 2 * sizes.blur:
        text = f"its elements at the toe are {units.size(actual)} long"
        yield f"The mesh is too coarse: {text}; at most {units.size(limit)} will do."
    if sizes.linear and sizes.deep > 0.102 * gauge:
        text = f"linear elements {units.size(sizes.deep)} deep miss part of the bending"
        yield f"The mesh is too coarse: {text}; use quadratic ones."
