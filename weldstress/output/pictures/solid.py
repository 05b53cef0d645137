"""A solid model's stress. VTK draws it in a process of its own, since it can crash."""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import imread

from weldbase import Array
from weldstress.output.pictures.contours import Contours, Scale, sides, triangles
from weldstress.output.pictures.style import finish

_RENDERER = Path(__file__).with_name("render.py")


def solid(contours: Contours, ax: Axes, name: str | None = None) -> Axes:
    """The whole solid, or a cut through a site. Without OpenGL, the section there instead."""
    mesh, section, units = contours.mesh, contours.section, contours.units
    assert mesh.levels is not None
    site, cut = contours.place(name)
    order, z = np.arange(len(mesh.levels)), mesh.levels
    if not section.outline.bay:  # only the half from the middle of the width is modelled
        order, z = np.append(order[:0:-1], order), np.append(-z[:0:-1], z)
    title = "Stress on the surface"
    if name or section.outline.bay:
        order, z = order[z <= mesh.levels[cut]], z[z <= mesh.levels[cut]]
        title = f"{name or 'Stress'}, cut at z = {z[-1] / units.length:.4g} {units.length_label}"

    points, faces, lines, nodes = _surface(contours, order, z)
    shown, back = np.unique(nodes, return_inverse=True)
    values = contours.stress(shown)[back]
    window = section.weld(section.weld_sites(site).values())
    focus = np.array([window.centre.real, window.centre.imag, z[-1]])
    near = np.linalg.norm(points - focus, axis=1) < 2 * window.height
    scale = Scale(values.max(), np.percentile(values[near] if name else values, 80))
    sites = section.weld_sites(site).values()
    above = -1 if any(s.kind == "toe" and s.inward[1] > 0.5 for s in sites) else 1
    image = rendered(
        points=points,
        faces=faces,
        lines=lines,
        values=values,
        blocks=[
            [c.real.min(), c.real.max(), c.imag.min(), c.imag.max(), *z[[0, -1]]]
            for c in section.bearings.values()
        ],
        colours=scale.colours,
        limits=(-scale.step / 2, scale.levels[-1]),
        eye=np.array([0.6 * np.sign(site.position[0] or 1), 0.45 * above, 1]),
        focus=focus,
        reach=1.1 * window.height if name else 0.0,
    )
    if image is None:
        return contours.site(ax, name) if name else contours.whole(ax, "No 3D view: section")
    ax.imshow(image)
    scale.bar(ax, units.stress_label)
    finish(ax, title + contours.note, "", "", grid=False).set(xticks=[], yticks=[])
    return ax


def _surface(contours: Contours, order: Array, z: Array) -> tuple[Array, Array, Array, Array]:
    """The whole joint's points, triangles, element edges, and the model's node at each point."""
    mesh = contours.mesh
    plane, count = mesh.plane, len(mesh.plane.points)
    rows = count * np.arange(len(order))[:, None, None]
    rim = plane.boundary[:, [0, 2, 1]] if plane.boundary.shape[1] == 3 else plane.boundary
    low = (segments(rim) + rows[:-1]).reshape(-1, 2)
    walls = np.column_stack([low, low[:, ::-1] + count])[:, [[0, 1, 2], [0, 2, 3]]]
    corners = np.unique(rim[:, [0, -1]])[:, None] + np.array([0, count])
    faces = np.concatenate(
        [walls.reshape(-1, 3), *(triangles(plane.kind, plane.cells) + rows[[0, -1]])]
    )
    ends = segments(sides(plane.kind, plane.cells)) + rows[[0, -1]]
    lines = np.concatenate([low, *ends, *(corners + rows[:-1])])
    used, renumbered = np.unique(np.append(faces, lines), return_inverse=True)
    faces, lines = renumbered[: faces.size].reshape(-1, 3), renumbered[faces.size :].reshape(-1, 2)
    copies = contours.section.copies
    xy = np.concatenate([copy(plane.xy[used % count]) for copy in copies])
    shifts = len(used) * np.arange(len(copies))[:, None, None]
    return (
        np.column_stack([xy.real, xy.imag, np.tile(z[used // count], len(copies))]),
        (faces + shifts).reshape(-1, 3),
        (lines + shifts).reshape(-1, 2),
        np.tile(mesh.level_nodes[order].ravel()[used], len(copies)),
    )


def segments(chains: Array) -> Array:
    return np.stack([chains[:, :-1], chains[:, 1:]], axis=-1).reshape(-1, 2)


def rendered(**scene: Any) -> "Array | None":
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "scene.npz"), Path(folder, "scene.png")
        np.savez(source, **scene)
        command = [sys.executable, "-P", str(_RENDERER), str(source), str(target)]
        try:
            subprocess.run(command, capture_output=True, timeout=120, check=True)
            image = imread(target)
        except (OSError, subprocess.SubprocessError):
            return None
    return image if np.ptp(image[..., :3]) > 0 else None
