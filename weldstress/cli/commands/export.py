"""weldstress export"""

from pathlib import Path
from typing import Annotated

import typer

from weldstress.cli.options import CaseArgument, JsonOption, SetOption


def command(
    case: CaseArgument,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Ends in .inp, .msh or .vtu.")],
    settings: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write the model as a CalculiX or Abaqus deck, or its mesh alone.

    \b
    Examples:
      weldstress export c.toml model.inp     then solve it with: ccx model
      weldstress export c.toml mesh.vtu --set model.refinement=2
    """
    from weldstress.case.case import load_case
    from weldstress.case.keys import parse_settings
    from weldstress.cli.delivery import deliver
    from weldstress.output.text.export import export_shown
    from weldstress.workflows.export import export

    deliver(export(load_case(case, parse_settings(settings)), file), export_shown, None, as_json)
