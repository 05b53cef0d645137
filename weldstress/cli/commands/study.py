"""weldstress study"""

import logging
import math
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from weldstress.cli.options import CaseArgument, JsonOption, SetOption
from weldstress.cli.terminal import print_json, print_warnings, stages

if TYPE_CHECKING:
    from weldstress.results.study import StudyResult
    from weldstress.study.runner import StudyProgress


def command(
    case: CaseArgument,
    out: Annotated[
        Path,
        typer.Option(metavar="DIR", help="The study's folder, for results.csv and report.html."),
    ],
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Workers. Default: one for each core.")
    ] = None,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="A case that takes longer fails.")
    ] = 3600,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    predict: Annotated[
        bool, typer.Option("--predict", help="Add each case's likely life and its bounds.")
    ] = False,
    settings: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Run every case of a case file's [sweep], and write one table.

    The same command resumes a study that was stopped, and computes only what is new.

    \b
    Examples:
      weldstress study c.toml --out legs --set "sweep.joint.leg=[6, 8, 10]"
      weldstress study c.toml --out night --jobs 4 --timeout 600
      weldstress study c.toml --out night --scheduler tcp://HOST:8786
    """
    from weldstress.case.keys import parse_settings
    from weldstress.results.folder import REPORT
    from weldstress.results.ownership import check_replaceable
    from weldstress.study.runner import run_study

    check_replaceable(out / REPORT)
    if scheduler:
        logging.disable(logging.ERROR)  # Dask logs a traceback for what the study itself reports
    try:
        with stages() as show:
            result = run_study(
                case,
                out,
                values=parse_settings(settings),
                jobs=jobs,
                timeout=timeout,
                client=scheduler,
                progress=_reporter(show),
                predict=predict,
            )
    except KeyboardInterrupt:
        print("Stopped. The finished cases are kept; the same command resumes.", file=sys.stderr)
        raise typer.Exit(1) from None
    problems = result.report(out / REPORT)  # before anything is printed, in case nobody reads it
    if as_json:
        print_json(result.to_dict())
    print(_summary(result, out), file=sys.stderr if as_json else sys.stdout)
    for failure in result.failures:
        print(f"failed: {failure}", file=sys.stderr)
    print_warnings([*result.warnings, *problems])
    if not result.ok:
        raise typer.Exit(1)


def _reporter(show: Callable[[str], None]) -> Callable[["StudyProgress"], None]:
    pause, last = 0.1 if sys.stderr.isatty() else 5, -math.inf

    def report(state: "StudyProgress") -> None:
        nonlocal last
        if time.monotonic() - last < pause and state.done < state.cases:
            return
        text = f"{state.done:,} of {state.cases:,} cases, {state.failed:,} failed"
        if state.seconds_left is not None:
            last, seconds = time.monotonic(), math.ceil(state.seconds_left)
            text += f", {seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02} left"
        show(text)

    return report


def _summary(result: "StudyResult", out: Path) -> str:
    from weldstress.output.text.study import verdict_counts

    verdicts = "".join(f"{line}\n" for line in verdict_counts(result))
    return (
        f"{result.cases:,} case{'s' * (result.cases != 1)}: {result.ok:,} ok, "
        f"{result.failed:,} failed, {result.warned:,} with warnings "
        f"({result.computed:,} computed, {result.reused:,} reused).\n{verdicts}"
        f"The table, with every failure and warning, is {out / 'results.csv'}"
    )
