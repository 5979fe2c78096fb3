"""Data goes to standard output; notes and progress go to standard error."""

from __future__ import annotations

import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from poeverlein.cli.options import caution, choice
from poeverlein.cli.progress import counted, progress_bar
from poeverlein.errors import InputError
from poeverlein.files.results import Record, csv_parts, json_parts, path_records
from poeverlein.files.saving import (
    Content,
    check_writable,
    is_standard_output,
    real_path,
    write_files,
)
from poeverlein.medium.setup import Setup
from poeverlein.rays.ray import Ray

if TYPE_CHECKING:
    from poeverlein.figures.style import Drawable

WIDTH = 80
_OTHER_KINDS = (
    *(".xlsx", ".xls", ".xlsm", ".ods", ".nc", ".h5", ".hdf5", ".mat", ".npy", ".npz", ".parquet"),
    *(".shp", ".gpkg", ".kml", ".xml", ".html", ".gz", ".zip", ".png", ".svg", ".pdf"),
)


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
    return "".join(table_lines(lambda: records, columns))[:-1]


def table_lines(
    records: Callable[[], Iterable[Record]], columns: Sequence[Column]
) -> Iterator[str]:
    """The same, a line at a time. The records are asked for twice: first for the widths."""
    depth = max(column.heading.count("/") for column in columns) + 1
    headings = [([""] * depth + column.heading.split("/"))[-depth:] for column in columns]

    def rows() -> Iterator[Sequence[str]]:
        yield from zip(*headings, strict=True)
        yield from ([_cell(r[key], digits) for key, _, digits in columns] for r in records())

    widths = [0] * len(columns)
    for row in rows():
        widths = list(map(max, widths, map(len, row)))
    gap = "  " if sum(widths) + 2 * len(widths) <= WIDTH + 2 else " "
    forms = (
        f"{{:{'<' if c.digits is None else '>'}{w}}}" for c, w in zip(columns, widths, strict=True)
    )
    line = gap.join(forms)
    for row in rows():
        yield line.format(*row).rstrip() + "\n"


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
    files: dict[Path, Content] = field(default_factory=dict)
    _stdout_is_taken: bool = False

    def __post_init__(self) -> None:
        self.form = choice("--format", self.form, ("table", "json", "csv"))
        if self.plot:
            self.expect(self.plot, (".png", ".svg", ".pdf"))
        if self.path:
            self.expect_text(self.path, "CSV")

    def expect(self, target: Path, endings: tuple[str, ...] = ()) -> None:
        """Refuse a file that could not be written, or that the command reads or writes already."""
        if is_standard_output(target):
            if self._stdout_is_taken:
                raise InputError("two files are to go to standard output; give a name for one")
            if endings and sys.stdout.isatty():
                raise InputError("a terminal cannot show this file; redirect it, or give a name")
            self._stdout_is_taken = True
        elif endings and target.suffix.lower() not in endings:
            raise InputError(
                f"cannot tell what to write to {target}; end its name in {' or '.join(endings)}"
            )
        check_writable(target)
        if real_path(target) in [real_path(other) for other in self.inputs if other]:
            raise InputError(f"{target} is given twice and would be overwritten; give another name")
        self.inputs = [*self.inputs, target]

    def expect_text(self, target: Path, kind: str) -> None:
        """The same, with a word if the name promises another kind of file."""
        self.expect(target)
        if target.suffix.lower() in _OTHER_KINDS:
            caution(
                f"{target} is written as {kind}, whatever its name says; a program may refuse it"
            )

    def draw(self, make: Callable[[], Drawable]) -> None:
        """Render the plot when its turn comes to be written, if one was asked for."""
        if self.plot:
            kind = self.plot.suffix.lower()[1:]
            self.files[self.plot] = _plot_file(make, kind if kind in ("svg", "pdf") else "png")

    def keep_paths(self, setup: Setup, rays: Iterable[Ray], count: int) -> None:
        """Write the points of `count` rays as they come, if a file was asked for."""
        self.keep_points(setup, map(path_records, rays), count)

    def keep_points(self, setup: Setup, groups: Iterable[Iterable[Record]], count: int) -> None:
        """The same for any `count` groups of points."""
        if self.path:
            is_json = self.path.suffix.lower() == ".json"
            is_json |= is_standard_output(self.path) and self.form == "json"
            self.files[self.path] = _path_file(setup, groups, count, is_json)

    def save(self) -> None:
        """Write the files that are due."""
        files, self.files = self.files, {}
        with progress_bar("Drawing") if [*files] == [self.plot] else nullcontext():
            write_files(files)

    def announce(self, target: Path) -> None:
        """Name a file that has been written, unless the file itself is the output."""
        if not is_standard_output(target):
            print(target)

    def finish(
        self,
        setup: Setup | None,
        content: Record,
        rows: Iterable[Record],
        text: Callable[[], str | Iterable[str]],
        keys: Sequence[str] = (),
    ) -> None:
        """Write the files, then print `content` as JSON, `rows` as CSV, or `text`.

        If a file has gone to standard output, this goes to standard error.
        """
        self.save()
        stream = sys.stderr if self._stdout_is_taken else sys.stdout
        if self.form == "table":
            made = text()
            parts = [made, "\n"] if isinstance(made, str) else made
        else:
            parts = json_parts(setup, content) if self.form == "json" else csv_parts(rows, keys)
        with nullcontext() if stream.isatty() else progress_bar("Writing"):
            # In small pieces, since a pipe that is closed during a large one goes unnoticed.
            stream.writelines(line for part in parts for line in part.splitlines(keepends=True))


def _plot_file(make: Callable[[], Drawable], kind: str) -> Iterator[bytes]:
    from poeverlein.figures.style import render

    yield render(make(), kind, trim=True)


def _path_file(
    setup: Setup, groups: Iterable[Iterable[Record]], count: int, is_json: bool
) -> Iterator[bytes]:
    with progress_bar("Writing paths", count) as advance:
        points = (point for group in counted(groups, advance) for point in group)
        parts = json_parts(setup, {"points": points}) if is_json else csv_parts(points)
        yield from (part.encode() for part in parts)
