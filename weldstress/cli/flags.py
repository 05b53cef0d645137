"""The library's messages name arguments. Here they become the running command's flags."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import typer


def flags_of(command: Callable[..., Any]) -> dict[str, str]:
    """Each option's flag, by the name of its argument."""
    app = typer.Typer(add_completion=False)
    app.command()(command)
    options = typer.main.get_command(app).params
    return {own.name: own.opts[0] for own in options if own.name and own.opts[0].startswith("--")}


def with_flags(message: str, flags: Mapping[str, str]) -> str:
    """For each argument in backticks, and for one that starts the message as "name = value"."""
    name, equals, rest = message.partition(" = ")
    if equals and (flag := flags.get(name)):
        message = f"{flag} = {rest}" if flag == f"--{name}" else f"{flag}: {message}"
    return re.sub(r"`(\w+)`", lambda match: flags.get(match[1], match[0]), message)
