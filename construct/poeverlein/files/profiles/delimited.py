"""Tables as people save them: any delimiter, with titles, comments and extra columns."""

import math
import re
from collections import Counter
from itertools import pairwise

import numpy as np

from poeverlein.errors import InputError
from poeverlein.files.profiles import cells, header
from poeverlein.files.profiles.rows import Rows, warn
from poeverlein.medium.profiles import MAX_ROWS

_HEADER_LINES = 60
_SAMPLE = 2000
_LONGEST_LINE = 20_000
_SUMMARY = re.compile(r"(grand )?(total|sum|summe|mean|average|max|min)\b", re.I)

Table = list[tuple[int, list[str]]]
"""Line numbers, with the cells of each line."""


def read(
    lines: list[str], columns: str | None, units: str | None, names: list[str] | None = None
) -> list[Rows]:
    """The records of a table: several if its heights start over. `names` replaces a header."""
    if len(lines) > 2 * MAX_ROWS:
        raise InputError(f"it has {len(lines)} lines; give a table of at most {MAX_ROWS} rows")
    for number, line in enumerate(lines, 1):
        if len(line) > _LONGEST_LINE:
            raise InputError(
                f"line {number} has {len(line)} characters; give a row for each height"
            )
    lines = [cells.plain(line) for line in lines]
    delimiter = cells.find_delimiter(lines)
    table = [
        (number, cells.split(re.sub(r"\s[#!].*", "", line), delimiter))
        for number, line in enumerate(lines, 1)
        if re.search(r"\w", line) and not cells.COMMENT.match(line)
    ]
    first, count = _first_row(table)
    top = 0
    if names is None:
        top, names = _header(lines[: first - 1], delimiter, count)
    chosen = header.choose(names, lines[: first - 1][-_HEADER_LINES:], columns, units)
    body = _body(table, top, first, chosen, lines[top - 1] if top else None, delimiter)
    for number, row in body:
        # A stray or missing delimiter would shift a value into the wrong column unnoticed.
        fewest = count if delimiter == " " else max(column.index for column in chosen) + 1
        if len(row) < fewest or any(row[max(count, len(names)) :]):
            raise InputError(
                f"line {number} has {len(row)} columns where the table has {count}; mend the line"
            )
    heights, values = (_numbers(body, column, delimiter) for column in chosen)
    numbers = [number for number, _ in body]
    return [
        Rows(heights[a:b], values[a:b], numbers[a:b], chosen[0].unit, chosen[1].unit)
        for a, b in pairwise(_record_bounds(heights))
    ]


def _first_row(table: Table) -> tuple[int, int]:
    """The line on which the numbers begin, and the usual number of columns."""
    shapes = [
        (number, len(row), tuple(cells.is_number(cell) for cell in row[:200]))
        for number, row in table[:_SAMPLE]
    ]
    usual = Counter((count, shape) for _, count, shape in shapes if sum(shape) >= 2).most_common(1)
    if not usual:
        where = f"line {table[-1][0]} and those before it hold" if table else "it holds"
        raise InputError(
            f"{where} no rows of two numbers; give a table of height and density, an IRI "
            "listing, an SAO file or an ionPrf file"
        )
    rows = [i for i, (_, *shape) in enumerate(shapes) if tuple(shape) == usual[0][0]]
    # A lone row of numbers with text under it is a station's position or the like.
    start = next((i for i in rows if i + 1 < len(shapes) and any(shapes[i + 1][2])), rows[0])
    return shapes[start][0], usual[0][0][0]


def _header(above: list[str], delimiter: str, count: int) -> tuple[int, list[str]]:
    """The nearest line that names the columns, joined with a line of units if there is one."""
    fallback, below = (0, [""] * count), [""] * count
    for number in range(len(above), max(len(above) - _HEADER_LINES, 0), -1):
        names = header.names_in(above[number - 1], delimiter, count)
        if names is None or not any(re.search(r"[^\W\d]", name) for name in names):
            continue
        if any(cells.is_number(name) for name in names):
            continue
        names = [f"{a} {b}".strip() for a, b in zip(names, below + names, strict=False)][
            :count
        ] + names[count:]
        heights, values = (header.candidates(names, of_height) for of_height in (True, False))
        if not fallback[0] and (heights or values or not cells.COMMENT.match(above[number - 1])):
            fallback = number, names
        only_units = all(
            re.fullmatch(r"\W*(1/|el/|per )?\W*(k?m|c?m\W*3|cc|[mk]?hz|k|%|deg|)\W*", n, re.I)
            for n in names
        )
        if only_units:
            below = names
        elif heights and values and heights != values:
            return number, names
    return fallback


def _body(
    table: Table,
    top: int,
    first: int,
    chosen: tuple[header.Column, header.Column],
    heading: str | None,
    delimiter: str,
) -> Table:
    """The rows of data, without lines of units, repeated headers and a footer."""

    def has_number(row: list[str]) -> bool:
        return any(cells.is_number(row[c.index]) for c in chosen if c.index < len(row))

    repeated = cells.split(heading, delimiter) if heading else None
    body = [
        (number, row)
        for number, row in table
        if row != repeated
        and (
            number >= first
            or (number > top and has_number(row) and (top or cells.is_number(row[0])))
        )
    ]

    def is_footer(row: list[str]) -> bool:
        leading = row[:1] + row[chosen[0].index :][:1]
        return bool(_SUMMARY.match(row[0])) or not any(map(cells.is_number, leading))

    footer = []
    while body and is_footer(body[-1][1]):
        footer.append(body.pop()[0])
    if footer:
        warn(f"ignored the text below the table, from line {footer[-1]} on")
    return body


def _numbers(body: Table, column: header.Column, delimiter: str) -> list[float]:
    texts = [row[column.index] for _, row in body]
    marks = cells.decimal_marks(texts[:_SAMPLE])
    marks = marks or cells.decimal_marks(cell for _, row in body[:50] for cell in row[:50])
    mark = marks.most_common(1)[0][0] if marks else "."
    if not marks:  # every number with a mark in it looks like 12,500 or 12.500
        mark = _likely_mark(body, column, delimiter)
    numbers = []
    for (number, _), text in zip(body, texts, strict=True):
        value = math.nan if cells.is_missing(text) else cells.parse(text, mark)
        if value is None:
            raise InputError(
                f"line {number}: {text[:30]!r} in {column.name} is not a number like the others; "
                "mend or remove the line"
            )
        numbers.append(value if value == -1 else value * column.factor)
    return numbers


def _likely_mark(body: Table, column: header.Column, delimiter: str) -> str:
    """Kilometres, MHz and scaled values do not run into thousands. Other values may."""
    small = column.unit in ("km", "MHz") or column.factor != 1
    for number, row in body:
        text = row[column.index]
        for mark, name, usual_with in (",", "comma", ";"), (".", "point", ", |"):
            if mark in text and cells.is_number(text):
                if small or delimiter in usual_with:
                    return mark
                raise InputError(
                    f"line {number}: the {name} in {text!r} may mark decimals or thousands; "
                    "save the numbers without grouping, or with an exponent"
                )
    return "."


def _record_bounds(heights: list[float]) -> list[int]:
    """Where the heights start over, if they are the same sweep several times."""
    if len(heights) < 4:
        return [0, len(heights)]
    starts = np.flatnonzero(np.array(heights) == heights[0])
    bounds = [*starts.tolist(), len(heights)]
    return bounds if len(starts) > 1 and min(np.diff(bounds)) > 1 else [0, len(heights)]
