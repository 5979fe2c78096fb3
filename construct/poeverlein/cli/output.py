"""Data goes to standard output or to files; notes and progress go to standard error."""

import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from poeverlein.cli.options import Options, option
from poeverlein.cli.parsing import choice
from poeverlein.cli.progress import counted, progress_bar
from poeverlein.display import Record, record_of
from poeverlein.errors import InputError, warn
from poeverlein.files.json_and_csv import csv_parts, json_parts
from poeverlein.files.ray_records import path_records
from poeverlein.files.saving import (
    Content,
    check_writable,
    is_standard_output,
    real_path,
    write_files,
)
from poeverlein.medium.setup import Setup

WIDTH = 80
_LARGEST_FIXED = 1e5
"""From here on, a table shows a number with an exponent."""

_PLOT_ENDINGS = ".png", ".svg", ".pdf"
_OTHER_ENDINGS = (
    ".xlsx", ".xls", ".xlsm", ".ods", ".nc", ".h5", ".hdf5", ".mat", ".npy", ".npz", ".parquet",
    ".shp", ".gpkg", ".kml", ".xml", ".html", ".gz", ".zip", *_PLOT_ENDINGS,
)  # fmt: skip
"""Those of files that are neither CSV nor JSON."""


class Column(NamedTuple):
    """A column of a printed table. Lines of its heading are split at "/"; text has no `digits`."""

    key: str
    heading: str
    digits: int | None = None


MODE_COLUMN = Column("mode", "mode/")
INCIDENCE_COLUMN = Column("incidence_deg", "incid./deg", 3)
ABSORPTION_COLUMN = Column("absorption_db", "loss/dB", 3)


def say(message: str) -> None:
    """A note for the user."""
    print(message, file=sys.stderr)


def wrap(text: str, indent: str = "") -> str:
    """Text folded to the console's width."""
    return textwrap.fill(
        text, WIDTH - 1, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )


def table(
    results: Iterable[object], columns: Sequence[Column], again: Iterable[object] = ()
) -> Iterator[str]:
    """Lines of aligned plain text, which survives any console and any pipe.

    The results are gone through twice, first for the widths. So an iterator is given `again`.
    """
    bottom_up = zip_longest(*(reversed(c.heading.split("/")) for c in columns), fillvalue="")
    headings = list(bottom_up)[::-1]

    def rows(results: Iterable[object]) -> Iterator[Sequence[str]]:
        yield from headings
        for record in map(record_of, results):
            yield [_cell(record[key], digits) for key, _, digits in columns]

    widths = [0] * len(columns)
    for row in rows(results):
        widths = list(map(max, widths, map(len, row)))
    gap = "  " if sum(widths) + 2 * len(widths) <= WIDTH + 2 else " "
    line = gap.join(
        f"{{:{'<' if c.digits is None else '>'}{w}}}" for c, w in zip(columns, widths, strict=True)
    )
    for row in rows(again or results):
        yield line.format(*row).rstrip()


def _cell(value: object, digits: int | None) -> str:
    if value is None:
        return "-"
    if digits is None or not isinstance(value, float):
        return str(value)
    return f"{value:z.{digits}f}" if abs(value) < _LARGEST_FIXED else f"{value:.2e}"


class Output(Options):
    """Where a command's results go. The subclasses offer the three attributes as options."""

    form = "table"
    plot: Path | None = None
    path: Path | None = None

    def __init__(self, **values: object) -> None:
        super().__init__(**values)
        self.files: dict[Path, Content] = {}  # those that are due to be written
        self._files_in_use: set[Path] = set()
        self._stdout_is_taken = False

    def check(self, *inputs: object) -> None:
        """Refuse, before any work is done, output that would fail or overwrite one of `inputs`."""
        self.form = choice("--format", self.form, ("table", "json", "csv"))
        self._files_in_use = {real_path(f) for f in inputs if isinstance(f, Path)}
        if self.plot:
            self.expect(self.plot, *_PLOT_ENDINGS)
        if self.path:
            self.expect_text(self.path, "CSV")

    def expect(self, target: Path, *endings: str) -> None:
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
        if (real := real_path(target)) in self._files_in_use:
            raise InputError(f"{target} is given twice and would be overwritten; give another name")
        self._files_in_use.add(real)

    def expect_text(self, target: Path, kind: str) -> None:
        """The same, with a warning if the name promises another kind of file."""
        self.expect(target)
        if target.suffix.lower() in _OTHER_ENDINGS:
            warn(f"{target} is written as {kind}, whatever its name says; a program may refuse it")

    def draw(self, make: Callable[[], Any]) -> None:
        """If a plot was asked for, `make` its figure or axes when its turn comes to be written."""

        def parts(ending: str) -> Iterator[bytes]:
            from poeverlein.figures.style import render

            yield render(make(), ending[1:] if ending in _PLOT_ENDINGS else "png", trim=True)

        if self.plot:
            self.files[self.plot] = parts(self.plot.suffix.lower())

    def keep_paths(
        self,
        setup: Setup,
        rays: Iterable[Any],
        count: int,
        points_of: Callable[[Any], Iterable[Record]] = path_records,
    ) -> None:
        """If a file was asked for, write the points of `count` rays or waves as they come."""

        def parts(file: Path) -> Iterator[bytes]:
            with progress_bar("Writing paths", count) as advance:
                points = (point for ray in counted(rays, advance) for point in points_of(ray))
                if file.suffix.lower() == ".json" or (
                    is_standard_output(file) and self.form == "json"
                ):
                    yield from map(str.encode, json_parts(setup, {"points": points}))
                else:
                    yield from map(str.encode, csv_parts(points))

        if self.path:
            self.files[self.path] = parts(self.path)

    def save(self) -> None:
        """Write the files that are due."""
        with progress_bar("Drawing") if [*self.files] == [self.plot] else nullcontext():
            write_files(self.files)

    def save_and_list(self) -> None:
        """Write the files and print their names, unless one of them is itself the output."""
        self.save()
        if not self._stdout_is_taken:
            print(*self.files, sep="\n")

    def finish(
        self,
        setup: Setup | None,
        content: Record,
        rows: Iterable[object],
        lines: Iterable[str],
        keys: Iterable[str] = (),
    ) -> None:
        """Write the files, then print `content` as JSON, `rows` as CSV, or `lines` of text.

        The CSV's columns are `keys`, or else those of the first row. If a file has gone to standard
        output, this goes to standard error.
        """
        self.save()
        stream = sys.stderr if self._stdout_is_taken else sys.stdout
        parts = {
            "table": (f"{line}\n" for line in lines),
            "json": json_parts(setup, content),
            "csv": csv_parts(rows, keys),
        }[self.form]  # generators, so only the chosen one does any work
        with nullcontext() if stream.isatty() else progress_bar("Writing"):
            # In small pieces, since a pipe that is closed during a large one goes unnoticed.
            stream.writelines(line for part in parts for line in part.splitlines(keepends=True))


class TextOutput(Output):
    """That of a command with `--format`."""

    form: str = option("--format table|json|csv", "How to print the result.", "table")


class PlotOutput(TextOutput):
    """That of a command with `--plot` too."""

    plot: Path | None = option("--plot FILE", "Draw a figure: .png, .svg or .pdf.")


class PathOutput(PlotOutput):
    """That of a command with `--path` too."""

    path: Path | None = option(
        "--path FILE", "Write each ray's points and polarisation: .csv or .json."
    )
