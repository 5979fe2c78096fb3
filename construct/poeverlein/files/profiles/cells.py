"""Split lines of text into cells, and read numbers as people and programs write them."""

import csv
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

_SPREADSHEET_ERROR = r"#(?:N/A|NV|DIV/0!|VALUE!|REF!|NUM!|NAME\?)"
COMMENT = re.compile(rf"""\s*["']?(?!{_SPREADSHEET_ERROR})(#+|%+|!+|//)""")
DELIMITERS = ("\t", ";", "|", " ", ",")

_MISSING = re.compile(
    r"|[-+]?(nan|inf(inity)?)|n/?a|null|none|missing|assumed|knownbad|\*+|-+|\.|\?|"
    + _SPREADSHEET_ERROR,
    re.I,
)
_UNIT = r"k?m|[kMG]?Hz|rad/s|c?m\^?-3|(?:el|e)?/c?m\^?3"
_NUMBER = re.compile(
    r"([-+]?(?:\d[\d.,' ]{0,40}?|[.,]\d{1,40}))(?:[eEdD]([-+]?\d{1,3})|(?<=\d)([-+]\d{3}))?"
    rf"(?: ?({_UNIT}))?",
    re.A,
)
_PLAIN_NUMBER = re.compile(r"[-+]?\d{1,40}(\.\d{0,40})?([eE][-+]?\d{1,2})?", re.A)
_WORD = re.compile(rf'"[^"]*"|[-+.]?\d\S* (?:{_UNIT})(?!\S)|\S+')
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}({re.escape(mark)}\d{{3}})+([.,]\d*)?")
    for mark in ",.' "
}
_SAMPLE = 400


def plain(line: str) -> str:
    """Typographic minus signs, spaces, quotes and superscripts as their plain forms."""
    if line.isascii():
        return line
    line = re.sub("[\u2212\u2010-\u2015]", "-", unicodedata.normalize("NFKC", line))
    return re.sub("[\u200b-\u200f\u2060]", "", line).replace("’", "'")


def split(line: str, delimiter: str) -> list[str]:
    """The cells of a line, without quotes or padding."""
    if delimiter == " ":
        cells = [cell.strip('"') for cell in _WORD.findall(line)]
    elif '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    cells = [cell.strip() for cell in cells]
    return [cell.strip("'") if cell.startswith("'") else cell for cell in cells]  # but h' stays


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return bool(_PLAIN_NUMBER.fullmatch(cell)) or any(parse(cell, m) is not None for m in ".,")


def unit_of(cell: str) -> str:
    """The unit in a cell such as "160 km"."""
    match = None if _PLAIN_NUMBER.fullmatch(cell) else _NUMBER.fullmatch(cell)
    return (match and match[4]) or ""


def is_missing(cell: str) -> bool:
    """Whether the cell says that it has no value."""
    return bool(_MISSING.fullmatch(cell))


def parse(cell: str, decimal_mark: str) -> float | None:
    """The cell's number, or None. Fortran's D, and its bare three-digit exponents, are read."""
    if decimal_mark == "." and _PLAIN_NUMBER.fullmatch(cell):
        return float(cell)
    if not (match := _NUMBER.fullmatch(cell)):
        return None
    digits = match[1]
    for mark, grouped in _GROUPED.items():
        if mark != decimal_mark and mark in digits:
            if (
                match[2]
                or not grouped.fullmatch(digits)
                or mark in digits.partition(decimal_mark)[2]
            ):
                return None
            digits = digits.replace(mark, "")
    try:
        value = float(f"{digits.replace(',', '.')}e{match[2] or match[3] or 0}")
    except ValueError:
        return None
    return value if math.isfinite(value) else math.nan


def decimal_marks(cells: Iterable[str]) -> Counter[str]:
    """How many cells can only be read with a decimal point, and how many only with a comma."""
    marks: Counter[str] = Counter()
    for cell in cells:
        point, comma = (parse(cell, mark) is not None for mark in ".,")
        if point != comma:
            marks["." if point else ","] += 1
    return marks


def find_delimiter(lines: list[str]) -> str:
    """The delimiter that makes most lines into rows of numbers, and leaves least else."""
    sample = [line for line in lines if line.strip() and not COMMENT.match(line)]
    sample = [line[:2000] for line in sample[:: len(sample) // _SAMPLE + 1]]

    def score(delimiter: str) -> tuple[int, float]:
        rows = [
            [is_number(cell) and not cell.endswith(",") for cell in split(line, delimiter) if cell]
            for line in sample
        ]
        rows = [row for row in rows if sum(row) >= 2]
        return round(10 * len(rows) / max(len(sample), 1) + 0.49), sum(map(sum, rows)) / max(
            sum(map(len, rows)), 1
        )

    scores = {delimiter: score(delimiter) for delimiter in DELIMITERS}
    most = max(rows for rows, _ in scores.values())
    good = [d for d in DELIMITERS if scores[d][0] >= 0.7 * most and scores[d][0] > 0] or [","]
    # Tabs and semicolons are never accidents, and only they keep empty cells in their places.
    return good[0] if good[0] in "\t;|" else max(good, key=lambda d: scores[d][1])
