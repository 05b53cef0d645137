"""Folders in which each file adds one joint, method or format, so that none is listed twice."""

import importlib
import pkgutil
from importlib.util import find_spec
from typing import Any


def module_names(package: str) -> list[str]:
    """Those of a package's own files, in alphabetical order. The package is not imported."""
    spec = find_spec(package)
    assert spec and spec.submodule_search_locations
    found = pkgutil.iter_modules(spec.submodule_search_locations)
    return [module.name for module in found if not module.ispkg]


def contents(package: str) -> list[Any]:
    """Every object that a package's own files name, each once."""
    modules = (importlib.import_module(f"{package}.{name}") for name in module_names(package))
    return list({id(item): item for m in modules for item in vars(m).values()}.values())
