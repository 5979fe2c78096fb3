"""Listings of the International Reference Ionosphere: the program's own, and the web form's."""

import re
from functools import partial

import numpy as np

from poeverlein.errors import InputError
from poeverlein.files.profiles import delimited, raw_tables
from poeverlein.files.profiles.rows import Record, Rows, Station, printable
from poeverlein.files.profiles.units import Unit

_UNITS_LINE = r"[^\w\n]*km\s+Ne/(c?m-3)\s+Ne/NmF2"
LISTING_MARK = rf"(?m)^{_UNITS_LINE}|yyyy/mmdd\(or -ddd\)"
"""What only the output of the IRI program has."""
_RUN = r"yyyy/mmdd\(or -ddd\)/hh.h\):(.*?)(geo[gm]|$)"
_DIP = r"Dip \(Magnetic Inclination\)/degree\s+(-?[\d.]+)"
# Fortran's fields touch when a number fills its own, so the second form of height needs no gap.
_ROW = re.compile(r"\s*(-?\d+\.\d+(?=\s)|-?\d+\.\d)\s*(-?\d+(?:\.\d+[eE][-+]\d+)?|\*+)(?=[\s*-])")
# The legend's entries, and the line of numbers that stands for a header under them.
_LEGEND = re.compile(
    r"(?:.*\n){0,199}?.*selected parameters.*\n((?:\W*?\d\d?[ \t]+[a-z].*\n)*)"
    r"(?:\W*?1[ \t]+2(?:[ \t]+\d\d?)*[ \t]*\n)?",
    re.I,
)


def read_listing(text: str) -> list[Record]:
    """Every table of density against height. The program's other tables are passed over."""
    records, station, time, lines = [], Station(), "", f"{text}\n".split("\n")
    for number, line in enumerate(lines, 1):
        if run := re.search(_RUN, line):
            time = printable(run[1])
        if dip := re.search(_DIP, line):
            note = f"The listing gives a dip of {dip[1]} degrees but no field strength"
            station = Station(notes=(f"{note}; neither is used.",))
        if heading := re.match(_UNITS_LINE, line):
            records.append(Record(time, partial(_read_table, lines, number, heading[1], station)))
    if not records:
        raise InputError(
            "this IRI listing has no table of electron density against height; run IRI with "
            "height as the variable and the standard table"
        )
    return records


def _read_table(lines: list[str], start: int, unit: str, station: Station) -> Rows:
    rows = {}
    for number, line in enumerate(lines[start:], start + 1):
        if match := _ROW.match(line):
            rows[number] = float(match[1]), np.nan if "*" in match[2] else float(match[2])
        elif line.strip():
            if re.match(r"\s*-?\d", line) or _ROW.match(lines[number]):
                raise InputError(
                    f"line {number}: {line.strip()[:30]!r} does not begin with a height and a "
                    "density; mend or remove the line"
                )
            break
    heights, values = np.reshape(list(rows.values()), (-1, 2)).T
    return Rows(heights, values, Unit("km"), Unit(unit), ("H", "Ne"), station, (), list(rows))


def read_web_form(text: str) -> list[raw_tables.Table]:
    """The table under a numbered legend, whose entries name the columns; if there is one."""
    if not (legend := _LEGEND.match(text)):
        return []
    table = re.sub(r"<[^>\n]*>", "", text[legend.end() :])
    return delimited.read(
        "\n" * legend[0].count("\n") + table, re.findall(r"\d\s+(.*\S)", legend[1])
    )
