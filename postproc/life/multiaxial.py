"""The places on a site where normal stress and shear together could be worst."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from postproc.life.interaction import FAINT
from postproc.life.loading import History
from postproc.life.loads import Loads
from postproc.life.planes import SLIGHT, amplitude
from postproc.stress.components import larger
from postproc.stress.reading import Reading
from weldbase import Array

Spot = tuple[Reading, int, int]  # with a station and a spot of it

_IN_PHASE = np.cos(np.radians(10))  # the least correlation of two stresses that move together
_LONG = 20_000  # samples
# What shear may weigh beside normal stress, as the ratio of their strengths
_WEIGHTS = np.array([0, 0.45, 0.9, 1.15, 1.45, 1.8, 2.4, 4, 100])


@dataclass(frozen=True, eq=False)
class Pair:
    """Stresses per load of the loading, at one spot.

    `across` is that across the weld. The `normal` stress is that, or what the method gives
    without the loads that shear the weld, if that is more.
    """

    spot: Spot
    across: Array
    normal: Array
    membrane: Array
    shear: Array
    in_phase: bool


@dataclass(frozen=True, eq=False)
class Stretch:
    """All the spots of a site by one method: readings, their `stations`, and their membrane stress
    (station, spot, load of the loading).
    """

    parts: Sequence[tuple[Reading, Array, Array]]
    loads: Loads

    @cached_property
    def stress(self) -> Array:
        """(row, unit load, 3)"""
        rows = [
            r.stress[stations].reshape(-1, *r.stress.shape[2:]) for r, stations, _ in self.parts
        ]
        return np.concatenate(rows).astype(float)

    @cached_property
    def membrane(self) -> Array:
        rows = [membrane[stations] for _, stations, membrane in self.parts]
        return np.concatenate([each.reshape(-1, each.shape[2]) for each in rows])

    def spot(self, row: int) -> Spot:
        for reading, stations, _ in self.parts:
            station, spot = divmod(row, reading.stress.shape[1])
            if station < len(stations):
                return reading, int(stations[station]), spot
            row -= len(stations) * reading.stress.shape[1]
        raise IndexError(row)

    def row(self, spot: Spot) -> int:
        start = 0
        for reading, stations, _ in self.parts:
            if reading is spot[0]:
                return (
                    start + int(stations.searchsorted(spot[1])) * reading.stress.shape[1] + spot[2]
                )
            start += len(stations) * reading.stress.shape[1]
        raise IndexError(spot)

    @cached_property
    def products(self) -> Array:
        return self.loads.spread.products(self.stress)

    def pairs(self, first: Spot) -> list[Pair]:
        """Those that could be worst, after that at the `first` spot if a load shears the weld.

        Shear that no load is named for counts only where it is more than slight.
        """
        rows = dict.fromkeys([self.row(first)] * self.loads.sheared + self._contenders)
        found = [
            self._in_time(row) if self.loads.weights is None else self._at(row) for row in rows
        ]
        return [pair for pair in found if pair]

    @cached_property
    def _superposed(self) -> tuple[Array, Array, Array]:
        """Each row's complex stress across the weld and shear, and its normal stress."""
        loads, scalar = self.loads, self.parts[0][0].method.scalar
        assert loads.weights is not None
        across, _, shear = (loads.phasors(loads.weights) @ self.stress).T
        normal = amplitude(across)
        if loads.sheared:
            normal = larger(normal, scalar((loads.weights * ~loads.shearing) @ self.stress))
        return across, shear, normal

    @cached_property
    def _lagging(self) -> Array:
        """Marks the rows whose stress across the weld and shear do not move together."""
        if self.loads.weights is None:
            own = self.products[0]
            return np.asarray(own[:, 0, 2] ** 2 < _IN_PHASE**2 * own[:, 0, 0] * own[:, 2, 2])
        across, shear, _ = self._superposed
        return np.asarray(abs((across * shear.conj()).real) < _IN_PHASE * abs(across * shear))

    @cached_property
    def _contenders(self) -> list[int]:
        """The worst rows by σ² + (kτ)² for several k, with and without the penalty for a lag.

        A long history of someone else's model, which has many welds, gets the likeliest alone.
        """
        loading, weights = self.loads.loading, _WEIGHTS
        if self.loads.weights is None:
            normal, shear = self.products[..., 0, 0], self.products[..., 2, 2]
        else:
            _, complex_shear, own = self._superposed
            bent = [s * own + k * abs(self.membrane[:, 0]) for s in (1, -1) for k in (0, 0.4)]
            normal, shear = np.maximum(bent, 0) ** 2, abs(complex_shear)[None] ** 2
        counts = shear > SLIGHT**2 * normal
        factors = [counts * (1.0 + self._lagging), np.ones(1) if self.loads.sheared else counts]
        if isinstance(loading, History) and len(loading.samples) > _LONG and not self.loads.sheared:
            factors, weights = factors[:1], weights[3:4]
        sums = normal[..., None] + shear[..., None] * weights**2
        rows = []
        for factor in factors:
            rated = sums * factor[..., None]
            rows += rated.argmax(axis=1)[rated.max(axis=1) > 0].tolist()
        return rows

    def _counts(self, across: float, shear: float) -> bool:
        return shear > (1e-9 if self.loads.sheared else SLIGHT) * across

    def _in_phase(self, row: int, across: float, shear: float) -> bool:
        """Given the two ranges there. A lag means nothing if one of them is very small."""
        return bool(not self._lagging[row] or shear <= SLIGHT * across or across < FAINT * shear)

    def _at(self, row: int) -> Pair | None:
        across, shear, normal = (each[[row]] for each in self._superposed)
        sizes = abs(across[0]), abs(shear[0])
        if not self._counts(*sizes):
            return None
        in_phase = self._in_phase(row, *sizes)
        return Pair(
            self.spot(row), amplitude(across), normal, self.membrane[row], abs(shear), in_phase
        )

    def _in_time(self, row: int) -> Pair | None:
        assert isinstance(self.loads.loading, History)
        across, _, shear = self.stress[row].T
        products = self.products[:, row]
        if not self._counts(*(1, 2) * np.sqrt(products[:, [0, 2], [0, 2]].clip(0)).max(axis=0)):
            return None  # by far, which spares the next line
        sizes = [float(np.ptp(self.loads.loading.samples @ each)) for each in (across, shear)]
        if not self._counts(*sizes):
            return None
        in_phase = self._in_phase(row, *sizes)
        return Pair(self.spot(row), across, across, self.membrane[row], shear, in_phase)
