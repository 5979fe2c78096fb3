"""The sheet of Fig. 1, whose curves are ovals.

A line cuts each of them twice: above the curve's tip for the climb, and below it for the descent.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from poeverlein.arrays import Floats, Ints
from poeverlein.drafting.curves import Curves
from poeverlein.drafting.levels import Panels
from poeverlein.drafting.search import CHORD, find_root
from poeverlein.drafting.sheet import Legs, Lines, Sheet
from poeverlein.drafting.turn import Reach, reflect

_WIDEST_STEP, _STEP_PER_SIDE = 1e-3, 0.04
"""An arc's vertices are at most this angle apart, and this share of their angle from the tip."""

_NEAR_TIP = 0.1
"""Within this angle of a curve's tip, an ellipse's tip will not do in its place."""

_VERTICAL = 1e-8
"""The slant of a chord that counts as none. The reach is then right to its square."""


@dataclass(frozen=True, eq=False)
class OvalSheet(Sheet):
    """The sheet of the O wave, and of the X wave below the gyro wavelength."""

    def find_turns(self, lines: Lines) -> tuple[Legs, Panels]:
        legs, spans = reflect(self._reach, lines)
        return legs, spans.in_plasma(self.strata)

    @property
    def reaches(self) -> tuple[Floats, Floats]:
        return self._reach.heights_km, self._reach.surveyed

    @cached_property
    def _reach(self) -> Reach:
        collapsed = self.surfaces.collapsed(self.plane)[:, 0].max()
        return Reach.survey(self._reach_at, self.strata, self.surfaces.top, collapsed)

    def _reach_at(self, height_km: Floats) -> Floats:
        curves = self.draw_curves(self.strata.X_at(height_km), height_km)
        return curves.vertices(_tips(curves))[0]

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
        if self.wave.has_corner:  # the arc may have to be as short as the corner is wide
            enough = np.minimum(enough, _STEP_PER_SIDE * self.wave.Y / 4)
        angle = find_root(miss, 0 * tip, 0 * tip + np.pi, -wanted, np.pi - wanted, enough)
        middle = tip + side * angle
        if self.wave.has_corner:  # keep the arc as clear of the corner as of the tip
            angle = np.minimum(angle, np.hypot(np.cos(middle), self.wave.Y / 2) / 2)
        return middle, np.minimum(_WIDEST_STEP, _STEP_PER_SIDE * angle)


def _ellipse_tips(curves: Curves) -> Floats:
    """The angles at which ellipses of the same slimness would reach furthest."""
    along, up = curves.plane.axis
    return np.asarray(np.arctan2(curves.slimness * up, along))


def _tips(curves: Curves) -> Floats:
    """The angle at which each curve reaches furthest: there a short chord is vertical."""
    guess = _ellipse_tips(curves)
    size = curves.vertices(guess)[0] * np.ptp(CHORD)

    def slant(angle: Floats, which: Ints | slice) -> Floats:
        before, after = curves[which].vertices(angle + CHORD)[0]
        return np.asarray((after - before) / size[which])

    quarter = np.full_like(guess, np.pi / 2)
    return find_root(slant, guess - quarter, guess + quarter, quarter, -quarter, _VERTICAL)
