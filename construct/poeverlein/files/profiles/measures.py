"""A chosen column as numbers in a known unit. A unit is never guessed."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import InputError
from poeverlein.files.profiles import cells, names, units
from poeverlein.files.profiles.chooser import Pair, Request, label, listing
from poeverlein.files.profiles.rows import LARGEST_LOGARITHM
from poeverlein.files.profiles.tables import Column, Table
from poeverlein.files.profiles.units import Unit

_SAMPLE = 2000
_MADRIGAL_UNITS = {"gdalt": "km", "ne": "m-3", "nel": "m-3", "popl": "m-3"}
"""Madrigal's text exports state no units, and are known by their GDALT."""


@dataclass(frozen=True, eq=False)
class Measure:
    """A column's numbers, with NaN for what is missing."""

    numbers: Floats
    unit: Unit
    cautions: list[str]


def measure(table: Table, pair: Pair, of_height: bool, request: Request, is_wide: bool) -> Measure:
    """Read one of a pair. If the table `is_wide`, digits in a name are a time and no scale."""
    index = pair[0] if of_height else pair[1]
    column, named = table.columns[index], label(table, index)
    heading = names.stem(column.heading) if is_wide else column.heading
    if names.is_moment(column.name):
        heading = column.unit
    prose = _prose(table, index, of_height)
    if not of_height and not units.unit_in(heading, of_height):
        heading += f" ({units.scale_in(prose)})"
    stated = _stated_unit(table, index, of_height)
    if not (unit := request.unit(of_height) or (stated and Unit(stated))):
        what = f"the unknown unit {column.unit!r:.30}" if column.unit else "no unit"
        raise InputError(
            f"{listing(table)}; the file gives {what} for column {index + 1}; say which it is "
            f"with --units, as in --units {_example(table, pair)} ({units.CHOICES})"
        )
    if unit.factor == 1:
        unit = replace(unit, factor=units.factor_in(heading, named))
    base = None if of_height else _stated_base(column, unit, prose)
    is_small = unit.name in ("km", "MHz") or unit.factor != 1 or bool(unit.base or base)
    numbers = parse(table, index, is_small) if column.is_text else column.cells
    if not unit.base and (numbers > LARGEST_LOGARITHM).sum() <= (numbers > 0).sum() / 2:
        unit = replace(unit, base=base)  # else the "log" was a logbook
    if of_height and (unit.base or units.base_in(heading)):
        raise InputError(f"{named} holds logarithms of heights; give the heights themselves")
    return Measure(numbers, unit, _cautions(heading, named, stated, unit, of_height))


def _example(table: Table, pair: Pair) -> str:
    """Units for a refusal to suggest, which contradict nothing that the file says."""
    name = table.columns[pair[1]].name
    likely = "MHz" if names.says(name, r"freq|^f_?(p|n|pe)?\b") else "m-3"
    likely = "rad/s" if names.says(name, names.ANGULAR) else likely
    height, value = _stated_unit(table, pair[0], True), _stated_unit(table, pair[1], False)
    return f"{height or 'km'},{value or likely}"


def _prose(table: Table, index: int, of_height: bool) -> str:
    """The column's description, and comments such as "heights in km"."""
    subject = names.HEIGHT if of_height else names.VALUE
    about = rf"(?<![a-z])units?\b|({subject})[a-z ]{{0,20}}(\bin\b|[\[(])"
    remarks = [remark[:300] for remark in table.remarks if names.says(remark, about)]
    return " ; ".join([table.columns[index].description, *remarks])


def _stated_unit(table: Table, index: int, of_height: bool) -> str | None:
    column = table.columns[index]
    stated = units.unit_in(column.unit, of_height) or units.unit_in(column.name, of_height)
    if not of_height and names.says(column.name, names.ANGULAR):
        return "rad/s" if stated == "rad/s" or re.search(r"/s\b|\bs\W*1", column.heading) else None
    if stated or re.search(r"[a-z]{2}", column.unit):
        return stated
    known = [other.name.lower() for other in table.columns]
    by_convention = _MADRIGAL_UNITS.get(known[index]) if "gdalt" in known else None
    return units.unit_in(_prose(table, index, of_height), of_height) or by_convention


def _stated_base(column: Column, unit: Unit, prose: str) -> float | None:
    """The base of the logarithms, if the file speaks of any. Madrigal's NEL is one."""
    base = units.base_in(column.heading)
    if base or unit.name not in units.M3_PER:
        return base
    return 10 if names.says(column.name, r"^(nel|popl)(?![a-z])") else units.base_in(prose)


def _cautions(
    heading: str, named: str, stated: str | None, unit: Unit, of_height: bool
) -> list[str]:
    """Where the column is read otherwise than its heading says."""
    found = []
    is_angular = not of_height and names.says(heading, names.ANGULAR)
    stated = stated or units.foreign_unit_in(heading) or ("rad/s" if is_angular else unit.name)
    if stated != unit.name:
        found.append(f"the file gives {named} in {stated}; reading it as {unit.name}, as asked")
    if names.says(heading, f"{names.IONS}|{names.OTHER}"):
        found.append(f"taking {named} for the {'height' if of_height else 'electron density'}")
    if of_height and names.says(heading, names.SLANT) and not names.says(heading, names.HEIGHT):
        found.append(f"taking {named} for the height, which is right for a vertical beam only")
    return found


def parse(table: Table, index: int, is_small: bool) -> Floats:
    """A column of text as numbers. One that `is_small` has no thousands to group."""
    written = table.columns[index].cells
    texts: list[str] = written.ravel().tolist()
    marks = cells.decimal_marks(texts[:_SAMPLE]) or cells.decimal_marks(
        cell for other in table.columns[:50] if other.is_text for cell in other.cells.flat[:50]
    )
    mark = marks.most_common(1)[0][0] if marks else _likely_mark(table, texts, is_small)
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


def _likely_mark(table: Table, texts: list[str], is_small: bool) -> str:
    """For numbers like 12,500. Kilometres, MHz and scaled values do not run into thousands."""
    for row, text in enumerate(texts):
        for mark, name, usual_with in (",", "comma", ";"), (".", "point", ", |"):
            if mark in text and cells.is_number(text):
                if is_small or table.delimiter in usual_with:
                    return mark
                raise InputError(
                    f"{table.place(row)}: the {name} in {text!r} may mark decimals or thousands; "
                    "save the numbers without grouping, or with an exponent"
                )
    return "."
