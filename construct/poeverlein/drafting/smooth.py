"""Step 7: replace the polygon by a smooth curve, and add the straight legs to the ground.

Over each panel the curve is a polynomial in t that begins and ends where the polygon does.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from poeverlein.arrays import Floats, Ints, spread
from poeverlein.drafting.crossings import cut_with_lines
from poeverlein.drafting.levels import Panels
from poeverlein.drafting.polygon import Distances, through_free_space
from poeverlein.drafting.procedure import Draft

_SAG_KM = 2e-4
"""How far the chords between a path's points may lie from the curve."""

_POINTS_PER_PANEL = 4, 500
_FREE_STEP_KM = 2.0
"""Between the points of a straight leg over a sphere, whose chords then sag by under 0.1 m."""


class SmoothLeg(NamedTuple):
    """Points along a climb or a descent, in the ray's order."""

    height_km: Floats
    n_vertical: Floats
    steps_km: Floats
    """The `Distances` from each point to the next."""


def smooth_curve(drawn: Draft, leg: int) -> SmoothLeg:
    """One leg of a draft's only ray: curved within the plasma, straight through free space."""
    pieces = drawn.pieces_of(leg)
    panels, polynomials = pieces.panels, drawn.rule.french_curve(pieces)
    start, end = drawn.legs.ends_km(leg)
    heights = _heights(drawn, panels, polynomials, min(start, end), max(start, end))
    low, high = heights[:-1], heights[1:]

    earth, incidence = drawn.sheet.strata.earth, drawn.lines.incidence_rad[drawn.legs.ray[leg]]
    steps = through_free_space(earth, incidence, low, high)
    panel = np.searchsorted(panels.high_km, high)
    inside = np.append(panels.low_km, np.inf)[panel] <= low
    part = panels[panel[inside]]
    t = np.sort([part.place_of(low[inside]), part.place_of(high[inside])], axis=0)
    near, far = (_value(polynomials[..., panel[inside]], place) for place in t)
    steps[:, inside] = far - near

    sense = 1 if end > start else -1
    q = sense * earth.climb(incidence, heights) / earth.enlargement(heights)
    filled = np.flatnonzero(drawn.sheet.strata.X_at(heights) > 0)
    if len(panels):
        holder = np.searchsorted(panels.high_km[:-1], heights[filled])
        q[filled] = _n_vertical(drawn, replace(panels[holder], near_km=heights[filled]))
    return SmoothLeg(heights[::sense], q[::sense], steps[:, ::sense])


def _value(polynomials: Floats, t: Floats | float) -> Floats:
    return np.asarray(legendre.legval(2 * t - 1, polynomials, tensor=False))


def _heights(drawn: Draft, panels: Panels, polynomials: Floats, low: float, high: float) -> Floats:
    """Enough heights to show the curve: evenly in t, and on every edge of the profile."""
    ends_and_middle = (
        [Distances(*_value(polynomials, t)).range, panels.height_at(t)] for t in (0.0, 0.5, 1.0)
    )
    bulge = np.hypot(*np.diff(list(ends_and_middle), 2, axis=0)[0])
    counts: Ints = np.clip(np.sqrt(bulge / (2 * _SAG_KM)), *_POINTS_PER_PANEL).astype(np.intp)
    panel, nth = spread(counts)
    strata = drawn.sheet.strata
    heights = [panels[panel].height_at(nth / counts[panel]), panels.far_km, strata.height_km]
    if strata.earth.radius_km is not None:
        for floor, ceiling in strata.gaps_km.T:
            _, length = strata.earth.straight_leg(drawn.lines.incidence_rad, floor, ceiling)
            # Squares crowd toward the floor, where a low ray runs furthest for its rise.
            shares = np.linspace(
                0, 1, min(int(2 * length.item() / _FREE_STEP_KM), 5000), endpoint=False
            )
            heights.append(floor + (ceiling - floor) * shares**2)
    return np.unique(np.concatenate([[low, high], *heights]).clip(low, high))


def _n_vertical(drawn: Draft, points: Panels) -> Floats:
    """Cut one more curve for each point, to tell which wave the ray is there."""
    sheet, heights = drawn.sheet, points.near_km
    curves = sheet.draw_curves(sheet.strata.X_at(heights), heights)
    crossings = cut_with_lines(sheet, curves, drawn.lines, points)
    return np.asarray(crossings.z / curves.enlargement)
