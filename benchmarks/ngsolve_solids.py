"""Solid joints built with Netgen's own geometry kernel and solved with NGSolve, as a peer.

`python benchmarks/ngsolve_solids.py` prints the values in weldstress/validation/solids.toml that
are marked as this script's. Nothing here comes from weldstress.
"""

import itertools
import math

import ngsolve as ng
import numpy as np
from netgen import occ
from ngsolve_peer import LAME, SHEAR, SLIT, keyhole, line, stress, toe


def _round_the_end(a, b, points, arc=None):
    """A section (s, z), swept across a footprint's end, round its corner and along its side."""

    def section(x, y, way):
        def at(point):
            return occ.Pnt(x + way[0] * point[0], y + way[1] * point[0], point[1])

        sides = [occ.Segment(at(p), at(q)) for p, q in itertools.pairwise(points)]
        ends = at(points[-1]), at(points[0])
        last = occ.ArcOfCircle(ends[0], at(arc), ends[1]) if arc else occ.Segment(*ends)
        return occ.Face(occ.Wire([*sides, last]))

    return (
        occ.Prism(section(a, 0, (1, 0)), b * occ.Y)
        + occ.Revolve(section(a, b, (1, 0)), occ.Axis((a, b, 0), occ.Z), 90)
        + occ.Prism(section(0, b, (0, 1)), a * occ.X)
    )


def attachment(joint, radius, size, order=3, largest=40, grading=0.6):
    """The toe's stress under 100 MPa of membrane stress: by `notch` if it has a `radius`, and by
    `lse_0410` on the centre line if not. Elements there are `size` mm long.
    """
    t, leg, height = joint["thickness"], joint["leg"], joint["attachment_height"]
    a, b = joint["attachment_length"] / 2, joint["attachment_thickness"] / 2
    length, low = joint["length"], -t / joint["sides"]
    back = a - (height - leg) / math.tan(math.radians(joint.get("end_angle", 90)))
    side = [(0, 0), (a, 0), (a, leg), (back, height), (0, height)]
    wire = [
        occ.Segment(occ.Pnt(p[0], 0, p[1]), occ.Pnt(q[0], 0, q[1]))
        for p, q in zip(side, side[1:] + side[:1], strict=True)
    ]
    reach = radius * math.tan(math.pi / 8)
    if radius:
        face = (leg - reach / math.sqrt(2), reach / math.sqrt(2))
        middle = leg + reach - radius * math.sin(math.pi / 8), radius * (1 - math.cos(math.pi / 8))
        weld = _round_the_end(a, b, [(leg + reach, 0), (0, 0), (0, leg), face], middle)
    else:
        weld = _round_the_end(a, b, [(leg, 0), (0, 0), (0, leg)])
    plate = occ.Box((0, 0, low), (length, joint["width"] / 2, 0))
    shape = plate + occ.Prism(occ.Face(occ.Wire(wire)), b * occ.Y) + weld
    for face in shape.faces:
        x, y, z = face.center
        if radius and 1e-3 < z < 0.3 * radius and x > a:
            face.name, face.maxh = "toe", size
        for name, gap in (("x", x), ("y", y), ("z", z + t / 2 + (low == -t)), ("load", x - length)):
            if (
                abs(gap) < 1e-6
                and np.ptp([v.p[name == "y" or 2 * (name == "z")] for v in face.vertices]) < 1e-6
            ):
                face.name = name
    for edge in shape.edges if not radius else ():
        if (
            abs(edge.center[2]) < 1e-6
            and a < edge.center[0] < a + leg + 1e-6
            and edge.center[1] < b + leg
        ):
            edge.maxh = size
    mesh = ng.Mesh(
        occ.OCCGeometry(shape).GenerateMesh(maxh=largest, grading=grading, curvaturesafety=0.5)
    )
    mesh.Curve(order)
    space = ng.VectorH1(mesh, order=order, dirichletx="x", dirichlety="y", dirichletz="z")
    u, v = space.TnT()
    form = ng.InnerProduct(stress(u, 3), ng.Sym(ng.Grad(v))) * ng.dx
    if low == -t:  # a soft spring stops the last rigid motion
        form += 1e-6 * u[2] * v[2] * ng.ds("load")
    solution = ng.GridFunction(space)
    with ng.TaskManager():
        matrix = ng.BilinearForm(form, symmetric=True).Assemble().mat
        load = ng.LinearForm(100 * v[0] * ng.ds("load")).Assemble().vec
        solution.vec.data = matrix.Inverse(space.FreeDofs(), inverse="sparsecholesky") * load
    found = stress(solution, 3)
    if not radius:
        near, far = (found(mesh(a + leg + d * t, 1e-7, -1e-7))[0] for d in (0.4, 1))
        return 1.67 * near - 0.67 * far
    points = mesh.MapToAllElements(ng.IntegrationRule(ng.TRIG, 6), mesh.Boundaries("toe"))
    return np.linalg.eigvalsh(ng.BoundaryFromVolumeCF(found)(points).reshape(-1, 3, 3)).max()


