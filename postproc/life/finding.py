"""A life, with the place and the loads that it was found for."""

from dataclasses import dataclass
from functools import cached_property

from postproc.life.records import Life, Place
from postproc.stress.components import across_the_weld
from postproc.stress.reading import Reading
from weldbase import Array


@dataclass(frozen=True, eq=False)
class Finding:
    """A life, and the station and spot of the reading at which it was found. In N, mm and MPa.

    The stress range is that under the loads `weights`, which are turned so as to make it positive.
    `sense` is its sign under the loads as they were given, and it is not `stressed` if it is only
    rounding error. Only the stress across the weld counts unless the loads are `proportional`.
    """

    reading: Reading
    station: int
    spot: int
    weights: Array
    sense: int
    stressed: bool
    proportional: bool
    life: Life
    place: Place
    class_unchecked: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def severity(self) -> tuple[float, float]:
        return -self.life.cycles, self.life.design_range

    @cached_property
    def ranges(self) -> Array:
        """The signed range (station, spot) of the method's stress."""
        tensors = self.weights @ self.reading.stress
        scalar = self.reading.method.scalar if self.proportional else across_the_weld
        return scalar(tensors) * self.stressed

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
