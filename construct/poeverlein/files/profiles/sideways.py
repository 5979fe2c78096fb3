"""Tables whose profiles run along the rows: a row of heights, and rows of values under it."""

from itertools import pairwise

import numpy as np

from poeverlein.files.profiles import cells, header, names
from poeverlein.files.profiles.blocks import Block, Line

_FEWEST_HEIGHTS = 5
"""In a row without a name. Fewer numbers than this rise by chance."""
_LOWEST_KM = 25.0
"""A row that stays below this holds hours or frequencies."""

Row = tuple[str, list[str]]
"""A row's name, and its other cells."""


def turned(block: Block) -> list[tuple[int, list[Row]]]:
    """The tables in a block that runs along its rows, each with the index of its first row."""
    lines = block.rows
    if block.heading and sum(map(cells.is_number, block.names)) > 1:
        if names.likelihood(block.names[0], True):
            return []  # a wide table, whose heights run down
        lines = [block.heading, *lines]
    elif header.is_header(block.names):
        return []
    corner, width = lines[0].cells[0], len(lines[0].cells)
    is_named = not cells.is_number(corner)
    rows = [_row(line, width, is_named) for line in lines]
    unnamed = "", rows[0][1]
    if _is_over_times(corner, rows) and _holds_heights(unnamed, unnamed):
        rows[0] = "height", rows[0][1]
    starts = [i for i, row in enumerate(rows) if _holds_heights(row, rows[0])]
    bounds = list(pairwise([*starts, len(rows)]))
    longest = len(rows) if rows[0][0] else width - 1
    if starts[:1] != [0] or not all(2 <= b - a <= longest for a, b in bounds):
        return []
    return [(a, rows[a:b]) for a, b in bounds]


def _is_over_times(corner: str, rows: list[Row]) -> bool:
    """Whether the first cell names the column of times under it, and not its own row."""
    is_time = names.says(corner, f"{names.TIME}|{names.INDEX}") and not names.is_moment(corner)
    is_blank = not corner and not all(cells.is_number(name) for name, _ in rows[1:])
    return (is_time or is_blank) and all(names.is_moment(name) for name, _ in rows[1:])


def _row(line: Line, width: int, is_named: bool) -> Row:
    padded = line.cells + [""] * (width - len(line.cells))
    return (padded[0], padded[1:]) if is_named else ("", padded)


def _holds_heights(row: Row, first: Row) -> bool:
    """Named so; or without a name, in order and about where the first row's numbers are."""
    name, written = row
    if name:
        return bool(names.likelihood(name, True)) and sum(map(cells.is_number, written)) > 1
    numbers, model = (
        np.array([cells.parse(c, ".") or cells.parse(c, ",") or 0.0 for c in own if c])
        for own in (written, first[1])
    )
    if len(numbers) < _FEWEST_HEIGHTS or not all(cells.is_number(c) for c in written if c):
        return False
    steps = np.diff(numbers)
    in_order = (steps > 0).all() or (steps < 0).all()
    return bool(in_order and max(_LOWEST_KM, model.max() / 3) < numbers.max() < 3 * model.max())
