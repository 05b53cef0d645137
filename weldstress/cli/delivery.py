"""What the commands share: from a case file to a result, and from a result to the user."""

import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from weldstress.cli.terminal import print_json, print_table, print_warnings, stages
from weldstress.files import output_folder
from weldstress.output import write_report
from weldstress.output.text.cells import Shown
from weldstress.results.base import REPORT, BaseResult

_R = TypeVar("_R", bound=BaseResult)


def solved(
    work: Callable[..., _R], case: Path, settings: list[str] | None, out: Path | None, *more: Any
) -> _R:
    """Do `work` on the case, with its stages shown. A bad `out` is refused before any is done."""
    from weldstress.case.case import load_case
    from weldstress.case.keys import parse_settings

    loaded = load_case(case, parse_settings(settings))
    if out:
        output_folder(out)
    with stages() as progress:
        return work(loaded, *more, progress)


def deliver(result: _R, shown: Callable[[_R], Shown], out: Path | None, as_json: bool) -> None:
    """Print the result and its warnings. With `out` it is saved first, and gets a report."""
    if out:
        result.save(out)
    if as_json:
        print_json(result.to_dict())
    else:
        show(shown(result))
    print_warnings(result.warnings)
    if out:
        print_warnings(
            write_report(result, out / REPORT, shlex.join(["weldstress", *sys.argv[1:]]))
        )


def show(shown: Shown) -> None:
    for block in shown:
        if isinstance(block, str):
            print(block)
        else:
            print_table(block.headings, block.rows, block.text)
