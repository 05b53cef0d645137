"""weldstress validate"""

from typing import Annotated

import typer

from weldstress.cli.options import JsonOption
from weldstress.cli.terminal import stages


def command(
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the manual's page.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Recompute the published and independent reference cases. Exit status 1 if one is missed.

    \b
    Example:
      weldstress validate
    """
    from weldstress.cli.delivery import deliver
    from weldstress.output.text.validation import validation_markdown, validation_shown
    from weldstress.validation.checks import validate

    with stages() as progress:
        result = validate(progress)
    deliver(result, validation_markdown if markdown else validation_shown, None, as_json)
    raise typer.Exit(not result.passed)
