"""Shell models for CalculiX, made of mapped patches whose nodes are joined where they meet."""

import subprocess
from collections import defaultdict
from itertools import pairwise, product

import numpy as np

# The nodes of each element in one cell, on a grid of half steps
_CELLS = {
    "S4": ["00 20 22 02"],
    "S8": ["00 20 22 02 10 21 12 01"],
    "S3": ["00 20 22", "00 22 02"],
    "S6": ["00 20 22 10 21 11", "00 22 02 11 12 01"],
}


def divided(size, *stations):
    """From station to station in equal steps of at most about this size."""
    parts = (np.linspace(a, b, max(round(abs(b - a) / size), 1) + 1) for a, b in pairwise(stations))
    return np.unique(np.concatenate(list(parts)).round(9))


class Shells:
    """It is built in its own axes, and written `turned` by a matrix and then `shifted`."""

    def __init__(self, kind="S8R", turned=None, shifted=(0, 0, 0), poisson=0.3):
        self.poisson = poisson
        self.kind, self.turned, self.shifted = (
            kind,
            np.eye(3) if turned is None else turned,
            shifted,
        )
        self.numbers, self.elements, self.steps, self.held, self.sets = {}, [], [], [], {}

    def patch(self, place, us, vs, thickness, kind=None, keep=lambda u, v: True):
        """`place` takes u and v to a point. `keep` says which cells there are, by their middles."""
        kind = kind or self.kind
        for (u0, u1), (v0, v1) in product(pairwise(us), pairwise(vs)):
            for cell in _CELLS[kind[:2]] if keep((u0 + u1) / 2, (v0 + v1) / 2) else ():
                pairs = ((int(i) / 2, int(j) / 2) for i, j in cell.split())
                points = (place(u0 + i * (u1 - u0), v0 + j * (v1 - v0)) for i, j in pairs)
                keys = (tuple(round(float(x), 5) for x in point) for point in points)
                nodes = [self.numbers.setdefault(key, len(self.numbers) + 1) for key in keys]
                self.elements.append((kind, thickness, nodes))
        return self

    def where(self, test):
        return {number: point for point, number in self.numbers.items() if test(*point)}

    def hold(self, test, first=1, last=6):
        self.held += [f"{number}, {first}, {last}" for number in self.where(test)]
        return self

    def step(self, *loads):
        """Each load is a test for the nodes of some edges, and their force per length, which may
        be a function of the place.
        """
        forces = defaultdict(lambda: np.zeros(3))
        for test, load in loads:
            on, done = self.where(test), set()
            for kind, _, nodes in self.elements:
                count = 3 if kind[:2] in ("S3", "S6") else 4
                for i in range(count):
                    side = [nodes[i], *nodes[count + i : count + i + 1], nodes[(i + 1) % count]]
                    if all(n in on for n in side) and frozenset(side) not in done:
                        done.add(frozenset(side))
                        length = np.linalg.norm(
                            np.diff([on[n] for n in side], axis=0), axis=1
                        ).sum()
                        shares = [1 / 2, 1 / 2] if len(side) == 2 else [1 / 6, 2 / 3, 1 / 6]
                        for n, share in zip(side, shares, strict=True):
                            own = load(*on[n]) if callable(load) else load
                            forces[n] += share * length * (self.turned @ own)
        self.steps.append(forces)
        return self

    def deck(self, binary=False, options=""):
        points = np.array(list(self.numbers)) @ self.turned.T + self.shifted
        lines = [
            "*NODE",
            *(f"{n}, {x:.11g}, {y:.11g}, {z:.11g}" for n, (x, y, z) in enumerate(points, 1)),
        ]
        groups = defaultdict(list)
        for number, (kind, thickness, nodes) in enumerate(self.elements, 1):
            groups[kind, thickness].append(", ".join(map(str, [number, *nodes])))
        for number, ((kind, _), rows) in enumerate(groups.items(), 1):
            lines += [f"*ELEMENT, TYPE={kind}, ELSET=PLATES_{number}", *rows]
        for name, test in self.sets.items():
            lines += [f"*NSET, NSET={name}", *map(str, self.where(test))]
        lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", f"210000, {self.poisson}"]
        for number, (_, thickness) in enumerate(groups, 1):
            lines += [f"*SHELL SECTION, ELSET=PLATES_{number}, MATERIAL=STEEL", f"{thickness:g}"]
        lines += ["*BOUNDARY", *self.held]
        output = ("*NODE OUTPUT", "*ELEMENT OUTPUT") if binary else ("*NODE FILE", "*EL FILE")
        for forces in self.steps:
            lines += ["*STEP", "*STATIC", "*CLOAD, OP=NEW"]
            lines += [
                f"{n}, {i}, {x:.10g}" for n, f in forces.items() for i, x in enumerate(f, 1) if x
            ]
            lines += [output[0] + options, "U", output[1] + options, "S, NOE", "*END STEP"]
        return "\n".join(lines) + "\n"

    def solve(self, path, **options):
        """Returns the result file, which stands beside the deck `path`."""
        path.with_suffix(".inp").write_text(self.deck(**options))
        return solved(path)


