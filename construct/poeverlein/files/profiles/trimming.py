"""Where a table begins and ends: cutting it, and what looks wrong there."""

from typing import NamedTuple, Self

import numpy as np

from poeverlein.arrays import Bools, Floats
from poeverlein.errors import InputError, number
from poeverlein.medium.constants import DENSITY_PER_MHZ2
from poeverlein.medium.profile_ends import (
    CLEAR_OF_NOISE_KM,
    GROUND_KM,
    first_row_too_low,
    still_rises,
)
from poeverlein.medium.profiles import MAX_HEIGHT_KM, TabulatedProfile

HeightRange = tuple[float | None, float | None]

_MIRROR_MHZ = 1.0
"""A step to this plasma frequency reflects oblique short waves."""


class Cut(NamedTuple):
    """The heights whose rows are kept. No row is made up at the ends, so no noise leaks in."""

    low_km: float
    high_km: float

    @classmethod
    def of(cls, heights_km: HeightRange | None) -> Self:
        """From a user's pair of heights, either of which may be None."""
        try:
            low, high = (None, None) if heights_km is None else heights_km
        except (TypeError, ValueError):
            raise InputError(
                f"heights_km is {heights_km!r:.40}; give a pair like (90, 600) or (90, None)"
            ) from None
        low, high = _end(low, -np.inf), _end(high, np.inf)
        if low >= high:
            raise InputError(
                f"the heights to keep are {low:g} to {high:g} km; give the lower first"
            )
        return cls(low, high)

    def keeps(self, height_km: Floats) -> Bools:
        """Which rows stay. Refuses a cut that leaves no profile."""
        kept = (height_km >= self.low_km) & (height_km <= self.high_km)
        if kept.sum() < 2 <= np.isfinite(height_km).sum():
            raise InputError(
                f"--heights leaves {kept.sum()} of the rows from {np.nanmin(height_km):g} to "
                f"{np.nanmax(height_km):g} km; give a range that holds at least two"
            )
        return kept

    def applied_to(self, profile: TabulatedProfile) -> TabulatedProfile:
        """The profile with the rows that stay."""
        kept = self.keeps(profile.height_km)
        return TabulatedProfile(profile.height_km[kept], profile.density_m3[kept])


def _end(given: float | None, open_end: float) -> float:
    if given in (None, open_end):
        return open_end
    return number("a height to cut at", given, 0, MAX_HEIGHT_KM, "km")


def suspicious_edges(profile: TabulatedProfile) -> list[str]:
    """What at the bottom or the top of a table may decide a ray, though no ionosphere would."""
    heights, densities = profile.height_km, profile.density_m3
    plasma_mhz = np.sqrt(densities / DENSITY_PER_MHZ2)
    found = []
    if (row := first_row_too_low(profile)) is not None:
        where = (
            "at the ground, so a transmitter would stand in it"
            if heights[row] < GROUND_KM
            else f"at {heights[row]:g} km, lower than any ionosphere, and it reflects low rays"
        )
        found.append(
            f"the table has plasma of {plasma_mhz[row]:.3g} MHz {where}; cut it off, as with "
            f"--heights {CLEAR_OF_NOISE_KM:g}:"
        )
    elif plasma_mhz[0] >= _MIRROR_MHZ:
        found.append(
            f"the table begins at {heights[0]:g} km with {plasma_mhz[0]:.3g} MHz already; that "
            "step mirrors the rays that would turn lower"
        )
    if still_rises(profile):
        found.append(
            f"the table ends at {heights[-1]:g} km with {plasma_mhz[-1]:.3g} MHz, still rising; "
            "rays that would turn higher will escape"
        )
    return found
