"""Using gmsh, whose state is global, without disturbing a caller who uses it too."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_LOCK = threading.Lock()


class MeshError(RuntimeError):
    """No valid mesh came out."""


class NoMesherError(RuntimeError):
    """gmsh is missing, or cannot start. The message says what to install."""


def load_gmsh() -> Any:
    try:
        import gmsh
    except ImportError:
        raise NoMesherError(
            "meshing needs gmsh, which is not installed. pip has it for Linux on x86-64, Windows "
            "and macOS; elsewhere install python3-gmsh (Debian) or python-gmsh (conda-forge). "
            "Commands that make no mesh work without it"
        ) from None
    except OSError as error:
        raise NoMesherError(
            f"gmsh cannot start: {error}. On Debian or Ubuntu: apt-get install libglu1-mesa "
            "libgl1 libxcursor1 libxft2 libxinerama1 libxrender1 libgomp1"
        ) from None
    return gmsh


@contextmanager
def own_model(options: dict[str, float]) -> Iterator[Any]:
    """A model of our own, one at a time. A caller's own gmsh session is left as it was."""
    gmsh = load_gmsh()
    with _LOCK:
        if not gmsh.isInitialized():
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        before = {name: gmsh.option.getNumber(name) for name in options}
        current, extent = gmsh.model.getCurrent(), gmsh.option.getNumber("General.BoundingBoxSize")
        for name, value in options.items():
            gmsh.option.setNumber(name, value)
        gmsh.model.add("weldstress")
        try:
            yield gmsh.model
        except Exception as error:  # gmsh raises nothing more specific
            raise MeshError(f"gmsh failed: {error}") from error
        finally:
            gmsh.model.remove()
            _restore_extent(gmsh, extent)
            gmsh.model.setCurrent(current)
            for name, value in reversed(before.items()):
                gmsh.option.setNumber(name, value)


def _restore_extent(gmsh: Any, extent: float) -> None:
    """gmsh takes its default element size from the diagonal of the last model synchronised.

    That cannot be set, and synchronising the caller's model could change it. So a model of two
    points with the former diagonal is synchronised instead.
    """
    gmsh.model.add("weldstress")
    gmsh.model.geo.addPoint(0, 0, 0)
    gmsh.model.geo.addPoint(0.6 * extent, 0.8 * extent, 0)
    gmsh.model.geo.synchronize()
    gmsh.model.remove()
