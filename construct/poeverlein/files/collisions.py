"""Read a table of collision frequency against height."""

import re

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import InputError
from poeverlein.files.disk import FilePath, decode, naming, read_bytes
from poeverlein.files.profiles import delimited, measures, names, packing, units
from poeverlein.files.profiles.chooser import label, listing
from poeverlein.files.profiles.rows import warn
from poeverlein.files.profiles.tables import Table
from poeverlein.medium.collisions import CollisionTable

_RATE = re.compile(r"(?<![a-z])(nu|nue|nu_?e[ni]?|ν|v_?e[ni]?)(?![a-z])|coll|stoß|stoss", re.I)
_PER_SECOND = {"kHz": 1e3, "MHz": 1e6, "GHz": 1e9}
_HIGHEST_UNNAMED_KM = 3000.0
_ADVICE = "give two columns, such as height_km and collisions_per_s"


def read_collisions(path: FilePath) -> CollisionTable:
    """Read delimited text with heights and collisions per second.

    Without a header, the two columns are taken in that order, and the heights as km.
    """
    data = read_bytes(path)
    with naming(path):
        tables = delimited.read(decode(packing.unpack(data)).removesuffix("\n").split("\n"))
        upright = [table for table in tables if table.lines]
        if not upright:
            raise InputError(f"it holds no table of numbers; {_ADVICE}")
        table = max(upright, key=lambda table: table.size)
        if table.flaw:
            raise InputError(table.flaw)
        height, rate = _columns(table)
        heights, rates = _heights_km(table, height), _per_second(table, rate)
        known = np.isfinite(heights) & np.isfinite(rates)
        found = CollisionTable(heights[known], rates[known])
    for caution in table.cautions:
        warn(f"{path}: {caution}")
    if not known.all():
        warn(f"{path}: dropped {np.sum(~known)} row(s) without a height or a collision frequency")
    return found


def _columns(table: Table) -> tuple[int, int]:
    """Those of the height and of the collision frequency."""
    headings = [column.heading for column in table.columns]
    rates = [i for i, heading in enumerate(headings) if _RATE.search(heading)]
    heights = [i for i, heading in enumerate(headings) if names.likelihood(heading, True)]
    if len(headings) == 2:
        heights = heights or [1 - rates[0] if rates else 0]
        other = headings[1 - heights[0]]
        if not names.says(other, names.ELECTRONS) and not names.says(other, "plasma"):
            rates = rates or [1 - heights[0]]
    if len(heights) != 1 or len(rates) != 1 or heights == rates:
        raise InputError(
            f"{listing(table)}; it is not clear which are the height and the collision "
            f"frequency; {_ADVICE}"
        )
    return heights[0], rates[0]


def _heights_km(table: Table, index: int) -> Floats:
    unit = units.unit_in(table.columns[index].heading, of_height=True)
    numbers = measures.parse(table, index, is_small=unit in (None, "km"))
    if unit is None and (numbers > _HIGHEST_UNNAMED_KM).any():
        raise InputError(
            f"{label(table, index)} runs to {np.nanmax(numbers):g}, which is no height in km; "
            "name the columns with their units, such as height_m and collisions_per_s"
        )
    return units.Unit(unit or "km").in_km(numbers)


def _per_second(table: Table, index: int) -> Floats:
    heading = table.columns[index].heading
    unit, base = units.unit_in(heading, of_height=False), units.base_in(heading)
    if unit in ("m-3", "cm-3"):
        raise InputError(f"{label(table, index)} holds densities; {_ADVICE}")
    factor = units.factor_in(heading, label(table, index)) * _PER_SECOND.get(unit or "", 1.0)
    numbers = measures.parse(table, index, is_small=bool(base) or factor != 1)
    with np.errstate(over="ignore"):
        return np.asarray(factor * (numbers if base is None else base ** numbers.clip(max=99)))
