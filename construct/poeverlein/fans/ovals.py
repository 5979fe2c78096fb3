"""Rays on ovals: the curves of the O wave, and of the X wave below the gyro wavelength.

A line cuts each of them twice: above the curve's tip for the climb, and below it for the descent.
"""

from functools import cached_property

import numpy as np

from poeverlein.arrays import Bools, Floats, Ints, array_dataclass
from poeverlein.families.sheet import Sheet
from poeverlein.fans.arcs import Curves
from poeverlein.fans.panels import UNUSED, Legs, Panels
from poeverlein.fans.reach import Reach
from poeverlein.fans.roots import CHORD, find_root

_WIDEST_STEP, _STEP_PER_SIDE = 1e-3, 0.04
"""An arc's vertices are at most this angle apart, and this share of their angle from the tip."""

_NEAR_TIP = 0.1
"""Within this angle of a curve's tip, an ellipse's tip will not do in its place."""

_VERTICAL = 1e-8
"""The slant of a chord that counts as none. The reach is then right to its square."""


@array_dataclass
class Ovals:
    """Finds the turns and the crossings on a sheet of ovals."""

    sheet: Sheet

    def find_turns(self, distance: Floats, is_vertical: Bools) -> tuple[Legs, Panels]:
        """Each ray's climb and descent, and the heights that both pass through."""
        reach, count = self._reach, len(distance)
        first_short = reach.first_short_of(distance)
        touches = first_short < len(reach.heights_km)
        cusp = ~touches & reach.ends_collapsed
        top_km = np.full(count, reach.heights_km[-1])
        top_km[touches] = reach.touching_height(first_short[touches], distance[touches])

        returns, ray, ground = touches | cusp, np.arange(count), np.zeros(count)
        kind = np.where(is_vertical, "retrace", np.where(cusp, "cusp", "smooth"))
        climbs = Legs(ray, ground, top_km, np.where(returns, kind, ""))
        descents = Legs(ray, top_km, ground, np.full(count, ""))[returns]
        spans = Panels(
            ray=ray,
            near_km=top_km,
            far_km=ground,
            turn_km=np.where(returns, top_km, np.inf),
            leg=np.stack([ray, np.where(returns, count + np.cumsum(returns) - 1, UNUSED)]),
            rank=np.repeat([[0], [1]], count, axis=1),
            halvings=np.zeros_like(ray),
        )
        return Legs.joined([climbs, descents]), spans

    @property
    def reaches(self) -> tuple[Floats, Floats]:
        """Rising heights that a ray may get to, and how far to the right their curves extend."""
        return self._reach.heights_km, self._reach.surveyed

    @cached_property
    def _reach(self) -> Reach:
        return Reach.survey(self._reach_at, self.sheet)

    def _reach_at(self, height_km: Floats) -> Floats:
        curves = Curves.at(self.sheet, height_km).fitted()
        return np.asarray(curves.vertices(_tips(curves))[0])

    def aim(
        self, curves: Curves, distance: Floats, curve: Ints, rank: Ints
    ) -> tuple[Curves, Floats, Floats]:
        """For the arc of each `curve`: that curve, the angle of its middle, and between vertices.

        Trial points go along the flank above or below the tip, until one is by the line.
        """
        curves, wave = curves.fitted(), self.sheet.wave
        tip = _ellipse_tips(curves)
        reach = curves.vertices(tip)[0]
        close = np.flatnonzero(distance > reach * np.cos(_NEAR_TIP))
        tip[close] = _tips(curves[close])
        reach[close] = curves[close].vertices(tip[close])[0]

        # On an ellipse, a vertex's angle from the tip is the arc cosine of x over the reach.
        wanted = np.arccos(np.minimum(distance / reach, 1))[curve]
        flanks, tip, reach = curves[curve], tip[curve], reach[curve]
        side = np.where(rank == 0, -1, 1)  # the first crossing lies before the tip

        def miss(angle: Floats, which: Ints | slice) -> Floats:
            x, _ = flanks[which].vertices(tip[which] + side[which] * angle)
            return np.asarray(np.arccos((x / reach[which]).clip(-1, 1)) - wanted[which])

        enough = np.minimum(_WIDEST_STEP, _STEP_PER_SIDE * wanted)
        if wave.has_corner:  # the arc may have to be as short as the corner is wide
            enough = np.minimum(enough, _STEP_PER_SIDE * wave.Y / 4)
        angle = find_root(
            miss, np.zeros_like(tip), np.full_like(tip, np.pi), -wanted, np.pi - wanted, enough
        )
        middle = tip + side * angle
        if wave.has_corner:  # keep the arc as clear of the corner as of the tip
            angle = np.minimum(angle, np.hypot(np.cos(middle), wave.Y / 2) / 2)
        return flanks, middle, np.minimum(_WIDEST_STEP, _STEP_PER_SIDE * angle)


def _ellipse_tips(curves: Curves) -> Floats:
    """The angles at which ellipses of the same slimness would reach furthest."""
    along, up = curves.sheet.plane.axis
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
