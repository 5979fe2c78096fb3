"""The help, in groups with the paper's first. Typer's own panels would cut long flags short."""

from typing import Any

from typer.core import TyperCommand, TyperGroup

COMMAND_GROUPS = {
    "The paper and its construction": "reproduce figure verify trace explore",
    "The paper's questions": "aim window dead-zone reciprocity",
    "With pencil and ruler": "worksheet curves digitize overlay",
    "Beyond the paper: other methods": "compare wave",
    "Beyond the paper: real ionospheres": "profile ionogram link",
}
"""Every command, in the order of the help."""

OPTION_GROUPS = {
    "Arguments": "number profile image chart",
    "Options": "--help",  # before every flag, since programs look for the flags below this heading
    "Geometry": "--incidence --elevation --range-km --azimuth --from --to --max-hops",
    "The scan": "--figure --point --page --origin --zenith",
    "The wave": "--mode --frequency-mhz --wavelength-m --antenna",
    "The Earth's field": "--field-nt --field-gauss --dip",
    "The drawing": "--drawing --curve-count --slope-rule --levels --curves",
    "Drafting error": (
        "--unit-mm --km-per-mm --pencil-mm --protractor-deg --modern-constants --trials --seed"
    ),
    "Output": (
        "--out --answer --paper --format --plot --path --width-mm --monochrome --language "
        "--port --no-browser"
    ),
    "Beyond the paper: numerical methods": "--method --tolerance-km --convergence --beam-deg",
    "Beyond the paper: another ionosphere": (
        "--layer --profile --record --columns --units --heights"
    ),
    "Beyond the paper: a place and a time": "--place --date --f107 --hours",
    "Beyond the paper: a curved Earth, and collisions": "--earth --earth-radius-km --collisions",
}
"""Every argument and flag of every command, in the order of the help."""

_FLAG_WIDTH, _NAME_WIDTH = 23, 11
"""Those of "--format table|json|csv" and "reciprocity". A longer flag has a line to itself."""


class GroupedCommands(TyperGroup):
    """The program, whose help lists its commands under the headings of `COMMAND_GROUPS`."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        rows = {n: (n, c.get_short_help_str(formatter.width)) for n, c in self.commands.items()}
        _write_groups(formatter, COMMAND_GROUPS, rows, _NAME_WIDTH)


class GroupedOptions(TyperCommand):
    """A command whose help lists its options under the headings of `OPTION_GROUPS`."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        rows = {flag: p.get_help_record(ctx) for p in self.get_params(ctx) for flag in p.opts}
        _write_groups(formatter, OPTION_GROUPS, rows, _FLAG_WIDTH)


def _write_groups(formatter: Any, groups: dict[str, str], rows: dict[str, Any], width: int) -> None:
    """A row has a usage and its meaning. Usages are padded, so that all the groups line up."""
    for heading, names in groups.items():
        if present := [rows[name] for name in names.split() if name in rows]:
            with formatter.section(heading):
                formatter.write_dl([(usage.ljust(width), text) for usage, text in present], width)
