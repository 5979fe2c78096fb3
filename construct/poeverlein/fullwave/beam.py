"""A beam: a Gaussian bundle of plane waves, whose shares of the power add up.

Each plane wave takes a whole solution, so few are solved, and the rest are interpolated. The next
to be solved is always the one whose estimated error matters most. That resolves a narrow window, or
the edge beyond which waves escape, where a fixed grid would step over it.

A direction is held as its offset from the axis, in standard deviations: outward and to the left.
"""

import math
from collections.abc import Callable

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import InputError, TracingError, number
from poeverlein.medium.setup import Setup, cos_sin

WIDTH_LIMITS_DEG = 1e-6, 10.0
"""Of the full angle at half power."""

_WIDTH_IN_SIGMAS = math.sqrt(8 * math.log(2))
_SETTLED, _TOLERABLE = 0.005, 0.03
"""The error of a share at which the solving stops, and the most that may be left at its end."""

_FIRST_SOLVED, _MOST_SOLVED, _INTERPOLATED = 18, 200, 4000
"""Plane waves: enough for a smooth beam, as many as are worth the wait, and the whole bundle."""

_JUMP, _ERROR_AT_JUMP = 0.3, 0.15
"""As parts of a share's span over the beam: the difference from the nearest solved wave that
suggests a jump between them, and the error that this adds."""


def check_width(beam_deg: float, incidence_deg: float) -> float:
    """Refuse a width that is out of range, or with which the beam would touch the ground."""
    width = number("beam_deg", beam_deg, *WIDTH_LIMITS_DEG, "degrees")
    if incidence_deg + 2 * width >= 90:
        raise InputError(
            f"a beam {width:g} degrees wide at {incidence_deg:g} degrees of incidence reaches the "
            "horizon; keep its axis more than two widths above it"
        )
    return width


def mean_over_beam(
    shares_of: Callable[[float, float], Floats],
    setup: Setup,
    incidence_deg: float,
    azimuth_deg: float,
    width_deg: float,
) -> tuple[Floats, float]:
    """The beam's shares and their error, given those of a plane wave by incidence and azimuth."""
    sigma, (cosine, sine) = math.radians(width_deg) / _WIDTH_IN_SIGMAS, cos_sin(incidence_deg)
    axis, across = np.array([sine, 0, cosine]), np.array([[cosine, 0, -sine], [0, 1, 0]])

    def solve(offset: Floats) -> Floats:
        angle = sigma * np.hypot(*offset)
        ahead, left, up = np.cos(angle) * axis + np.sinc(angle / np.pi) * sigma * offset @ across
        turned_deg = math.degrees(math.atan2(left, ahead))
        return shares_of(math.degrees(math.acos(min(up, 1))), azimuth_deg - turned_deg)

    bundle = _sunflower(_INTERPOLATED)
    # Wider than the beam, so that its flanks are interpolated and not extrapolated.
    solved = [np.zeros(2), *1.2 * _sunflower(_FIRST_SOLVED)]
    for window in _windows(setup, azimuth_deg) @ across.T / sigma:
        is_new = all(math.dist(window, offset) > 0.01 for offset in solved)
        if is_new and np.hypot(*window) < 4:  # further out the beam has no power
            solved.append(window)
    shares = [solve(offset) for offset in solved]
    while True:
        estimate, errors, gap = _interpolate(solved, np.array(shares), bundle)
        error = float(errors.mean())
        if error < _SETTLED or len(solved) >= _MOST_SOLVED:
            break
        power = np.exp(-(bundle**2).sum(axis=1) / 2)
        solved.append(bundle[np.argmax(errors * power * gap**2)])
        shares.append(solve(solved[-1]))
    if not error < _TOLERABLE:
        raise TracingError(
            f"the beam at {incidence_deg:g} degrees does not converge: after {len(solved)} plane "
            f"waves its shares are in doubt by {error:.1g}; give a narrower one"
        )
    return estimate.mean(axis=0).clip(0, 1), error


def _sunflower(count: int) -> Floats:
    """Offsets on a golden spiral, each of which stands for an equal part of the power."""
    rank = np.arange(count)
    radius = np.sqrt(-2 * np.log(1 - (rank + 0.5) / count))
    turn = rank * np.pi * (3 - np.sqrt(5))  # the golden angle
    return np.column_stack([radius * np.cos(turn), radius * np.sin(turn)])


def _windows(setup: Setup, azimuth_deg: float) -> Floats:
    """The two directions of the window, which may be too narrow to be found by chance."""
    ahead, left, _ = math.sqrt(setup.Y / (1 + setup.Y)) * setup.field_direction(azimuth_deg)
    up = math.sqrt(1 - ahead**2 - left**2)
    return np.array([[ahead, left, up], [-ahead, -left, up]])


def _interpolate(
    solved: list[Floats], shares: Floats, bundle: Floats
) -> tuple[Floats, Floats, Floats]:
    """For each wave of the bundle: its shares, their error, and the gap to the nearest solved one.

    The error is what two kinds of spline differ by. Both would smooth over a jump alike.
    """
    from scipy.interpolate import RBFInterpolator
    from scipy.spatial import KDTree

    cubic = RBFInterpolator(solved, shares, kernel="cubic")(bundle)
    quintic = RBFInterpolator(solved, shares, kernel="quintic")(bundle)
    gap, nearest = KDTree(solved).query(bundle)
    span = np.ptp(shares, axis=0)
    errors = abs(cubic.clip(0, 1) - quintic.clip(0, 1))
    errors += np.where(abs(cubic - shares[nearest]) > _JUMP * span, _ERROR_AT_JUMP * span, 0)
    return cubic, errors.max(axis=1), np.asarray(gap)
