"""Find the blocks of numbers within a listing, among its titles, headers and footers."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Self

from poeverlein.files.profiles import cells, header, names

_SUMMARY = re.compile(r"(grand )?(total|sum|summe|mean|average|max|min)\b", re.I)
_SAMPLE = 20
_LONG_ROW = 5


@dataclass(frozen=True, slots=True)
class Line:
    """A line that is not blank. A comment has no cells."""

    number: int
    text: str
    cells: list[str]
    numbers: int
    """How many of the cells are numbers."""
    lead: int
    """The first cell that is one."""

    @classmethod
    def of(cls, number: int, text: str, delimiter: str) -> Self:
        """Split a line, without any comment at its end."""
        is_comment = cells.COMMENT.match(text)
        parts = [] if is_comment else cells.split(re.sub(r"\s[#!].*", "", text), delimiter)
        are_numbers = [cells.is_number(cell) for cell in parts]
        numbers = sum(are_numbers)
        if delimiter == " " and len(parts) - 1 > numbers >= _LONG_ROW and parts[0][:1].isalpha():
            name = " ".join(parts[:-numbers])  # "Height (km)" before a row of heights is one cell
            if names.is_quantity(name) and all(are_numbers[-numbers:]):
                return cls(number, text, [name, *parts[-numbers:]], numbers, 1)
        return cls(number, text, parts, numbers, are_numbers.index(True) if numbers else 0)

    def is_row_like(self, model: Self) -> bool:
        """Whether it could be a row of the same table, if perhaps a damaged one."""
        if not self.cells or _SUMMARY.match(self.cells[0]):
            return False
        cell = self.cells[model.lead] if model.lead < len(self.cells) else "none there"
        is_as_wide = len(self.cells) == len(model.cells)
        if (self.numbers and self.lead == model.lead) or cells.is_number(cell):
            return is_as_wide or self.numbers > 1 or len(self.cells) < len(model.cells)
        if cells.is_missing(cell):
            return self.numbers > 0 or all(map(cells.is_missing, self.cells[model.lead :]))
        return model.lead > 0 and self.numbers >= model.numbers - is_as_wide


@dataclass
class Block:
    """Rows under one header."""

    above: list[Line]
    """The text since the block before."""
    heading: Line | None
    names: list[str]
    model: Line
    """A sound row."""
    rows: list[Line] = field(default_factory=list)
    between: dict[int, list[Line]] = field(default_factory=dict)
    """By row, the text that interrupts the block above it."""
    below: list[Line] = field(default_factory=list)
    """Text to the end of the file."""

    def takes(self, line: Line) -> bool:
        """Whether the next line is a row. After a blank one, another width opens another table."""
        adjoins = line.number == self.rows[-1].number + 1
        return line.is_row_like(self.model) and (
            adjoins or len(line.cells) == len(self.model.cells)
        )

    def repeats_header(self, line: Line) -> bool:
        """Whether a line is the header again, as on a new page."""
        if self.heading is None:
            return False
        known = re.findall(r"\w+", " ".join([self.heading.text, *self.names]))
        return set(re.findall(r"\w+", line.text)) <= set(known)


def find(lines: list[Line], delimiter: str) -> list[Block]:
    """The blocks. Rows of the same width go on under the last header, until there is a new one."""
    blocks: list[Block] = []
    text: list[Line] = []
    uncommented = [line for line in lines if line.cells]
    ahead = 0
    for line in lines:
        ahead += bool(line.cells)
        block = blocks[-1] if blocks else None
        if block and not text and block.takes(line):
            block.rows.append(line)
            continue
        sample = _opening(line, uncommented[ahead : ahead + _SAMPLE]) if line.numbers > 1 else []
        if block and not sample and _resumes(block, text, line):
            sample = [line]
        if not sample:
            text.append(line)
            continue
        model = max(sample, key=lambda row: row.numbers)
        rows = [line]
        while text and _is_damaged_row(text[-1], model):
            rows.insert(0, text.pop())
        at, found = header.find([t.text for t in text], delimiter, [row.cells for row in sample])
        opened = Block(text, None if at is None else text[at], found, model)
        if block and _goes_on(block, opened):
            block.between[len(block.rows)] = text
        else:
            blocks.append(opened)
        blocks[-1].rows += rows
        text = []
    if blocks:
        blocks[-1].below = text
    return blocks


def _opening(line: Line, following: list[Line]) -> list[Line]:
    """If a table begins at this line, its first rows of the usual width. One row is no table."""
    rows = [line, *takewhile(lambda row: row.is_row_like(line), following)]
    sound = [row for row in rows if row.numbers > 1]
    if len(rows) < 2 or not rows[1].numbers:
        return []
    width = Counter(len(row.cells) for row in reversed(sound)).most_common(1)[0][0]
    sample = [row for row in sound if len(row.cells) == width]
    model = min(sample, key=lambda row: row.lead)
    is_caption = len(line.cells) != width and len(sample) < 2
    return sample if line.is_row_like(model) and not is_caption else []


def _is_damaged_row(line: Line, model: Line) -> bool:
    return len(line.cells) == len(model.cells) and line.numbers > 0 and line.is_row_like(model)


def _resumes(block: Block, text: list[Line], line: Line) -> bool:
    """Whether a lone row belongs to the block, from which only comments or its header part it."""
    return _is_damaged_row(line, block.model) and all(
        not other.cells or block.repeats_header(other) or _is_blemished(other, block.model)
        for other in text
    )


def _is_blemished(line: Line, model: Line) -> bool:
    """A row whose first number is mistyped."""
    is_as_wide = len(line.cells) == len(model.cells)
    return is_as_wide and line.numbers == model.numbers - 1 and not _SUMMARY.match(line.cells[0])


def _goes_on(block: Block, opened: Block) -> bool:
    if len(opened.model.cells) != len(block.model.cells):
        return False
    if opened.heading is None or opened.names == block.names:
        return True
    if block.repeats_header(opened.heading):
        return True
    if not opened.heading.cells:  # a comment may have as many words by chance
        return not names.name_a_profile(opened.names) and opened.names[0] != block.names[0]
    return not header.is_header(opened.names)
