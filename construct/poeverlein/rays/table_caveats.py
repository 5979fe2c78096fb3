"""Warnings for rays that a table's edges decide."""

from collections.abc import Iterable, Iterator

import numpy as np

from poeverlein.arrays import Bools
from poeverlein.errors import warn
from poeverlein.medium import profile_ends
from poeverlein.medium.collisions import DB_PER_NEPER, CollisionTable, collision_frequency
from poeverlein.medium.profiles import TabulatedProfile
from poeverlein.medium.setup import collision_ratio, wavenumber_per_km
from poeverlein.rays.ray import Endings, Fan, Ray

_BENDS = 0.02
"""Plasma bends a ray notably if its X is this share of what would turn the ray."""

_ON_THE_ROW_KM = 1e-3

_NOTABLE_DB = 0.05
"""Of absorption, by an estimate that leaves out the field and the slowing near the turn."""

_STEPS = 2000
"""Of the sum over height in that estimate."""


def warn_of_edges(groups: Iterable[Ray | Fan | Endings]) -> None:
    """Warn once of each kind of edge that affects any of these rays."""
    said = set()
    for group in groups:
        rays = Endings.of([group])
        tables = profile_ends.tables_in(rays.setup.profile)
        for found in *(_edges(rays, table) for table in tables), _beyond_collisions(rays):
            for kind, affected, message in found:
                if affected.any() and kind not in said:
                    said.add(kind)
                    ray = (
                        f"the {rays.mode} ray at {rays.incidence_deg[affected][0]:g} degrees "
                        f"and {rays.setup.frequency_mhz:g} MHz"
                    )
                    warn(message.format(ray=ray))


def _edges(rays: Endings, table: TabulatedProfile) -> Iterator[tuple[str, Bools, str]]:
    """Each suspect edge, the rays that it affects, and what to say of one of them."""
    heights, X = table.height_km, table.density_m3 / rays.setup.critical_density_m3
    bending = _BENDS * np.cos(np.radians(rays.incidence_deg)) ** 2
    turns = rays.outcome != "escaped"
    cut = f"cut it off, as with --heights {profile_ends.CLEAR_OF_NOISE_KM:g}:"

    in_plasma = X[heights < profile_ends.GROUND_KM].max(initial=0) > bending / 10
    yield (
        "ground",
        in_plasma,
        f"the table has plasma at the ground, so the transmitter stands in it and {{ray}} is "
        f"not what it would send; {cut}",
    )
    if (row := profile_ends.first_row_too_low(table)) is not None:
        bent = X[heights < profile_ends.CLEAR_OF_NOISE_KM].max() > bending
        yield (
            "low",
            ~in_plasma & (bent | (turns & (rays.apex_height_km < profile_ends.CLEAR_OF_NOISE_KM))),
            f"the table has plasma as low as {heights[row]:g} km, below any ionosphere, which "
            f"bends or reflects {{ray}}; if that is noise, {cut}",
        )
    yield (
        "first row",
        ~in_plasma & turns & (abs(rays.apex_height_km - heights[0]) < _ON_THE_ROW_KM) & (X[0] > 0),
        f"{{ray}} turns on the table's edge, its first row at {heights[0]:g} km, which acts as a "
        "mirror; give a table that begins lower",
    )
    if profile_ends.still_rises(table):
        yield (
            "top",
            ~turns,
            f"the table ends at {heights[-1]:g} km while still rising, so {{ray}} may escape only "
            "for that reason; give a table that goes past the peak",
        )


def _beyond_collisions(rays: Endings) -> Iterator[tuple[str, Bools, str]]:
    """The ends of a table of collisions, where the value that is held beyond them matters."""
    setup, table = rays.setup, rays.setup.collisions
    if not isinstance(table, CollisionTable):
        return
    lowest, highest = table.height_km[0], table.height_km[-1]
    heights, step_km = np.linspace(0, np.max(rays.apex_height_km), _STEPS, retstep=True)
    # Below the table the true rate is higher than the held one, about as the standard model is.
    usual = collision_frequency("standard", heights) / collision_frequency("standard", lowest)
    Z = collision_ratio(setup, heights) * usual.clip(1)
    X = setup.X(heights)
    up_and_down_db = DB_PER_NEPER * wavenumber_per_km(setup) * step_km * X * Z / (1 + Z**2)
    for verb, edge_km, beyond in (
        ("begins", lowest, heights < lowest),
        ("ends", highest, heights > highest),
    ):
        so_far_db = np.where(beyond, up_and_down_db, 0).cumsum()
        vertical_db = np.interp(rays.apex_height_km, heights, so_far_db)
        yield (
            verb,
            vertical_db > _NOTABLE_DB * np.cos(np.radians(rays.incidence_deg)),
            f"the table of collisions {verb} at {edge_km:g} km, and its value there is held beyond "
            "it, which affects the absorption of {ray}; give a table that covers the ray's heights",
        )
