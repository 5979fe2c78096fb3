"""What is amiss or missing at the bottom or the top of a profile."""

import numpy as np

from poeverlein.medium.profiles import LayerSum, Profile, TabulatedProfile

GROUND_KM = 1.0
LOWEST_PLASMA_KM = 60.0
CLEAR_OF_NOISE_KM = 90.0
"""Retrievals that have plasma too low down can usually be believed from here up."""

_TRACE_M3 = 1e9
"""Below 60 km the D region stays thinner than this, but for the strongest polar cap events."""

_AT_PEAK = 0.005
"""A top whose curvature would let it rise by less than this share has reached its peak."""

_D_REGION_KM = np.arange(50.0, 82.0, 2.0)
_D_REGION_M3, _TAIL_PER_KM = 1e7, 0.18
"""A D region has this density, and grows more slowly than the E layer's tail. PyIRI's has 0.2."""


def has_d_region(profile: Profile) -> bool:
    """Whether there is plasma low down that is more than the tail of a higher layer."""
    below, above = (profile.density_at(_D_REGION_KM + rise) for rise in (0, 4))
    return bool(((below > _D_REGION_M3) & (above < below * np.exp(4 * _TAIL_PER_KM))).any())


def tables_in(profile: Profile) -> list[TabulatedProfile]:
    """The profile itself if it is a table, or the tables among its layers."""
    layers = profile.layers if isinstance(profile, LayerSum) else (profile,)
    return [layer for layer in layers if isinstance(layer, TabulatedProfile)]


def first_row_too_low(table: TabulatedProfile) -> int | None:
    """The first row with plasma lower down than any ionosphere has it."""
    rows = np.flatnonzero((table.height_km < LOWEST_PLASMA_KM) & (table.density_m3 > _TRACE_M3))
    return int(rows[0]) if len(rows) else None


def still_rises(table: TabulatedProfile) -> bool:
    """Whether the table ends below its layer's peak, rather than on it or in a thin topside."""
    heights, densities = table.height_km[-3:], table.density_m3[-3:]
    if densities[-1] <= densities[-2] or densities[-1] < table.peak_density_m3 / 2:
        return False
    if len(np.unique(heights)) < 3:
        return True
    bend, slope, _ = np.polyfit(heights - heights[-1], densities / densities[-1], 2)
    return bool(bend >= 0 or max(slope, 0) ** 2 / (-4 * bend) > _AT_PEAK)
