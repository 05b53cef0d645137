"""Printing answers, warnings and progress."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from weldstress.cli.flags import running_flags, with_flags
from weldstress.files import json_text


def print_json(document: Any) -> None:
    sys.stdout.write(json_text(document))


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        _tell(f"warning: {with_flags(warning, running_flags())}")


def _tell(text: str) -> None:
    """On standard error. If nobody reads that any more, the work still goes on."""
    try:
        print(text, file=sys.stderr, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


def print_table(columns: Sequence[str], rows: Iterable[Sequence[str]], text: int = 1) -> None:
    """Print a table whose first `text` columns are flush left and the others flush right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, column in enumerate(columns):
        table.add_column(Text(column), justify="left" if index < text else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    Console(width=None if sys.stdout.isatty() else 200).print(table)


@contextmanager
def stages() -> Iterator[Callable[[str], None]]:
    """Yield a function that shows the current stage of the work on standard error."""
    if not sys.stderr.isatty():
        yield _tell
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("starting") as status:
        yield lambda stage: status.update(Text(stage))