def socket(order, size, outer=44.45, t=10, leg=9, rim=100, plate=25, length=250):
    """Notch stresses of a tube with an unfused root under 100 MPa, by symmetry of revolution."""
    from netgen import geom2d

    low, high = complex(outer + leg), complex(outer, leg)
    path = [
        line(-1j * plate, "held"),
        line(rim - 1j * plate),
        line(rim),
        *toe("plate_toe", low + 1, low, high),
        *toe("tube_toe", low, high, high + 1j),
        line(outer + 1j * length, "load"),
        line(outer - t + 1j * length),
        line(outer - t + 1j * SLIT),
        *keyhole(complex(outer), 1),
        line(outer - t - 1j * SLIT),
        line(-1j * SLIT, "axis"),
    ]
    geometry = geom2d.SplineGeometry()
    nodes = [geometry.AppendPoint(point.real, point.imag) for point, _, _ in path]
    for (_, control, name), a, b in zip(path, nodes, nodes[1:] + nodes[:1], strict=True):
        middle = [] if control is None else [geometry.AppendPoint(control.real, control.imag)]
        geometry.Append(
            ["spline3" if middle else "line", a, *middle, b], bc=name, maxh=size if middle else 3
        )
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=3, grading=0.3))
    mesh.Curve(order)
    space = ng.VectorH1(mesh, order=order, dirichletx="held|axis", dirichlety="held")

    def strain(u):
        e = ng.Sym(ng.Grad(u))
        return ng.CF((e[0, 0], e[0, 1], 0, e[1, 0], e[1, 1], 0, 0, 0, u[0] / ng.x), dims=(3, 3))

    def hooke(u):
        return 2 * SHEAR * strain(u) + LAME * ng.Trace(strain(u)) * ng.Id(3)

    u, v = space.TnT()
    matrix = ng.BilinearForm(ng.InnerProduct(hooke(u), strain(v)) * ng.x * ng.dx).Assemble().mat
    load = ng.LinearForm(100 * v[1] * ng.x * ng.ds("load")).Assemble().vec
    solution = ng.GridFunction(space)
    solution.vec.data = matrix.Inverse(space.FreeDofs()) * load
    hoop = ng.BoundaryFromVolumeCF(hooke(solution)[0, 0] + hooke(solution)[1, 1])
    along = ng.IntegrationRule([(s, 0, 0) for s in np.linspace(0, 1, 7)], [1] * 7)
    return {
        name: float(np.abs(hoop(mesh.MapToAllElements(along, mesh.Boundaries(name)))).max())
        for name in ("tube_toe", "root")
    }


GUSSET = {"thickness": 12, "width": 100, "length": 300, "leg": 8, "sides": 2}
GUSSET |= {"attachment_length": 150, "attachment_height": 50, "attachment_thickness": 12}
SLOPED = GUSSET | {"attachment_length": 200, "end_angle": 30, "sides": 1}
# A fused cover plate is a low, wide gusset.
COVER = GUSSET | {"attachment_height": 12, "attachment_thickness": 60, "sides": 1}

if __name__ == "__main__":
    for order in (4, 5):
        print("unfused socket, order", order, socket(order, 0.06))
    for name, joint in (("sloped end", SLOPED), ("cover plate", COVER)):
        for order in (3, 4):
            found = attachment(joint, 0, 1.2, order), attachment(joint, 1, 0.6, order)
            print(name, "order", order, found, flush=True)
