"""gmsh fills what the mapped blocks leave open."""

import numpy as np
from scipy.spatial import cKDTree

from geometries.section.sizing import Sizes
from geometries.session import MeshError, own_model
from weldbase import Array

Segments = list[tuple[int, int]]

_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "General.AbortOnError": 2,
    "Mesh.Algorithm": 6,
    "Mesh.ElementOrder": 1,
    "Mesh.RecombineAll": 1,
    "Mesh.RecombinationAlgorithm": 0,
    "Mesh.SubdivisionAlgorithm": 0,
    "Mesh.Smoothing": 2,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeFromCurvature": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeMin": 0,
    "Mesh.MeshSizeMax": 1e22,
    "Mesh.LcIntegrationPrecision": 1e-2,
    "Mesh.RandomSeed": 1,
    "Geometry.AutoCoherence": 0,
}


def fill(
    points: Array, borders: Segments, cuts: Segments, sizes: Sizes, blossom: bool
) -> tuple[Array, Array, Array]:
    """Mesh the regions to the left of the `borders`, with element edges along the `cuts`.

    Returns the points, with the new ones appended, then the quadrilaterals and the triangles.
    """
    loops = chain(borders)
    _check_no_crossings(points, borders + cuts)
    outer = [loop for loop in loops if _area(points[loop]) > 0]
    holes = [loop for loop in loops if _area(points[loop]) < 0]
    if not outer:
        return points, np.empty((0, 4), int), np.empty((0, 3), int)
    with own_model(_OPTIONS | {"Mesh.RecombinationAlgorithm": int(blossom)}) as model:
        geo = model.geo
        used = sorted({node for segment in borders + cuts for node in segment})
        for node in used:
            geo.addPoint(points[node].real, points[node].imag, 0, 0, node + 1)
        geo.synchronize()  # or the last model's size sets the tolerances, and sways the mesh

        def line(a: int, b: int) -> int:
            tag = geo.addLine(a + 1, b + 1)
            geo.mesh.setTransfiniteCurve(tag, 2)
            return int(tag)

        embedded = {}
        for loop in outer:
            inner = [hole for hole in holes if _encloses(points[loop], points[hole[0]])]
            wires = [
                geo.addCurveLoop([line(a, b) for a, b in zip(w, w[1:] + w[:1], strict=True)])
                for w in (loop, *inner)
            ]
            inside = [cut for cut in cuts if _encloses(points[loop], points[list(cut)].mean())]
            embedded[geo.addPlaneSurface(wires)] = [line(*cut) for cut in inside]
        geo.synchronize()
        for surface, lines in embedded.items():
            if lines:
                model.mesh.embed(1, lines, 2, surface)
        field = model.mesh.field.add("MathEval")
        model.mesh.field.setString(field, "F", _formula(sizes))
        model.mesh.field.setAsBackgroundMesh(field)
        model.mesh.generate(2)
        tags = model.mesh.getNodes(returnParametricCoord=False)[0]
        new, new_xyz, _ = model.mesh.getNodes(2, -1, returnParametricCoord=False)
        index = np.full(int(tags.max()) + 1, -1)
        index[model.mesh.getNodes(0, -1)[0]] = used
        index[new] = len(points) + np.arange(len(new))
        quads = index[model.mesh.getElementsByType(3)[1]].reshape(-1, 4)
        triangles = index[model.mesh.getElementsByType(2)[1]].reshape(-1, 3)
    if min(quads.min(initial=0), triangles.min(initial=0)) < 0:
        raise MeshError("gmsh divided an edge that it was given")
    return np.append(points, new_xyz[0::3] + 1j * new_xyz[1::3]), quads, triangles


def _formula(sizes: Sizes) -> str:
    terms = [
        f"{size:.9f}+{sizes.growth:.9f}*Max(0,Sqrt((x-({c.real:.9f}))^2+(y-({c.imag:.9f}))^2)-{r:.9f})"
        for c, r, size in zip(sizes.centres, sizes.radii, sizes.sizes, strict=True)
    ]
    return f"Min(1e9,{','.join(terms)})"


def chain(segments: Segments) -> list[list[int]]:
    """Join directed segments into closed loops of nodes."""
    following = dict(segments)
    if len(following) < len(segments) or set(following) != set(following.values()):
        raise MeshError("the open regions' borders do not form simple loops")
    loops = []
    while following:
        loop = [next(iter(following))]
        while (node := following.pop(loop[-1])) != loop[0]:
            loop.append(node)
        loops.append(loop)
    return loops


def _check_no_crossings(points: Array, segments: Segments) -> None:
    """gmsh can search for ever for a way to mesh borders that cross."""
    if not segments:
        return
    nodes = np.array(segments)
    starts, ends = points[nodes].T
    middles, lengths = (starts + ends) / 2, np.abs(ends - starts)
    tree = cKDTree(np.column_stack([middles.real, middles.imag]))
    near = tree.query_ball_point(tree.data, lengths, return_sorted=False)
    i, j = np.repeat(np.arange(len(near)), list(map(len, near))), np.concatenate(near)
    apart = (nodes[i, :, None] != nodes[j, None]).all(axis=(1, 2))
    i, j = i[apart], j[apart]
    a, b = ((end[j] - starts[i]) / (ends[i] - starts[i]) for end in (starts, ends))
    rise = a.imag - b.imag
    along = a.real + (b.real - a.real) * a.imag / np.where(rise == 0, 1, rise)
    crossing = (a.imag * b.imag < -1e-24) & (along > 0) & (along < 1)
    if crossing.any():
        raise MeshError(f"the blocks overlap near {starts[i[crossing][0]]:.4g}")


def _area(polygon: Array) -> float:
    local = polygon - polygon[0]
    return float((local[:-1].conj() * local[1:]).imag.sum() / 2)


def _encloses(polygon: Array, point: complex) -> bool:
    rays = polygon - point
    return bool(abs(np.angle(rays[1:] / rays[:-1]).sum() + np.angle(rays[0] / rays[-1])) > np.pi)
