"""What every container yields: tables of named columns, with whatever units it states."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from poeverlein.errors import InputError
from poeverlein.files.profiles.cells import is_number, unit_of
from poeverlein.files.profiles.rows import Station

MAX_NUMBERS = 20_000_000
"""In all the arrays of a file: about what a radar's file of the largest size unpacks to."""
_SAMPLE = 100


@dataclass(frozen=True, eq=False)
class Column:
    """Numbers or texts under one name. An array of any shape is a column too."""

    name: str
    cells: NDArray[Any]
    unit: str = ""
    description: str = ""
    dimensions: tuple[str, ...] = ()

    @property
    def heading(self) -> str:
        """The name with the unit, as a table's header would have them."""
        return f"{self.name} ({self.unit})".strip() if self.unit else self.name

    @property
    def is_text(self) -> bool:
        """Whether the cells are still as they were written."""
        return self.cells.dtype == object


@dataclass(frozen=True, eq=False)
class Table:
    """Columns that belong together, and what the file says about them."""

    columns: list[Column]
    title: str = ""
    remarks: list[str] = field(default_factory=list)
    """Prose that may give the units."""
    lines: list[int] = field(default_factory=list)
    """Where each row stands, if the file is text."""
    delimiter: str = ","
    captions: dict[int, str] = field(default_factory=dict)
    """By row, what stands above it: a station, a time, a comment."""
    interruptions: dict[int, int] = field(default_factory=dict)
    """By row, the number of a line above it that is neither data nor a comment."""
    cautions: list[str] = field(default_factory=list)
    """Warnings for whoever uses this table."""
    flaw: str = ""
    """Why the table cannot be used, should it be the one that holds the profile."""
    station: Station = field(default_factory=Station)

    @property
    def size(self) -> int:
        """The number of cells in the largest column."""
        return max((column.cells.size for column in self.columns), default=0)

    def place(self, row: int) -> str:
        """A row, as the user would look for it."""
        return f"line {self.lines[row]}" if self.lines else f"row {row + 1}"


@dataclass
class Allowance:
    """Counts the numbers that a file declares, before memory is spent on them."""

    spent: int = 0

    def spend(self, count: int) -> None:
        """Refuse the file if these are too many."""
        self.spent += count
        if self.spent > MAX_NUMBERS:
            raise InputError(
                f"it unpacks to more than the limit of {MAX_NUMBERS / 1e6:g} million numbers; "
                "save the profiles that you need in a smaller file"
            )


def texts(cells: object) -> NDArray[Any]:
    """The cells of a column of text."""
    return np.array(cells, dtype=object)


def column_of(name: str, written: NDArray[Any]) -> Column:
    """A column with the unit that its cells carry, as in "160 km"."""
    first = filter(is_number, written.flat[:_SAMPLE]) if written.dtype == object else iter(())
    return Column(name, written, unit_of(next(first, "")))


def as_text(value: object) -> str:
    """An attribute or a cell of a binary file."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return text.strip(" \0")


def as_cells(array: NDArray[Any]) -> NDArray[Any] | None:
    """An array as numbers or as texts; None if it holds anything else."""
    if array.dtype.kind in "iuf":
        with np.errstate(all="ignore"):  # a signalling NaN is a missing value like any other
            return array.astype(float)
    if array.dtype.kind == "M":
        array = array.astype("datetime64[s]").astype(str)
    if array.dtype.kind in "SUO" and all(isinstance(cell, str | bytes) for cell in array.flat):
        return texts([as_text(cell) for cell in array.flat]).reshape(array.shape)
    return None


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
