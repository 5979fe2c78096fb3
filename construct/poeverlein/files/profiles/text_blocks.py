"""Find the blocks of numbers among the titles and footers of a text, and the header of each."""

import re
from dataclasses import dataclass
from itertools import takewhile, zip_longest
from statistics import mode
from typing import Self

from poeverlein.files.profiles import words
from poeverlein.files.profiles.cells import COMMENT, is_missing, is_number, split
from poeverlein.files.profiles.quantities import HEIGHT, is_other, is_quantity, name_a_profile

_SUMMARY = re.compile(r"\W*(grand )?(total|sum|summe|mean|average|max|min)\b", re.I)
_SAMPLE = 20
"""The lines that show whether a table begins, and how wide it is."""
# "Height (km)" before a long row of heights is one cell, although it has a space in it.
_NAMED_ROW = re.compile(r"\s*([^\W\d].{0,80}?)((?:\s+[-+.]?\d\S*+){5,}+)\s*")

SEARCHED_LINES = 60
"""How far above its rows a table's header and units may stand."""

_UNIT = re.compile(
    r"\W*(1/|el?/|per )?\W*((10\W*|1e)\d+\W*)?((log|lg)(10)?\W*)?"
    r"(k?m|c?m\W*3|cc|[mkg]?hz|rad/s|k|%|deg(rees?)?\W?[_ ]?(n|e|north|east)?|°\s*[ne]|"
    r"m?s(\W*1)?|ut|tecu|k?m/s|nt|ev|db|)\W*",
    re.I,
)
_BRACKETED = r"[\[(][^\])]{0,80}[\])]"
_NAME_WITH_UNIT = re.compile(
    rf"(?:{_BRACKETED}|[^\s\[(]+)(?:\s*{_BRACKETED}|\s*/[^\s\[(]*|\s+(?:in|k?m|[mk]?hz|c?m\W*3|rad/s)(?![^\s\[(]))*",
    re.I,
)


class Line:
    """A line that is not blank, and its cells. A comment has none."""

    def __init__(self, number: int, text: str, delimiter: str) -> None:
        row = delimiter == " " and _NAMED_ROW.fullmatch(text)
        if row and is_quantity(row[1]):
            parts = [row[1], *row[2].split()]
        elif COMMENT.match(text):
            parts = []
        else:
            parts = split(re.sub(r"\s[#!].*", "", text), delimiter)  # up to any comment
        numeric = [i for i, cell in enumerate(parts) if is_number(cell)]
        self.number, self.text, self.cells, self.width = number, text, parts, len(parts)
        self.numbers = len(numeric)
        """How many of the cells are numbers."""
        self.lead = min(numeric, default=0)
        """The first cell that is one."""
        self.above: list[Line] = []
        """For a row, the text since the row before."""

    def is_row_like(self, typical: Self) -> bool:
        """Whether it could be a row of the same table, if perhaps a damaged one."""
        if not self.cells or _SUMMARY.match(self.text):
            return False
        rest = self.cells[typical.lead :]
        if rest and is_number(rest[0]):
            return self.numbers > 1 or self.width <= typical.width
        if rest and is_missing(rest[0]):
            return self.numbers > 0 or all(map(is_missing, rest))
        fewest = typical.numbers - 1 if self.width == typical.width else typical.numbers
        return typical.lead > 0 and self.numbers >= fewest

    def is_whole_row(self, typical: Self) -> bool:
        """Whether it is a row with all its cells."""
        return self.width == typical.width and self.numbers > 0 and self.is_row_like(typical)


