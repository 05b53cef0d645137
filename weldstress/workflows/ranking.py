"""The welds of a user's own model in order, each with its governing row."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from postproc.life.finding import Finding
from postproc.life.verdict import Verdict
from postproc.stress.found.model import FoundModel
from postproc.stress.found.weld import Harvest
from postproc.stress.methods import METHODS
from postproc.stress.reading import Reading
from weldbase import Array
from weldbase.units import Units
from weldstress.results.base import by_warning
from weldstress.results.rows import Row, light_sites
from weldstress.results.welds import ModelWeld
from weldstress.workflows.source_notes import some_of


def ranked(
    model: FoundModel, harvest: Harvest, rows: Sequence[Row], judged: Verdict | None, units: Units
) -> tuple[ModelWeld, ...]:
    """By the check's rows; without one, by the shortest life of the methods that the mesh suits."""
    order = sorted(rows, key=lambda row: row.severity, reverse=True)
    if judged:
        by_finding = {row.evidence: row for row in rows}
        order = [by_finding[each.row.finding] for each in judged.rows]
    else:
        fine = {r.site for r in rows if (r.site, METHODS[r.method]) not in harvest.coarse}
        order = [
            row
            for row in order
            if row.site not in fine or (row.site, METHODS[row.method]) not in harvest.coarse
        ]
    governing: dict[str, Row] = {}
    for row in order:
        governing.setdefault(row.site, row)
    readings = defaultdict(list)
    for reading in harvest.readings:
        readings[reading.line.name, reading.method].append(reading)
    left = {weld.name: ModelWeld.of(weld, units, model.units) for weld in model.welds}
    welds = []
    for rank, (name, row) in enumerate(governing.items(), start=1):
        weld, found = left.pop(name), row.evidence
        assert found and weld.points is not None
        line = found.reading.line
        outward = (0.0 - found.reading.stations.inward[found.station].round(4)).tolist()
        welds.append(
            replace(
                weld,
                rank=rank,
                method=row.method,
                stress_range=row.stress_range,
                cycles=row.cycles,
                utilisation=row.utilisation,
                position=row.position,
                plate=harvest.plates[line] + 1 if weld.plates else None,
                outward=None if line.kind == "root" else outward,
                ranges=_along(weld.points, found, readings[name, found.reading.method]),
            )
        )
    none = "none of the methods that count applies there"
    return *welds, *(replace(w, reason=harvest.unread.get(n, none)) for n, w in left.items())


def _along(points: Array, found: Finding, readings: Sequence[Reading]) -> Array:
    """The highest range of the weld's toes at each point, in the finding's largest cycle."""
    ranges, tree = np.full(len(points), np.nan), cKDTree(points)
    for reading in readings:
        own = np.abs(replace(found, reading=reading).ranges).max(axis=1)
        np.fmax.at(ranges, tree.query(reading.stations.points)[1], own)
    if len(points) > 1 and (points[0] == points[-1]).all():
        ranges[[0, -1]] = np.fmax(ranges[0], ranges[-1])
    known = np.flatnonzero(np.isfinite(ranges))
    return np.interp(np.arange(len(points)), known, ranges[known], np.nan, np.nan)


def weld_warnings(rows: Sequence[Row]) -> Iterator[str]:
    """Each warning once, with the worst few of the welds that it is about."""
    light = light_sites(rows)
    for warning, every in by_warning((row, row.warnings) for row in rows).items():
        if concerned := [row for row in every if row.site not in light]:
            methods = ", ".join(dict.fromkeys(row.method for row in concerned))
            yield f"{some_of(row.site for row in concerned)} ({methods}): {warning}"
