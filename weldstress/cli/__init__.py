"""The command line. Exit status: 0 done, 2 bad input, 1 anything else."""

import sys
from typing import Any

from weldstress.siblings import advice, in_the_way


def main() -> None:
    if found := in_the_way():
        sys.exit(f"error: {advice(found)}")
    from weldstress.cli.application import run_app

    run_app()


def __getattr__(name: str) -> Any:
    """`app` is the Typer application, which is imported late so that `main` can look first."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from weldstress.cli.application import app

    return app
