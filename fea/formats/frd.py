"""CalculiX's results, as text or binary. Its plane elements and shells come as solids."""

import os
import warnings
from pathlib import Path

from fea.formats.shared.step import FileStep, Format, chosen_step
from fea.formats.vtk import ORDER, from_grid


def read(path: Path, step: int | None) -> FileStep:
    import pyvista
    import pyvista_frd

    # The parser takes a file that breaks off as whole, with zeros for the rest.
    with path.open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - 200, 0))
        if file.read().split()[-1:] != [b"9999"]:
            raise ValueError("it does not end with the record 9999; has CalculiX finished?")
    with warnings.catch_warnings():
        warnings.simplefilter("error", pyvista.InvalidMeshWarning)
        reader = pyvista_frd.FRDReader(path)
    steps = max(reader.number_time_points, 1)
    step = chosen_step(step, steps)
    if steps > 1:
        reader.set_active_time_point(step - 1)
    return from_grid(reader.read(), ORDER, step, steps)


FRD = Format((".frd",), read)
