"""A smooth closed curve through scattered points, some of which belong to something else."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from poeverlein.arrays import Floats, Ints

_EVEN_ORDERS = (2, 4, 6, 8, 12, 16, 22, 30, 40, 54)
_ODD_ORDERS = (1, 3, 5, 9, 15)
_ORDERS = np.r_[2 : _EVEN_ORDERS[-1] + 1 : 2, 1 : _ODD_ORDERS[-1] + 1 : 2]
_TURN = np.linspace(0, 2 * np.pi, 2048, endpoint=False)
_ROUNDS = (4, 1, 3), (8, 1, 2), (8, 1, 2), (16, 3, 4), (99, 99, 7), (99, 99, 7)
"""The highest even and odd order of each fit, and how many times the median miss a point may then
have. Strays are weeded out hard while the series is too stiff to bend toward them."""

_PRICE = 30.0
"""What a further term has to gain. Neighbouring points share their errors, so it is set high."""


@dataclass(frozen=True, eq=False)
class Outline:
    """1/n² as a Fourier series in φ. An ellipse of any slimness needs only its first terms."""

    orders: Ints
    coefficients: Floats

    @classmethod
    def circle(cls) -> Outline:
        """n = 1."""
        return cls(np.zeros(0, int), np.ones(1))

    @classmethod
    def through(cls, phi: Floats, n: Floats, least_error: float, symmetric: bool) -> Outline:
        """The simplest series that fits, leaving out stray points.

        Even terms are shared by opposite sides, so each side bridges the other's gaps.
        A `symmetric` outline has no others.
        """
        kept, points = np.ones(len(phi), bool), _polar(phi, n)
        terms = cls.terms(phi, _ORDERS) * (n**3 / 2)[:, None]  # weighted so that misfits are in n
        every = terms.T @ terms
        for most_even, most_odd, stray in _ROUNDS:
            normal = every - terms[~kept].T @ terms[~kept]
            fits = _Fits(terms[kept], normal, n[kept] / 2, least_error)
            odds = [0] if symmetric else [o for o in _ODD_ORDERS if o <= most_odd]
            evens = (e for e in _EVEN_ORDERS if e <= most_even)
            even = min(evens, key=partial(fits.cost, odd=odds[0]))
            outline, _ = fits.solve(even, min(odds, key=partial(fits.cost, even)))
            miss = abs(outline.outside(points))
            kept = miss < stray * max(float(np.median(miss)), least_error)
        return outline

    @staticmethod
    def terms(phi: Floats, orders: Ints) -> Floats:
        """What the coefficients multiply: 1, the cosines, the sines."""
        angles = phi[:, None] * orders
        return np.column_stack([np.ones(len(phi)), np.cos(angles), np.sin(angles)])

    def plus(self, other: Outline) -> Outline:
        """The sum of two series."""
        waves = (o.coefficients[1:].reshape(2, -1) for o in (self, other))
        constant = self.coefficients[0] + other.coefficients[0]
        return Outline(
            np.append(self.orders, other.orders), np.append(constant, np.hstack([*waves]))
        )

    def radius(self, phi: Floats) -> Floats:
        """n in these directions."""
        return np.asarray(np.interp(phi, _TURN, self._radii, period=2 * np.pi))

    @property
    def size(self) -> float:
        """The radius of a circle of the same area."""
        return float(np.sqrt(np.mean(self._radii**2)))

    def points(self, phi: Floats) -> Floats:
        """Rows of (n sin φ, n cos φ)."""
        return _polar(phi, _radius_from(self.terms(phi, self.orders) @ self.coefficients))

    def even_directions(self, count: int) -> Floats:
        """Directions that share out the curve's area evenly, and so crowd at a needle's tips."""
        swept = np.append(0, np.cumsum(self._radii**2))
        shares = np.arange(count) / count * swept[-1]
        return np.asarray(np.interp(shares, swept, np.append(_TURN, 2 * np.pi)))

    def outside(self, points: Floats) -> Floats:
        """How far outside the curve each point is, square to it."""
        phi = np.arctan2(*points.T)
        return np.asarray((np.hypot(*points.T) - self.radius(phi)) * np.cos(self._lean(phi)))

    def alignment(self, points: Floats, tangents: Floats) -> Floats:
        """The cosine between each stroke, and the curve in that stroke's direction φ."""
        phi = np.arctan2(*points.T)
        normal = phi - self._lean(phi)
        return np.asarray(abs(tangents[:, 0] * np.cos(normal) - tangents[:, 1] * np.sin(normal)))

    @cached_property
    def _radii(self) -> Floats:
        """n in the directions `_TURN`."""
        cosines, sines = self.coefficients[1:].reshape(2, -1)
        spectrum = np.zeros(len(_TURN) // 2 + 1, complex)
        np.add.at(spectrum, self.orders, (cosines - 1j * sines) / 2)
        return _radius_from(self.coefficients[0] + np.fft.irfft(spectrum, norm="forward"))

    def _lean(self, phi: Floats) -> Floats:
        """The angle from the normal to the radius."""
        slope = np.log(np.roll(self._radii, -1) / np.roll(self._radii, 1)) / (2 * _TURN[1])
        return np.asarray(np.interp(phi, _TURN, np.arctan(slope), period=2 * np.pi))


def _radius_from(series: Floats) -> Floats:
    """Where a wild series is not positive, the curve is far off the sheet."""
    return np.asarray(np.maximum(series, 0.1) ** -0.5)


def _polar(phi: Floats, n: Floats) -> Floats:
    return np.asarray(n[:, None] * np.column_stack([np.sin(phi), np.cos(phi)]))


class _Fits:
    """Least-squares fits of the same points with more or fewer terms."""

    def __init__(self, terms: Floats, normal: Floats, wanted: Floats, least_error: float) -> None:
        self.terms, self.wanted, self.least_error = terms, wanted, least_error
        self.normal, self.right = normal, terms.T @ wanted
        # A slight stiffness keeps the high terms quiet where there are no points.
        self.normal += np.diag(1e-9 * self.normal[0, 0] * np.r_[1e-3, _ORDERS, _ORDERS] ** 2)

    def solve(self, even: int, odd: int) -> tuple[Outline, float]:
        """The outline up to these orders, and the mean square of what is left."""
        used = np.where(_ORDERS % 2, odd, even) >= _ORDERS
        columns = np.r_[True, used, used]
        coefficients = np.zeros(len(columns))
        coefficients[columns] = np.linalg.solve(
            self.normal[columns][:, columns], self.right[columns]
        )
        left = np.mean((self.terms @ coefficients - self.wanted) ** 2)
        return Outline(_ORDERS[used], coefficients[columns]), float(left)

    def cost(self, even: int, odd: int) -> float:
        """The misfit, plus a price for each term."""
        left = self.solve(even, odd)[1] + (self.least_error / 3) ** 2
        return float(len(self.wanted) * np.log(left) + _PRICE * (even + odd) / 2)
