"""At what height is the ray reflected? On the last curve that the vertical line still reaches.

If the line touches that curve, the ray runs horizontally there. If it cuts the collapsed curve
instead, the ray has a cusp. In both drawings, trial curves close in on that height.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from poeverlein.arrays import Floats, Ints
from poeverlein.drafting.levels import UNUSED, Panels
from poeverlein.drafting.search import CHORD, find_root
from poeverlein.drafting.sheet import Legs, Lines
from poeverlein.medium.strata import Strata

_TOUCHES = 4e-15
"""The turn has to be right to nearly the last digit, or u would not undo the square root."""

_LEVEL = 1e-14
"""A change of reach along a short chord that counts as none."""


def reflect(reach: Reach, lines: Lines) -> tuple[Legs, Panels]:
    """Each ray's climb and descent, and the span of heights that both pass through."""
    count = len(lines.distance)
    first_short = reach.first_short_of(lines.distance)
    touches = first_short < len(reach.heights_km)
    cusp = ~touches & reach.ends_collapsed
    top_km = np.full(count, reach.heights_km[-1])
    top_km[touches] = reach.touching_height(first_short[touches], lines.distance[touches])

    returns, ray, ground = touches | cusp, np.arange(count), np.zeros(count)
    kind = np.where(lines.incidence_rad == 0, "retrace", np.where(cusp, "cusp", "smooth"))
    climbs = Legs(ray, ground, top_km, np.where(returns, kind, ""))
    descents = Legs(ray, top_km, ground, np.full(count, ""))[returns]
    spans = Panels(
        ray=ray,
        near_km=top_km,
        far_km=ground,
        turn_km=np.where(returns, top_km, np.inf),
        horizontal=kind == "smooth",
        leg=np.stack([ray, np.where(returns, count + np.cumsum(returns) - 1, UNUSED)]),
        rank=np.repeat([[0], [1]], count, axis=1),
        halvings=np.zeros_like(ray),
    )
    return Legs.joined([climbs, descents]), spans


@dataclass(frozen=True, eq=False)
class Reach:
    """How far to the right the curve for each height extends. One survey serves a whole fan."""

    at: Callable[[Floats], Floats]
    heights_km: Floats
    """Rising heights, between which the reach only grows or only falls."""
    surveyed: Floats
    ends_collapsed: bool
    """Whether the last height is that of the collapsed curve, rather than the profile's top."""

    @classmethod
    def survey(
        cls, at: Callable[[Floats], Floats], strata: Strata, top: float, collapsed_reach: float
    ) -> Reach:
        """Up to where X is `top`, or else through the whole profile."""
        heights, collapsed_km = strata.survey_km, strata.first_height_km(top)
        if collapsed_km is not None:
            heights = np.append(heights[heights < collapsed_km], collapsed_km)
        if strata.earth.radius_km is not None and np.isfinite(strata.scale_km).any():
            heights = np.union1d(heights, _smallest_curves_km(at, strata, heights))
        surveyed = at(heights)
        if collapsed_km is not None:
            surveyed[-1] = collapsed_reach * strata.earth.enlargement(collapsed_km)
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
        return np.asarray(after - before)

    return find_root(growth, low, high, growth(low), growth(high), _LEVEL)
