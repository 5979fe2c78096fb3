"""Tables whose profiles run along the rows: a row of heights, and rows of values under it."""

import re
from itertools import pairwise

import numpy as np

from poeverlein.files.profiles import cells, header, names
from poeverlein.files.profiles.blocks import Block, Line

_FEWEST_HEIGHTS = 5
"""In a row without a name. Fewer numbers than this rise by chance."""
_LOWEST_KM = 25.0
"""A row that stays below this holds hours or frequencies."""
_NAME_OF_HEIGHT = re.compile(r"^[A-Za-z_ ]+(?=[\d.]+ ?km$)")
"""The "Ne_" of Ne_300km."""

Row = tuple[str, list[str]]
"""A row's name, and its other cells."""


def turned(block: Block) -> list[tuple[list[Line], list[Row]]]:
    """The tables in a block that runs along its rows, each with the text above it."""
    if block.heading and _has_heights_for_names(block.names):
        heights = "height", [_NAME_OF_HEIGHT.sub("", name) for name in block.names[1:]]
        return [
            (block.above, [heights, *(_row(line, len(block.names), True) for line in block.rows)])
        ]
    if header.is_header(block.names) or len(block.model.cells) < _FEWEST_HEIGHTS - 1:
        return []
    lines, above = _without_captions(block)
    if len(lines) < 2:
        return []
    is_named = not cells.is_number(lines[0].cells[0])
    width = len(lines[0].cells) if is_named else 0
    rows = [_row(line, width, is_named) for line in lines]
    if _has_heights_for_names(lines[0].cells) and all(names.is_moment(n) for n, _ in rows[1:]):
        rows[0] = "height", rows[0][1]
    lead = 0 if _holds_heights(rows[0], rows[0]) else 1  # the values may come first
    if not _holds_heights(rows[lead], rows[lead]):
        return []
    starts = [
        i - lead for i, row in enumerate(rows) if i >= lead and _holds_heights(row, rows[lead])
    ]
    bounds = list(pairwise([*starts, len(rows)]))
    longest = 2 if lead else len(rows) if is_named else len(rows[0][1]) - 1
    if starts[:1] != [0] or not all(2 <= b - a <= longest for a, b in bounds):
        return []
    return [(above[a], _numbered(rows[a:b])) for a, b in bounds]


def _has_heights_for_names(headings: list[str]) -> bool:
    """Whether a header is "time, 100, 110, ...": its corner names the column under it."""
    corner, rest = headings[0], ("", [_NAME_OF_HEIGHT.sub("", name) for name in headings[1:]])
    is_time = names.says(corner, f"{names.TIME}|{names.INDEX}") and not names.is_moment(corner)
    return (is_time or not corner) and _holds_heights(rest, rest)


def _without_captions(block: Block) -> tuple[list[Line], list[list[Line]]]:
    """The rows, and the text above each. A short line of numbers, such as a date, is text."""
    lines, above, text = [], [], list(block.above)
    widths = [0, *(len(line.cells) for line in block.rows), 0]
    for i, line in enumerate(block.rows):
        text += block.between.get(i, [])
        if widths[i + 1] < widths[i + 2] and widths[i + 1] != widths[i]:
            text.append(line)
        else:
            lines.append(line)
            above.append(text)
            text = []
    return lines, above


def _row(line: Line, width: int, is_named: bool) -> Row:
    padded = line.cells + [""] * (width - len(line.cells))
    return (padded[0], padded[1:]) if is_named else ("", padded)


def _numbered(rows: list[Row]) -> list[Row]:
    """Several rows without names under one of heights are records, known by their numbers."""
    if len(rows) == 2 or rows[0][0]:
        return rows
    return [(str(i) if i else "height", written) for i, (_, written) in enumerate(rows)]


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
