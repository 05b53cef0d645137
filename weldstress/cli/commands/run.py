"""weldstress run"""

from typing import TYPE_CHECKING, cast

from weldstress.cli.options import CaseArgument, JsonOption, OutOption, SetOption

if TYPE_CHECKING:
    from weldstress.results.welds import SourceResult


def command(
    case: CaseArgument,
    settings: SetOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    """Give the stress and life at every toe and root, and the verdict of any [check].

    \b
    Examples:
      weldstress run c.toml
      weldstress run c.toml --set check.code=en1993 --set fatigue.required_cycles=2e6
      weldstress run c.toml --set joint.leg=8 --set load.bending_range=20 --out results
    """
    from weldstress.cli.delivery import deliver, solved
    from weldstress.output.text.run import run_shown
    from weldstress.workflows.run import run

    result = solved(run, case, settings, out)
    if "source" in result.inputs:
        from weldstress.output.text.welds import source_shown

        deliver(cast("SourceResult", result), source_shown, out, as_json)
    else:
        deliver(result, run_shown, out, as_json)
