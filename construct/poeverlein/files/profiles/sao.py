"""Digisonde SAO 4.x files.

A record opens with 80 three-character counts on two lines. Count g is the number of elements in
group g. The groups follow in order, each from a new line, in fields that may touch.
"""

import math
import re
from functools import partial

import numpy as np

from poeverlein.errors import InputError
from poeverlein.files.profiles.records import Record
from poeverlein.files.profiles.rows import MeasuredTrace, Rows, Station, warn
from poeverlein.files.profiles.units import Unit

_INDEX = re.compile(r"( [ \d]\d|\d{3}){40}\s*", re.A)
_STAMP = re.compile(r"..(\d{4})\d{3}(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)", re.A)
_FILL = 9999.0
_FIELDS = {  # (width, fields on a line): groups
    (7, 16): (1, 6),
    (120, 1): (2,),
    (1, 120): (3, 10, 15, 20, 24, 28, 32, 41, 45, 49, 54, 55, 56),
    (2, 60): (5,),
    (3, 40): (9, 14, 19, 23, 27, 31, 34, 35, 36, 44, 48),
    (11, 10): (37, 38, 39, 42, 57),
    (20, 6): (40,),
}
_LAYOUT = {group: layout for layout, groups in _FIELDS.items() for group in groups}
_USUAL_LAYOUT = 8, 15
_STATION, _TIME, _HEIGHTS, _FREQUENCIES, _DENSITIES = 1, 3, 51, 52, 53
_TRACES = {  # groups of virtual heights and of frequencies
    ("F2", "O"): (7, 11),
    ("F1", "O"): (12, 16),
    ("E", "O"): (17, 21),
    ("F2", "X"): (22, 25),
    ("F1", "X"): (26, 29),
    ("E", "X"): (30, 33),
}

Groups = dict[int, tuple[int, int]]
"""For each group, the index of its first line and its number of elements."""


def is_sao(lines: list[str]) -> bool:
    """Whether the text opens like an SAO record."""
    opening = [line for line in lines[:20] if line.strip()][:2]
    return any(_INDEX.fullmatch(line) for line in opening)


def find_records(lines: list[str], wanted: int) -> list[Record]:
    """Locate every record. Damage after the wanted one ends the search with a warning."""
    records: list[Groups] = []
    at = 0
    while at < len(lines):
        if not lines[at].strip():
            at += 1
            continue
        try:
            record, at = _locate(lines, at)
        except InputError as error:
            if len(records) < wanted:
                raise
            warn(f"only {len(records)} SAO record(s) can be read, because of {error}")
            break
        records.append(record)
    return [
        Record(_label(lines, record), partial(_read, lines, records, number))
        for number, record in enumerate(records, 1)
    ]


def _label(lines: list[str], record: Groups) -> str:
    stamp = _STAMP.match(lines[record[_TIME][0]]) if _TIME in record else None
    time = stamp.expand(r"\1-\2-\3T\4:\5:\6") if stamp else ""
    return time if _has_profile(record) else f"{time} (no profile)".strip()


def _locate(lines: list[str], at: int) -> tuple[Groups, int]:
    for number in at, at + 1:
        if number >= len(lines) or not _INDEX.fullmatch(lines[number]):
            raise InputError(
                f"line {number + 1}: an SAO record should open here with 40 counts of three "
                "characters; get a whole copy of the file"
            )
    index = lines[at][:120] + lines[at + 1][:120]
    record, at = {}, at + 2
    for group in range(1, 80):
        if count := int(index[3 * group - 3 : 3 * group]):
            record[group] = at, count
            at += math.ceil(count / _LAYOUT.get(group, _USUAL_LAYOUT)[1])
    if at > len(lines):
        raise InputError(
            f"line {len(lines)}: the file ends {at - len(lines)} line(s) before its SAO record "
            "does; get a whole copy of the file"
        )
    return record, at


def _has_profile(record: Groups) -> bool:
    """Whether the ionogram was inverted to a profile."""
    return _HEIGHTS in record and (_FREQUENCIES in record or _DENSITIES in record)


def _read(lines: list[str], records: list[Groups], wanted: int) -> Rows:
    """The profile, field and traces of one record."""
    record = records[wanted - 1]
    if not _has_profile(record):
        others = [i for i, other in enumerate(records, 1) if _has_profile(other)]
        remedy = (
            f"try --record {others[0]}" if others else "give a file whose ionogram was inverted"
        )
        raise InputError(f"SAO record {wanted} holds no profile; {remedy}")

    def numbers(group: int) -> list[float]:
        start, count = record.get(group, (0, 0))
        width, per_line = _LAYOUT.get(group, _USUAL_LAYOUT)
        values = []
        for i in range(count):
            number, column = start + i // per_line, i % per_line * width
            text = lines[number][column : column + width]
            try:
                values.append(float(text if len(text) == width else "cut short"))
            except ValueError:
                raise InputError(
                    f"line {number + 1}: {text!r} at column {column + 1} is not a whole number "
                    f"field of SAO group {group}; get a whole copy of the file"
                ) from None
        return [math.nan if value == _FILL else value for value in values]

    # The plasma frequencies have more digits than the densities.
    group, unit = (_FREQUENCIES, "MHz") if _FREQUENCIES in record else (_DENSITIES, "cm-3")
    heights, values = [height or math.nan for height in numbers(_HEIGHTS)], numbers(group)
    if len(heights) != len(values):
        raise InputError(
            f"line {record[group][0] + 1}: {len(values)} values for {len(heights)} heights; "
            "get a whole copy of the file"
        )
    traces = [
        MeasuredTrace(layer, mode, np.array(numbers(frequencies)), np.array(numbers(virtual)))
        for (layer, mode), (virtual, frequencies) in _TRACES.items()
    ]
    gyro, dip, *_ = [*numbers(_STATION), math.nan, math.nan]
    where = [record[group][0] + 1 + i // _USUAL_LAYOUT[1] for i in range(len(values))]
    station = Station.of_ionosonde(gyro, dip, traces)
    return Rows(np.array(heights), np.array(values), where, Unit("km"), Unit(unit), station)
