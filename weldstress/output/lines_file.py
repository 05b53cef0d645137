"""The weld lines of a user's own model, as a file for ParaView."""

from pathlib import Path

import numpy as np

from weldstress.files import replacing
from weldstress.results.welds import FoundWelds, SourceResult


def write(result: FoundWelds | SourceResult, path: Path) -> None:
    """In the coordinates of the user's file, so that the lines lie on the model.

    `weld` is a line's place in the result's `welds`, from 1. Figures that it lacks are NaN.
    """
    import meshio

    assert result.found
    lines = [weld.points for weld in result.welds if weld.points is not None]
    counts = np.array([len(points) for points in lines])
    owner, firsts = np.arange(len(lines)).repeat(counts), np.cumsum(counts) - counts
    starts = np.flatnonzero(owner[1:] == owner[:-1])
    blocks = {"line": np.column_stack([starts, starts + 1]), "vertex": firsts[counts == 1, None]}
    data = {"weld": owner + 1}
    if isinstance(result, SourceResult):
        for name in ("utilisation", "cycles"):
            own = np.array([getattr(weld, name) for weld in result.welds], float)
            data |= {} if np.isnan(own).all() else {name: own[owner]}
        ranges = [
            np.full(count, np.nan) if weld.ranges is None else weld.ranges
            for weld, count in zip(result.welds, counts, strict=True)
        ]
        data["stress_range"] = np.concatenate(ranges) / result.unit_system.stress
    cells = [(kind, own) for kind, own in blocks.items() if len(own)]
    mesh = meshio.Mesh(np.vstack(lines) / result.found.units.length, cells, data)
    with replacing(path) as scratch:
        meshio.write(scratch, mesh, "vtu")
