"""Choose the tables that hold profiles, and in each the height's column and the value's."""

import math
import re
from typing import NamedTuple

from poeverlein.errors import InputError, warn
from poeverlein.files.profiles import quantities, units, words
from poeverlein.files.profiles.quantities import HEIGHT, UNIT_ALONE, Quantity
from poeverlein.files.profiles.raw_tables import Column, Table

Columns = list[Column]

_DESCRIBED = 0.5
"""A description counts for this much less than a name."""
_GEOPOTENTIAL = 1.5
"""And a geopotential height for this much less than a true one."""


class Request(NamedTuple):
    """What is wanted against height, and what the user says of it. That goes before the file."""

    value: Quantity
    columns: str | None
    given_units: list[units.Unit]

    def unit(self, quantity: Quantity) -> units.Unit | None:
        """The unit that is given for the heights, or for the values."""
        return next((unit for unit in self.given_units if unit.name in quantity.units), None)

    def overrule(self, objection: str) -> str:
        """An objection to a table is a refusal, unless the user has chosen its columns."""
        if not self.columns:
            raise InputError(objection)
        return objection


def tables_of_profiles(tables: list[Table], request: Request) -> list[Table]:
    """The tables that say most clearly that they hold profiles; else the largest and its like."""
    tables = [table for table in tables if table.size > 1]
    if not tables:
        raise InputError("it holds no rows of two numbers; give a table with a row for each height")

    def clarity(table: Table) -> tuple[float, bool]:
        """How likely its column of values is, and whether that has a unit."""
        *heights, values = _matches(table, request) or (
            _candidates(table, kind, request) for kind in (HEIGHT, request.value)
        )
        if not (all(heights) and values and (score := _score(values[0], request.value))):
            return 0, False
        has_unit = request.unit(request.value) or request.value.unit_in(values[0].heading)
        return min(math.ceil(score), quantities.LIKELY), bool(has_unit)

    best = max(tables, key=lambda table: (clarity(table), table.size))
    clearest, chosen = clarity(best), []
    for table in tables:
        found = clarity(table)
        if found == clearest and (any(found) or table.headings == best.headings):
            chosen.append(table)
        elif any(found) or not any(table.headings + best.headings):
            warn(f"passed over a table that may hold a profile too; {table.listing}")
    return chosen


def choose(table: Table, request: Request) -> tuple[Columns, Columns]:
    """The columns of heights, and those of their values. A wide table has several of each."""
    match _matches(table, request):
        case [[height], [value]] if height != value:
            return [height], [value]
        case [_, *_]:
            raise InputError(
                f"columns is {request.columns!r}, and {table.listing}; give the height's column "
                "and then the value's, by name or by number, as in --columns 1,2"
            )
    heights = _candidates(table, HEIGHT, request)
    values = _candidates(table, request.value, request)
    values = [column for column in values if _score(column, request.value) > UNIT_ALONE]
    if len(values) == 1:
        shape = {1, *values[0].cells.shape}
        heights = [column for column in heights if shape >= set(column.cells.shape)] or heights
    elif values and not heights and not table.headings[0]:
        heights = table.columns[:1]  # a pivot table, whose corner is empty
    if len(table.columns) == 2 and len({*heights, *values}) < 2:
        heights, values = _by_elimination(table, heights, values, request)

    # Several values are records if their names differ only by a time, or each has its own heights.
    stems = {re.sub(rf"[\W\d]|{words.MONTH}", "", units.parse(c.heading).name) for c in values}
    if values and not set(heights) & set(values):
        if len(heights) == len(stems) == 1:
            return heights * len(values), values
        alternate = sorted(heights + values, key=table.number)[::2] in (heights, values)
        if len(heights) == len(values) and (len(stems) == 1 or alternate):
            return heights, values
    raise InputError(f"{table.listing}; {_why_no_pair(table, heights, values, request.value)}")


def passed_over(table: Table, height: Column, others: Columns, request: Request) -> list[str]:
    """A warning that names the other columns which might have been read."""

    def is_rival(column: Column) -> bool:
        if not column.heading and column is not table.columns[0]:  # which may count the rows
            return len(set(column.cells.flat)) > column.cells.size / 2  # flags repeat themselves
        is_height = _score(column, HEIGHT) > quantities.IN_FOREIGN_UNIT
        return _score(column, request.value) > 0 or (
            is_height and column.cells.shape == height.cells.shape
        )

    if not request.columns and (rivals := list(filter(is_rival, others))):
        return [f"passed over column {table.listed(*rivals)}, which might serve too"]
    return []