def solved(path):
    done = subprocess.run(["ccx", path.stem], cwd=path.parent, capture_output=True, text=True)
    assert "Job finished" in done.stdout, done.stdout[-2000:]
    return path.with_suffix(".frd")


def t_joint(model, size, width=60):
    """A 10 mm plate from x = −100, where it is held, to 100, with an 8 mm stem 80 high at x = 0."""
    across = divided(size, 0, width)
    model.patch(lambda x, y: (x, y, 0), divided(size, -100, 0, 100), across, 10)
    model.patch(lambda z, y: (0, y, z), divided(size, 0, 80), across, 8)
    return model.hold(lambda x, y, z: x == -100)


def gusset(model, size, length=150, height=50, width=80, thickness=10, both=True):
    """A plate with a gusset along its middle, under 100 MPa."""
    end = length / 2 + 100
    xs = divided(size, -end, -length / 2, length / 2, end)
    model.patch(lambda x, y: (x, y, 0), xs, divided(size, -width / 2, 0, width / 2), thickness)
    heights = divided(size, *[-height] * both, 0, height)
    model.patch(lambda x, z: (x, 0, z), xs[np.abs(xs) <= length / 2], heights, thickness)
    model.hold(lambda x, y, z: x == -end)
    return model.step((lambda x, y, z: x == end, (100 * thickness, 0, 0)))


def tube_on_plate(model, radius, wall, outer, thickness):
    """It is 100 high, and stands on a ring of plate that is clamped at its rim."""
    angles, grading = np.linspace(0, 2 * np.pi, 25), np.array([0, 0.4, 1, 2, 4, 7, 11, 17])
    radii = np.append(radius + thickness * grading, outer)
    heights = np.append(wall * grading, [55, 100])
    model.patch(lambda r, a: (r * np.cos(a), r * np.sin(a), 0), radii, angles, thickness)
    model.patch(lambda z, a: (radius * np.cos(a), radius * np.sin(a), z), heights, angles, wall)
    return model.hold(lambda x, y, z: abs(np.hypot(x, y) - outer) < 1e-3)


def frame(model, size=12):
    """That of cases/frame.inp: an I-beam on a stiffened column, loaded down and then sideways."""
    ys = divided(size, -48, 0, 48)
    up = np.union1d(divided(2 * size, 0, 72, 312, 384), divided(size, 72, 312))
    depth, deep = divided(size, -96, 0), divided(size, 132, 252)
    out = np.union1d(divided(size, 0, 48), divided(2 * size, 48, 360))
    for x in (-96, 0):
        model.patch(lambda z, y, x=x: (x, y, z), up, ys, 14)
    model.patch(lambda z, x: (x, 0, z), up, depth, 12)
    for z in (132, 252):
        model.patch(lambda x, y, z=z: (x, y, z), np.union1d(depth, out), ys, 12)
    model.patch(lambda x, z: (x, 0, z), out, deep, 12)
    model.hold(lambda x, y, z: z in (0, 384))
    model.sets["TOP_FLANGE"] = lambda x, y, z: (x, z) == (0, 252)
    model.step((lambda x, y, z: (x, y) == (360, 0), (0, 0, -20_000 / 120)))
    return model.step((lambda x, y, z: x == 360 and z in (132, 252), (0, 2_000 / 192, 0)))
