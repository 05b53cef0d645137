"""The welds of a user's own model in order, each with its governing row."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
from scipy.spatial import cKDTree

from postproc.life.finding import Finding
from postproc.life.model_coverage import ON_COARSE_MESH
from postproc.life.verdict import Verdict
from postproc.stress.found.model import FoundModel
from postproc.stress.found.weld import Harvest
from postproc.stress.method import Method
from postproc.stress.methods.nominal import ALONG
from postproc.stress.methods.notch import NOTCH
from postproc.stress.reading import Reading
from weldbase import Array
from weldbase.units import Units
from weldstress.results.rows import Row, light_sites
from weldstress.results.welds import ModelWeld, gist
from weldstress.workflows.source_notes import some_of


def usual_methods(harvest: Harvest) -> set[tuple[str, Method]]:
    """At each site: the IIW's hot-spot stress by the rule that suits the mesh, notch stress, and
    any stress along the weld.
    """
    read = {(reading.line.name, reading.method) for reading in harvest.readings}
    usual = {(site, method) for site, method in read if method in (NOTCH, ALONG)}
    for site, (fine, coarse) in product({site for site, _ in read}, ON_COARSE_MESH.items()):
        order = (coarse, fine) if (site, fine) in harvest.coarse else (fine, coarse)
        usual.update([(site, method) for method in order if (site, method) in read][:1])
    return usual


def ranked(
    model: FoundModel,
    harvest: Harvest,
    rows: Sequence[Row],
    judged: Verdict | None,
    by_usual: bool,
    units: Units,
) -> tuple[ModelWeld, ...]:
    """By the check's rows. Without one, by the shortest life: of the usual methods, or of all."""
    order = sorted(rows, key=lambda row: row.severity, reverse=True)
    if judged:
        by_finding = {row.evidence: row for row in rows}
        order = [by_finding[each.row.finding] for each in judged.rows]
    elif by_usual:
        usual = {(site, method.name) for site, method in usual_methods(harvest)}
        sites = {site for site, _ in usual}
        order = [row for row in order if (row.site, row.method) in usual or row.site not in sites]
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


def weld_warnings(rows: Sequence[Row], welds: Sequence[ModelWeld]) -> Iterator[str]:
    """Those of the governing rows, each once with its worst few welds; and a word on the rest."""
    governing, light = {(weld.name, weld.method) for weld in welds}, light_sites(rows)
    heavy = [row for row in rows if row.site not in light]
    said: dict[str, list[tuple[Row, str]]] = defaultdict(list)
    for row in (row for row in heavy if (row.site, row.method) in governing):
        for warning in row.warnings:
            said[gist(warning)].append((row, warning))
    for own in said.values():
        (first, warning), methods = own[0], ", ".join(dict.fromkeys(row.method for row, _ in own))
        differ = f", as at {first.site}" * any(text != warning for _, text in own)
        yield f"{some_of(row.site for row, _ in own)} ({methods}){differ}: {warning}"
    if others := [(row, w) for row in heavy for w in row.warnings if gist(w) not in said]:
        (first, warning), methods = others[0], ", ".join(dict.fromkeys(r.method for r, _ in others))
        yield (
            f"Rows that do not govern have warnings of their own ({methods}), as that of "
            f"{first.method} at {first.site}: {warning}"
        )
