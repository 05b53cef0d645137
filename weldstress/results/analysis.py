"""The solved model behind a result."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fea.field import StressField
from fea.solve import Solution
from geometries.lines import WeldLine
from geometries.section.mesh import SectionMesh
from geometries.section.outline import Outline
from geometries.section.sites import Site
from postproc.stress.survey import Survey


@dataclass(frozen=True, eq=False)
class Analysis:
    """In N, mm and MPa. There is one of the `lines` for each of the outline's sites.

    The solution and the field hold the first of the survey's loads: all but a moving wheel's
    positions.
    """

    outline: Outline
    mesh: SectionMesh
    solution: Solution
    field: StressField
    lines: Sequence[WeldLine]
    survey: Survey
    warnings: tuple[str, ...]
    summary: dict[str, Any]

    def site_of(self, line: WeldLine) -> Site:
        """Also of a line in the same joint without its undercut."""
        point = line.stations.points[0]
        sites = (site for site in self.outline.sites if site.name == line.name)
        return min(sites, key=lambda site: math.dist(site.position[:2], point[:2]))
