"""A tubular joint's stress concentration factors, with Efthymiou's beside them."""

from typing import Any

from geometries.joints.tubular import Tubular
from postproc.life.loads import Loads
from postproc.stress.efthymiou import Efthymiou
from postproc.stress.survey import Survey
from weldstress.case.case import Case


def compared_factors(
    case: Case, survey: Survey, loads: Loads
) -> tuple[list[dict[str, Any]], list[str]]:
    """For each load that acts and each place that he has a factor for, and his warnings."""
    joint = case.joint
    if not isinstance(joint, Tubular):
        return [], []
    published = Efthymiou(
        joint.brace_diameter / joint.chord_diameter,
        joint.chord_diameter / (2 * joint.chord_thickness),
        joint.brace_thickness / joint.chord_thickness,
        2 * joint.chord_length / joint.chord_diameter,
        joint.angle,
        joint.braces == 2,
        1.0 if joint.chord_ends == "pinned" else None,
    )
    warnings, rows = list(published.warnings), dict[tuple[str, str], dict[str, Any]]()
    marks = [reading for reading in survey.readings if reading.line.part_of]
    for load, factors in published.factors.items():
        for reading in marks if load not in loads.idle else ():
            site = reading.line.name
            if (factor := factors.get("_".join(site.split("_")[:2]))) is not None:
                ours = abs(float(reading.stress[0, 0, survey.loads.index(load), 0]))
                own = {"load": load, "site": site, "method": reading.method.name, "scf": ours}
                rows.setdefault((load, site), own | {"efthymiou": factor, "valid": not warnings})
    return list(rows.values()), warnings if rows else []
