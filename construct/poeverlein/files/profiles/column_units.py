"""A chosen column as numbers in a known unit. A unit is never guessed."""

import re
from statistics import mode

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import InputError
from poeverlein.files.profiles import cells, units, words
from poeverlein.files.profiles.column_choice import Request
from poeverlein.files.profiles.quantities import (
    COLLISION_RATE,
    DENSITY,
    HEIGHT,
    Quantity,
    why_no_profile,
)
from poeverlein.files.profiles.raw_tables import Column, Table
from poeverlein.files.profiles.rows import DENSEST_PEAK_M3, LARGEST_LOGARITHM, place
from poeverlein.files.profiles.words import says
from poeverlein.medium.profiles import MAX_DENSITY_M3

_SAMPLE, _SAMPLE_OF_OTHERS = 2000, 50
"""The cells that settle a column's decimal mark: its own, or else some of the other columns."""
_HIGHEST_UNSTATED_KM = 3000
"""Beyond this, heights without a unit are likelier to be in metres."""
_LARGEST_SCALED = 2000
"""A scale keeps numbers below this. Unscaled they are too thin for a layer, even in cm⁻³."""
_CLAUSE_END = r"[,;\t]|\. | and |(?<=km)\W* (?!s\b)"
_EXAMPLES = {
    "^height": "km",
    words.ANGULAR: "rad/s",
    "freq[a-z]*|f ?(p|n|pe)?": "MHz",
    "density|collision": "m-3",
}
"""Units for a refusal to suggest, by what the column is called."""
_MADRIGAL_UNITS = {"gdalt": "km", "ne": "m-3", "nel": "m-3", "popl": "m-3"}
"""Madrigal's text exports state no units, and are known by their GDALT."""


def numbers_and_unit(
    table: Table, request: Request, values: list[Column], column: Column, quantity: Quantity
) -> tuple[Floats, units.Unit, list[str]]:
    """A column's numbers, what they stand for, and the warnings that go with them.

    `values` are all the columns that hold profiles: several, in a wide table.
    A unit that the user gives keeps the file's scale or logarithm, unless that cannot be right.
    """
    label = f"column {table.listed(column)}"
    asked, wording = request.unit(quantity), _wording(table, column, quantity)
    stated = wording.unit_among(quantity.units)
    # If only some names have a 10 or a 100, it counts the columns and is no scale.
    is_unclear = not wording.factor and not any(units.parse(c.heading).factor for c in values)
    if is_unclear and not asked:
        raise InputError(
            f"{label} is scaled, but not clearly which way; give the values themselves"
        )
    if not (asked or stated) and (written := wording.written or column.unit):
        raise InputError(
            f"{label} is in {written!r:.40}, which is not read; convert it, or if it is one of "
            f"these, say so with --units ({units.CHOICES})"
        )
    given = asked or units.Unit(stated or _unstated_unit(table, column, quantity, request))
    factor = (wording.factor or 1) if given.factor == 1 else given.factor
    unit = units.Unit(given.name, factor, given.base or wording.base, column.is_geopotential)
    # Likewise "Ne 1011 m-3" may be scaled only if all the names have that number.
    power = wording.bare_power
    may_be_scaled = power and all(units.parse(c.heading).bare_power == power for c in values)
    is_small = bool(unit.name in ("km", "MHz") or factor != 1 or unit.base or may_be_scaled)
    numbers = _parse(table, column, is_small) if column.is_text else column.cells

    typical = np.median(np.append(numbers[numbers > 0], 1))
    if typical > LARGEST_LOGARITHM:
        unit = unit._replace(base=given.base)  # the "log" was a logbook
    if quantity is HEIGHT and not (asked or stated) and np.any(numbers > _HIGHEST_UNSTATED_KM):
        raise InputError(f"{label} has numbers that are no height in km; name it with its unit")
    if asked and quantity is DENSITY and factor != 1 and unit.in_m3(typical) > MAX_DENSITY_M3:
        unit, is_unclear = asked, True

    cautions = []
    if may_be_scaled and quantity is DENSITY and factor == 1 and typical < _LARGEST_SCALED:
        scaled = unit._replace(factor=10.0**power)
        if not unit.base and scaled.in_m3(typical) < DENSEST_PEAK_M3:
            unit = scaled
            cautions.append(f"taking 10{power} in {label} for 10^{power}; if so, write it that way")
    if column.is_geopotential:
        cautions.append(f"{label} holds geopotential heights; converted them to true ones")
    cautions += _name_warning(column, label, quantity, request)
    if asked and (is_unclear or (stated or wording.written or asked.name) != asked.name):
        cautions.append(f"the file gives another unit for {label}; reading it as {unit}, as asked")
    return numbers, unit, cautions


