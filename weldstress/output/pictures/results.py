"""Which pictures a run's or an extraction's result has, by name."""

from dataclasses import replace
from functools import partial

from weldstress.output.pictures import life, traces
from weldstress.output.pictures.bodies import BodyContours
from weldstress.output.pictures.contours import Contours
from weldstress.output.pictures.drawing import drawing_of
from weldstress.output.pictures.solid import solid
from weldstress.output.pictures.style import Catalogue, Panel, Sheet
from weldstress.results.rows import Row
from weldstress.results.run import Result


def contours_of(result: Result) -> Contours | BodyContours:
    return BodyContours(result) if result.analysis and result.analysis.body else Contours(result)


def catalogue(result: Result) -> Catalogue:
    """A result that was read back from a folder has only those that its rows can give."""
    found: Catalogue = {}

    def add(name: str, site: str | None, panel: Panel) -> None:
        found.setdefault(name, {})[site] = panel

    if (case := result.case) and result.analysis:
        contours = contours_of(result)
        add("joint", None, lambda ax: drawing_of(case).joint(ax))
        add("mesh", None, contours.whole_mesh)
        add("stress", None, contours.whole)
        add("weld", None, contours.weld)
        for name in (None, *contours.sites):
            if name:
                add("stress", name, partial(contours.site, name=name))
            if isinstance(contours, BodyContours):
                add("solid", name, partial(contours.solid, name=name))
            elif contours.mesh.dimension == 3:
                add("solid", name, partial(solid, contours, name=name))
    units = result.unit_system
    ranked = sorted(result.rows, key=lambda row: row.severity, reverse=True)
    for site in dict.fromkeys([None, *(row.site for row in ranked)] if ranked else []):
        rows = [row for row in ranked if site in (None, row.site)]
        governing = replace(result, rows=tuple(rows)).governing.values()
        points: dict[tuple[str, ...], Row] = {(row.site, row.method): row for row in governing}
        add("sn", site, partial(life.sn_curves, points, units))
        if rows[0].damage is not None and (worst := rows[0].evidence):
            title = f"{rows[0].site}, {rows[0].method}: spectrum"
            add("spectrum", site, partial(life.spectrum, worst.life, title, units))
            add("damage", site, partial(life.damage, worst.life, units))
        if site is None:
            continue
        for panel, present in (
            (traces.surface, traces.traced(result, site, "surface")),
            (traces.thickness, traces.traced(result, site, "depth")),
            (traces.rounding, traces.traced(result, site, "rounding")),
            (traces.along_weld, any(row.along_weld for row in rows)),
            (traces.influence, any(row.influence for row in rows)),
            (traces.convergence, result.meshes),
        ):
            if present:
                add(panel.__name__, site, partial(panel, result, site=site))
    return found


def summary(result: Result) -> Sheet:
    """The weld's stress, or else that on the surface of the worst toe, and the S-N curves."""
    found = catalogue(result)
    names = ("weld" if "weld" in found else "surface", "sn")
    return Sheet([next(iter(found[name].values())) for name in names if name in found], 5.2)
