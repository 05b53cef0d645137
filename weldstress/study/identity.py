"""What a result depends on. A kept result is reused only if all of it is the same."""

import hashlib
import importlib
import sys
from collections.abc import Callable, Iterator, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from geometries.joints.shared.base import Joint
from weldstress.case.sources import files_of
from weldstress.siblings import PACKAGES


def digest(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode(errors="backslashreplace")).hexdigest()


def product_digest() -> str:
    """Of the installed source and its data, and of the version of gmsh, which decides the mesh."""
    try:
        parts = [metadata.version("gmsh")]
    except metadata.PackageNotFoundError:  # a system's own gmsh may carry no metadata
        parts = []
    for package in PACKAGES:
        folder = Path(importlib.import_module(package).__path__[0])
        files = (file for file in folder.rglob("[!.]*") if file.suffix in (".py", ".toml"))
        for name in sorted(file.relative_to(folder).as_posix() for file in files):
            parts += [name, (folder / name).read_text(encoding="utf-8")]
    return digest(*parts)


def is_users(joint: type[Joint]) -> bool:
    return not joint.__module__.startswith("geometries.")


def drawing(joint: Joint, length: float) -> str:
    """All that a user's own joint tells the analysis, whatever code or data it came from."""
    with np.printoptions(threshold=sys.maxsize, floatmode="unique"):
        return repr((joint.scaled(length).shape(), joint.plane_strain_warning()))


def file_tables(tables: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """The tables, at any depth, that name a file or a list of files."""
    for table in tables.values():
        if isinstance(table, dict):
            if files_of(table.get("file")):
                yield table
            yield from file_tables(table)


def named_files(tables: Mapping[str, Any]) -> list[str]:
    return [path for table in file_tables(tables) for path in files_of(table["file"])]


def rename_files(tables: Mapping[str, Any], rename: Callable[[str], str]) -> None:
    for table in file_tables(tables):
        names = [rename(path) for path in files_of(table["file"])]
        table["file"] = names if isinstance(table["file"], list | tuple) else names[0]
