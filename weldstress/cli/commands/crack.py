"""weldstress crack"""

from typing import Annotated

import typer

from weldstress.cli.options import CaseArgument, JsonOption, OutOption, SetOption


def command(
    case: CaseArgument,
    site: Annotated[str | None, typer.Option(help="The toe or root that cracks.")] = None,
    settings: SetOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    """Grow a crack at a toe or root, with stress intensity from the model.

    \b
    Examples:
      weldstress crack c.toml --site root
      weldstress crack c.toml --site toe --set crack.required_cycles=2e5
    """
    from weldstress.cli.delivery import deliver, solved
    from weldstress.output.text.crack import crack_shown
    from weldstress.workflows.crack import grow_crack

    deliver(solved(grow_crack, case, settings, out, site), crack_shown, out, as_json)
