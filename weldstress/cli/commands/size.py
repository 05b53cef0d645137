"""weldstress size"""

from typing import Annotated

import typer

from weldstress.cli.options import CaseArgument, JsonOption, OutOption, SetOption


def command(
    case: CaseArgument,
    vary: Annotated[
        str, typer.Option(metavar="KEY", help="A throat, leg or thickness, or the penetration.")
    ],
    settings: SetOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find the least throat, penetration or thickness that passes the check.

    \b
    Examples:
      weldstress size c.toml --vary joint.throat
      weldstress size c.toml --vary joint.penetration --set check.code=dnv
    """
    from weldstress.cli.delivery import deliver, solved
    from weldstress.output.text.size import size_shown
    from weldstress.workflows.size import size

    deliver(solved(size, case, settings, out, vary), size_shown, out, as_json)
