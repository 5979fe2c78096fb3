"""The times and places by which a user knows the records of a file."""

import datetime
import re
from collections.abc import Sequence

import numpy as np

from poeverlein.arrays import Ints
from poeverlein.files.profiles import names
from poeverlein.files.profiles.tables import Column

_LONGEST = 70
_MOST_PARTS = 3
_CALENDAR = "year|yr|yyyy", "month|mo", "day", "hour|hr", "min|minute", "sec|second"
_SINCE = re.compile(
    r"(day|hour|minute|second|millisecond)s? since (\d+)-(\d+)-(\d+)(?:[ T](\d+):(\d+):?(\d+)?)?"
)
_UNIX = "seconds since 1970-1-1"


def of_rows(columns: list[Column], rows: Ints) -> list[str]:
    """A label for each of these rows: its time, and its index or place if times do not differ."""
    times = [c for c in columns if names.says(c.name, names.TIME) or _holds_times(c)]
    parts = _calendar(times, rows) or [_shown(column, rows) for column in times[:_MOST_PARTS]]
    for pattern in names.PLACE, names.INDEX:
        if len(set(zip(*parts, strict=True))) < len(rows):
            shown = [_shown(c, rows) for c in columns if names.says(c.name, pattern)]
            parts += [part for part in shown if len(set(part)) > 1][:_MOST_PARTS]
    return [" ".join(row) for row in zip(*parts, strict=True)] or [""] * len(rows)


def printable(parts: Sequence[str]) -> str:
    """One short line of a file's own words, without the characters that steer a terminal."""
    text = ", ".join(filter(None, parts))[: 4 * _LONGEST]
    if not text.isprintable():
        text = "".join(c if c.isprintable() else " " for c in text)
    return " ".join(text.split())[:_LONGEST]


def _holds_times(column: Column) -> bool:
    first = column.cells.flat[0]
    return column.is_text and bool(re.search(r"\d:\d\d|\d[-/.]\d+[-/.]\d", first))


def _calendar(times: list[Column], rows: Ints) -> list[list[str]]:
    """Columns of year, month, day and so on, as one part of a label."""
    fields = []
    for pattern in _CALENDAR:
        found = [c for c in times if re.fullmatch(pattern, c.name.lower())]
        if not found:
            break
        fields.append(found[0].cells.ravel()[rows])
    try:
        numbers = np.array(fields, dtype=float).T.tolist()
        if len(fields) < 3:
            return []
        return [
            [
                _iso(datetime.datetime(int(y), int(m), int(d)), 3600 * h + 60 * minute + s)
                for y, m, d, h, minute, s, *_ in ([*row, 0, 0, 0] for row in numbers)
            ]
        ]
    except (ValueError, OverflowError):
        return []


def _shown(column: Column, rows: Ints) -> list[str]:
    cells = column.cells.ravel()[rows].tolist()
    if _holds_times(column):
        return list(cells)
    if since := _SINCE.match(_UNIX if "unix" in column.name.lower() else column.unit):
        try:
            year, month, day, hour, minute, second = (int(n or 0) for n in since.groups()[1:])
            epoch = datetime.datetime(year, month, day, hour, minute, second)
            step = datetime.timedelta(**{f"{since[1]}s": 1}).total_seconds()
            return [_iso(epoch, float(cell) * step) for cell in cells]
        except (ValueError, OverflowError):
            pass  # no date after all, so the numbers are shown as they are
    return [f"{column.name} {cell if column.is_text else f'{cell:.10g}'}" for cell in cells]


def _iso(start: datetime.datetime, seconds: float) -> str:
    return (start + datetime.timedelta(seconds=round(seconds))).isoformat()
