"""weldstress initiation"""

from weldstress.cli.options import CaseArgument, JsonOption, OutOption, SetOption


def command(
    case: CaseArgument,
    settings: SetOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    """Mean life to start and grow a crack, toe against root (Ho and Lawrence).

    \b
    Examples:
      weldstress initiation c.toml --set initiation.residual_stress=355
      weldstress initiation c.toml --set initiation.source=formulas
    """
    from weldstress.cli.delivery import deliver, solved
    from weldstress.output.text.initiation import initiation_shown
    from weldstress.workflows.initiation import initiation_life

    deliver(solved(initiation_life, case, settings, out), initiation_shown, out, as_json)
