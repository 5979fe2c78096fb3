"""A smooth closed curve through scattered points, some of which belong to something else."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from poeverlein.arrays import Floats, Ints

_EVEN_ORDERS = (2, 4, 6, 8, 12, 16, 22, 30, 40, 54)
_ODD_ORDERS = (1, 3, 5, 9, 15)
_ORDERS = np.r_[2 : _EVEN_ORDERS[-1] + 1 : 2, 1 : _ODD_ORDERS[-1] + 1 : 2]
_PRICE = 30.0
"""What a further term has to gain. Neighbouring points share their errors, so it is set high."""


@dataclass(frozen=True, eq=False)
class Outline:
    """1/n² as a Fourier series in φ. An ellipse of any slimness needs only its first terms."""

    orders: Ints
    coefficients: Floats

    def radius(self, phi: Floats) -> Floats:
        """n in these directions."""
        return np.asarray(np.maximum(_terms(phi, self.orders) @ self.coefficients, 0.1) ** -0.5)

    def points(self, phi: Floats) -> Floats:
        """Rows of (n sin φ, n cos φ)."""
        return np.asarray(self.radius(phi)[:, None] * np.column_stack([np.sin(phi), np.cos(phi)]))

    def even_directions(self, count: int) -> Floats:
        """Directions that share out the curve's area evenly, and so crowd at a needle's tips."""
        phi = np.linspace(0, 2 * np.pi, 16 * count + 1)
        swept = np.concatenate([[0], np.cumsum(self.radius((phi[1:] + phi[:-1]) / 2) ** 2)])
        return np.asarray(np.interp(np.arange(count) / count * swept[-1], swept, phi))

    @classmethod
    def through(cls, phi: Floats, n: Floats, least_error: float) -> Outline:
        """The simplest series that fits, leaving out stray points.

        Even terms are shared by opposite sides, so each side bridges the other's gaps.
        """
        kept = np.ones(len(phi), bool)
        terms = _terms(phi, _ORDERS) * (n**3 / 2)[:, None]  # weighted so that misfits are in n
        every = terms.T @ terms
        for most_even, most_odd in (4, 1), (8, 1), (16, 1), (30, 3), (99, 99), (99, 99):
            normal = every - terms[~kept].T @ terms[~kept]
            fits = _Fits(terms[kept], normal, n[kept] / 2, least_error)
            even = min((e for e in _EVEN_ORDERS if e <= most_even), key=partial(fits.cost, odd=1))
            odd = min((o for o in _ODD_ORDERS if o <= most_odd), key=partial(fits.cost, even))
            outline, _ = fits.solve(even, odd)
            miss = abs(outline.radius(phi) - n) * outline._facing(phi)
            kept = miss < 5 * max(1.4826 * np.median(miss), least_error)
        return outline

    def _facing(self, phi: Floats) -> Floats:
        """The cosine between radius and normal, which turns a radial miss into a true one."""
        lean = np.log(self.radius(phi + 1e-4) / self.radius(phi - 1e-4)) / 2e-4
        return np.asarray(1 / np.hypot(1, lean))


def _terms(phi: Floats, orders: Ints) -> Floats:
    angles = phi[:, None] * orders
    return np.column_stack([np.ones(len(phi)), np.cos(angles), np.sin(angles)])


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
