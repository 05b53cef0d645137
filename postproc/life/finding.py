"""A life, with the place and the loads that it was found for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from postproc.life.loads import Loads
from postproc.life.planes import projectors, widest_range
from postproc.life.records import Life, Place
from postproc.stress.reading import Reading
from weldbase import Array


@dataclass(frozen=True, eq=False)
class Finding:
    """A life, and the station and spot of the reading at which it was found. In N, mm and MPa.

    The stress range is that under the loads `weights`, which are turned so as to make it positive.
    `sense` is its sign under the loads as they were given, and it is not `stressed` if it is only
    rounding error. Unless the `loads` move together, it is the normal stress on one `plane`.
    """

    reading: Reading
    station: int
    spot: int
    weights: Array
    sense: int
    stressed: bool
    loads: Loads
    life: Life
    place: Place
    plane: float = 0.0
    class_unchecked: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def severity(self) -> tuple[float, float]:
        return -self.life.cycles, self.life.design_range

    @cached_property
    def ranges(self) -> Array:
        """The signed range (station, spot) of the method's stress."""
        method, stress = self.reading.method, self.reading.stress
        if self.loads.weights is None:
            ranges = self.weights @ stress @ projectors(method, self.plane)
        elif self.loads.phase:
            ranges = widest_range(method, self.loads.phasors(self.weights) @ stress)
        else:
            ranges = method.scalar(self.weights @ stress)
        return np.asarray(ranges * self.stressed)

    @property
    def shear_range(self) -> float | None:
        """Along the weld, if there is a load that shears it; on a rounding, the largest."""
        if not (self.loads.sheared or self.loads.any_shear):
            return None
        shear = self.reading.stress[self.station, ..., 2]
        return float(self.loads.range_of(shear, self.weights).max()) * self.stressed

    @property
    def stress_range(self) -> float:
        return abs(float(self.ranges[self.station, self.spot]))

    @property
    def parts(self) -> tuple[float, float] | None:
        """The membrane and bending ranges, of a method that reads a section."""
        if self.reading.method.reads != "section" or self.reading.membrane is None:
            return None
        membrane = float(self.reading.membrane[self.station] @ self.weights) * self.stressed
        return membrane, self.stress_range - membrane

    @property
    def trace(self) -> tuple[Array, Array]:
        """The distances along the path that was read, and the stress range there."""
        trace = self.reading.trace
        assert trace
        stress = trace.stress[self.station] @ self.weights
        return trace.distances[self.station], stress * self.stressed