@dataclass
class Block:
    """Rows under one header."""

    heading: Line | None
    names: list[str]
    typical: Line
    """A row that is whole, to which the others are compared."""
    rows: list[Line]
    below: list[Line]
    """Text to the end of the file."""

    def takes(self, line: Line, text: list[Line]) -> bool:
        """Whether the next line is a row. After a blank one, another width opens another table."""
        adjoins = line.number == self.rows[-1].number + 1
        return (
            not text
            and line.is_row_like(self.typical)
            and (adjoins or line.width == self.typical.width)
        )

    def resumes(self, line: Line, text: list[Line]) -> bool:
        """Whether a lone row belongs here, because no prose parts it from the others."""
        return line.is_whole_row(self.typical) and all(map(self.is_mistyped, self.prose(text)))

    def is_mistyped(self, line: Line) -> bool:
        """Whether a line of text would be a row, but for one cell."""
        is_nearly = line.width >= self.typical.width and line.numbers >= self.typical.numbers - 1
        return is_nearly and not _SUMMARY.match(line.text)

    def goes_on_in(self, opened: Self) -> bool:
        """Rows of the same width go on under the last header, until there is a new one."""
        if opened.typical.width != self.typical.width:
            return False
        if not opened.heading or opened.names == self.names or self.repeats_header(opened.heading):
            return True
        if not opened.heading.cells:  # a comment may have as many words by chance
            return not name_a_profile(opened.names) and opened.names[0] != self.names[0]
        return not is_header(opened.names)

    def repeats_header(self, line: Line) -> bool:
        """Whether a line is the header again, as on a new page."""
        known = f"{self.heading.text} {' '.join(self.names)}" if self.heading else ""
        return set(re.findall(r"\w+", line.text)) <= set(re.findall(r"\w+", known))

    def prose(self, text: list[Line]) -> list[Line]:
        """The lines that are neither comments nor the header."""
        return [line for line in text if line.cells and not self.repeats_header(line)]


def find_blocks(lines: list[Line], delimiter: str) -> list[Block]:
    """The blocks, in order."""
    blocks: list[Block] = []
    text: list[Line] = []
    for i, line in enumerate(lines, 1):
        if blocks and blocks[-1].takes(line, text):
            blocks[-1].rows.append(line)
            continue
        sample = _opening(line, lines[i : i + _SAMPLE])
        if not sample and blocks and blocks[-1].resumes(line, text):
            sample = [line]
        if not sample:
            text.append(line)
            continue
        typical, rows = max(sample, key=lambda row: row.numbers), [line]
        while text and text[-1].is_whole_row(typical):
            rows.insert(0, text.pop())
        heading, names = _header(text, delimiter, [row.cells for row in sample])
        opened = Block(heading, names, typical, rows, below=[])
        rows[0].above, text = text, []
        if blocks and blocks[-1].goes_on_in(opened):
            blocks[-1].rows += rows
        else:
            blocks.append(opened)
    if blocks:
        blocks[-1].below = text
    return blocks


def _opening(line: Line, following: list[Line]) -> list[Line]:
    """If a table begins at this line, its first rows of the usual width. One row is no table."""
    rows = list(takewhile(lambda row: row.is_row_like(line), (r for r in following if r.cells)))
    if line.numbers < 2 or not rows or not rows[0].numbers:
        return []
    sound = [row for row in (line, *rows) if row.numbers > 1]
    width = mode(row.width for row in reversed(sound))
    sample = [row for row in sound if row.width == width]
    if line.width != width and len(sample) < 2:  # the line is a caption, such as a date
        return []
    return sample if line.is_row_like(min(sample, key=lambda row: row.lead)) else []


def _header(
    above: list[Line], delimiter: str, rows: list[list[str]]
) -> tuple[Line | None, list[str]]:
    """The nearest line above some rows that names their columns, and the names."""
    below = [""] * len(rows[0])  # a line of units or of times, under the names
    heading, names = None, below  # the best so far, should no line name a profile
    for line in reversed(above[-SEARCHED_LINES:]):
        found = _names_in(line.text, delimiter, rows)
        if found[2:] and not found[0] and all(map(words.is_moment, found[1:])):
            heading, names, below = line, found, found
            continue
        if not re.search(words.LETTER, "".join(found)):
            continue
        over_data = [name for name, cell in zip(found, rows[-1], strict=False) if cell]
        if any(map(is_number, over_data)) and not _is_wide(found):
            continue
        is_units = _are_units(found)
        found = _joined(found, below)
        if not is_units and (name_a_profile(found) or _is_wide(found)):
            return line, found
        is_nearest = not heading or (names == below and not is_units)
        # A comment has to name a quantity, to be taken for a header.
        is_named = any(is_quantity(n) or words.says(n, words.PEAK_SYMBOL) for n in found)
        if is_nearest and (is_named or not COMMENT.match(line.text)):
            heading, names = line, found
        if is_units:
            below = found
    return heading, names