def _score(column: Column, quantity: Quantity) -> float:
    """The likelihood of a column's name, or of its description if that is greater."""
    if quantity is not HEIGHT and words.is_moment(column.name):  # over a wide table's column
        return quantities.NAMELESS
    found: float = quantity.likelihood(column.heading)
    if column.description and not quantity.is_denied_by(column.heading):
        described = f"{column.description} ({column.unit})"
        if quantity.is_denied_by(described) and found < quantities.SURE:
            return 0
        found = max(found, quantity.likelihood(described) - _DESCRIBED)
    return found - _GEOPOTENTIAL if column.is_geopotential else found


def _candidates(table: Table, quantity: Quantity, request: Request) -> Columns:
    """The likeliest columns for a quantity; but only one, if it is the same in several units."""
    scores = {column: _score(column, quantity) for column in table.columns}
    best = max(scores.values())
    found = [column for column in scores if scores[column] == best > 0]
    by_unit = {quantity.unit_in(column.heading): column for column in found}
    labels = {quantity.qualifiers(column.heading) for column in found} - {()}
    if len(by_unit.keys() - {""}) < len(found) or len(labels) > 1:
        return found
    return [by_unit[unit.name] for unit in request.given_units if unit.name in by_unit] or found[:1]


def _by_elimination(
    table: Table, heights: Columns, values: Columns, request: Request
) -> tuple[Columns, Columns]:
    """Of two columns, one is what the other is not. Two units say what both are."""
    first, second = table.columns
    are_given = len(request.given_units) == 2
    if heights == values:
        if are_given and request.given_units[0].name not in HEIGHT.units:
            return [second], [first]
        is_bare = request.value is quantities.COLLISION_RATE and not any(table.headings)
        return ([first], [second]) if are_given or is_bare else ([], [])
    rest = second if first in heights + values else first
    is_taken = quantities.is_other(rest.heading) or words.says(rest.heading, words.KEY)
    has_unknown_name = (
        heights and not request.given_units and request.value.qualifiers(rest.heading)
    )
    if are_given or not (is_taken or has_unknown_name):
        return heights or [rest], values or [rest]
    return heights, values


def _matches(table: Table, request: Request) -> list[Columns]:
    """For each word of `--columns`, the columns that it may mean."""
    asked = re.split(r"\s*,\s*", request.columns.strip()) if request.columns else []
    numbers = {str(i): [column] for i, column in enumerate(table.columns, 1)}

    def meant(word: str) -> Columns:
        # The whole name or heading; the name before its unit; the beginning of the name.
        for ending in "$", r"\s*[\[(/]", r"(?!\d)":
            fits = re.compile(re.escape(word) + ending, re.I).match
            named = [c for c in table.columns if fits(c.name) or fits(c.heading)]
            if found := named or numbers.get(word):
                return found
        return []

    # Beside a name, "6" is the column named so, if there is one. Beside a number it counts.
    return [numbers[word] if numbers.keys() >= set(asked) else meant(word) for word in asked]


def _why_no_pair(table: Table, heights: Columns, values: Columns, value: Quantity) -> str:
    """Why no pair of columns was found, and what to do."""
    choice = "HEIGHT,DENSITY (by number or name)"
    if not any(table.headings):
        problem = "say what they are"
        choice = f"HEIGHT,DENSITY (by number) and --units, as in --units km,m-3 ({units.CHOICES})"
    elif len(heights) > 1:
        problem = f"{table.listed(*heights)} could each be the height; choose"
    elif heights and values:
        problem = f"{table.listed(*values)} could each be the {value.noun}; choose"
        choice = f"{table.number(heights[0])},{table.number(values[-1])} or the like"
    else:
        for column in table.columns:
            is_spare = heights and HEIGHT.unit_in(column.heading)
            if not is_spare and (cause := quantities.why_no_profile(column.heading)):
                return f"column {table.listed(column)} {cause}"
        noun = value.noun if heights else "true height"
        problem = f"none is named as the {noun}, in a unit that is read; if one holds it, choose it"
    return f"{problem} with --columns {choice}"
