"""Listings of the International Reference Ionosphere: the program's own, and the web form's."""

import math
import re
from functools import partial

import numpy as np

from poeverlein.errors import InputError
from poeverlein.files.profiles import cells, delimited, labels
from poeverlein.files.profiles.records import Record
from poeverlein.files.profiles.rows import Rows, Station
from poeverlein.files.profiles.tables import Table
from poeverlein.files.profiles.units import Unit

_UNITS_LINE = re.compile(r"\W*km\s+Ne/(c?m-3)\s+Ne/NmF2")
_RUN = re.compile(r"yyyy/mmdd\(or -ddd\)/hh.h\):(.*?)(geo[gm]|$)")
_DIP = re.compile(r"Dip \(Magnetic Inclination\)/degree\s+(-?[\d.]+)")
# Fortran's fields touch when a number fills its own, so the second form allows for no gap.
_ROWS = (
    re.compile(r"\s*(-?\d+\.\d+)\s+(-?\d+(?:\.\d+[eE][-+]\d+)?|\*+)(?=[\s*-])"),
    re.compile(r"\s*(-?\d+\.\d)(\d+|\*+)(?=[\s*-])"),
)
_LEGEND = re.compile(r"\W*(\d{1,2})\s+([A-Za-z].*)")


def is_listing(lines: list[str]) -> bool:
    """Whether the text is output of the IRI program."""
    return any("Ne/NmF2" in line and _UNITS_LINE.match(line) for line in lines) or any(
        "yyyy/mmdd(or -ddd)" in line for line in lines[:50]
    )


def read_listing(lines: list[str]) -> list[Record]:
    """Every table of density against height. The program's other tables are passed over."""
    records, station, time = [], Station(), ""
    for number, line in enumerate(lines, 1):
        if run := _RUN.search(line):
            time = labels.printable([run[1]])
        if dip := _DIP.search(line):
            note = f"The listing gives a dip of {dip[1]} degrees but no field strength"
            station = Station(notes=(f"{note}; neither is used.",))
        if heading := _UNITS_LINE.match(line):
            records.append(Record(time, partial(_read_table, lines, number, heading[1], station)))
    if not records:
        raise InputError(
            "this IRI listing has no table of electron density against height; run IRI with "
            "height as the variable and the standard table"
        )
    return records


def _read_table(lines: list[str], start: int, unit: str, station: Station) -> Rows:
    heights, values, where = [], [], []
    for number in range(start + 1, len(lines) + 1):
        line = lines[number - 1]
        if not line.strip():
            continue
        match = _ROWS[0].match(line) or _ROWS[1].match(line)
        if not match:
            follows = lines[number] if number < len(lines) else ""
            if re.match(r"\s*-?\d", line) or _ROWS[0].match(follows):
                raise InputError(
                    f"line {number}: {line.strip()[:30]!r} does not begin with a height and a "
                    "density; mend or remove the line"
                )
            break
        heights.append(float(match[1]))
        values.append(math.nan if "*" in match[2] else float(match[2]))
        where.append(number)
    return Rows(np.array(heights), np.array(values), where, Unit("km"), Unit(unit), station)


def is_web_form(lines: list[str]) -> bool:
    """Whether the text is a result of the web form, with its numbered legend."""
    return _legend_line(lines) is not None


def read_web_form(lines: list[str]) -> list[Table]:
    """The table under the legend, whose entries name the columns."""
    end, names = (_legend_line(lines) or 0) + 1, list[str]()
    while end < len(lines):
        words = cells.COMMENT.sub("", lines[end], 1).split()
        entry = _LEGEND.fullmatch(lines[end])
        if entry and int(entry[1]) == len(names) + 1:
            names.append(entry[2].strip())
        elif words and words != [str(n + 1) for n in range(len(names))]:
            break
        end += 1
    if len(names) < 2:
        raise InputError(f"line {end}: the legend names fewer than two columns; select more")
    table = [re.sub(r"<[^>]*>", "", line) for line in lines[end:]]
    return delimited.read([""] * end + table, names)


def _legend_line(lines: list[str]) -> int | None:
    found = (i for i, line in enumerate(lines[:200]) if "selected parameters" in line.lower())
    return next(found, None)
