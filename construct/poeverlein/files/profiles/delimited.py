"""Tables as people save them: any delimiter, with titles, comments and extra columns."""

import re
from itertools import zip_longest
from statistics import mode

from poeverlein.errors import InputError
from poeverlein.files.profiles import cells, quantities, transposed, words
from poeverlein.files.profiles.raw_tables import Table, column_of
from poeverlein.files.profiles.text_blocks import SEARCHED_LINES, Block, Line, find_blocks
from poeverlein.medium.profiles import MAX_ROWS

_MOST_STRAYS = 0.2
"""If this share of the rows has another width, it is not they that are wrong but our reading."""
_SPLIT = (
    "its rows have more cells than its header has names, as if decimal commas or grouped "
    "thousands had split its numbers; save it with semicolons, or if the extra cells are "
    "columns of their own, name them"
)


def read(text: str, legend: list[str] | None = None) -> list[Table]:
    """The tables in a text. A `legend` names the columns in place of a header."""
    written = [cells.plain(line) for line in text.split("\n")]
    if len(written) > 2 * MAX_ROWS:
        raise InputError(f"it has {len(written)} lines; give a table of at most {MAX_ROWS} rows")
    delimiter = cells.find_delimiter(written)
    lines = [
        Line(n, line, delimiter) for n, line in enumerate(written, 1) if re.search(r"\w", line)
    ]
    tables: list[Table] = []
    remarks: list[str] = []
    for block in find_blocks(lines, delimiter):
        remarks = [*remarks, *(line.text for line in block.rows[0].above)][-SEARCHED_LINES:]
        block.names = legend or block.names
        tables += [
            Table(columns, _caption(block, above), remarks, delimiter)
            for above, columns in transposed.tables_in(block)
        ] or [_upright(block, remarks, delimiter)]
    return tables


def _upright(block: Block, remarks: list[str], delimiter: str) -> Table:
    first = block.rows[0]
    if not block.heading and not first.cells[0] and first.width > 2 and block.typical.cells[0]:
        block.names = block.rows.pop(0).cells  # a pivot table, whose corner is empty
    kept, strays = _regular(block, delimiter)
    by_column = zip_longest(*(line.cells for line in kept), fillvalue="")
    columns = [
        column_of(name, written or [""] * len(kept))
        for name, written in zip_longest(block.names, by_column, fillvalue="")
    ]
    prose = block.prose([line for row in block.rows for line in row.above])
    top = block.heading.number if block.heading else first.number - 2
    mistyped = [
        f"passed over line {line.number}, whose {line.cells[0]!r:.30} is no number"
        for line in prose
        if line.number > top and block.is_mistyped(line) and not words.says(line.text, words.KEY)
    ]
    odd = [f"line {line.number} has {line.width} columns, unlike the others" for line in strays]
    footer = [
        f"ignored the text below the table, from line {line.number} on"
        for line in block.prose(block.below)
    ]
    return Table(
        columns,
        "",
        remarks,
        delimiter,
        lines=[line.number for line in kept],
        captions={row: _caption(block, line.above) for row, line in enumerate(kept) if line.above}
        | {0: _caption(block, first.above)},
        interruptions=[line.number for line in prose],
        cautions=[f"{line}; passed over {len(odd)} such line(s)" for line in odd[:1]]
        + mistyped[:1]
        + footer[:1],
        flaw=f"{odd[0]}; mend the line" if len(odd) >= _MOST_STRAYS * len(block.rows) else "",
        objection=_SPLIT if _are_split(kept, block.names, delimiter) else "",
    )


def _caption(block: Block, text: list[Line]) -> str:
    """The nearest line above some rows that is not their header, and better one with a time."""
    own = [line.text for line in text if not block.repeats_header(line)][-3:]
    timed = [line for line in own if re.search(r"\d:\d\d", line) or words.says(line, words.TIME)]
    return (timed or own or [""])[-1].strip("#%!/,; \t")


def _are_split(rows: list[Line], names: list[str], delimiter: str) -> bool:
    """Whether the header's last names are lacking because the delimiter has cut numbers in two."""
    if names[-1] or delimiter not in ", ":
        return False
    has_points = delimiter == " " or any("." in row.text for row in rows)
    halves = r"\d{1,3} \d{3}\b" if has_points else r"\d+ \d"
    named = names.index("")
    return any(
        re.match(halves, f"{row.cells[i]} {row.cells[i + 1]}")
        for row in rows
        if any(row.cells[named:])
        for i in range(1, named)
    )


def _regular(block: Block, delimiter: str) -> tuple[list[Line], list[Line]]:
    """The sound rows, and those whose cells may have slid aside."""
    width = mode(line.width for line in block.rows if line.width > 1)
    widest = max(width, len(block.names))
    # The first columns have to be in place, up to the last height or value.
    needed = width
    if quantities.name_a_profile(block.names):
        last = max(i for i, name in enumerate(block.names) if quantities.is_quantity(name))
        needed = min(width, last + 1)
    typical = next(line for line in block.rows if line.width == width)
    kept, strays = [], []
    for line in block.rows:
        if line.width == width:
            typical = line if line.numbers > 1 else typical
            kept.append(line)
            continue
        own, usual = _forms(line), _forms(typical)
        begins_alike = own[:needed] == usual[:needed]
        is_footer = (
            line is block.rows[-1]
            and line.width < width
            and all(row.width >= width for row in kept)
        )
        if delimiter != " " and not any(line.cells[widest:]):
            # Only empty cells are missing, or added.
            is_in_place = line.width >= needed and (begins_alike or not is_footer)
        else:
            # Had a cell been lost or split, the next cell would look like the last needed one.
            is_in_place = begins_alike and max(own, usual, key=len)[needed] != usual[needed - 1]
        if is_in_place:
            del line.cells[widest:]
            kept.append(line)
        else:
            strays.append(line)
    return kept, strays


def _forms(line: Line) -> list[str]:
    """How each cell is written: 160.0 and 5.25 alike, but not 4e7 or a word."""
    return [re.sub(r"[-+]?\d+", "0", cell) if cells.is_number(cell) else "" for cell in line.cells]
