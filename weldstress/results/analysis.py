"""The solved model behind a result."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fea.field import StressField
from fea.solve import Solution
from geometries.lines import WeldLine
from geometries.mesh import Mesh
from geometries.section.outline import Outline
from geometries.section.sites import Site
from geometries.solid.body import Body
from postproc.stress.survey import Survey


@dataclass(frozen=True, eq=False)
class Analysis:
    """In N, mm and MPa. An extruded joint has an `outline`, and one of the `lines` for each of its
    sites. A solid one has a `body`.

    The solution and the field hold the first of the survey's loads: all but a moving wheel's
    positions.
    """

    outline: Outline | None
    mesh: Mesh
    solution: Solution
    field: StressField
    lines: Sequence[WeldLine]
    survey: Survey
    warnings: tuple[str, ...]
    summary: dict[str, Any]
    body: Body | None = None
    sound: "Analysis | None" = None  # of the same joint without its undercut

    def site_of(self, line: WeldLine) -> Site:
        """Also of a line in the same joint without its undercut."""
        assert self.outline
        point = line.stations.points[0]
        sites = (site for site in self.outline.sites if site.name == line.name)
        return min(sites, key=lambda site: math.dist(site.position[:2], point[:2]))
