"""Which of very many places can be worst under a long history of several loads.

Counting every place would take hours. But the equivalent range (Σ n·S^m)^(1/m) is a smooth function
of a place's stress per load, which is nearly a sum of that stress's mean square changes over a few
time lags. The sum is fitted to places that are counted, and its error is measured on others. Every
place that comes within that error of its site's worst is then counted in full, so no life that is
reported is an estimate.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import nnls

from postproc.life.loading import History
from postproc.life.loads import Loads
from postproc.life.membrane import membrane_parts
from postproc.life.records import Settings
from postproc.stress.method import Method
from postproc.stress.methods.dong import DONG
from postproc.stress.reading import Reading
from postproc.stress.survey import Survey
from weldbase import Array

_AFFORDABLE = 2e8  # places times samples, up to which all are counted
_FITTED, _TRIED = 120, 60  # places that are counted for the estimate, and for its error
IN_FULL = 20  # sites
_SLOPES = 3, 5
_MOST_PEAKS = 12
_ALIKE = 0.005  # places whose stresses differ by less than this share count as one
_RELIEF = 1.7  # the most by which a mean stress can favour one place over another
_MASTER = 1.1  # likewise the master curve's bending ratio


@dataclass(frozen=True, eq=False)
class RangeEstimate:
    """Of the equivalent range for each slope, and of the largest range.

    `samples` are (load, sample). `changes` (lag, load, load) are the mean products of the loads'
    changes, and `extremes` the samples at which some stress peaks. `errors` are the largest that
    were found, as ratios.
    """

    samples: Array
    changes: Array
    extremes: Array
    weights: Array
    errors: Array

    def terms(self, stress: Array) -> Array:
        """(place, term): the root mean square change over each lag, and the largest range."""
        squares = ((stress @ self.changes) * stress).sum(axis=-1).T
        return np.column_stack([np.sqrt(squares.clip(0)), np.ptp(stress @ self.extremes.T, axis=1)])

    def __call__(self, stress: Array) -> Array:
        """(place, measure), from the stress (place, load)."""
        terms = self.terms(stress)
        sums = [(terms**m @ own) ** (1 / m) for m, own in zip(_SLOPES, self.weights, strict=True)]
        return np.column_stack([*sums, terms[:, -1]])


def range_estimate(history: History, stress: Array) -> RangeEstimate:
    """Fitted on a sample of these stresses (place, load), none of which is zero."""
    samples, random = history.samples, np.random.default_rng(0)
    lags = 2 ** np.arange(int(np.log2(len(samples) - 1)) + 1)
    changes = np.array([(d := samples[n:] - samples[:-n]).T @ d / len(d) for n in lags])
    peaks, single = [], np.ascontiguousarray(samples.T, np.float32)
    for part in np.array_split(stress[random.integers(len(stress), size=2000)], 40):
        signals = part.astype(np.float32) @ single
        peaks += [signals.argmax(axis=1), signals.argmin(axis=1)]
    estimate = RangeEstimate(single, changes, samples[np.unique(peaks)], np.zeros(0), np.zeros(0))
    some = stress[random.integers(len(stress), size=_FITTED + _TRIED)]
    exact = np.array(
        [
            [*((c.counts @ c.ranges**m) ** (1 / m) for m in _SLOPES), c.ranges.max(initial=0)]
            for c in map(history.cycles, some)
        ]
    ).clip(1e-30)
    shares = estimate.terms(some)[:_FITTED, None] / exact[:_FITTED, :, None]
    weights = []
    for i, m in enumerate(_SLOPES):
        sizes = (shares[:, i] ** m).max(axis=0) + 1e-300
        weights.append(nnls(shares[:, i] ** m / sizes, np.ones(_FITTED), maxiter=5000)[0] / sizes)
    estimate = replace(estimate, weights=np.array(weights))
    ratios = estimate(some).clip(1e-30) / exact
    return replace(estimate, errors=ratios.max(axis=0) / ratios.min(axis=0))


def screened(
    survey: Survey, loads: Loads, settings: Settings, essential: Collection[tuple[str, Method]]
) -> Survey:
    """With a shortlist in each reading, if there is too much to count everything.

    Beyond the `essential` methods of each site, the others are then kept at the worst few alone.
    """
    history, readings = loads.loading, survey.readings
    if loads.weights is not None or not isinstance(history, History):
        return survey
    if sum(r.stress[..., 0, 0].size for r in readings) * len(history.samples) < _AFFORDABLE:
        return survey
    every = np.concatenate([r.stress[r.known, 0, :, 0] for r in readings]).astype(float)
    every = every[np.abs(every) @ loads.spans > 0]
    if not len(every):
        return survey
    estimate, groups = range_estimate(history, every), defaultdict(list)
    sections = {reading.line: reading for reading in readings if reading.method is DONG}
    for reading in readings:
        thickness = float(reading.stations.thickness[0])
        groups[reading.line.name, reading.method, thickness].append(reading)
    slack = _RELIEF if settings.residual_stress != "high" or settings.improvement != "none" else 1.0
    kept: dict[Reading, Array] = {}
    sizes: dict[str, float] = defaultdict(float)
    for (site, method, _), group in groups.items():
        if (site, method) in essential:
            own = estimate(np.concatenate([_rows(r.stress[..., 0], r) for r in group]))
            sizes[site] = max(sizes[site], own[:, 0].max())
    worst = sorted(sizes, key=lambda site: -sizes[site])[:IN_FULL]
    for (site, method, _), group in groups.items():
        if site in sizes and site not in worst and (site, method) not in essential:
            continue
        variants = [np.concatenate([_rows(r.stress[..., 0], r) for r in group])]
        if settings.misalignment:
            parts = [_rows(membrane_parts(r, sections.get(r.line), loads), r) for r in group]
            variants += [variants[0] + k * np.concatenate(parts) for k in (-1, -0.3, 0.3, 1)]
        margin = slack * (_MASTER if method is DONG else 1.0)
        rows = [row for stress in variants for row in _contenders(stress, estimate, margin)]
        kept.update(zip(group, _split(rows, group), strict=True))
    return replace(
        survey, readings=tuple(replace(r, shortlist=kept[r]) for r in readings if r in kept)
    )


def _rows(values: Array, reading: Reading) -> Array:
    """(station and spot, load), with nothing where a station was not read."""
    whole = np.broadcast_to(values, reading.stress.shape[:3])
    return np.where(reading.known[:, None, None], whole, 0.0).reshape(-1, whole.shape[2])


def _contenders(stress: Array, estimate: RangeEstimate, slack: float) -> list[int]:
    """The rows that may be worst by any measure, but for those that repeat another."""
    sizes = estimate(stress)
    shares = sizes * slack / sizes.max(axis=0).clip(1e-300)
    near = shares * np.maximum(estimate.errors / (1 + _ALIKE), 1) >= np.minimum(
        shares.max(axis=0), 1
    )
    if len(peaked := np.flatnonzero(near[:, -1])) > 1:  # a largest range is cheap to have exactly
        peaked = peaked[np.argsort(-sizes[peaked, -1])[:_MOST_PEAKS]]
        exact = np.ptp(stress[peaked].astype(np.float32) @ estimate.samples, axis=1)
        near[:, -1] = False
        near[peaked, -1] = exact * slack >= exact.max()
    left, rows = np.flatnonzero(near.any(axis=1)), []
    left = left[np.argsort(-sizes[left, 0], kind="stable")]
    while len(left):
        rows.append(first := int(left[0]))
        signs = (1,) if slack > _MASTER else (1, -1)
        apart = [estimate.terms(stress[left] - sign * stress[first]) for sign in signs]
        limit = _ALIKE * estimate.terms(stress[[first]])
        left = left[np.all([(each > limit).any(axis=1) for each in apart], axis=0)]
    return rows


def _split(rows: Sequence[int], group: Sequence[Reading]) -> list[Array]:
    """Each reading's stations among these rows of them all."""
    sizes = [reading.stress[..., 0, 0].size for reading in group]
    marked = np.zeros(sum(sizes), bool)
    marked[list(rows)] = True
    parts = zip(np.split(marked, np.cumsum(sizes)[:-1]), group, strict=True)
    return [own.reshape(len(r.stations), -1).any(axis=1) & r.known for own, r in parts]
