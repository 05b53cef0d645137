"""weldstress curves"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from weldstress.cli.options import JsonOption
from weldstress.cli.terminal import print_json, print_table, print_warnings
from weldstress.output.text.cells import figures

if TYPE_CHECKING:
    from postproc.life.curves import Curve


def command(
    name: Annotated[
        str | None,
        typer.Argument(metavar="[NAME]", help="A code, as dnv, or one curve, as dnv:D:cp."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """List the S-N curves, or show one in full. Stress ranges are in MPa.

    \b
    Examples:
      weldstress curves
      weldstress curves ec3
      weldstress curves user:85MPa:slope=4:cutoff=1e8
    """
    from postproc.life.curves import curve, curves

    chosen = [each for each in curves() if name is None or each.code == name.lower()]
    chosen = chosen or [curve(name or "")]
    if as_json:
        print_json({"format": 1, "units": "mm", "curves": list(map(_fields, chosen))})
    elif name is None:
        _print_names(chosen)
    elif len(chosen) == 1:
        _print_lines(chosen[0])
    else:
        rows = [
            [c.name, ", ".join(c.stresses), c.source, figures(c.strength), f"{c.slope:.3g}"]
            for c in chosen
        ]
        print_table(["curve", "stress", "source", "MPa at 2e6", "slope"], rows, text=3)
        print_warnings(warning for each in chosen for warning in each.warnings)


def _fields(curve: "Curve") -> dict[str, Any]:
    return {
        "name": curve.name,
        "source": curve.source,
        "checked_against": curve.checked,
        "material": curve.material,
        "stresses": curve.stresses,
        "strength": curve.strength,
        "constant": [line._asdict() for line in curve.constant],
        "variable": [line._asdict() for line in curve.variable],
    }


def _print_names(curves: "list[Curve]") -> None:
    families: dict[tuple[str, str], list[str]] = {}
    for curve in curves:
        code, grade, *options = curve.name.split(":")
        source = curve.source + (" (unchecked)" if curve.warnings else "")
        families.setdefault((":".join([code, "CLASS", *options]), source), []).append(grade)
    for (pattern, source), grades in families.items():
        print(f"{pattern:<22}{source}\n{'':<22}{' '.join(grades)}")
    print(f"{'user:85MPa:slope=4':<22}your own, by its range at 2e6 cycles")


def _print_lines(curve: "Curve") -> None:
    print(f"{curve.name}: {curve.source}")
    kinds = " or ".join(curve.stresses) or "any"
    print(f"{figures(curve.strength)} MPa at 2e6 cycles, for {kinds} stress")
    if curve.checked:
        print(f"Checked against: {curve.checked}; not against the standard itself")
    print("log N = log a - slope · log S; below the last line, life is unlimited\n")
    rows = [
        [amplitude, figures(line.lowest), f"{line.slope:.4g}", f"{line.log_a:.3f}"]
        for amplitude, lines in (("constant", curve.constant), ("variable", curve.variable))
        for line in lines
    ]
    print_table(["amplitude", "down to MPa", "slope", "log a"], rows)
    print_warnings(curve.warnings)
