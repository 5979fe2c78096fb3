"""At what height is the ray reflected? On the last curve that the vertical line still reaches.

If the line touches that curve, the ray runs horizontally there. If it cuts the collapsed curve
instead, the ray has a cusp. The curves here are ovals, as in Fig. 1: a line cuts each of them
twice, above its tip for the climb and below it for the descent.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from poeverlein.arrays import Floats, Ints
from poeverlein.drafting.curves import Curves
from poeverlein.drafting.levels import UNUSED, Panels
from poeverlein.drafting.search import find_root
from poeverlein.drafting.sheet import Legs, Lines, Sheet

_CHORD = 1e-5 * np.array([[-1.0], [1.0]])
"""The angles to either end of a chord that stands for the tangent."""

_WIDEST_STEP, _STEP_PER_SIDE = 1e-3, 0.04
"""An arc's vertices are at most this angle apart, and this share of their angle from the tip."""

_NO_FIELD, _WEAK_FIELD = 1e-8, 0.1
"""For Y between these, the curves have a corner across the field, about Y/2 wide, that matters."""

_TOUCHES = 4e-15
"""The turn has to be right to nearly the last digit, or u would not undo the square root."""

_NEAR_TIP = 0.2
"""Within this angle of a curve's tip, an ellipse's tip will not do in its place."""


