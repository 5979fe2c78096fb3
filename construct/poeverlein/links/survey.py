"""The angles of incidence around which the length of a hop can change quickly.

They are read off the reach of the curves before any ray is drawn. They only say where to draw
rays, and place none.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.fans.board import Board
from poeverlein.medium.setup import Mode, Setup, sin_deg
from poeverlein.rays.launch import FLATTEST_DEG

_BEND = 0.5
"""The profile has a bend wherever the logarithm of its gradient has changed by this much."""

_PAST_A_ROW = np.array([0, 0.02, 0.08, 0.25, 0.6])[:, None] ** 2
"""Shares of the way to the next row. The range changes as their square root."""


class Survey:
    """Of one medium and plane, by the rays that turn at known heights, such as a table's rows.

    Attributes
    ----------
    turning_km, turning_deg
        Those of the heights at which a ray can turn, and its incidence.
    penetrations_deg
        The angles at which a ray just passes a layer's peak, so that its landing jumps.
    bends_deg
        Angles that show where the profile bends.
    ripples_deg
        A column of angles from each kink in the profile on, where the range may double back.
    ripples_km
        For each kink, about the largest size of that ripple.
    """

    def __init__(self, setup: Setup, mode: Mode, azimuth_deg: float) -> None:
        self.board = Board.set_up(setup, mode, azimuth_deg)
        heights, reach = self.board.finder.reaches
        # A ray turns at the first curve whose reach is less than sin φ₀.
        square, flattest = reach.clip(0) ** 2, sin_deg(FLATTEST_DEG) ** 2
        shortest_below = np.minimum.accumulate(np.append(flattest, square[:-1]))
        turn = 1 + np.flatnonzero((square < shortest_below)[1:])
        self.turning_km, self.turning_deg = heights[turn], _degrees(square[turn])

        # Past the last height the reach counts as level, so that is a peak if rays escape there.
        fall = np.append(-np.diff(square), 0)
        self.rays_escape = self.board.sheet.collapsed_km is None
        is_peak = (fall[turn] <= 0) & ((turn < len(heights) - 1) | self.rays_escape)
        self.penetrations_deg = self.turning_deg[is_peak]

        row = turn[fall[turn] > 0]
        below, above = (np.diff(heights)[i] / fall[i] for i in (row - 1, row))
        bends = row[np.diff(abs(np.log(above / below)).cumsum() // _BEND, prepend=0) > 0]
        self.bends_deg = _degrees(square[bends])
        self.ripples_deg = _degrees(square[row] - _PAST_A_ROW * fall[row])
        # Without a field, a kink adds this much to the range by the next row.
        self.ripples_km = 4 * reach[row] * abs(above - below) * np.sqrt(fall[row])

    def estimate(self, incidence_deg: Floats) -> dict[str, Any]:
        """A guess at a fan's columns, ten times as quick and good to a percent for oblique rays.

        It takes each curve for a circle of the same reach, and so needs no drawing.
        """
        heights, reach = self.board.finder.reaches
        S, thickness = sin_deg(incidence_deg)[:, None], np.diff(heights)
        excess = reach.clip(0) ** 2 - S**2
        reached = np.minimum.accumulate(excess, axis=1) > 0
        below, above = np.where(reached, excess, 1)[:, :-1], excess[:, 1:]
        climbed_km = np.where(reached[:, :-1], thickness, 0) * below / (below - above.clip(max=0))
        # Up and down through each slab, in which the excess is taken as linear in height.
        slant_km = 4 * climbed_km / (np.sqrt(below) + np.sqrt(above.clip(0)))
        enlargement = self.board.sheet.earth.enlargement(heights[1:] - thickness / 2)
        return {
            "outcome": np.where(reached[:, -1] & self.rays_escape, "escaped", "landed"),
            "range_km": (S * slant_km / enlargement).sum(axis=1),
            "group_path_km": (slant_km * enlargement).sum(axis=1),
        }


survey_of = lru_cache(maxsize=32)(Survey)
"""The scans of one plane share its surveys. There is room for those of the most hops allowed."""


def _degrees(sine_squared: Floats) -> Floats:
    return np.degrees(np.arcsin(np.sqrt(sine_squared)))
