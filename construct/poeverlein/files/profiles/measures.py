"""A chosen column as numbers in a known unit. A unit is never guessed."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import InputError
from poeverlein.files.profiles import cells, names, units
from poeverlein.files.profiles.chooser import Request, label, listing
from poeverlein.files.profiles.rows import LARGEST_LOGARITHM
from poeverlein.files.profiles.tables import Table
from poeverlein.files.profiles.units import Unit

_SAMPLE = 2000
_MADRIGAL_UNITS = {"gdalt": "km", "ne": "m-3", "nel": "m-3"}
"""Madrigal's text exports state no units, and are known by their GDALT."""


@dataclass(frozen=True, eq=False)
class Measure:
    """A column's numbers, with NaN for what is missing."""

    numbers: Floats
    unit: Unit
    cautions: list[str]


def measure(table: Table, index: int, of_height: bool, request: Request, wide: bool) -> Measure:
    """Read a column. If the table is `wide`, the digits in its name are a time and no scale."""
    column, named = table.columns[index], label(table, index)
    heading = (
        re.sub(r"\d+(?![^\[(]*[\])])", _kept_digits, column.heading) if wide else column.heading
    )
    heading = column.unit if names.is_moment(column.name) else heading
    stated = units.unit_in(heading, of_height) or _implied_unit(table, index, of_height)
    asked = request.unit(of_height)
    is_angular = not of_height and names.says(heading, names.ANGULAR)
    if is_angular and stated != "rad/s":
        stated = "rad/s" if re.search(r"/s\b|\bs\W*1", heading) else None
    if not (name := asked.name if asked else stated):
        example = "km,rad/s" if is_angular else "km,m-3"
        raise InputError(
            f"{listing(table)}; the file gives no unit for column {index + 1}; say it with "
            f"--units, as in --units {example} ({units.CHOICES})"
        )
    asked = asked or Unit(name)
    factor = asked.factor if asked.factor != 1 else units.factor_in(heading, named)
    unit = Unit(name, factor, asked.base or units.base_in(heading))
    numbers = _parse(table, index, unit) if column.is_text else column.cells
    if not of_height and not unit.base and _holds_logarithms(table, index, numbers):
        unit = replace(unit, base=10)
    if of_height and unit.base:
        raise InputError(f"{named} holds logarithms of heights; give the heights themselves")

    stated = stated or units.foreign_unit_in(heading) or ("rad/s" if is_angular else name)
    cautions = [f"the file gives {named} in {stated}; reading it as {name}, as asked"]
    cautions *= stated != name
    if names.says(heading, f"{names.IONS}|{names.OTHER}"):
        cautions.append(f"taking {named} for the {'height' if of_height else 'electron density'}")
    if of_height and names.says(heading, names.SLANT) and not names.says(heading, names.HEIGHT):
        cautions.append(f"taking {named} for the height, which is right for a vertical beam only")
    return Measure(numbers, unit, cautions)


def _kept_digits(digits: re.Match[str]) -> str:
    """Those of m-3, log10 and 1e11."""
    before, after = digits.string[: digits.start()].lower(), digits.string[digits.end() :]
    is_unit = re.search(r"(m\W*|log|1e|10\^)$", before) or re.match(r"\^|e\d", after)
    return digits[0] if is_unit else ""


def _implied_unit(table: Table, index: int, of_height: bool) -> str | None:
    """From the description, a comment such as "heights in km", or Madrigal's conventions."""
    column = table.columns[index]
    if column.unit and not names.is_moment(column.name) and re.search(r"[a-z]{2}", column.unit):
        return None  # the file states a unit, though not one that is known
    subject = names.HEIGHT if of_height else names.VALUE
    about = rf"(?<![a-z])units?\b|({subject})[a-z ]{{0,20}}(\bin\b|[\[(])"
    remarks = [remark for remark in table.remarks if re.search(about, remark[:300].lower())]
    remarked = units.unit_in(" ; ".join([column.description, *remarks]), of_height)
    known = [other.name.lower() for other in table.columns]
    return remarked or (_MADRIGAL_UNITS.get(known[index]) if "gdalt" in known else None)


def _holds_logarithms(table: Table, index: int, numbers: Floats) -> bool:
    """Madrigal's NEL, or a description, says so; and the numbers are small enough."""
    column = table.columns[index]
    said = names.says(column.name, r"^nel(?![a-z])") or units.base_in(column.description) == 10
    real = numbers[numbers > 0]
    return said and real.size > 0 and bool(np.median(real) < LARGEST_LOGARITHM)


def _parse(table: Table, index: int, unit: Unit) -> Floats:
    written = table.columns[index].cells
    texts: list[str] = written.ravel().tolist()
    marks = cells.decimal_marks(texts[:_SAMPLE]) or cells.decimal_marks(
        cell for other in table.columns[:50] if other.is_text for cell in other.cells.flat[:50]
    )
    mark = marks.most_common(1)[0][0] if marks else _likely_mark(table, texts, unit)
    suffix = table.columns[index].unit
    numbers = []
    for row, text in enumerate(texts):
        value = math.nan if cells.is_missing(text) else cells.parse(text, mark)
        if value is None or cells.unit_of(text) not in ("", suffix):
            raise InputError(
                f"{table.place(row)}: {text[:30]!r} in {label(table, index)} is not a number "
                "like the others; mend or remove it"
            )
        numbers.append(value)
    return np.reshape(numbers, written.shape)


def _likely_mark(table: Table, texts: list[str], unit: Unit) -> str:
    """For numbers like 12,500. Kilometres, MHz and scaled values do not run into thousands."""
    small = unit.name in ("km", "MHz") or unit.factor != 1 or unit.base
    for row, text in enumerate(texts):
        for mark, name, usual_with in (",", "comma", ";"), (".", "point", ", |"):
            if mark in text and cells.is_number(text):
                if small or table.delimiter in usual_with:
                    return mark
                raise InputError(
                    f"{table.place(row)}: the {name} in {text!r} may mark decimals or thousands; "
                    "save the numbers without grouping, or with an exponent"
                )
    return "."
