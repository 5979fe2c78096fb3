"""A smooth closed curve through scattered points, some of which belong to something else."""

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from poeverlein.arrays import Bools, Floats
from poeverlein.scans.frame import toward
from poeverlein.scans.ink import Strokes

_EVEN_ENDS = 2, 4, 6, 8, 12, 16, 22, 30, 40, 54
_ODD_ENDS = 1, 3, 5, 9, 15
"""The orders at which the even and the odd part of a series may end."""

_WAVES = np.r_[2:55:2, 1:16:2]
_ORDERS = np.r_[0, _WAVES, _WAVES]
"""The order of each term: the constant, the cosines, the sines."""

_PRICE = 30.0
"""What a further term has to gain. Neighbouring points share their errors, so it is set high."""

_STIFFNESS = 1e-9
"""A slight penalty on slope, which keeps the high terms quiet where there are no points."""

_VERTICES = 720


class _Round(NamedTuple):
    """The highest orders of one fit, and how many times its median miss a point may have."""

    even: int
    odd: int
    stray: float


# Stray points are weeded out strictly while the series is too stiff to bend toward them.
_STRICT = _Round(even=8, odd=1, stray=2)
_FREE = _Round(even=54, odd=15, stray=7)
_ROUNDS = (
    _Round(even=4, odd=1, stray=3),
    _STRICT,
    _STRICT,
    _Round(even=16, odd=3, stray=4),
    _FREE,
    _FREE,
)


def harmonics(phi: Floats) -> Floats:
    """The terms of the series, a row for each direction."""
    angles = np.outer(phi, _WAVES)
    return np.column_stack([np.ones_like(phi), np.cos(angles), np.sin(angles)])


def up_to(even: int, odd: int) -> Bools:
    """Which terms a series has that ends at these orders."""
    return np.asarray(np.where(_ORDERS % 2, odd, even) >= _ORDERS)


def radius_from(series: Floats) -> Floats:
    """n from 1/n². Where a wild series is not positive, the curve is put far off the sheet."""
    return np.maximum(series, 0.1) ** -0.5


_PHI = np.linspace(0, 2 * np.pi, 2049)
_HARMONICS = harmonics(_PHI)
"""An outline is tabulated in these directions, and interpolated between them."""


class Outline:
    """1/n² as a Fourier series in φ. An ellipse of any slimness needs only its first terms."""

    def __init__(self, coefficients: Floats) -> None:
        self.coefficients = coefficients
        self._radii = radius_from(_HARMONICS @ coefficients)
        # The angle from the normal to the radius.
        self._lean = np.arctan(np.gradient(np.log(self._radii), _PHI[1]))
        self.size = np.sqrt(np.mean(self._radii[1:] ** 2))
        """The radius of a circle of the same area."""

    @cached_property
    def vertices(self) -> Floats:
        """Rows of (n sin φ, n cos φ)."""
        phi = self.even_directions(_VERTICES)
        return radius_from(harmonics(phi) @ self.coefficients)[:, None] * toward(phi)

    def even_directions(self, count: int) -> Floats:
        """Directions that share out the curve's area evenly, and so crowd at a needle's tips."""
        swept = np.append(0, np.cumsum(self._radii[:-1] ** 2))
        return np.asarray(np.interp(np.arange(count) / count * swept[-1], swept, _PHI))

    def outside(self, points: Floats) -> Floats:
        """How far outside the curve each point is, square to it."""
        phi = np.arctan2(*points.T) % (2 * np.pi)
        radius, lean = (np.interp(phi, _PHI, table) for table in (self._radii, self._lean))
        return np.asarray((np.hypot(*points.T) - radius) * np.cos(lean))

    def alignment(self, strokes: Strokes) -> Floats:
        """The cosine between each stroke, and the curve in that stroke's direction φ."""
        phi = strokes.directions
        normals = toward(phi - np.interp(phi % (2 * np.pi), _PHI, self._lean))
        return np.asarray(abs(np.vecdot(normals, strokes.normals)))


UNIT_CIRCLE = Outline(np.where(_ORDERS, 0.0, 1.0))


def fit_outline(ink: Strokes, symmetric: bool) -> Outline:
    """The simplest series that fits, leaving out stray points.

    Even terms are shared by opposite sides, so each side bridges the other's gaps.
    A `symmetric` outline has no others.
    """
    n, kept = ink.radii, np.ones(len(ink), bool)
    least_error = 0.03 * ink.pixel  # no stroke is located better than this
    # Both sides of "series = 1/n²" are multiplied by n³/2, so that misfits are in n.
    terms = harmonics(ink.directions) * (n**3 / 2)[:, None]
    for even, odd, stray in _ROUNDS:
        outline = _simplest(terms[kept], n[kept] / 2, even, 0 if symmetric else odd, least_error)
        miss = abs(outline.outside(ink.points))
        kept = miss < stray * max(np.median(miss), least_error)
    return outline


def _simplest(
    terms: Floats, wanted: Floats, most_even: int, most_odd: int, least_error: float
) -> Outline:
    """Of the least-squares fits up to these orders, the one whose terms are worth their price."""
    normal, right = terms.T @ terms, terms.T @ wanted
    normal += np.diag(_STIFFNESS * normal[0, 0] * _ORDERS**2)

    def solve(even: int, odd: int) -> Floats:
        used, coefficients = up_to(even, odd), np.zeros_like(right)
        coefficients[used] = np.linalg.solve(normal[used][:, used], right[used])
        return coefficients

    def cost(even: int, odd: int) -> float:
        variance = np.mean((terms @ solve(even, odd) - wanted) ** 2) + (least_error / 3) ** 2
        return float(len(wanted) * np.log(variance) + _PRICE * (even + odd) / 2)

    odds = [end for end in _ODD_ENDS if end <= most_odd] or [0]
    even = min((end for end in _EVEN_ENDS if end <= most_even), key=partial(cost, odd=odds[0]))
    return Outline(solve(even, min(odds, key=partial(cost, even))))
