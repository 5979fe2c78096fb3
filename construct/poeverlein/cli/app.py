"""The program as a whole: its own help and version, and all its commands."""

from importlib import import_module
from typing import Any

import typer

from poeverlein import __version__
from poeverlein.cli.options import program

_MODULES = "ray_commands profile_commands sheet_commands link_command study_commands paper_commands"
"""Importing one adds its commands to the program. Those that load least come first."""


def _print_version(asked: bool) -> None:
    if asked:
        print("poeverlein", __version__)
        raise typer.Exit


@program.callback()
def _top(
    version: bool = typer.Option(
        False, "--version", callback=_print_version, is_eager=True, help="Print the version."
    ),
) -> None:
    """Poeverlein's 1948 graphical construction of radio rays in the ionosphere.

    The defaults are the paper's set-up. Each command has its own --help.

    \b
    Example:
      poeverlein trace --incidence 24.1 --plot ray.png
    """


def command(name: str = "") -> Any:
    """The command line, ready to run. To start quickly, it may stop short at the named command."""
    for module in _MODULES.split():
        import_module(f"poeverlein.cli.{module}")
        if any(added.name == name for added in program.registered_commands):
            break
    return typer.main.get_command(program)