def is_header(found: list[str]) -> bool:
    """Whether these are surely the names of columns, and not the words of a title."""
    return any(is_quantity(name) or is_other(name) for name in found)


def _joined(names: list[str], below: list[str]) -> list[str]:
    """The names with what stands under them. A merged cell has its name in its first column."""
    joined, last = [], ""
    for name, under in zip_longest(names, below, fillvalue=""):
        last = name or last
        if words.is_moment(under):
            name = last
        joined.append((f"{name} {under}" if under[:1] in "[(" else f"{name} ({under})").strip())
    return joined


def _are_units(found: list[str]) -> bool:
    """Most of the words are units, and none of the rest names a height or a density."""
    rest = [name for name in found if not _UNIT.fullmatch(name)]
    named = f"{words.HEIGHT}|{words.ELECTRONS}|{words.DENSITY}"
    is_named = any(words.says(name, named) and len(name) > 1 for name in rest)
    return not rest or (2 * len(rest) < sum(map(bool, found)) and not is_named)


def _is_wide(found: list[str]) -> bool:
    """A height or a time, and then times or heights where the names would be."""
    first = HEIGHT.likelihood(found[0]) or words.says(found[0], words.TIME)
    return bool(first) and sum(map(words.is_moment, found[1:])) >= max(2, len(found) / 2)


def _names_in(line: str, delimiter: str, rows: list[list[str]]) -> list[str]:
    """A line as a name for each column. Headers are often delimited otherwise than their data."""
    first, count = rows[0], len(rows[0])
    line = re.sub(
        rf"^({COMMENT.pattern})?(\s*(columns?|units?|fields?)\s*[:=])?", "", line, flags=re.I
    )
    ways = [  # to split the line, from the likeliest on
        *(split(line, d) for d in f"{delimiter},;\t" if d != " "),
        re.split(r"\s{2,}", line.strip()),
        re.split(r"(?<=[\])])\s+", line.strip()),
        [re.sub(r"(?<=\S)(?=[\[(])", " ", name) for name in _NAME_WITH_UNIT.findall(line)],
        re.findall(r"(?:deg\w*\.?|°) [NE]\b|\S+", line) if '"' not in line else [],
        split(line, " "),
    ]
    if (delimiter == "," and "," in line) or words.says(line, rf"({words.HEIGHT}) [\[(]\w*"):
        del ways[-2:]  # its spaces stand within names, and may be as many as the columns by chance
    for found in ways:
        if len(found) >= count and not any(found[count:]):
            return found[:count]
    if len(ways[-1]) == count - 1 and line.startswith('"'):  # R leaves its row names unnamed
        return ["", *ways[-1]]
    if delimiter != " " and len(ways[0]) > count:  # columns that are empty in most rows
        return ways[0]

    # A header may leave columns unnamed, if it is plain which those are.
    found = next((way for way in ways if len(way) < count and name_a_profile(way)), [])
    if not found:
        return []
    is_numbered = [row[0] for row in rows[:2]] in (["0", "1"], ["1", "2"])
    has_date_and_time = words.says(found[0], words.TIME) and ":" in first[1]
    if len(found) == count - 1 and (has_date_and_time or (is_numbered and is_number(first[-1]))):
        return ["", *found]
    ends_in_flags = not any(map(is_number, first[len(found) :]))
    begins_with_heights = HEIGHT.likelihood(found[0]) and first[0] != rows[-1][0]
    return found + [""] * (count - len(found)) if ends_in_flags or begins_with_heights else []
