"""Hot-spot stress, notch stress and fatigue life of welded joints from their dimensions.

    import weldstress as ws
    result = ws.run("cases/cruciform.toml")
    result.table()

The names in `__all__` are the public API. They are listed in __init__.pyi, where editors and type
checkers find them too. Each is imported when it is first used.
"""

import ast
from pathlib import Path
from typing import Any

from weldstress.siblings import imported

__version__ = "0.1.0"

_HOMES = {
    alias.name: statement.module
    for statement in ast.parse(Path(__file__).with_suffix(".pyi").read_bytes()).body
    if isinstance(statement, ast.ImportFrom) and statement.module
    for alias in statement.names
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'weldstress' has no attribute {name!r}")
    return getattr(imported(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
