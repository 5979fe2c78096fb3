"""Warnings for rays that a table's edges decide."""

import warnings
from collections.abc import Iterable, Iterator

import numpy as np

from poeverlein.arrays import Bools
from poeverlein.errors import PoeverleinWarning
from poeverlein.medium import edges
from poeverlein.medium.profiles import TabulatedProfile
from poeverlein.rays.results import Endings

_BENDS = 0.02
"""Plasma bends a ray notably if its X is this share of what would turn the ray."""

_ON_THE_ROW_KM = 1e-3


def warn_of_edges(groups: Iterable[Endings]) -> None:
    """Warn once of each kind of edge that affects any of these rays."""
    said = set()
    for rays in groups:
        for table in edges.tables_in(rays.setup.profile):
            for kind, affected, message in _edges(rays, table):
                if affected.any() and kind not in said:
                    said.add(kind)
                    ray = (
                        f"the {rays.mode} ray at {rays.incidence_deg[affected][0]:g} degrees "
                        f"and {rays.setup.frequency_mhz:g} MHz"
                    )
                    warnings.warn(message.format(ray=ray), PoeverleinWarning, stacklevel=4)


def _edges(rays: Endings, table: TabulatedProfile) -> Iterator[tuple[str, Bools, str]]:
    """Each suspect edge, the rays that it affects, and what to say of one of them."""
    heights, X = table.height_km, table.density_m3 / rays.setup.critical_density_m3
    bending = _BENDS * np.cos(np.radians(rays.incidence_deg)) ** 2
    turns = rays.outcome != "escaped"
    cut = f"cut it off, as with --heights {edges.CLEAR_OF_NOISE_KM:g}:"

    in_plasma = X[heights < edges.GROUND_KM].max(initial=0) > bending / 10
    yield (
        "ground",
        in_plasma,
        f"the table has plasma at the ground, so the transmitter stands in it and {{ray}} is "
        f"not what it would send; {cut}",
    )
    if (row := edges.first_row_too_low(table)) is not None:
        bent = X[heights < edges.CLEAR_OF_NOISE_KM].max() > bending
        yield (
            "low",
            ~in_plasma & (bent | (turns & (rays.apex_height_km < edges.CLEAR_OF_NOISE_KM))),
            f"the table has plasma as low as {heights[row]:g} km, below any ionosphere, which "
            f"bends or reflects {{ray}}; if that is noise, {cut}",
        )
    yield (
        "first row",
        ~in_plasma & turns & (abs(rays.apex_height_km - heights[0]) < _ON_THE_ROW_KM) & (X[0] > 0),
        f"{{ray}} turns on the table's edge, its first row at {heights[0]:g} km, which acts as a "
        "mirror; give a table that begins lower",
    )
    if edges.still_rises(table):
        yield (
            "top",
            ~turns,
            f"the table ends at {heights[-1]:g} km while still rising, so {{ray}} may escape only "
            "for that reason; give a table that goes past the peak",
        )
