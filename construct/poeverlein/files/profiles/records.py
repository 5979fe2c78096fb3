"""Part a file's tables into records, one for each profile, and label each by its time or place."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache, partial
from itertools import permutations, product, takewhile
from operator import mul

import numpy as np

from poeverlein.arrays import Floats, Ints
from poeverlein.errors import InputError, warn
from poeverlein.files.profiles import column_units, quantities, sweeps, words
from poeverlein.files.profiles.column_choice import Request, choose, passed_over, tables_of_profiles
from poeverlein.files.profiles.raw_tables import Column, Table
from poeverlein.files.profiles.rows import Record, Rows, is_fill, place, printable

MAX_RECORDS = 200_000
"""A world grid of 5° for every hour of a day has 64 000."""
_MOST_AXES = 6
_MOST_LABEL_PARTS = 3
_CALENDAR = "year|yr|yyyy", "month|mo", "day", "hour|hr", "min|minute", "sec|second"


def records_in(tables: list[Table], request: Request) -> list[Record]:
    """Every profile in the tables, in the file's order."""
    chosen = tables_of_profiles(tables, request)
    return [record for table in chosen for record in _records(table, request)]


def _records(table: Table, request: Request) -> Iterator[Record]:
    heights, values = choose(table, request)
    if table.flaw:
        raise InputError(table.flaw)
    chosen = {*heights, *values}
    others = [column for column in table.columns if column not in chosen]
    cautions = [*table.cautions, *passed_over(table, heights[0], others, request)]
    if table.objection:
        cautions.append(request.overrule(table.objection))
    numbers_of = cache(partial(column_units.numbers_and_unit, table, request, values))
    for height, value in zip(heights, values, strict=True):
        h, h_unit, h_cautions = numbers_of(height, quantities.HEIGHT)
        v, v_unit, v_cautions = numbers_of(value, request.value)
        names = table.name_of(height), table.name_of(value)
        whole = Rows(h, v, h_unit, v_unit, names, table.station, cautions + h_cautions + v_cautions)
        if h.squeeze().shape == v.squeeze().shape == (v.size,):
            found = _in_columns(table, whole, others, request)
        else:
            found = _in_grid(table, whole, height, value)
        for label, read in found:
            if len(values) > 1:  # a caption stands over all the columns, and tells none apart
                label = printable(value.name, "" if label == table.captions.get(0) else label)
            yield Record(printable(table.title, label), read)


def _in_columns(
    table: Table, whole: Rows, others: list[Column], request: Request
) -> Iterator[Record]:
    """Records that follow one another, or are mixed, in two plain columns."""
    heights, values = whole.heights.ravel(), whole.values.ravel()
    others = [replace(c, cells=c.cells.ravel()) for c in others if c.cells.size == heights.size]
    real_heights = np.where(is_fill(heights) | (heights < 0), np.nan, heights)
    real_values = np.where(is_fill(values), np.nan, values)

    def read(rows: Ints) -> Rows:
        times = [column.cells[rows] for column in others if words.says(column.name, words.TIME)]
        cautions = [
            *whole.cautions,
            *sweeps.check_single_profile(real_heights[rows], real_values[rows], times, request),
        ]
        lines = [table.lines[row] for row in rows if table.lines]
        if inner := [line for line in table.interruptions if lines[0] < line < lines[-1]]:
            cautions.append(f"passed over line {inner[0]}, amid the rows")
        return whole._replace(
            heights=heights[rows], values=values[rows], lines=lines, cautions=cautions
        )

    parts = sweeps.split(real_heights, real_values, others)
    firsts = list(map(min, parts))
    for rows, first, label in zip(parts, firsts, _labels(others, firsts), strict=True):
        where = f"from {place(table.lines, first)}" if len(parts) > 1 else ""
        yield Record(label or table.captions.get(first) or where, partial(read, rows))


