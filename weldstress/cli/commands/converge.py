"""weldstress converge"""

from typing import Annotated

import typer

from weldstress.cli.options import CaseArgument, JsonOption, OutOption, SetOption


def command(
    case: CaseArgument,
    tolerance: Annotated[float, typer.Option(help="Relative, on every stress.")] = 0.005,
    max_dofs: Annotated[
        int | None, typer.Option(min=1, help="Stop short of this many unknowns.")
    ] = None,
    settings: SetOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    """Refine the mesh until every stress is within the tolerance.

    \b
    Examples:
      weldstress converge c.toml
      weldstress converge c.toml --tolerance 0.001 --out converged
    """
    from weldstress.cli.delivery import deliver, solved
    from weldstress.output.text.run import convergence_shown
    from weldstress.workflows.converge import converge

    result = solved(converge, case, settings, out, tolerance, max_dofs)
    deliver(result, convergence_shown, out, as_json)
