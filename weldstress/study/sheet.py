"""One case for each row of a CSV file or Excel sheet."""

import re
from pathlib import Path
from typing import Any, get_args

from pydantic import Field

from geometries.joints.shared.base import is_length
from weldbase import InputError
from weldbase.schema import Schema
from weldbase.units import Units
from weldstress import tables
from weldstress.case.quantities import measure_of
from weldstress.case.variable import Decimal, Encoding, HeaderRow, SheetName
from weldstress.study.keys import Keys, check_key
from weldstress.tables.headings import key as plain_name
from weldstress.tables.headings import remark, split_heading, unit_key

LABEL = "label."  # starts the name of a column that is only carried into the results


class CaseTable(Schema):
    """The [sweep.table] of a case file."""

    file: str = Field(description="A table whose headings are case keys, with a row for each case.")
    sheet: SheetName = None
    decimal: Decimal = None
    header_row: HeaderRow = None
    encoding: Encoding = None
    labels: list[str] = Field([], description="Columns that are only copied to the results.")


def sheet_rows(
    source: CaseTable, keys: Keys, units: Units | None
) -> tuple[list[dict[str, Any]], list[str]]:
    """The rows, in which a blank cell gives None, and the warnings about the table.

    `units` is None where the cases do not share one system.
    """
    data = tables.read_table(source.file, **source.model_dump(exclude={"file", "labels"}))
    data.named_rows = True
    columns: dict[str, list[Any]] = {LABEL + name: data.texts(name) for name in source.labels}
    labels = set(map(data.index, source.labels))
    for name in data.columns:
        key = plain_name(split_heading(name)[0])
        if data.index(name) in labels or not any(data.texts(name)):
            continue
        remedy = "List a column that is only to be copied to the results in sweep.table.labels."
        check_key(key, keys, data.path, remedy)
        if key in columns:
            raise InputError(f"{data.path} has two columns for {key}; keep one")
        if key in keys and str not in (keys[key].annotation, *get_args(keys[key].annotation)):
            factor = _factor(data, name, key, keys, None if data.has("units") else units)
            columns[key] = [_scaled(cell, factor) for cell in data.cells(name)]
        else:
            folder = Path(source.file).parent
            columns[key] = [
                (str(folder / text) if key.endswith(".file") else text) if text else None
                for text in data.texts(name)
            ]
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    for line, row in zip(data.lines, rows, strict=True):
        if all(value is None for key, value in row.items() if not key.startswith(LABEL)):
            raise InputError(
                f"{data.path}, line {line} gives no case key a value; fill it in, or start the "
                "line with # to skip it"
            )
    return rows, [re.sub(r"`(\w+)`", r"sweep.table.\1", text) for text in data.warnings]


def _factor(data: tables.Table, name: str, key: str, keys: Keys, units: Units | None) -> float:
    """From the unit in the column's heading to the case's."""
    if words := remark(data.heading(name)):
        raise InputError(
            f"{data.path}: {words!r} in the heading of {key} is no unit that is known; "
            "give the numbers as the case file would, with nothing in brackets"
        )
    kind = "length" if is_length(keys[key]) else measure_of(key, None)
    if kind in ("length", "stress", "force", "moment") and units:
        own = getattr(units, kind)
        return float(data.factor(name, kind, own) / own)
    unit = data.unit(name)
    if unit == "%" and key == "joint.penetration":
        return data.factor(name, "ratio")
    if unit and not (key.endswith("angle") and unit_key(unit) in ("°", "deg")):
        raise InputError(
            f"{data.path}: column {name!r} is in {unit}, which cannot be converted for {key}; "
            "give the numbers as the case file would, with no unit in the heading"
        )
    return 1.0


def _scaled(cell: Any, factor: float) -> Any:
    if not isinstance(cell, float):
        return cell
    number = cell if factor == 1 else float(f"{cell * factor:.14g}")
    return int(number) if number.is_integer() else number
