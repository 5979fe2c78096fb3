"""Data goes to standard output; notes and progress go to standard error."""

from __future__ import annotations

import sys
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from poeverlein.cli.options import choice
from poeverlein.drafting.results.rays import Progress
from poeverlein.errors import InputError
from poeverlein.files.disk import check_writable, write_files
from poeverlein.files.results import Record, path_records, to_csv, to_json
from poeverlein.medium.setup import Setup
from poeverlein.rays.results import Ray

if TYPE_CHECKING:
    from poeverlein.figures.style import Drawable

WIDTH = 80


class Column(NamedTuple):
    """A column of a printed table. Lines of its heading are split at "/"; text has no `digits`."""

    key: str
    heading: str
    digits: int | None = None


def say(message: str) -> None:
    """A note for the user."""
    print(message, file=sys.stderr)


def wrap(text: str, indent: str = "") -> str:
    """Text folded to the console's width."""
    return textwrap.fill(
        text, WIDTH - 1, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )


def table(records: Sequence[Record], columns: Sequence[Column]) -> str:
    """Aligned plain text, which survives any console and any pipe."""
    depth = max(column.heading.count("/") for column in columns) + 1
    blocks = []
    for key, heading, digits in columns:
        cells = [
            *([""] * depth + heading.split("/"))[-depth:],
            *(_cell(r[key], digits) for r in records),
        ]
        width = max(map(len, cells))
        blocks.append(
            [cell.ljust(width) if digits is None else cell.rjust(width) for cell in cells]
        )
    gap = "  " if sum(len(block[0]) + 2 for block in blocks) <= WIDTH + 2 else " "
    return "\n".join(gap.join(row).rstrip() for row in zip(*blocks, strict=True))


def _cell(value: object, digits: int | None) -> str:
    if value is None:
        return "-"
    if digits is None or not isinstance(value, float):
        return str(value)
    return f"{value:z.{digits}f}" if abs(value) < 1e5 else f"{value:.2e}"


@dataclass
class Output:
    """Where a command's results go. Making one checks that, before any work is done."""

    form: str
    plot: Path | None = None
    path: Path | None = None
    inputs: Sequence[Path | None] = ()
    files: dict[Path, bytes] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.form = choice("--format", self.form, ("table", "json", "csv"))
        if self.plot:
            self.expect(self.plot, (".png", ".svg", ".pdf"))
        if self.path:
            self.expect(self.path)

    def expect(self, target: Path, endings: tuple[str, ...] = ()) -> None:
        """Refuse a file that could not be written, or that the command reads or writes already."""
        if endings and target.suffix.lower() not in endings:
            raise InputError(
                f"cannot tell what to write to {target}; end its name in {' or '.join(endings)}"
            )
        check_writable(target)
        if target.resolve() in [other.resolve() for other in self.inputs if other]:
            raise InputError(f"{target} is given twice and would be overwritten; give another name")
        self.inputs = [*self.inputs, target]

    def draw(self, make: Callable[[], Drawable]) -> None:
        """Render the plot, if one was asked for."""
        if self.plot:
            from poeverlein.figures.style import render

            self.files[self.plot] = render(make(), self.plot.suffix.lower()[1:], trim=True)

    def keep_paths(self, setup: Setup, rays: Sequence[Ray]) -> None:
        """Prepare the file of points, if one was asked for."""
        if self.path:
            points = [point for ray in rays for point in path_records(ray)]
            is_json = self.path.suffix.lower() == ".json"
            self.files[self.path] = (
                to_json(setup, {"points": points}) if is_json else to_csv(points)
            ).encode()

    def finish(
        self,
        setup: Setup | None,
        content: Record,
        rows: Sequence[Record],
        text: Callable[[], str],
        keys: Sequence[str] = (),
    ) -> None:
        """Write the files, then print `content` as JSON, `rows` as CSV, or `text`."""
        write_files(self.files)
        if self.form == "table":
            print(text())
        else:
            data = to_json(setup, content) if self.form == "json" else to_csv(rows, keys)
            sys.stdout.writelines(data.splitlines(keepends=True))


@contextmanager
def progress_bar(name: str, total: int, long: bool = True) -> Iterator[Progress]:
    """A bar for long work, on a terminal only."""
    if not (long and sys.stderr.isatty()):
        yield lambda count: None
        return
    from rich.console import Console
    from rich.progress import Progress as Bar

    with Bar(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(name, total=total)
        yield lambda count: bar.advance(task, count)
