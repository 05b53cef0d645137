"""weldstress new"""

from typing import Annotated

import typer

from weldbase.discovery import module_names
from weldstress.cli.options import JsonOption
from weldstress.cli.terminal import print_json


def command(
    joint: Annotated[
        str,
        typer.Argument(
            metavar="JOINT",
            help=f"One of {', '.join(module_names('geometries.joints'))}.",
        ),
    ],
    as_json: JsonOption = False,
) -> None:
    """Print a commented case file that runs.

    \b
    Example:
      weldstress new cruciform > c.toml
    """
    import tomllib

    from weldstress.case.template import new_case

    text = new_case(joint)
    if as_json:
        print_json({"format": 1, "case": tomllib.loads(text), "toml": text})
    else:
        print(text, end="")
