"""Whether levels can belong to the curves on a sheet.

Equation (1) only judges here. It never moves a curve.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.errors import InputError, PoeverleinWarning
from poeverlein.medium.index import MODES, Mode, index_squared, last_level
from poeverlein.medium.setup import Setup

_CLOSE, _FAR = 0.005, 0.015
"""Misses in n: what a printed sheet stays within, and what a pencilled one does."""

_CLEARLY = 3.0
"""Other levels are the true ones if they bring the miss down this many times."""

_POINTS = 36
_STRONGEST: dict[Mode, float] = {"O": 20.0, "X": 0.999}
"""The largest Y that is tried. X curves are ovals only below 1."""


@dataclass(frozen=True)
class Likeness:
    """The curves of equation (1) that are most like those on a sheet."""

    mode: Mode
    Y: float
    dip_deg: float
    levels: tuple[float, ...]
    miss: float
    """In n: the root mean square over the curve that is furthest off."""

    def __str__(self) -> str:
        return f"the {self.mode} wave at Y = {self.Y:.2f} and dip {self.dip_deg:z.0f}"


def judge_levels(
    curves: Sequence[Floats], levels: Sequence[float], mode: Mode | None, setup: Setup | None
) -> None:
    """Refuse levels if the curves are plainly those of others, and warn if they fit none."""
    given = likeness(curves, levels, mode, setup)
    if given.miss < _CLOSE:
        return
    free = likeness(curves)
    is_explained = free.miss < min(given.miss / _CLEARLY, _FAR)
    if not is_explained and given.miss < _FAR:
        return
    wave = f"the {mode} wave" if mode else "either wave"
    fault = (
        f"these levels do not belong to the curves: for {wave} in "
        f"{'this' if setup else 'any'} field, equation (1) misses by {given.miss:.3f} in n"
    )
    if not is_explained:
        remedy = "no others fit either, so check the picture; the curves are kept as drawn"
    else:
        found = ",".join(f"{X:.2f}" for X in free.levels)
        remedy = f"the curves look like those of {free}, for the levels {found}"
        if given.miss > _FAR:
            raise InputError(f"{fault}; {remedy}")
    warnings.warn(f"{fault}; {remedy}", PoeverleinWarning, stacklevel=3)


def likeness(
    curves: Sequence[Floats],
    levels: Sequence[float] | None = None,
    mode: Mode | None = None,
    setup: Setup | None = None,
) -> Likeness:
    """The best fit of whatever is not given."""
    points = np.array([curve[:: len(curve) // _POINTS][:_POINTS] for curve in curves])
    fits = (_fit(points, levels, wave, setup) for wave in ([mode] if mode else MODES))
    return min(fits, key=lambda fit: fit.miss)


def _fit(
    points: Floats, levels: Sequence[float] | None, mode: Mode, setup: Setup | None
) -> Likeness:
    from scipy.optimize import least_squares

    phi, n = np.arctan2(*np.moveaxis(points, -1, 0)), np.linalg.norm(points, axis=-1)

    def levels_at(field: Floats) -> Floats:
        return _levels_for(n, phi, mode, field) if levels is None else np.array(levels)

    def misses(field: Floats) -> Floats:
        return np.ravel(_index(levels_at(field), phi, mode, field) - n)

    if setup:
        field = np.array([setup.Y, math.radians(setup.dip_deg)])
    else:
        grid = [
            (Y, dip) for Y in (0.1, 0.4, 0.8) for dip in np.linspace(0, np.pi, 8, endpoint=False)
        ]
        start = grid[np.argmin([np.sum(misses(np.array(field)) ** 2) for field in grid])]
        bounds = [0, -np.inf], [_STRONGEST[mode], np.inf]
        field = least_squares(misses, start, bounds=bounds).x
    X, left = levels_at(field), misses(field).reshape(n.shape)
    dip_deg, worst = (math.degrees(field[1]) + 90) % 180 - 90, np.sqrt((left**2).mean(axis=1)).max()
    return Likeness(mode, float(field[0]), dip_deg, tuple(X.tolist()), float(worst))


def _index(X: Floats, phi: Floats, mode: Mode, field: Floats) -> Floats:
    """n for each level, and 0 for one that has no closed curve. The field is Y and the dip."""
    Y, sin2 = field[0], np.cos(phi - field[1]) ** 2
    has_curve = (last_level(mode, Y) > X)[:, None]
    squares = index_squared(mode, X[:, None] * has_curve, Y, sin2, 1 - sin2)
    return np.asarray(np.sqrt(squares.clip(0)) * has_curve)


def _levels_for(n: Floats, phi: Floats, mode: Mode, field: Floats) -> Floats:
    """For each curve, the level that gives its mean radius. The radius falls as X rises."""
    low, high = np.zeros(len(n)), np.full(len(n), last_level(mode, field[0]))
    for _ in range(36):
        middle = (low + high) / 2
        is_too_large = (_index(middle, phi, mode, field) - n).mean(axis=1) > 0
        low, high = np.where(is_too_large, middle, low), np.where(is_too_large, high, middle)
    return low
