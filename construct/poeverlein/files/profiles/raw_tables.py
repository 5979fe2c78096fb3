"""What every kind of file yields: tables of named columns, with whatever units it states."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from poeverlein.arrays import array_dataclass
from poeverlein.errors import InputError
from poeverlein.files.profiles import cells, rows, words

Cells = NDArray[Any]
"""Numbers, or texts as they were written."""

SCALARS = str | bytes | int | float | np.number | None

MAX_NUMBERS = 20_000_000
"""In all the arrays of a file: about what a radar's file of the largest size unpacks to."""
_SAMPLE = 100
"""A column's first number, which shows its unit, is looked for in so many cells."""
_MOST_LISTED = 40


@array_dataclass
class Column:
    """Numbers or texts under one name. An array of any shape is a column too."""

    name: str
    cells: Cells
    unit: str = ""
    description: str = ""
    dimensions: tuple[str, ...] = ()
    calendar: str = "standard"

    @property
    def heading(self) -> str:
        """The name with the unit, as a table's header would have them."""
        return f"{self.name} ({self.unit})".strip() if self.unit else self.name

    @property
    def is_geopotential(self) -> bool:
        """Whether these are heights that have to be converted."""
        return words.says(f"{self.heading} {self.description}", words.GEOPOTENTIAL)

    @property
    def is_text(self) -> bool:
        """Whether the cells are still as they were written."""
        return self.cells.dtype == object


class Table(NamedTuple):
    """Columns that belong together, and what the file says about them."""

    columns: list[Column]
    title: str = ""
    remarks: Sequence[str] = ()
    """Prose that may give the units."""
    delimiter: str = ","
    lines: Sequence[int] = ()
    """Where each row stands, if the file is text."""
    captions: Mapping[int, str] = {}
    """By row, what stands above it: a station, a time, a comment."""
    interruptions: Sequence[int] = ()
    """The lines among the rows that are neither data nor comments."""
    cautions: Sequence[str] = ()
    """Warnings for whoever uses this table."""
    flaw: str = ""
    """Why the table cannot be used, should it be the one that holds the profile."""
    objection: str = ""
    """The same, unless the user chooses its columns."""
    station: rows.Station = rows.Station()

    @property
    def headings(self) -> list[str]:
        """Those of the columns."""
        return [column.heading for column in self.columns]

    @property
    def size(self) -> int:
        """The number of cells in the largest column."""
        return max((column.cells.size for column in self.columns), default=0)

    @property
    def listing(self) -> str:
        """The columns that were found, for a refusal."""
        if not any(self.headings):
            return f"it has {len(self.columns)} columns without names"
        return f"its columns are {self.listed(*self.columns)}"

    def number(self, column: Column) -> int:
        """Counting from 1, as the user does."""
        return self.columns.index(column) + 1

    def name_of(self, column: Column) -> str:
        """Its name, or else its number."""
        return column.name or f"column {self.number(column)}"

    def listed(self, *columns: Column) -> str:
        """Some columns by number and name."""
        shown = ", ".join(f"{self.number(c)} {c.heading!r:.42}" for c in columns[:_MOST_LISTED])
        return f"{shown}, ..." if len(columns) > _MOST_LISTED else shown


class Allowance:
    """Counts the numbers that a file declares, before memory is spent on them."""

    spent = 0

    def spend(self, count: int) -> None:
        """Refuse the file if these are too many."""
        self.spent += count
        if self.spent > MAX_NUMBERS:
            raise InputError(
                f"it unpacks to more than the limit of {MAX_NUMBERS / 1e6:g} million numbers; "
                "save the profiles that you need in a smaller file"
            )


def column_of(name: str, written: object) -> Column:
    """A column of texts, with the unit that its cells carry, as in "160 km"."""
    texts = np.array(written, dtype=object)
    first = next(filter(cells.is_number, texts.flat[:_SAMPLE]), "")
    return Column(name, texts, cells.unit_of(first))


def as_text(value: object) -> str:
    """An attribute or a cell of a binary file."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return text.strip(" \0")


def as_column(name: str, array: Cells) -> Column | None:
    """An array as numbers or as texts; None if it holds anything else."""
    kind = array.dtype.kind  # i, u, f: numbers; S, U: texts; O: objects; M: dates
    if kind == "M":
        array = array.astype("datetime64[s]").astype(str)
    if kind not in "iufSUOM" or (
        kind == "O" and not all(isinstance(c, SCALARS) for c in array.flat)
    ):
        return None
    if kind not in "iuf" and any(isinstance(cell, str | bytes) for cell in array.flat):
        return column_of(name, np.frompyfunc(as_text, 1, 1)(array))
    return Column(name, array.astype(float))


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Refuse a damaged file. Parsers raise whatever a wrong byte leads them into."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"its {kind} structure is damaged ({type(error).__name__}); get a whole copy of "
            "the file"
        ) from None
