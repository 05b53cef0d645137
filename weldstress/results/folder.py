"""Saving a result's files together: all of them or none, and nothing of an earlier run's."""

import csv
import hashlib
import itertools
import json
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path

from weldbase import InputError
from weldstress.files import replacing
from weldstress.results.ownership import (
    FIELD,
    LINES,
    added_columns,
    check_replaceable,
    holds,
    is_ours,
    is_taken,
    not_ours,
)

REPORT = "report.html"  # beside the files that a result is saved as
# What may have been saved with a document beside its table, and how to know it
_COMPANIONS = {
    "results.json": {"model.vtu": FIELD, "welds.vtu": LINES},
    "life.json": {"life_cycles.csv": rb"\Astress_range \("},
}
_DOCUMENTS = (
    *("results", "study", "life", "cycles", "fit", "regression", "crack", "initiation"),
    *("welds", "flaw_results", "maddox", "export", "validation", "size", "prediction"),
)


def report_stamp(document: str) -> str:
    """The last line of a report, which ties it to the text of its result's document."""
    return f"\n<!-- of {hashlib.sha256(document.encode()).hexdigest()} -->\n"


def check_folder(folder: Path, names: tuple[str, str], read: Iterable[Path] = ()) -> None:
    """Raises InputError if a command's files would replace a user's, or one that it has `read`."""
    _refuse_read([folder / name for name in (*names, REPORT)], read)
    _check_pair(*(folder / name for name in names))
    check_replaceable(folder / REPORT)


def save_files(
    folder: Path,
    names: tuple[str, str],
    texts: tuple[str, str],
    more: Mapping[str, Callable[[Path], None]],
) -> tuple[str, ...]:
    """Write a document and a table by their `names`, and `more` files. Returns warnings."""
    document, table = (folder / name for name in names)
    companions = _COMPANIONS.get(document.name, {})
    read = _mentioned(texts[0], [*names, *more, *companions])
    _refuse_read([document, table, *(folder / name for name in more)], read)
    _check_pair(document, table)
    for name in more:
        check_replaceable(folder / name)
    columns = next(csv.reader(texts[1].splitlines()[:1]), [])
    added = added_columns(table, document, columns) if is_taken(table) else []
    stale = []
    if is_taken(document) and document.read_bytes() != texts[0].encode():
        stale = [folder / n for n, sign in companions.items() if holds(folder / n, sign)]
        stale = [path for path in stale if path.name not in more and not _among(path, read)]
        if is_ours(report := folder / REPORT) and not holds(
            report, report_stamp(texts[0]).encode()
        ):
            stale.append(report)
    warnings = []
    with ExitStack() as stack:  # they take their places in reverse order, once all are written
        for name, write in more.items():
            write(stack.enter_context(replacing(folder / name)))
        for path, text in ((table, texts[1]), (document, texts[0])):
            stack.enter_context(replacing(path)).write_text(text, encoding="utf-8", newline="")
        if added:
            free = (table.with_suffix(f".edited-{number}.csv") for number in itertools.count(1))
            kept = table.rename(next(path for path in free if not path.exists()))
            warnings.append(f"{table.name} had been changed, and is kept as {kept.name}.")
        for path in stale:
            path.unlink()
    return (*warnings, *others_in(folder, document.name))


def others_in(folder: Path, document: str) -> tuple[str, ...]:
    """A warning if the folder also holds the results of another kind of command."""
    names = (f"{stem}.json" for stem in _DOCUMENTS)
    if others := [name for name in names if name != document and is_ours(folder / name)]:
        return (
            f"{folder} also holds {', '.join(others)} from another command, which this result and "
            "its report do not describe; give each its own folder.",
        )
    return ()


def _check_pair(document: Path, table: Path) -> None:
    check_replaceable(document)
    if is_taken(table) and not is_taken(document):
        raise not_ours(table)


def _among(path: Path, files: Iterable[Path]) -> bool:
    return path.exists() and any(file.exists() and file.samefile(path) for file in files)


def _refuse_read(targets: Iterable[Path], read: Iterable[Path]) -> None:
    read = list(read)
    for path in targets:
        if _among(path, read):
            raise InputError(
                f"{path} is an input, and the results would replace it; choose another folder"
            )


def _mentioned(document: str, names: Iterable[str]) -> list[Path]:
    """The files of these names among a document's values, which are its inputs."""
    ending = "|".join(map(re.escape, names))
    found = re.findall(
        rf'^ *(?:"\w+": )?("[^"\n]{{0,999}}(?:{ending})"),?$', document, re.MULTILINE
    )
    return [Path(json.loads(text)) for text in found]
