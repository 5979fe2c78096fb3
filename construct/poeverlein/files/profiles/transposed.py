"""Tables whose profiles run along the rows: a row of heights, and rows of values under it."""

import re
from itertools import pairwise

from poeverlein.files.profiles import cells, quantities, words
from poeverlein.files.profiles.raw_tables import Column, column_of
from poeverlein.files.profiles.text_blocks import Block, Line, is_header

_FEWEST_HEIGHTS = 5
"""In a row without a name. Fewer numbers than this rise by chance."""
_LOWEST_KM = 25.0
"""A row that stays below this holds hours or frequencies."""
_ALIKE = 3
"""The tops of a file's rows of heights differ by less than this factor."""
_NAME_OF_HEIGHT = r"^[A-Za-z_ ]+(?=[\d.]+ ?km$)"
"""The "Ne_" of Ne_300km."""


def tables_in(block: Block) -> list[tuple[list[Line], list[Column]]]:
    """The tables in a block that runs along its rows, each with the text above it."""
    if block.heading and (heights := _heights_for_names(block.names)):
        return [(block.rows[0].above, _named([heights, *(line.cells for line in block.rows)]))]
    if is_header(block.names) or block.typical.width < _FEWEST_HEIGHTS - 1:
        return []
    rows, above = _without_captions(block.rows)
    if len(rows) < 2:
        return []
    if all(words.is_moment(row[0]) for row in rows[1:]):
        rows[0] = _heights_for_names(rows[0]) or rows[0]
    # Each table starts with a row of heights.
    is_named = not cells.is_number(rows[0][0])
    if is_named:
        starts = quantities.HEIGHT.among([row[0] for row in rows])
    else:
        first = _top(rows[0]) or _top(rows[1])
        starts = [i for i, row in enumerate(rows) if first / _ALIKE < _top(row) < first * _ALIKE]
    longest = len(rows) if is_named else len(rows[0]) - 1
    if starts[:1] == [1]:  # the values come first, so the rows are pairs
        starts, longest = [start - 1 for start in starts], 2
    bounds = list(pairwise([*starts, len(rows)]))
    if 0 not in starts or not all(2 <= b - a <= longest for a, b in bounds):
        return []
    to_columns = _named if is_named else _numbered
    return [(above[a], to_columns(rows[a:b])) for a, b in bounds]


def _heights_for_names(names: list[str]) -> list[str]:
    """A header like "time, 100, 110" as a row of heights. Its corner names the column under it."""
    corner, *rest = (re.sub(_NAME_OF_HEIGHT, "", name) for name in names)
    is_time = words.says(corner, f"{words.TIME}|{words.INDEX}") and not words.is_moment(corner)
    return ["height", *rest] if (is_time or not corner) and _top(rest) else []


def _without_captions(lines: list[Line]) -> tuple[list[list[str]], list[list[Line]]]:
    """The rows, and the text above each. A short line of numbers, such as a date, is text."""
    rows, above, text = [], [], []
    widths = [0, *(line.width for line in lines), 0]
    for line, before, after in zip(lines, widths, widths[2:], strict=False):
        text += line.above
        if line.width != before and line.width < after:
            text.append(line)
        else:
            rows.append(line.cells)
            above.append(text)
            text = []
    return rows, above


def _named(rows: list[list[str]]) -> list[Column]:
    """Each row as a column, under its first cell and as long as the first row."""
    return [column_of(row[0], row[1:] + [""] * (len(rows[0]) - len(row))) for row in rows]


def _numbered(rows: list[list[str]]) -> list[Column]:
    """Several rows without names under one of heights are records, known by their numbers."""
    names = ["", ""] if len(rows) == 2 else ["height", *map(str, range(1, len(rows)))]
    return list(map(column_of, names, rows))


def _top(row: list[str]) -> float:
    """The largest number of a row that could be heights, being in order. Otherwise 0."""
    written = list(filter(None, row))
    if len(written) < _FEWEST_HEIGHTS or not all(map(cells.is_number, written)):
        return 0
    numbers = [cells.parse(cell, ".") or cells.parse(cell, ",") or 0 for cell in written]
    in_order = sorted(set(numbers)) in (numbers, numbers[::-1])
    return max(numbers) if in_order and max(numbers) > _LOWEST_KM else 0
