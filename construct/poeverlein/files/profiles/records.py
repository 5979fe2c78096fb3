"""From any container's tables to the records in them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from poeverlein.arrays import Floats, Ints
from poeverlein.errors import InputError
from poeverlein.files.profiles import chooser, grids, labels, names, runs
from poeverlein.files.profiles.chooser import Request
from poeverlein.files.profiles.measures import Measure, measure
from poeverlein.files.profiles.rows import Rows, is_fill
from poeverlein.files.profiles.tables import Column, Table
from poeverlein.files.profiles.units import MHZ_PER


@dataclass(frozen=True)
class Record:
    """One profile of a file. It is judged only when read, so a bad one does not block the rest."""

    label: str
    read: Callable[[], Rows]


def records_in(tables: list[Table], request: Request) -> list[Record]:
    """Every profile in the tables, in the file's order."""
    return [
        record
        for table in chooser.tables_of_profiles(tables, request)
        for record in _records(table, request)
    ]


def _records(table: Table, request: Request) -> Iterator[Record]:
    pairs = chooser.choose(table, request)
    if table.flaw:
        raise InputError(table.flaw)
    is_wide = len(pairs) > 1
    chosen = {index for pair in pairs for index in pair}
    others = [column for i, column in enumerate(table.columns) if i not in chosen]
    heights = {i: measure(table, (i, j), True, request, is_wide) for i, j in dict(pairs).items()}
    for at_height, at_value in pairs:
        height = heights[at_height]
        value = measure(table, (at_height, at_value), False, request, is_wide)
        pair = _Pair(table, table.columns[at_height], table.columns[at_value], height, value)
        for label, read in pair.listed(others) if pair.is_list else pair.gridded():
            own = table.columns[at_value].name if is_wide else ""
            if is_wide and label == table.captions.get(0):  # it stands over all the columns
                label = ""
            yield Record(labels.printable([table.title, own, label]), read)


@dataclass(frozen=True)
class _Pair:
    """A column of heights and one of values."""

    table: Table
    height_column: Column
    value_column: Column
    height: Measure
    value: Measure

    @property
    def is_list(self) -> bool:
        """Whether both are plain columns of one length."""
        heights, values = self.height.numbers, self.value.numbers
        return heights.squeeze().shape == values.squeeze().shape == (values.size,)

    def listed(self, others: list[Column]) -> Iterator[tuple[str, Callable[[], Rows]]]:
        """Records that follow one another, or are mixed, in two plain columns."""
        heights, values = self.height.numbers.ravel(), self.value.numbers.ravel()
        others = [replace(c, cells=c.cells.ravel()) for c in others if c.cells.size == len(heights)]
        known = [np.where(is_fill(numbers), np.nan, numbers) for numbers in (heights, values)]
        known[0][known[0] < 0] = np.nan
        parts = runs.split(known[0], known[1], others)
        times = [column for column in others if names.says(column.name, names.TIME)]

        def read(rows: Ints) -> Rows:
            cautions = runs.doubts(known[0][rows], known[1][rows], [t.cells[rows] for t in times])
            if (np.diff(rows) == 1).all():
                inner = [
                    n for row, n in self.table.interruptions.items() if rows[0] < row <= rows[-1]
                ]
                cautions += [f"passed over line {line}, amid the rows" for line in inner[:1]]
            lines = [self.table.lines[row] for row in rows] if self.table.lines else []
            return self._rows(heights[rows], values[rows], lines, cautions)

        found = labels.of_rows(others, np.array([rows[0] for rows in parts]))
        for rows, label in zip(parts, found, strict=True):
            caption = self.table.captions.get(rows[0])
            if len(parts) > 1:
                caption = caption or f"from {self.table.place(rows[0])}"
            yield label or caption or "", partial(read, rows)

    def gridded(self) -> Iterator[tuple[str, Callable[[], Rows]]]:
        """Records along the other axes of an array."""
        heights, values, found, cautions = grids.profiles(
            self.table,
            replace(self.height_column, cells=self.height.numbers),
            replace(self.value_column, cells=self.value.numbers),
        )
        for i, label in enumerate(found):
            yield label, partial(self._rows, heights[i], values[i], [], cautions)

    def _rows(self, heights: Floats, values: Floats, lines: list[int], more: list[str]) -> Rows:
        cautions = [*self.table.cautions, *self.height.cautions, *self.value.cautions, *more]
        if self._may_be_a_trace(heights, values):
            cautions.append(
                "these may be an ionogram's virtual heights, which are no profile; if they are "
                "true heights, name the other column 'plasma frequency'"
            )
        units = self.height.unit, self.value.unit
        return Rows(heights, values, lines, *units, self.table.station, cautions)

    def _may_be_a_trace(self, heights: Floats, values: Floats) -> bool:
        """Frequencies that are not called the plasma's, and that never fall with height."""
        name = f"{self.value_column.name} {self.value_column.description}"
        if (
            self.value.unit.name not in MHZ_PER
            or names.says(name, names.ELECTRONS)
            or names.says(self.height_column.name, "true|real|wahr")
        ):
            return False
        real = np.isfinite(heights) & ~is_fill(values)
        heights, values = heights[real], values[real]
        steps = np.diff(values)
        is_swept = bool((steps >= 0).all() or (steps <= 0).all())
        return len(values) > 1 and (is_swept or values[heights.argmax()] > 0.9 * values.max())