def _wording(table: Table, column: Column, quantity: Quantity) -> units.Wording:
    """The heading's, completed by the description and by comments such as "heights in km"."""
    own = units.parse(f"({column.unit})" if words.is_moment(column.name) else column.heading)
    about = rf"units?|({quantity.sure}|{quantity.likely})[a-z ]{{0,20}}( in|[\[(]\w*)"
    prose = [column.description, *(remark for remark in table.remarks if says(remark, about))]
    if any(other.name.lower() == "gdalt" for other in table.columns[:_SAMPLE_OF_OTHERS]):
        prose.append(_MADRIGAL_UNITS.get(column.name.lower(), ""))
    clauses = [c for c in re.split(_CLAUSE_END, ";".join(prose)) if not quantity.is_denied_by(c)]
    # A unit that is not read counts too, if it is said of this quantity.
    said = {
        (wording.units, "" if wording.units else wording.written, wording.factor)
        for clause in clauses
        if (wording := units.parse(clause)).written and quantity.likelihood(clause)
    }
    if len(said) == 1 and not own.written and not re.search("[a-z]{2}", column.unit):
        known, written, factor = said.pop()
        own = units.Wording("", written, known, factor if own.factor == 1 else own.factor, own.base)
    if quantity is DENSITY and not own.base and not own.units & units.MHZ_PER.keys():
        is_madrigals = own.factor == 1 and says(column.name, "^(nel|popl)")
        own = own._replace(base=10 if is_madrigals else units.parse(" ".join(clauses)).base)
    return own


def _unstated_unit(table: Table, column: Column, quantity: Quantity, request: Request) -> str:
    """Collision tables have units by convention. For a profile the user has to say."""
    if request.value is COLLISION_RATE and not re.search(r"[\[(](?!nu)", column.name):
        return "km" if quantity is HEIGHT else "1/s"
    example = next(
        unit for name, unit in _EXAMPLES.items() if says(f"{quantity.noun} {column.name}", name)
    )
    raise InputError(
        f"{table.listing}; the file gives no unit for column {table.number(column)}; say which it "
        f"is with --units, as in --units {example} ({units.CHOICES})"
    )


def _name_warning(column: Column, label: str, quantity: Quantity, request: Request) -> list[str]:
    """A warning, if the column is named as something else than what it is taken for."""
    taking = f"taking {label} for the {quantity.noun}"
    described = f"{column.heading} {column.description}"
    if quantity.is_denied_by(column.heading) or says(described, f"{words.VIRTUAL}|critical"):
        return [f"{taking}, but it {why_no_profile(described) or 'is named as something else'}"]
    if says(described, quantity.sure):
        return []
    if says(column.heading, words.SLANT):
        return [f"{taking}, which is right for a vertical beam only"]
    is_unknown = quantity is not HEIGHT and quantity.qualifiers(column.heading)
    return [taking] if is_unknown and not request.columns else []


def _parse(table: Table, column: Column, is_small: bool) -> Floats:
    """A column of text as numbers. One that `is_small` has no thousands to group."""
    texts: list[str] = column.cells.ravel().tolist()
    marks = cells.decimal_marks(texts[:_SAMPLE]) or cells.decimal_marks(
        cell
        for other in table.columns[:_SAMPLE_OF_OTHERS]
        if other.is_text
        for cell in other.cells.flat[:_SAMPLE_OF_OTHERS]
    )
    mark = mode(marks) if marks else _likely_mark(table, texts, is_small)
    numbers = []
    for row, text in enumerate(texts):
        value = np.nan if cells.is_missing(text) else cells.parse(text, mark)
        if value is None or cells.unit_of(text) not in ("", column.unit):
            raise InputError(
                f"{place(table.lines, row)}: {text[:30]!r} in column {table.listed(column)} is "
                "not a number like the others; mend or remove it"
            )
        numbers.append(value)
    return np.reshape(numbers, column.cells.shape)


def _likely_mark(table: Table, texts: list[str], is_small: bool) -> str:
    """For numbers like 12,500. Kilometres, MHz and scaled values do not run into thousands."""
    for row, text in enumerate(texts):
        for mark, name, usual_with in (",", "comma", ";"), (".", "point", ", |"):
            if mark in text and cells.is_number(text):
                if is_small or table.delimiter in usual_with:
                    return mark
                raise InputError(
                    f"{place(table.lines, row)}: the {name} in {text!r} may mark decimals or "
                    "thousands; save the numbers without grouping, or with an exponent"
                )
    return "."
