"""The weld lines of a section's mesh: each site, swept along the mesh's levels."""

import numpy as np

from geometries.lines import Cut, Plate, Rounding, Seam, Sleeve, Stations, WeldLine
from geometries.section.edges import as_complex
from geometries.section.mesh import SectionMesh
from geometries.section.outline import Outline
from geometries.section.sites import Site, vector
from weldbase import Array

# A crack front's weight at the nodes between two levels. It leaves the weight no second moment
# along the front, so that the mean which it takes does not flatten a peak of K.
_BETWEEN_LEVELS = 3 / 16


def weld_line(outline: Outline, site: Site, mesh: SectionMesh, levels: Array) -> WeldLine:
    """With a station on each of these levels, given by their numbers."""
    stations = _stations(site, np.zeros(1) if mesh.levels is None else mesh.levels[levels])
    toe = site.kind == "toe"
    return WeldLine(
        site.name,
        site.kind,
        stations,
        site.detail,
        plate=_plate(site, stations) if toe else None,
        seam=_seam(site, mesh, site.cut) if site.cut is not None else None,
        rounding=_rounding(site, mesh, levels, outline.radius > 0) if site.rounding else None,
        slit=site.slit,
        shielded=toe and bool(site.flat[0]) and not site.rounding,
        on_boundaries=True,
        on_mirror=not outline.bay,
    )


def _stations(site: Site, z: Array) -> Stations:
    away, along, inward = np.repeat(site.axes[:, None], len(z), axis=1)
    points = site.position + z[:, None] * along
    return Stations(points, away, along, inward, np.full(len(z), site.thickness), z)


def _plate(site: Site, stations: Stations) -> Plate:
    def cut(distance: float | None, span: tuple[float, float] | None) -> Cut:
        values = [np.nan] * 5
        if distance is not None and span is not None:
            values = [distance, 0.0, site.thickness, *span]
        each = np.full((len(stations), 5), values)
        return Cut(each[:, 0], each[:, 1], each[:, 3:], each[:, 2])

    return Plate(
        stations,
        np.array(site.flat),
        np.zeros((len(stations), 2)),
        under=cut(0.0, site.depths),
        beside=cut(site.cut, (0.0, site.modelled_depth)),
        halved=np.full(len(stations), site.halved),
    )


def _seam(site: Site, mesh: SectionMesh, cut: float) -> Seam:
    half = site.modelled_depth / 2

    def placed(xy: Array) -> tuple[Array, Array, Array]:
        """How far points lie beyond the cut and below the surface, and which lie in the cut."""
        offsets = (xy - site.in_plane(cut)).conj()
        beyond, depth = ((offsets * as_complex(axis)).real for axis in (site.away, site.inward))
        return beyond, depth, (np.abs(beyond) < 1e-6) & (np.abs(depth - half) < half + 1e-6)

    plane = mesh.plane
    beyond, depth, on_cut = placed(plane.xy)
    touching = np.unique(np.flatnonzero(on_cut[plane.cells]) // plane.cells.shape[1])
    beyond, depth = (part[plane.cells[touching]].mean(axis=1) for part in (beyond, depth))
    cells = mesh.in_layers(touching[(beyond > 0) & (np.abs(depth - half) < half)])
    _, depth, on_cut = placed(mesh.xy[cells])
    z = mesh.points[cells[on_cut], 2:].sum(axis=1)  # 0 in a plane mesh
    z, row_of = np.unique(z.round(9), return_inverse=True)
    quadratic = plane.boundary.shape[1] == 3
    return Seam(mesh.kind, cells, on_cut, row_of, depth[on_cut], _stations(site, z), quadratic)


def _rounding(site: Site, mesh: SectionMesh, levels: Array, fictitious: bool) -> Rounding:
    sides, centres = rounded_sides(site, mesh.plane)
    z = np.zeros(1) if mesh.levels is None else mesh.levels[levels]
    places = list(map(vector, centres)) + z[:, None, None] * site.axes[1]
    return Rounding(site.radius, mesh.level_nodes[levels][:, sides], places, fictitious)


def rounded_sides(site: Site, plane: SectionMesh) -> tuple[Array, Array]:
    """The boundary's sides on a site's rounding, and the centre of each."""
    sides, centres = [], []
    for arc in site.rounding:
        off = np.abs(np.abs(plane.xy[plane.boundary.T] - arc.centre) - arc.radius).max(axis=0)
        on_circle = plane.boundary[off < 1e-6 * arc.radius]
        middles = plane.xy[on_circle[:, :2]].mean(axis=1)
        sides.append(on_circle[np.abs(arc.fraction(middles) - 0.5) < 0.5])
        centres += [arc.centre] * len(sides[-1])
    return np.vstack(sides), np.array(centres)


def crack_front(
    outline: Outline, site: Site, mesh: SectionMesh, levels: Array
) -> tuple[WeldLine, list[Sleeve]]:
    """A crack tip's line and its sleeves. A free side face has no station, as it has no K."""
    assert site.slit
    plane = mesh.plane
    near = np.abs(plane.xy - site.in_plane()) < site.slit.clearance
    around = np.flatnonzero(near[plane.cells].any(axis=1))
    if mesh.levels is None:
        cells = plane.cells[around]
        sleeve = Sleeve(mesh.kind, cells, np.ones(cells.shape), 1.0)
        return weld_line(outline, site, mesh, levels), [sleeve]
    levels, sleeves = levels[levels < len(mesh.levels) - 1], []
    for level in levels:
        layers = [layer for layer in (level - 1, level) if layer >= 0]
        weights, length = np.zeros(len(mesh.points)), np.diff(mesh.levels)[layers].sum() / 2
        weights[mesh.level_nodes[level]] = 1
        if mesh.kind == "hexahedron20":
            between = mesh.stack[1::2][layers]
            weights[between[between >= 0]] = _BETWEEN_LEVELS
            length *= (1 + 4 * _BETWEEN_LEVELS) / 3
        cells = mesh.in_layers(around, layers)
        sleeves.append(Sleeve(mesh.kind, cells, weights[cells], length))
    return weld_line(outline, site, mesh, levels), sleeves


def site_nodes(site: Site, mesh: SectionMesh) -> Array:
    """The surface node nearest to a site, or in 3D the row of them along the weld."""
    surface = np.unique(mesh.plane.boundary[:, :2])
    return mesh.stack[:, surface[np.abs(mesh.plane.xy[surface] - site.in_plane()).argmin()]]
