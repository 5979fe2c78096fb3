"""Choose the tables that hold profiles, and in each the height's column and the value's."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NoReturn

from poeverlein.errors import InputError
from poeverlein.files.profiles import names
from poeverlein.files.profiles.rows import warn
from poeverlein.files.profiles.tables import Column, Table
from poeverlein.files.profiles.units import CHOICES, KM_PER, Unit, foreign_unit_in, unit_in

Pair = tuple[int, int]
"""The indices of a column of heights and of its column of values."""

_MOST_LISTED = 40
_NO_PROFILE = {
    names.PEAK: "describes a layer's peak, and a series of peaks is no profile; give density "
    "against height, or make a layer of one peak with --layer chapman:MHZ,PEAK_KM,SCALE_KM",
    names.VIRTUAL: "holds virtual heights, so this is an ionogram's trace and no profile; invert "
    "it to true heights first, as POLAN or ARTIST do",
    names.RADIUS: "holds distances from the Earth's centre; subtract the Earth's radius, to give "
    "true heights",
}


@dataclass(frozen=True)
class Request:
    """What the user says of the columns. It goes before what the file says."""

    columns: str | None
    units: list[Unit]

    def unit(self, of_height: bool) -> Unit | None:
        """The unit given for the heights, or for the values."""
        return next((unit for unit in self.units if (unit.name in KM_PER) == of_height), None)


def tables_of_profiles(tables: list[Table], request: Request) -> list[Table]:
    """The tables that say most clearly that they hold profiles; else the largest and its like."""
    tables = [table for table in tables if table.size > 1]
    if not tables:
        raise InputError("it holds no rows of two numbers; give heights and densities")
    stated, named, wide, unclear = 3, 2, 1, 0

    def clarity(table: Table) -> int:
        if request.columns:
            values = [matches[0] for matches in _matches(table, request.columns)[1:] if matches]
        else:
            values = _candidates(table, False) if _candidates(table, True) else []
        values = [i for i in values if _likelihood(table.columns[i], False)]
        if not values:
            return wide if not request.columns and _moments(table) else unclear
        has_unit = request.unit(False) or unit_in(table.columns[values[0]].heading, False)
        return stated if has_unit else named

    clarities = [clarity(table) for table in tables]
    if (best := max(clarities)) == unclear:
        model = _headings(max(tables, key=lambda table: table.size))
        return [table for table in tables if _headings(table) == model]
    if best == stated and named in clarities:
        warn("passed over a table whose densities have no unit; to read it too, add --units")
    return [table for table, found in zip(tables, clarities, strict=True) if found == best]


def choose(table: Table, request: Request) -> list[Pair]:
    """The columns to read. A wide table has a pair for each record."""
    pairs = [_asked(table, request.columns)] if request.columns else _found(table, request)
    _refuse_other_quantities(table, pairs[0], request)
    return pairs


def label(table: Table, index: int) -> str:
    """A column, as a message names it."""
    heading = table.columns[index].heading
    return f"column {index + 1}" + (f" ({heading[:40]!r})" if heading else "")


def listing(table: Table) -> str:
    """The columns that were found, for a refusal."""
    headings = _headings(table)
    if not any(headings):
        return f"it has {len(headings)} columns without names"
    shown = [f"{i} {heading[:32]!r}" for i, heading in enumerate(headings[:_MOST_LISTED], 1)]
    return "its columns are " + ", ".join(shown + ["..."] * (len(headings) > _MOST_LISTED))


def _headings(table: Table) -> list[str]:
    return [column.heading for column in table.columns]


def _likelihood(column: Column, of_height: bool) -> float:
    """By the name, or a little less by the description."""
    by_name = names.likelihood(column.heading, of_height)
    if not column.description or names.is_other(column.heading):
        return by_name
    described = f"{column.description} ({column.unit})"
    if names.is_other(described) and by_name <= 1:  # only its unit spoke for it
        return 0
    return max(by_name, names.likelihood(described, of_height) - 0.5)


def _candidates(table: Table, of_height: bool) -> list[int]:
    """The likeliest columns for the heights, or for the values."""
    scores = [_likelihood(column, of_height) for column in table.columns]
    best = max(scores)
    return [i for i, score in enumerate(scores) if score == best > 0]


def _moments(table: Table) -> list[int]:
    """The columns of a wide table that are named by nothing but a time or a number."""
    found = [i for i, column in enumerate(table.columns) if names.is_moment(column.name)]
    return found if len(found) > 1 else []


def _matches(table: Table, columns: str) -> list[list[int]]:
    """For each word of `--columns`, the columns that it may mean."""

    words = [word.strip().lower() for word in columns.split(",")]
    numbers = {str(i + 1): [i] for i in range(len(table.columns))}

    def meant(word: str) -> list[int]:
        known = [(c.name.lower(), c.heading.lower()) for c in table.columns]
        exact = [i for i, spellings in enumerate(known) if word in spellings]
        # Beside a name, "6" is the column named so, if there is one. Beside a number it counts.
        if word in numbers and (not exact or all(other in numbers for other in words)):
            return numbers[word]
        whole = [i for i, (name, _) in enumerate(known) if re.split(r"\s*[\[(/]", name)[0] == word]
        return exact or whole or [i for i, (name, _) in enumerate(known) if name.startswith(word)]

    return [meant(word) for word in words]


def _asked(table: Table, columns: str) -> Pair:
    found = _matches(table, columns)
    if len(found) != 2 or any(len(matches) != 1 for matches in found) or found[0] == found[1]:
        raise InputError(
            f"columns is {columns!r}, and {listing(table)}; give the height's column and then "
            "the value's, by name or by number, as in --columns 1,2"
        )
    return found[0][0], found[1][0]


def _found(table: Table, request: Request) -> list[Pair]:
    headings = _headings(table)
    heights, values = (_one_of_a_kind(table, of_height, request) for of_height in (True, False))
    if len(values) == 1:
        shape = {1, *table.columns[values[0]].cells.shape}
        heights = [i for i in heights if shape >= set(table.columns[i].cells.shape)] or heights
    if pairs := _side_by_side(table, heights, values):
        return pairs
    if len(heights) == 1 and not values:  # a plasma has as many ions as electrons
        values = [
            i for i, h in enumerate(headings) if names.says(h, names.IONS) and unit_in(h, False)
        ]
    if len(headings) == 2:
        rest = [h for i, h in enumerate(headings) if i not in heights + values]
        if len(rest) == len(heights + values) == 1 and not (
            names.is_other(rest[0]) or names.says(rest[0], names.KEY)
        ):
            heights, values = heights or [1 - values[0]], values or [1 - heights[0]]
        elif len(request.units) == 2 and heights == values:
            heights, values = ([0], [1]) if request.units[0].name in KM_PER else ([1], [0])
    if len(heights) == len(values) == 1 and heights != values:
        return [(heights[0], values[0])]
    _refuse(table, heights, values, request)


def _side_by_side(table: Table, heights: list[int], values: list[int]) -> list[Pair]:
    """The records of a wide table, whose names are times or differ only by a number."""
    headings = _headings(table)
    if not values and (moments := _moments(table)):
        is_pivot = moments[0] == 1 and not headings[0]
        heights = heights or [0] * is_pivot
        return [(heights[0], i) for i in moments] if len(heights) == 1 else []
    if len(values) < 2 or len({names.stem(headings[i]) for i in values}) > 1:
        return []
    if len(heights) == len(values) and not set(heights) & set(values):
        return list(zip(heights, values, strict=True))
    return [(heights[0], i) for i in values] if len(heights) == 1 else []


def _one_of_a_kind(table: Table, of_height: bool, request: Request) -> list[int]:
    """The candidates; but only one, if they are the same quantity in several units."""
    found = _candidates(table, of_height)
    units = [unit_in(table.columns[i].heading, of_height) for i in found]
    if len(set(units) - {None}) < len(found):
        return found
    asked = request.unit(of_height)
    return [i for i, u in zip(found, units, strict=True) if asked and u == asked.name] or found[:1]


def _refuse_other_quantities(table: Table, indices: Iterable[int], request: Request) -> None:
    for index in indices:
        heading = table.columns[index].heading
        for pattern, cause in _NO_PROFILE.items():
            if names.says(heading, pattern):
                raise InputError(f"{listing(table)}; {label(table, index)} {cause}")
        if (unit := foreign_unit_in(heading)) and not (request.columns and request.units):
            raise InputError(
                f"{listing(table)}; {label(table, index)} is in {unit!r}, which is not read; "
                f"give the profile in other units ({CHOICES})"
            )


def _refuse(table: Table, heights: list[int], values: list[int], request: Request) -> NoReturn:
    """Say why no pair of columns was found."""
    headings = _headings(table)
    if not any(headings):
        raise InputError(
            f"{listing(table)}; say what they are with --columns HEIGHT,DENSITY (by number) and "
            f"--units, as in --units km,m-3 ({CHOICES})"
        )
    for missing, kind in (not heights, names.HEIGHT), (not values, names.VALUE):
        kinds = kind, *_NO_PROFILE
        akin = [i for i, h in enumerate(headings) if any(names.says(h, k) for k in kinds)]
        _refuse_other_quantities(table, akin if missing else [], request)
    if heights and values and heights != values:
        what, rivals = ("height", heights) if len(heights) > 1 else ("electron density", values)
        numbers = " and ".join(str(i + 1) for i in rivals[:_MOST_LISTED])
        height = max((i for i in heights if i < values[-1]), default=heights[0])
        raise InputError(
            f"{listing(table)}; {numbers} could each be the {what}, so choose, as in "
            f"--columns {height + 1},{values[-1] + 1}"
        )
    lacking = "an electron density or a plasma frequency" if heights else "a true height"
    raise InputError(
        f"{listing(table)}; none is named as {lacking}; if one is, choose with "
        "--columns HEIGHT,DENSITY (by number or name)"
    )
