"""Results for people: text, pictures and reports. Heavy libraries load when they are first used."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from weldbase import InputError
from weldstress.files import json_text, output_folder, write_text
from weldstress.results.base import BaseResult
from weldstress.results.folder import report_stamp
from weldstress.results.ownership import check_replaceable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from weldstress.results.run import Result
    from weldstress.results.welds import FoundWelds, SourceResult


def plot(result: BaseResult, picture: str | None, choice: str | None, ax: "Axes | None") -> Any:
    from weldstress.output.pictures import galleries

    return galleries.plot(result, picture, choice, ax)


def write_report(
    result: BaseResult, path: str | Path, command: str | None = None
) -> tuple[str, ...]:
    """Returns what failed to render. `command` is the one that made a result without a case.

    An earlier report goes first, so that it is never found beside numbers that are not its own.
    """
    target = Path(path)
    output_folder(target.parent)
    check_replaceable(target)
    try:
        target.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot replace {target}: {error.strerror}; name another file") from None
    try:
        from weldstress.output.report.pages import whole_page

        text, problems = whole_page(result, command).html()
        text += report_stamp(json_text(result.to_dict()))
    except Exception as error:
        return (f"{target.name} could not be made; the results are not affected: {error!r}",)
    write_text(target, text.encode(errors="replace").decode())
    return problems


def notebook_html(result: BaseResult) -> str:
    """The answer, the warnings and the first section."""
    from weldstress.output.report.pages import page

    return page(result).html(brief=True)[0]


def write_field(result: "Result", path: Path) -> None:
    from weldstress.output import field_file

    field_file.write(result, path)


def write_lines(result: "FoundWelds | SourceResult", path: Path) -> None:
    from weldstress.output import lines_file

    lines_file.write(result, path)