@dataclass(frozen=True, eq=False)
class OvalSheet(Sheet):
    """The sheet of the O wave, and of the X wave below the gyro wavelength."""

    def find_turns(self, lines: Lines) -> tuple[Legs, Panels]:
        heights, reach = self.reach_by_height
        count, distance = len(lines.distance), lines.distance
        # The first of the surveyed curves that falls short of the line.
        short = np.searchsorted(-np.minimum.accumulate(reach), -distance, side="right")
        touches = short < len(heights)
        cusp = ~touches & self._reaches_top
        end_km = np.full(count, heights[-1])
        end_km[touches] = self._touching_height(short[touches], distance[touches])

        returns, ray, ground = touches | cusp, np.arange(count), np.zeros(count)
        kind = np.where(lines.incidence_rad == 0, "retrace", np.where(cusp, "cusp", "smooth"))
        climbs = Legs(ray, ground, end_km, np.where(returns, kind, ""))
        descents = Legs(ray, end_km, ground, np.full(count, ""))[returns]
        spans = Panels(
            ray=ray,
            near_km=end_km,
            far_km=ground,
            turn_km=np.where(returns, end_km, np.inf),
            horizontal=kind == "smooth",
            leg=np.stack([ray, np.where(returns, count + np.cumsum(returns) - 1, UNUSED)]),
            rank=np.stack([0 * ray, 0 * ray + 1]),
            halvings=0 * ray,
        )
        return Legs.joined([climbs, descents]), spans.in_plasma(self.strata)

    @property
    def least_reach(self) -> float:
        return float(self.reach_by_height[1].min())

    def reach(self, height_km: Floats) -> Floats:
        """How far to the right the curve for each height extends."""
        curves = self.draw_curves(self.strata.X_at(height_km), height_km)
        return curves.vertices(_tips(curves))[0]

    @cached_property
    def reach_by_height(self) -> tuple[Floats, Floats]:
        """Rising heights, between which the reach only grows or only falls; and the reach there.

        They end at the collapsed curve, or else at the top of the profile.
        """
        heights = self.strata.survey_km
        if self._reaches_top:
            top_km = self.strata.first_height_km(self.surfaces.top) or 0.0
            heights = np.append(heights[heights < top_km], top_km)
        reach = self.reach(heights)
        if self.strata.earth.radius_km is not None:
            heights = np.union1d(heights, self._least_reach_km(heights, reach))
            reach = self.reach(heights)
        if self._reaches_top:
            collapsed = self.surfaces.collapsed(self.plane)[:, 0].max()
            reach[-1] = collapsed * self.strata.earth.enlargement(heights[-1])
        return heights, reach

    @property
    def _reaches_top(self) -> bool:
        return bool(self.strata.X.max() >= self.surfaces.top)

    def _least_reach_km(self, heights: Floats, reach: Floats) -> Floats:
        """Over a sphere the curves grow with height, so the smallest lies below a layer's peak."""
        least = 1 + np.flatnonzero((reach[1:-1] < reach[:-2]) & (reach[1:-1] <= reach[2:]))
        least = least[np.isfinite(self.strata.scale_km[self.strata.slab_of(heights[least - 1])])]
        low, high = heights[least - 1], heights[least + 1]

        def growth(height_km: Floats, which: Ints | slice) -> Floats:
            ends = height_km + _CHORD * (high - low)[which]
            return np.asarray(np.diff(self.reach(ends.ravel()).reshape(2, -1), axis=0)[0])

        return find_root(
            growth, low, high, growth(low, slice(None)), growth(high, slice(None)), 1e-14
        )

    def _touching_height(self, short: Ints, distance: Floats) -> Floats:
        """The height whose curve just touches the line, to the last digit."""
        heights, reach = self.reach_by_height

        def excess(height_km: Floats, which: Ints | slice) -> Floats:
            return self.reach(height_km) ** 2 - distance[which] ** 2

        below, above = reach[[short - 1, short]] ** 2 - distance**2
        return find_root(excess, heights[short - 1], heights[short], below, above, _TOUCHES)

    def draw_curves(self, X: Floats, height_km: Floats) -> Curves:
        return super().draw_curves(X, height_km).fitted()

    def aim(
        self, curves: Curves, distance: Floats, curve: Ints, rank: Ints
    ) -> tuple[Floats, Floats]:
        """Plot trial points on the flank above or below the tip, until one is by the line."""
        tip = _ellipse_tips(curves)
        reach = curves.vertices(tip)[0]
        close = np.flatnonzero(distance > reach * np.cos(_NEAR_TIP))
        tip[close] = _tips(curves[close])
        reach[close] = curves[close].vertices(tip[close])[0]

        # On an ellipse, a vertex's angle from the tip is the arc cosine of x over the reach.
        wanted = np.arccos(np.minimum(distance / reach, 1))[curve]
        flanks, tip, reach, side = curves[curve], tip[curve], reach[curve], 2.0 * rank - 1

        def miss(angle: Floats, which: Ints | slice) -> Floats:
            x, _ = flanks[which].vertices(tip[which] + side[which] * angle)
            return np.asarray(np.arccos((x / reach[which]).clip(-1, 1)) - wanted[which])

        enough = np.minimum(_WIDEST_STEP, _STEP_PER_SIDE * wanted)
        angle = find_root(miss, 0 * tip, 0 * tip + np.pi, -wanted, np.pi - wanted, enough)
        middle = tip + side * angle
        if _NO_FIELD < self.wave.Y < _WEAK_FIELD:
            angle = np.minimum(angle, np.hypot(np.cos(middle), self.wave.Y / 2) / 2)
        return middle, np.minimum(_WIDEST_STEP, _STEP_PER_SIDE * angle)


def _ellipse_tips(curves: Curves) -> Floats:
    """The angles at which ellipses of the same slimness would reach furthest."""
    along, up = curves.plane.axis
    return np.asarray(np.arctan2(curves.slimness * up, along))


def _tips(curves: Curves) -> Floats:
    """The angle at which each curve reaches furthest: there a short chord is vertical."""
    guess = _ellipse_tips(curves)
    size = curves.vertices(guess)[0] * np.ptp(_CHORD)

    def slant(angle: Floats, which: Ints | slice) -> Floats:
        before, after = curves[which].vertices(angle + _CHORD)[0]
        return np.asarray((after - before) / size[which])

    quarter = np.full_like(guess, np.pi / 2)
    return find_root(slant, guess - quarter, guess + quarter, quarter, -quarter, 1e-8)