def _in_grid(table: Table, whole: Rows, height: Column, value: Column) -> Iterator[Record]:
    """An array of several dimensions has a record for each step along all axes but the height's."""
    axes, shape = _axes_of_heights(whole.values, height, value), value.cells.shape
    others = [axis for axis in range(len(shape)) if axis not in axes]
    placed = np.expand_dims(whole.heights.squeeze().transpose(np.argsort(axes)), others)
    upward = max(axes, key=partial(_variation, placed))
    if (count := whole.values.size // shape[upward]) > MAX_RECORDS:
        raise InputError(f"it holds {count} profiles; give a file with at most {MAX_RECORDS}")
    heights, values = (
        np.moveaxis(array, upward, -1).reshape(count, -1)
        for array in np.broadcast_arrays(placed, whole.values)
    )
    ticks = [_ticks(table, value, axis) for axis in range(len(shape)) if axis != upward]
    for i, tick in enumerate(product(*ticks)):
        yield Record(
            printable(*tick), partial(whole._replace, heights=heights[i], values=values[i])
        )


def _axes_of_heights(values: Floats, height: Column, value: Column) -> tuple[int, ...]:
    """The axes of the values along which the heights are given, in the heights' order."""
    shape, lengths = height.cells.squeeze().shape, values.shape
    long = [axis for axis, length in enumerate(lengths) if length > 1]
    if len(long) > _MOST_AXES:
        raise InputError(f"{value.name!r:.40} has over {_MOST_AXES} axes; give fewer profiles")
    ways = [
        way for way in permutations(long, len(shape)) if tuple(lengths[i] for i in way) == shape
    ]
    if not shape or not ways:
        raise InputError(
            f"{height.name!r:.40} has the shape {height.cells.shape} and {value.name!r:.40} "
            f"{lengths}; choose a height for each density with --columns"
        )
    own = [name for name, n in zip(height.dimensions, height.cells.shape, strict=False) if n > 1]
    for way in ways:
        if value.dimensions and [value.dimensions[axis] for axis in way] == own:
            return way
    if len(ways) == 1 or len(long) == len(shape):
        return ways[0]
    # Density changes by orders of magnitude only with height.
    logarithms = np.log(np.where(values > 0, values, np.nan))
    way = max(ways, key=lambda way: _variation(logarithms, way[-1]))
    warn(
        f"the file does not say which axis of {value.name!r:.40} is the height; taking axis "
        f"{way[-1] + 1}, along which it changes most"
    )
    return way


def _variation(array: Floats, axis: int) -> float:
    """The usual span of the numbers along an axis."""
    spans = np.fmax.reduce(array, axis) - np.fmin.reduce(array, axis)
    return float(np.median(np.append(spans[spans >= 0], 0)))


def _ticks(table: Table, value: Column, axis: int) -> list[str]:
    """A label for each step along an axis, from the times or places that are given along it."""
    length, dimension = value.cells.shape[axis], value.dimensions[axis : axis + 1]
    # Without names for the axes, a column can only be matched to one by its length.
    is_only = value.cells.shape.count(length) == 1 or value.cells.ndim == 2

    def lies_along(column: Column) -> bool:
        if dimension and column.dimensions:
            return column.dimensions == dimension and column.cells.size == length
        return (
            is_only
            and column.cells.squeeze().shape == (length,)
            and words.says(column.name, words.KEY)
        )

    found = _labels(list(filter(lies_along, table.columns)), list(range(length)))
    name = dimension[0] if dimension else f"axis {axis + 1} at"
    return found if length == 1 else [label or f"{name} {i}" for i, label in enumerate(found, 1)]


def _labels(columns: list[Column], rows: list[int]) -> list[str]:
    """A label for each of these rows: its time, and its index or place if times do not differ."""
    times = [c for c in columns if words.says(c.name, words.TIME) or _holds_times(c)]
    parts = _calendar(times, rows) or [_shown(column, rows) for column in times[:_MOST_LABEL_PARTS]]
    for pattern in words.PLACE, words.INDEX:
        if len(set(zip(*parts, strict=True))) < len(rows):
            shown = [_shown(c, rows) for c in columns if words.says(c.name, pattern)]
            parts += [part for part in shown if len(set(part)) > 1][:_MOST_LABEL_PARTS]
    return [" ".join(row) for row in zip(*parts, strict=True)] or [""] * len(rows)


def _holds_times(column: Column) -> bool:
    return column.is_text and bool(re.search(r"\d:\d\d|\d[-/.]\d+[-/.]\d", column.cells.item(0)))


def _calendar(times: list[Column], rows: list[int]) -> list[list[str]]:
    """Columns of year, month, day and so on, as one part of a label."""
    found = ([c for c in times if re.fullmatch(name, c.name, re.I)] for name in _CALENDAR)
    fields = [columns[0] for columns in takewhile(bool, found)]
    moments = []
    for row in rows:
        try:
            year, month, day, *clock = (float(field.cells.item(row)) for field in fields)
            time = timedelta(seconds=round(sum(map(mul, clock, (3600, 60, 1)))))
            moments.append((datetime(int(year), int(month), int(day)) + time).isoformat())
        except (ValueError, OverflowError):  # no dates after all
            return []
    return [moments]


def _shown(column: Column, rows: list[int]) -> list[str]:
    """Some cells of a column as parts of labels: a date, or else the name with the value."""
    cells = [column.cells.item(row) for row in rows]
    if _holds_times(column):
        return cells
    unit = "seconds since 1970-1-1" if "unix" in column.name.lower() else column.unit
    if " since " in unit:
        from cftime import num2date

        # CF allows a zone of one digit, which cftime would pass over.
        unit = re.sub(r" ([-+])(\d(:\d\d)?)$", r" \g<1>0\2", unit)
        with suppress(ValueError, OverflowError, TypeError):  # no dates after all
            moments = num2date(list(map(float, cells)), unit, column.calendar)
            return [(t + timedelta(seconds=0.5)).isoformat(timespec="seconds") for t in moments]
    return [f"{column.name} {cell if column.is_text else f'{cell:.10g}'}" for cell in cells]
