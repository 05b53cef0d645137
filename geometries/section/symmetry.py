"""A section that is symmetric about y = 0 is meshed above that line and reflected."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from geometries.section.edges import TOLERANCE, Edge, chained, crossings, in_material
from geometries.section.mesh import CORNERS, SectionMesh
from geometries.section.outline import Outline


def upper_half(outline: Outline) -> Outline | None:
    """The part above y = 0, or None if the outline and its sites are not symmetric."""
    edges = outline.edges
    places = [site.in_plane() for site in outline.sites]
    points = np.array([[edge.start, edge.at(0.5), edge.end] for edge in edges])
    if not places or min(abs(place.imag) for place in places) < TOLERANCE:
        return None
    for group in (points, np.array(places)[:, None]):
        if np.abs(group[:, None, ::-1].conj() - group).max(axis=2).min(axis=1).max() > TOLERANCE:
            return None
    axis = Edge(complex(points.real.min() - 1), complex(points.real.max() + 1))
    on_axis = [point for edge in edges for point in crossings(edge, axis)]
    stops = sorted({round(point.real, 10) for point in on_axis})
    upper = [part for edge in edges for part in edge.split(on_axis) if part.at(0.5).imag > 0]
    spans = (Edge(complex(a), complex(b)) for a, b in pairwise(stops) if b - a > TOLERANCE)
    upper += [span for span in spans if in_material(edges, span.at(0.5))]
    sites = tuple(
        replace(site, halved=site.halved or site.in_plane(0, site.thickness).imag < 0)
        for site in outline.sites
        if site.position[1] > 0
    )
    return replace(outline, loops=chained(upper), sites=sites)


def reflected(half: SectionMesh) -> SectionMesh:
    """The whole mesh. The half's nodes and cells come first."""
    off_axis = np.abs(half.points[:, 1]) > TOLERANCE
    image = np.where(off_axis, len(half.points) + off_axis.cumsum() - 1, np.arange(len(off_axis)))
    n = CORNERS[half.kind]
    backwards = [0, *range(n - 1, 0, -1), *range(half.cells.shape[1] - 1, n - 1, -1)]
    points = np.vstack([half.points, half.points[off_axis] * [1, -1]])
    cells = np.vstack([half.cells, image[half.cells[:, backwards]]])
    return SectionMesh(points, cells, half.kind, upper=(half, image))
