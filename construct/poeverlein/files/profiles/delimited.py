"""Tables as people save them: any delimiter, with titles, comments and extra columns."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from poeverlein.errors import InputError
from poeverlein.files.profiles import blocks, cells, header, names, sideways
from poeverlein.files.profiles.blocks import Block, Line
from poeverlein.files.profiles.tables import Table, column_of, texts
from poeverlein.medium.profiles import MAX_ROWS

_LONGEST_LINE = 20_000
_MOST_STRAYS = 0.2
"""If this share of the rows has another width, it is not they that are wrong but our reading."""


def read(text: list[str], legend: list[str] | None = None) -> list[Table]:
    """The tables in some lines of text. A `legend` names the columns in place of a header."""
    if len(text) > 2 * MAX_ROWS:
        raise InputError(f"it has {len(text)} lines; give a table of at most {MAX_ROWS} rows")
    for number, line in enumerate(text, 1):
        if len(line) > _LONGEST_LINE:
            raise InputError(
                f"line {number} has {len(line)} characters; give a row for each height"
            )
    text = [cells.plain(line) for line in text]
    delimiter = cells.find_delimiter(text)
    lines = [
        Line.of(n, line, delimiter) for n, line in enumerate(text, 1) if re.search(r"\w", line)
    ]
    tables: list[Table] = []
    remarks: list[str] = []
    for block in blocks.find(lines, delimiter):
        remarks = [*remarks, *(line.text for line in block.above)][-header.SEARCHED_LINES :]
        block.names = legend or block.names
        tables += list(_sideways(block, remarks, delimiter)) or [
            _upright(block, remarks, delimiter)
        ]
    return tables


def _sideways(block: Block, remarks: list[str], delimiter: str) -> Iterator[Table]:
    for above, rows in sideways.turned(block):
        columns = [column_of(name, texts(written)) for name, written in rows]
        yield Table(columns, _caption(block, above), remarks, delimiter=delimiter)


def _upright(block: Block, remarks: list[str], delimiter: str) -> Table:
    first = block.rows[0].cells
    if block.heading is None and not first[0] and len(first) > 2 and block.model.cells[0]:
        block.names, block.rows = first, block.rows[1:]  # a pivot table, whose corner is empty
    kept, strays = _regular(block, delimiter)
    by_column = zip_longest(*(row for _, row in kept), fillvalue="")
    columns = [
        column_of(name, texts(written or [""] * len(kept)))
        for name, written in zip_longest(block.names, by_column, fillvalue="")
    ]
    place = {index: row for row, (index, _) in enumerate(kept)}
    between = {place[index]: text for index, text in block.between.items() if index in place}
    are_many = len(strays) >= _MOST_STRAYS * len(block.rows)
    return Table(
        columns,
        remarks=remarks,
        lines=[block.rows[index].number for index, _ in kept],
        delimiter=delimiter,
        captions={row: _caption(block, text) for row, text in ({0: block.above} | between).items()},
        interruptions={
            row: line.number for row, text in between.items() for line in _prose(block, text)
        },
        cautions=_passed_over(block, strays),
        flaw=f"{_width_of(strays[0])}; mend the line" if are_many else "",
    )


def _prose(block: Block, text: list[Line]) -> list[Line]:
    return [line for line in text if line.cells and not block.repeats_header(line)]


def _width_of(stray: Line) -> str:
    return f"line {stray.number} has {len(stray.cells)} columns, unlike the others"


def _passed_over(block: Block, strays: list[Line]) -> list[str]:
    """Warnings for the lines that may have been meant as rows."""
    found = []
    if strays:
        others = f" and {len(strays) - 1} more" * (len(strays) > 1)
        found.append(f"{_width_of(strays[0])}; passed over it{others}")
    top = block.heading.number if block.heading else block.rows[0].number - 2
    text = [line for lines in (block.above, *block.between.values()) for line in lines]
    for line in _prose(block, text):
        if line.number > top and _is_mistyped(line, block.model):
            found.append(
                f"passed over line {line.number}, whose {line.cells[0]!r:.30} is no number"
            )
            break
    if footer := _prose(block, block.below):
        found.append(f"ignored the text below the table, from line {footer[0].number} on")
    return found


def _is_mistyped(line: Line, model: Line) -> bool:
    """Whether a line is a row but for its first cell, and no station line."""
    rest = len(model.cells) - 1
    is_alike = _forms(line.cells[-rest:]) == _forms(model.cells[1:])
    is_caption = names.says(line.text, names.KEY)
    return is_alike and len(line.cells) - rest <= 2 and not is_caption


def _caption(block: Block, text: list[Line]) -> str:
    """The nearest line above some rows that is not their header, and better one with a time."""
    own = [line.text for line in text if not block.repeats_header(line)][-3:]
    timed = [line for line in own if re.search(r"\d:\d\d", line) or names.says(line, names.TIME)]
    return (timed or own or [""])[-1].strip("#%!/,; \t")


def _regular(block: Block, delimiter: str) -> tuple[list[tuple[int, list[str]]], list[Line]]:
    """The sound rows' indices and cells, and the rows whose cells may have slid aside."""
    width = Counter(len(line.cells) for line in block.rows).most_common(1)[0][0]
    width = width if width > 1 else len(block.model.cells)
    needed = _needed(block.names, width)
    model = next(line.cells for line in block.rows if len(line.cells) == width)
    kept, strays = [], []
    for index, line in enumerate(block.rows):
        row = line.cells
        if len(row) == width:
            model = row if line.numbers > 1 else model
        if len(row) == width or _is_in_place(row, model, needed, len(block.names), delimiter):
            kept.append((index, row[: max(width, len(block.names))]))
        else:
            strays.append(line)
    odd = [index for index, row in kept if len(row) < width]
    if odd == [len(block.rows) - 1] and _forms(kept[-1][1])[:needed] != _forms(model)[:needed]:
        strays.append(block.rows[kept.pop()[0]])  # a footer of numbers
    return kept, strays


def _needed(headings: list[str], width: int) -> int:
    """How many of the first columns have to be in place: up to the last height or value."""
    if not names.name_a_profile(headings):
        return width
    named = [i for i, heading in enumerate(headings) if names.is_quantity(heading)]
    return min(named[-1] + 1, width)


def _is_in_place(row: list[str], model: list[str], needed: int, named: int, delimiter: str) -> bool:
    """Whether a row of another width has its first cells where its neighbour has them."""
    if len(row) < needed:
        return False
    if delimiter != " " and not any(row[max(len(model), named) :]):
        return True  # only empty cells are missing, or added
    own, usual = _forms(row), _forms(model)
    # Had a cell been lost or split, one of the last needed cell's form would have come or gone.
    longer = max(own, usual, key=len)
    return own[:needed] == usual[:needed] and longer[needed] != usual[needed - 1]


def _forms(row: Sequence[str]) -> list[str]:
    """How each cell is written: 160.0 and 5.25 alike, but not 4e7 or a word."""
    return [re.sub(r"[-+]?\d+", "0", cell) if cells.is_number(cell) else "" for cell in row]
