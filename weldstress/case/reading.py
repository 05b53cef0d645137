"""From a case file to its tables."""

import tomllib
from pathlib import Path
from typing import Any

from weldbase import InputError
from weldstress.tables.text import read_text


def read_tables(path: str | Path) -> dict[str, Any]:
    """A case file's tables, unchecked. The files that it names are found from its folder."""
    text = read_text(path)
    try:
        tables = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        words = str(error).partition("(at line ")[2].split(",")[0]
        line = text.split("\n")[int(words) - 1].strip() if words.isdigit() else ""
        raise InputError(
            f"{path} is not valid TOML: {error}"
            + (f"\n  {line}" if line else "")
            + '\nNumbers take a decimal point and no unit, text takes straight "quotes", and '
            "true and false are in lower case."
        ) from None
    _anchor_files(tables, Path(path).resolve().parent)
    return tables


def _anchor_files(table: dict[str, Any], folder: Path) -> None:
    for key, value in table.items():
        if isinstance(value, dict):
            _anchor_files(value, folder)
        elif key.rpartition(".")[2] == "file" and isinstance(value, str):
            table[key] = str(folder / value)
        elif key.endswith(".file") and isinstance(value, list):
            table[key] = [str(folder / item) if isinstance(item, str) else item for item in value]
