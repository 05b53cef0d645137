"""A weld that runs round the end of something that stands on a plate.

A quarter is modelled. The plate runs along x with its mid-plane on y = 0, and is wide along z. The
section's x runs outwards from the footprint's middle line. It is swept across the end, round the
corner and back along the side; the rest of the plate, and what stands above the weld, are stacked
on its faces.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from geometries.section.actions import Mirror
from geometries.section.edges import Edge
from geometries.section.shape import Corner, Shape
from geometries.solid.body import Body, Idealisation
from geometries.solid.bricks import extended, faces_at, graded, joined, stacked, upright
from geometries.solid.plates import pulled, with_sides
from geometries.solid.sweep import Path, SweptSection, pieces
from weldbase import Array, InputError

_REACH = 1.7  # thicknesses of plate past the toe that the section takes in, if there is room


@dataclass(frozen=True)
class Ends:
    """Half sizes along x and z, of the `plate` and of the `footprint`, in mm.

    The section holds all up to `shoulder` above the plate. The rest stands on it, up to `height`.
    Above `nose`, its end leans back by `lean` mm for each mm.
    """

    thickness: float
    plate: tuple[float, float]
    footprint: tuple[float, float]
    leg: float
    shoulder: float
    height: float
    sides: int
    nose: float = 0.0
    lean: float = 0.0

    @property
    def inset(self) -> float:
        """From the footprint's middle line to its edge."""
        return min(self.footprint)

    @property
    def margin(self) -> float:
        """The least plate beyond the toe."""
        return min(p - f for p, f in zip(self.plate, self.footprint, strict=True)) - self.leg

    def shape(self, corners: Sequence[Corner], warnings: Sequence[str]) -> Shape:
        """The section above any plane of symmetry, with these corners from the toe inwards."""
        t = self.thickness
        end = self.inset + self.leg + min(_REACH * t, 0.75 * self.margin)
        low, top = -0.5j * t * (self.sides == 1), 1j * (t / 2 + self.shoulder)
        return Shape(
            [low, end + low, end + 0.5j * t, *corners], [Mirror(top, low)], [], warnings=warnings
        )

    def sweep(self, shape: Shape, asked: Idealisation) -> SweptSection:
        try:
            return SweptSection(shape, asked)
        except InputError as error:
            if self.margin > 3 * asked.radius or "does not fit at toe" not in str(error):
                raise
            raise InputError(
                f"the plate runs only {self.margin:.3g} mm past the weld's toe, which leaves no "
                "room for its rounding; make the plate wider, or set model.notch_radius = 0"
            ) from None

    def body(self, shape: Shape, asked: Idealisation) -> Body:
        sweep, t = self.sweep(shape, asked), self.thickness
        path = self._path(sweep, asked)
        blocks = [
            sweep.bricks(path),
            *self._plate(sweep, path, asked),
            *self._top(sweep, path, asked),
        ]
        mesh = joined(blocks, "y" * (self.sides == 2), sweep.ribbons(path), sweep.slices(path))
        lines = [sweep.line(site, path, mesh) for site in sweep.outline.sites]
        body = pulled(mesh, lines, self.plate[0], t, sweep.outline.warnings)
        return with_sides(body, self.plate[1])

    def _corner(self, sweep: SweptSection) -> Callable[[Array], Array]:
        """The corner's radius in plan, at points of the section.

        The weld's corner is a cone. Inside, a small radius keeps the cells open, and one that
        grows as the distance does keeps a root's keyhole round.
        """
        knots = [(-self.inset, 0.0)]
        least = min(self.leg / 8, self.inset / 4)
        for site in sweep.outline.sites:
            if site.kind == "root" and site.rounding:
                tip = max(arc.centre.real + arc.radius for arc in site.rounding)
                size = min(site.radius, tip / 2.5)
                knots += [(tip - 1.2 * size - self.inset, size / 2)]
                knots += [(tip + 0.3 * size - self.inset, least := 2 * size)]
        if len(knots) == 1:
            knots.append((-self.inset / 2, least))
        start = max(least, knots[-1][0] + least / 2)
        knots += [(start, start), (start + 1e6, start + 1e6)]
        x, cells = sweep.section.points[:, 0] - self.inset, sweep.section.cells
        nodal = np.interp(x, *np.transpose(knots))
        # A straight side that crosses a knot must stay straight, or its cell could fold.
        first, last, middle = cells[:, :4], np.roll(cells[:, :4], -1, axis=1), cells[:, 4:]
        straight = np.abs(x[first] + x[last] - 2 * x[middle]) < 1e-9
        nodal[middle[straight]] = (nodal[first] + nodal[last])[straight] / 2
        known = dict(zip(sweep.section.xy.tolist(), nodal.tolist(), strict=True))

        def radius(points: Array) -> Array:
            plain = np.interp(points.real - self.inset, *np.transpose(knots))
            return np.array(list(map(known.get, points.tolist(), plain.tolist())))

        return radius

    def _path(self, sweep: SweptSection, asked: Idealisation) -> Path:
        """Its parameter is 1 and 2 at the two ends of the corner, and 3 at the side's middle."""
        (a, b), t, corner = self.footprint, self.thickness, self._corner(sweep)
        fan = 2 * math.ceil(max(2, min(self.leg / t, 4)) * asked.along - 0.3)
        first = max(self.leg * math.pi / 2 / fan, 0.2 * t / asked.along)
        end = graded(b, first, 0.65 / asked.along, b / (1.5 * asked.along))
        side = graded(a, 1.4 * first, 1 / asked.along)
        levels = pieces(1 - end[::-1] / b, np.linspace(0, 1, fan + 1), side / a)

        def outward(values: Array) -> Array:
            angles = np.pi / 2 * np.clip(values - 1, 0, 1)
            return np.column_stack([np.cos(angles), 0 * angles, np.sin(angles)])

        def place(points: Array, values: Array) -> Array:
            outside = points.real - self.inset
            radius = corner(points)
            x = np.outer(np.clip(3 - values, 0, 1), a + outside - radius)
            z = np.outer(np.clip(values, 0, 1), b + outside - radius)
            centres = np.stack(np.broadcast_arrays(x, points.imag, z), axis=-1)
            return centres + radius[:, None] * outward(values)[:, None]

        return Path(levels, place, outward)

    def _plate(self, sweep: SweptSection, path: Path, asked: Idealisation) -> list[Array]:
        """From the section's end to a square corner, and from there to the plate's edges."""
        (a, b), t = self.footprint, self.thickness
        end = float(sweep.section.points[:, 0].max())
        reach = end - self.inset
        past = reach - self.leg
        box = self.leg + (self.margin if self.margin < 1.8 * past else 1.4 * past)

        def squared(start: Array, share: float) -> Array:
            rays = np.maximum(start - [a, np.inf, b], 0)
            return start + share * rays * (box / rays.max(axis=-1, keepdims=True) - 1)

        def size(distance: float) -> float:
            """Of the cells this far from the toe."""
            return max(min(0.4 * distance, 0.2 * t), 0.6 * distance - 0.6 * t) / asked.refinement

        count = math.ceil((1.2 * box - reach) / size(1.2 * box - self.leg) - 0.5)
        rim = sweep.faces(path, Edge(end - 1j * t, end + 1j * t))
        blocks = [
            stacked(
                rim,
                np.linspace(0, 1, min(max(count, 1), 4 * math.ceil(asked.refinement)) + 1),
                squared,
            )
        ]
        for axis, start, stop in ((0, a + box, self.plate[0]), (2, b + box, self.plate[1])):
            if stop - start > 1e-6:
                steps = self._steps(box - self.leg, stop - start, axis == 0, asked.refinement)
                blocks.append(extended(faces_at(blocks, axis, start), axis, steps))
        return blocks

    def _steps(self, start: float, length: float, read: bool, refinement: float) -> Array:
        """Layers from `start` past the toe. They stay short as far as stresses are `read`."""
        t = self.thickness
        near = min(_REACH * t - start, length) if read and start < 1.5 * t else 0.0
        near = length if near > 0.9 * length else near
        steps = np.zeros(1)
        if near:
            steps = graded(near, 0.4 * start / refinement, 0.4 / refinement, 0.25 * t / refinement)
        if near < length:
            rest = graded(length - near, 0.6 * (start + near) / refinement, 0.8 / refinement)
            steps = np.append(steps, near + rest[1:])
        return steps

    def _top(self, sweep: SweptSection, path: Path, asked: Idealisation) -> list[Array]:
        rise, a = self.height - self.shoulder, self.footprint[0]
        if rise < 1e-6:
            return []
        level = 1j * (self.thickness / 2 + self.shoulder)
        quads = upright(sweep.faces(path, Edge(level, level + self.inset)), np.eye(3)[1])
        steps = graded(rise, 0.4 * self.shoulder / asked.refinement, 0.9 / asked.refinement)
        if self.lean and (nose := self.nose - self.shoulder) > 0:
            steps = np.unique([0, nose, *steps[np.abs(steps - nose) > 0.2 * nose], rise])

        def raised(start: Array, by: float) -> Array:
            back = self.lean * max(self.shoulder + by - self.nose, 0)
            return start * [1 - back / a, 1, 1] + [0, by, 0]

        return [stacked(quads, steps, raised)]
