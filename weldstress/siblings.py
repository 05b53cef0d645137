"""The product's other top-level packages, whose plain names a user's own files can take."""

import importlib
import sys
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

PACKAGES = ("weldbase", "geometries", "fea", "postproc", "weldstress")
_HOME = Path(__file__).resolve().parents[1]


def in_the_way() -> dict[str, Path]:
    """The user's file or folder that Python would import in the place of each package."""
    found = {}
    for name in PACKAGES:
        module = sys.modules.get(name)
        spec = None if module else find_spec(name)
        if origin := getattr(module, "__file__", None) or (spec and spec.origin):
            path = Path(origin).resolve()
            path = path.parent if path.stem == "__init__" else path
            if path != _HOME / name:
                found[name] = path
    return found


def advice(found: dict[str, Path]) -> str:
    return " ".join(
        f"{path} is in the way: Python imports it in place of weldstress's own package {name!r}. "
        f"Rename it, as to my_{path.name}, or work from another folder."
        for name, path in found.items()
    )


def imported(module: str) -> ModuleType:
    """One of our modules. A user's file that is in its way is named, and is never run."""
    if module in sys.modules or not (found := in_the_way()):
        return importlib.import_module(module)
    modules: dict[str, Any] = sys.modules
    theirs = {name: modules[name] for name in found if name in modules}
    modules.update(dict.fromkeys(found))  # None makes an import fail
    try:
        return importlib.import_module(module)
    except ImportError as error:
        if (error.name or "").partition(".")[0] not in found:
            raise
        raise ImportError(advice(found)) from None
    finally:
        for name in found:
            del modules[name]
        modules.update(theirs)
