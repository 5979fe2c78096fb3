"""How commands and their options are declared, and the options that several share."""

import functools
from collections.abc import Callable
from inspect import Parameter, Signature, signature
from typing import Any, get_type_hints

import typer

from poeverlein.cli.help_groups import GroupedCommands, GroupedOptions

program = typer.Typer(
    cls=GroupedCommands,
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def option(usage: str, meaning: str, default: object = None) -> Any:
    """An option, to stand as a parameter's default. `usage` is like "--dip DEG".

    One that is required has the default `...`. Its place in the help is set in `help_groups`.
    """
    flag, _, metavar = usage.partition(" ")
    return typer.Option(default, flag, metavar=metavar, help=meaning)


MODE = option("--mode O|X|both", "Ordinary or extraordinary.", "both")
METHOD = option(
    "--method construction|numeric", "Draw the rays, or integrate them.", "construction"
)
DRAWING = option("--drawing fine|1948", "Right to centimetres, or as done by hand.", "fine")


class Options:
    """Options that go together. A subclass declares each as an attribute, with `option`.

    A command takes them as one parameter of that class, whose attributes then hold their values.
    """

    def __init__(self, **values: object) -> None:
        vars(self).update(values)


def subcommand(command: Callable[..., None]) -> object:
    """Add a command to the program. Its parameters are each an `option`, or else `Options`.

    Typer gets to see the members of the `Options` one by one.
    """
    own = signature(command, eval_str=True).parameters.values()
    shared = {p: _members(p.annotation) for p in own if p.default is p.empty}

    @functools.wraps(command)
    def wrapper(**values: Any) -> None:
        for p, members in shared.items():
            values[p.name] = p.annotation(**{m.name: values.pop(m.name) for m in members})
        command(**values)

    vars(wrapper)["__signature__"] = Signature([m for p in own for m in shared.get(p, [p])])
    return program.command(command.__name__.replace("_", "-"), cls=GroupedOptions)(wrapper)


def _members(group: type[Options]) -> list[Parameter]:
    return [
        Parameter(name, Parameter.POSITIONAL_OR_KEYWORD, default=default, annotation=hint)
        for name, hint in get_type_hints(group).items()
        if isinstance(default := getattr(group, name), typer.models.ParameterInfo)
    ]
