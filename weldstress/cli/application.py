"""The commands, and how their failures end."""

import importlib
import io
import os
import sys
from typing import Annotated, NoReturn

import typer

from geometries.session import NoMesherError
from weldbase import InputError
from weldstress import __version__
from weldstress.cli.flags import refuse_repeats, running_command, running_flags, with_flags
from weldstress.cli.terminal import print_json

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
# In the order of the help
_COMMANDS = (
    *("new", "draw", "run", "size", "predict", "converge", "study", "life", "curves", "fit"),
    *("crack", "initiation", "flaw", "maddox", "welds", "extract", "export", "validate"),
)
for _name in _COMMANDS:
    app.command(_name)(importlib.import_module(f"weldstress.cli.commands.{_name}").command)


def _version(wanted: bool) -> None:
    if wanted:
        print(f"weldstress {__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, help="Print the version.")
    ] = False,
) -> None:
    """Hot-spot stress, notch stress and fatigue life of welded joints.

    \b
    Example:
      weldstress new cruciform > c.toml
      weldstress run c.toml
    """


def _fail(message: str, status: int) -> NoReturn:
    print(f"error: {message}", file=sys.stderr)
    if "--json" in sys.argv:
        print_json({"error": message})
    sys.exit(status)


def run_app() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy code page lacks σ and √
    try:
        if command := running_command():
            refuse_repeats(command, sys.argv[2:])
        app(prog_name="weldstress")
    except InputError as error:
        _fail(with_flags(str(error), running_flags()), 2)
    except NoMesherError as error:
        _fail(str(error), 1)
    except Exception as error:
        if os.environ.get("WELDSTRESS_DEBUG"):
            raise
        _fail(f"{error} ({type(error).__name__}; WELDSTRESS_DEBUG=1 shows where)", 1)
