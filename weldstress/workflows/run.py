"""From a case to its result."""

from dataclasses import replace
from pathlib import Path

from postproc.life.loads import Loads
from postproc.life.superposition import findings
from weldbase import Progress
from weldstress.case.case import Case, load_case
from weldstress.case.loads import read_loads
from weldstress.case.traffic import stops
from weldstress.results.analysis import Analysis
from weldstress.results.rows import Row, row_of, row_warnings
from weldstress.results.run import Result
from weldstress.workflows.analysis import analyse, mesh_case


def run(case: Case | str | Path, progress: Progress | None = None) -> Result:
    """Mesh and solve a case, and give each site's stress and life by each method.

    `case` is a `Case` or the path of a case file. `progress` is called with the name of each stage
    as it starts. Raises InputError for a case that is impossible or too large.
    """
    case = load_case(case)
    loads = read_loads(case)  # first, so that a bad file costs no solve
    return case_result(case, analyse(case, mesh_case(case, progress), progress, loads.idle), loads)


def case_result(case: Case, analysis: Analysis, loads: Loads) -> Result:
    """The result of a case from an analysis that has its `solve_key`."""
    units, methods, material = case.unit_system, case.model.wanted, case.material
    settings = case.fatigue.settings(units)
    found = findings(analysis.survey, methods, loads, settings, material.name, material.poisson)
    lines = sorted(analysis.lines, key=lambda s: (s.kind == "root", not s.detail.nominal_fat))
    sites = [line.name for line in lines]
    found.sort(key=lambda each: (sites.index(each.reading.line.name), each.reading.method.rank))
    rows = tuple(_with_influence(row_of(each, units), case) for each in found)
    general = [*dict.fromkeys([*analysis.warnings, *loads.warnings])]
    if not rows:
        general.append("None of model.methods applies to this model.")
    elif not any(row.stress_range for row in rows):
        keys = " or ".join(f"load.{name}_range" for name in analysis.solution.loads)
        general.append(f"There is no load, so every stress is zero; give {keys}.")
    return Result(
        rows,
        (*general, *row_warnings(rows, with_sites=True)),
        analysis.summary,
        case.to_dict(),
        case=case,
        analysis=analysis,
        general_warnings=tuple(general),
    )


def _with_influence(row: Row, case: Case) -> Row:
    """Under traffic: the signed stress (path, stop) under one wheel of `force_range`."""
    traffic, wheel, units, found = (
        case.load.traffic,
        case.load.wheel,
        case.unit_system,
        row.evidence,
    )
    if traffic is None or wheel is None or found is None:
        return row
    per_newton = found.reading.stress[found.station, found.spot, 1:, 0]
    stress = per_newton * case.load.force_range * units.force / units.stress
    influence = {
        "x": [wheel.x + offset for offset in traffic.paths],
        "z": (stops(case)[1:-1] / units.length).tolist(),
        "stress": stress.reshape(len(traffic.paths), -1).tolist(),
    }
    return replace(row, influence=influence)
