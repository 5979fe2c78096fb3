"""Read a table of collision frequency against height."""

import re

import numpy as np

from poeverlein.errors import InputError, warn
from poeverlein.files.disk import FilePath, naming, read_bytes
from poeverlein.files.profiles import column_choice, formats, quantities, units
from poeverlein.files.profiles.rows import Rows
from poeverlein.medium.collisions import CollisionTable

_REQUEST = column_choice.Request(quantities.COLLISION_RATE, columns=None, given_units=[])
_ADVICE = "; give one table with two columns, such as height_km and collisions_per_s"


def read_collisions(path: FilePath) -> CollisionTable:
    """Read the electrons' collision frequency against height from a file.

    Any kind of table that `read_profile` reads will do. Without a header, the two columns are the
    height and then the collision frequency. Without units, they are in km and per second.

    Parameters
    ----------
    path : str or path-like
        The file.

    Returns
    -------
    CollisionTable
        To give to `Setup` as its `collisions`.

    Raises
    ------
    InputError
        If the file holds no such table or several, or is in a unit that is not read.

    Warns
    -----
    PoeverleinWarning
        Of rows and columns that were passed over.

    Examples
    --------
    >>> import poeverlein as pv
    >>> with open("nu.csv", "w") as file:
    ...     print("height (km),nu (1/s)", "80,1e6", "120,1e4", sep="\\n", file=file)
    >>> pv.read_collisions("nu.csv").per_second
    (1000000.0, 10000.0)
    """
    return table_and_rows(path)[0]


def table_and_rows(path: FilePath) -> tuple[CollisionTable, Rows]:
    """The table, and the file's rows that it is made of."""
    data = read_bytes(path)
    with naming(path):
        try:
            _, (record, *others) = formats.find_records(data, _REQUEST)
        except InputError as error:  # the options that it may advise are for profiles
            raise InputError(re.sub(r"; [^;]*--.*", _ADVICE, str(error))) from None
        if others:
            raise InputError(f"it holds several profiles{_ADVICE}")
        rows = record.read()
        heights = rows.height_unit.in_km(rows.heights)
        rates = rows.value_unit.unscaled(rows.values) * units.PER_SECOND[rows.value_unit.name]
        known = np.isfinite(heights + rates)
        table = CollisionTable(heights[known], rates[known])
    for caution in rows.cautions:
        warn(caution)
    if not known.all():
        warn(f"{path}: dropped {np.sum(~known)} row(s) without a height or a collision frequency")
    return table, rows
