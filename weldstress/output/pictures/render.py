"""The program that `solid` starts: it renders the scene in one file to an image in another."""

import sys

import numpy as np


def main(source: str, target: str) -> None:
    import pyvista
    from matplotlib.colors import ListedColormap

    scene = np.load(source)
    points, lines, colours = scene["points"], scene["lines"], scene["colours"]
    plotter = pyvista.Plotter(off_screen=True, window_size=[1000, 800])
    plotter.set_background("white")
    surface = pyvista.PolyData.from_regular_faces(points, scene["faces"])
    plotter.add_mesh(
        surface,
        scalars=scene["values"],
        cmap=ListedColormap(colours),
        n_colors=len(colours),
        clim=scene["limits"].tolist(),
        lighting=False,  # shading would change the colours from those of the scale
        show_scalar_bar=False,
    )

    def drawn(pairs: np.ndarray) -> pyvista.PolyData:
        return pyvista.PolyData(points, lines=np.column_stack([np.full(len(pairs), 2), pairs]))

    plotter.add_mesh(drawn(lines), color="white", opacity=0.3, lighting=False)
    creases = drawn(scene["creases"]) if "creases" in scene else surface.extract_feature_edges(30)
    plotter.add_mesh(creases, color="black", line_width=2, lighting=False)
    for bounds in scene["blocks"]:
        plotter.add_mesh(pyvista.Box(bounds), color="grey")
    plotter.enable_parallel_projection()
    plotter.view_vector(scene["eye"], viewup=(0, 1, 0))
    camera = plotter.camera
    if reach := float(scene["reach"]):
        shift = scene["focus"] - camera.focal_point
        camera.position, camera.focal_point = camera.position + shift, scene["focus"]
        camera.parallel_scale = reach
    else:
        camera.zoom(1.15)
    plotter.reset_camera_clipping_range()
    plotter.screenshot(target)


if __name__ == "__main__":
    main(*sys.argv[1:])
