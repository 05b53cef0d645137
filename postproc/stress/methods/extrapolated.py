"""The IIW's hot-spot stress, extrapolated along the surface to the toe."""

from collections.abc import Mapping

from postproc.stress.components import within_60_degrees
from postproc.stress.method import Limits, Method
from postproc.stress.surface import ReadOuts


def _on_plate(name: str, rank: int, weights: Mapping[float, float], element: float) -> Method:
    """Type a: distances are in plate thicknesses."""
    limits = Limits(element=element)
    return Method(
        name, rank, ReadOuts(weights), "surface", within_60_degrees, turns=60, limits=limits
    )


def _on_edge(name: str, rank: int, weights: Mapping[float, float], element: float) -> Method:
    """Type b: distances are in mm."""
    read, limits = ReadOuts(weights, in_mm=True), Limits(element_mm=element)
    return Method(
        name, rank, read, "surface", within_60_degrees, turns=60, limits=limits, lines=("edge",)
    )


LINEAR = _on_plate("lse_0410", 10, {0.4: 1.67, 1.0: -0.67}, element=0.4)
COARSE = _on_plate("lse_0515", 20, {0.5: 1.5, 1.5: -0.5}, element=1)
QUADRATIC = _on_plate("lse_quadratic", 30, {0.4: 2.52, 0.9: -2.24, 1.4: 0.72}, element=0.4)
EDGE = _on_edge("lse_edge", 130, {4: 3, 8: -3, 12: 1}, element=4)
EDGE_COARSE = _on_edge("lse_edge_coarse", 140, {5: 1.5, 15: -0.5}, element=10)
