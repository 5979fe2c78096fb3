"""Whether levels can belong to the curves on a sheet.

Equation (1) only judges here. It never moves a curve.
"""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.bisection import bisect
from poeverlein.errors import InputError, warn
from poeverlein.medium.index import last_level
from poeverlein.medium.setup import MODES, Mode, Setup
from poeverlein.medium.surfaces import Formula, drawable

_PRINTED = 0.005
_PENCILLED = 0.015
"""The misses in n that such sheets stay within."""

_CLEARLY = 3.0
"""Other levels are the true ones if they bring the miss down this many times."""

_POINTS = 36
"""Of each curve."""

_STRONGEST = {"O": 20.0, "X": 0.999}
"""The largest Y that is tried. X curves are ovals only below 1."""


class Likeness(NamedTuple):
    """The curves of equation (1) that are most like those on a sheet."""

    description: str
    levels: Floats
    miss: float
    """In n: the root mean square over the curve that is furthest off."""

    def __str__(self) -> str:
        return self.description


def judge_levels(
    curves: Sequence[Floats], levels: Sequence[float], mode: Mode | None, setup: Setup | None
) -> None:
    """Refuse levels if the curves are plainly those of others, and warn if they fit none."""
    miss = likeness(curves, levels, mode, setup).miss
    if miss < _PRINTED:
        return
    wave = f"the {mode} wave" if mode else "either wave"
    fault = (
        f"these levels do not belong to the curves: for {wave} in "
        f"{'this' if setup else 'any'} field, equation (1) misses by {miss:.3f} in n; "
    )
    best = likeness(curves)
    if best.miss < min(miss / _CLEARLY, _PENCILLED):
        found = ",".join(f"{X:.2f}" for X in best.levels)
        fault += f"the curves look like those of {best}, for the levels {found}"
        if miss > _PENCILLED:
            raise InputError(fault)
    elif miss < _PENCILLED:
        return
    else:
        fault += "no others fit either, so check the picture; the curves are kept as drawn"
    warn(fault)


def likeness(
    curves: Sequence[Floats],
    levels: Sequence[float] | None = None,
    mode: Mode | None = None,
    setup: Setup | None = None,
) -> Likeness:
    """The best fit of whatever is not given."""
    points = np.transpose([curve[:: len(curve) // _POINTS][:_POINTS] for curve in curves])
    fits = (_fit(points, levels, wave, setup) for wave in ([mode] if mode else MODES))
    return min(fits, key=lambda fit: fit.miss)


def _fit(
    points: Floats, levels: Sequence[float] | None, mode: Mode, setup: Setup | None
) -> Likeness:
    """For one mode. `points` are x and z, with a column for each curve."""
    from scipy.optimize import least_squares

    phi, n = np.arctan2(*points), np.hypot(*points)

    def misses(X: Floats, Y: float, dip: float) -> Floats:
        """A level that has no closed curve gets n = 0."""
        wave = Formula(mode, Y)
        radius = wave.radius(drawable(X, wave.top), np.cos(phi - dip), np.sin(phi - dip))
        return np.asarray(radius - n)

    def levels_in(Y: float, dip: float) -> Floats:
        """Unless given, those that match the curves' mean radii, which fall as X rises."""
        if levels is not None:
            return np.array(levels)
        top: Floats = np.full_like(n[0], last_level(mode, Y))
        return bisect(lambda X: misses(X, Y, dip).mean(axis=0) > 0, 0 * top, top, 1e-11)[0]

    def residuals(field: Iterable[float]) -> Floats:
        return misses(levels_in(*field), *field).ravel()

    if setup:
        Y, dip = setup.Y, np.radians(setup.dip_deg)
    else:
        guesses = product([0.1, 0.4, 0.8], np.arange(8) * np.pi / 8)  # of Y and the dip
        start = min(guesses, key=lambda field: np.sum(residuals(field) ** 2))
        bounds = [0, -np.inf], [_STRONGEST[mode], np.inf]
        Y, dip = least_squares(residuals, start, bounds=bounds).x
    X, dip_deg = levels_in(Y, dip), (np.degrees(dip) + 90) % 180 - 90
    worst = np.sqrt(np.mean(misses(X, Y, dip) ** 2, axis=0)).max()
    return Likeness(f"the {mode} wave at Y = {Y:.2f} and dip {dip_deg:z.0f}", X, worst)
