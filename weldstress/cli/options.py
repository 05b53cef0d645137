"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from weldbase.units import UnitName


def option(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text)


CaseArgument = Annotated[Path, typer.Argument(metavar="CASE", help="A case file (TOML).")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a case key, as in joint.leg=8."),
]
OutOption = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="Write the results to this folder.")
]
FatigueOption = Annotated[
    list[str] | None, option("--set", "KEY=VALUE", "A key of [fatigue], as miner_sum=0.5.")
]
UnitsOption = Annotated[UnitName, typer.Option("--units", help="mm and MPa, or inches and ksi.")]
SheetOption = Annotated[str | None, option("--sheet", "NAME", "The sheet of a workbook.")]
DecimalOption = Annotated[
    str | None, option("--decimal", "MARK", "'.' or ',', if the file is unclear.")
]
HeaderRowOption = Annotated[
    int | None, option("--header-row", "N", "The line of the columns' names; 0 for none.")
]
EncodingOption = Annotated[
    str | None, option("--encoding", "NAME", "The table's code page, as cp1250.")
]
WhereOption = Annotated[
    list[str] | None, option("--where", "COLUMN=VALUE", "Keep only these rows.")
]
RunoutOption = Annotated[
    str | None,
    option(
        "--runout",
        "COLUMN[=VALUE]",
        "What marks a run-out; none counts all as failures. Default: the column runout, or "
        "such a word in any column, or a life written as >2e6.",
    ),
]
WeibullOption = Annotated[
    float | None, option("--weibull", "SHAPE", "The range is exceeded once in --cycles.")
]
CyclesOption = Annotated[float | None, option("--cycles", "N", "Of the Weibull distribution.")]
ColumnOption = Annotated[
    str | None, option("--column", "NAME", "The history's column, by name or number.")
]
RepeatingOption = Annotated[
    bool, typer.Option("--repeating", help="Close the residue, as the history repeats.")
]
PerYearOption = Annotated[
    float | None, option("--repeats-per-year", "N", "Gives the life in years.")
]
