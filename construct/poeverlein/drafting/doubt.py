"""How far the smooth curve can be trusted between two crossings, and how many more it needs."""

import numpy as np

from poeverlein.arrays import Floats, Ints
from poeverlein.drafting.french_curve import POINTS
from poeverlein.drafting.smooth import Smoothing
from poeverlein.medium.strata import Strata

TOLERANCE_KM = 2e-3
"""The doubt allowed in one interval. The estimate is cautious: whole rays come out as good."""

NARROWEST = 1e-6
"""Crossings closer together than this along the line cannot be told apart."""

_WEIGHTS = np.array([[1], [1], [1], [0.1], [0.1]])
"""Group and phase path may be ten times as far off as height, range and lateral offset."""

_SAFETY = 48
"""A split aims this far below the tolerance, since more arcs cost less than another round."""

_MOST_PARTS = 11


def parts_needed(smoothing: Smoothing, doubt: Floats) -> Ints:
    """Into how many parts to split each interval."""
    curve, i = smoothing.curve, smoothing.curve.intervals
    excess = doubt / TOLERANCE_KM
    parts = np.where(excess > 1, np.ceil((_SAFETY * excess) ** (1 / POINTS)), 1)
    turning = smoothing.turns_in(i)
    few = curve.last[i] - curve.first[i] < POINTS + 2
    # The estimate needs enough crossings to go by, and a turn a new one on either side.
    parts = np.maximum(parts, np.where(few, 2 + 5 * turning, 1))
    parts = np.where(turning & (parts == 2), 3, np.minimum(parts, _MOST_PARTS))
    wide = smoothing.along[i + 1] - smoothing.along[i] > NARROWEST
    return np.where(wide, parts, 1).astype(np.intp)


def doubt_km(smoothing: Smoothing, strata: Strata) -> Floats:
    """About how far the French curve over each interval may misplace the ray."""
    crossings, lines, i = smoothing.crossings, smoothing.lines, smoothing.curve.intervals
    lever = width = smoothing.along[i + 1] - smoothing.along[i]
    filled = np.flatnonzero(strata.X[1:] > 0)
    if len(filled) == 1 and np.isinf(strata.scale_km[filled[0]]):
        km_per_X = np.diff(strata.height_km)[filled[0]] / strata.X[filled[0] + 1]
    else:  # a ledge or the approach to a peak can stretch any small part of the course
        km_per_X = 500 / min(lines.sheet.top, 1)
        lever = np.maximum(width, 0.1 * np.minimum(1e3 * width, 1))
    in_rates = smoothing.curve.doubt()
    doubt = (in_rates * _WEIGHTS).max(axis=0) * lever
    # A doubt in the climb moves the apex along the ray, the more the flatter its top.
    turning = smoothing.turns_in(i)
    climb, advance = smoothing.rates[:2, np.stack([i[turning], i[turning] + 1])]
    shift = np.minimum(in_rates[0, turning] / abs(climb[0] - climb[1]), 1) * width[turning]
    doubt[turning] += shift * abs(advance).max(axis=0)
    # In a weak field the slope all but jumps where the wave normal passes square to the field,
    # and the French curve's own estimate makes too little of a jump.
    _, cos_theta = lines.sheet.plane.theta(lines.sines[crossings.ray], crossings.q)
    doubt[cos_theta[i] * cos_theta[i + 1] < 0] *= 2 + 0.5 / (lines.sheet.wave.Y + 0.01)
    return np.asarray((doubt + smoothing.misclosure()) * km_per_X)
