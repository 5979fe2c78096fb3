"""How far the ovals reach, which shows every ray of a fan the height of its turn."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from poeverlein.arrays import Floats, Ints, array_dataclass
from poeverlein.families.sheet import Sheet
from poeverlein.fans.roots import CHORD, find_root
from poeverlein.medium.strata import Strata

_TOUCHES = 4e-15
"""The turn has to be right to nearly the last digit, or u would not undo the square root."""

_LEVEL = 1e-14
"""A change of reach along a short chord that counts as none."""


@array_dataclass
class Reach:
    """How far to the right the curve for each height extends. One survey serves a whole fan."""

    at: Callable[[Floats], Floats]
    heights_km: Floats
    """Rising heights, between which the reach only grows or only falls."""
    surveyed: Floats
    ends_collapsed: bool
    """Whether the last height is that of the collapsed curve, rather than the profile's top."""

    @classmethod
    def survey(cls, at: Callable[[Floats], Floats], sheet: Sheet) -> Reach:
        """Up to the collapsed curve, or else through the whole profile."""
        strata, heights, collapsed_km = sheet.strata, sheet.strata.survey_km, sheet.collapsed_km
        if collapsed_km is not None:
            heights = np.append(heights[heights < collapsed_km], collapsed_km)
        if strata.earth.radius_km is not None and np.isfinite(strata.scale_km).any():
            heights = np.union1d(heights, _smallest_curves_km(at, strata, heights))
        surveyed = at(heights)
        if collapsed_km is not None:
            surveyed[-1] = sheet.collapsed_curve.bounds[2]
        return cls(at, heights, surveyed, collapsed_km is not None)

    def first_short_of(self, distance: Floats) -> Ints:
        """The first surveyed curve that falls short of each line; their number if none does."""
        return np.searchsorted(-np.minimum.accumulate(self.surveyed), -distance, side="right")

    def touching_height(self, first_short: Ints, distance: Floats) -> Floats:
        """The height, just below that curve's, whose own curve touches the line."""

        def excess(height_km: Floats, which: Ints | slice) -> Floats:
            return self.at(height_km) ** 2 - distance[which] ** 2

        bracket = np.stack([first_short - 1, first_short])
        (low, high), (below, above) = self.heights_km[bracket], self.surveyed[bracket] ** 2
        return find_root(excess, low, high, below - distance**2, above - distance**2, _TOUCHES)


def _smallest_curves_km(at: Callable[[Floats], Floats], strata: Strata, heights: Floats) -> Floats:
    """Over a sphere the curves grow with height, so the smallest lies below a rounded peak."""
    reach = at(heights)
    least = 1 + np.flatnonzero((reach[1:-1] < reach[:-2]) & (reach[1:-1] <= reach[2:]))
    least = least[np.isfinite(strata.scale_km[strata.slab_of(heights[least - 1])])]
    low, high = heights[least - 1], heights[least + 1]

    def growth(height_km: Floats, which: Ints | slice = slice(None)) -> Floats:
        before, after = at((height_km + CHORD * (high - low)[which]).ravel()).reshape(2, -1)
        return after - before

    return find_root(growth, low, high, growth(low), growth(high), _LEVEL)
