"""A smooth closed curve through scattered points, some of which belong to something else."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from poeverlein.arrays import Bools, Floats, Ints

_EVEN_ORDERS = (2, 4, 6, 8, 12, 16, 22, 30, 40, 54)
_ODD_ORDERS = (1, 3, 5, 9, 15)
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
    def through(cls, phi: Floats, n: Floats, least_error: float) -> tuple[Outline, Bools]:
        """The simplest series that fits, and which points it accepts.

        Even terms are shared by opposite sides, so each side bridges the other's gaps.
        """
        kept = np.ones(len(phi), bool)
        for most_even, most_odd in (4, 1), (8, 1), (16, 1), (30, 3), (99, 99), (99, 99):
            trials = [(even, 1) for even in _EVEN_ORDERS if even <= most_even]
            even, _ = _cheapest(trials, phi[kept], n[kept], least_error)
            trials = [(even, odd) for odd in _ODD_ORDERS if odd <= most_odd]
            outline, _ = _fit(
                *_cheapest(trials, phi[kept], n[kept], least_error), phi[kept], n[kept]
            )
            miss = abs(outline.radius(phi) - n) * outline._facing(phi)
            kept = miss < 5 * max(1.4826 * np.median(miss), least_error)
        return outline, kept

    def _facing(self, phi: Floats) -> Floats:
        """The cosine between radius and normal, which turns a radial miss into a true one."""
        lean = np.log(self.radius(phi + 1e-4) / self.radius(phi - 1e-4)) / 2e-4
        return np.asarray(1 / np.hypot(1, lean))


def _terms(phi: Floats, orders: Ints) -> Floats:
    angles = phi[:, None] * orders
    return np.column_stack([np.ones(len(phi)), np.cos(angles), np.sin(angles)])


def _fit(even: int, odd: int, phi: Floats, n: Floats) -> tuple[Outline, float]:
    """Least squares in n, and the mean square of what is left."""
    orders = np.concatenate([np.arange(2, even + 1, 2), np.arange(1, odd + 1, 2)])
    terms, wanted = _terms(phi, orders) * (n**3 / 2)[:, None], n / 2
    normal = terms.T @ terms
    # A slight stiffness keeps the high terms quiet where there are no points.
    stiffness = 1e-9 * normal[0, 0] * np.concatenate([[1e-3], orders, orders]) ** 2
    coefficients = np.linalg.solve(normal + np.diag(stiffness), terms.T @ wanted)
    return Outline(orders, coefficients), float(np.mean((terms @ coefficients - wanted) ** 2))


def _cheapest(
    trials: list[tuple[int, int]], phi: Floats, n: Floats, least_error: float
) -> tuple[int, int]:
    def cost(trial: tuple[int, int]) -> float:
        _, left = _fit(*trial, phi, n)
        return float(len(phi) * np.log(left + (least_error / 3) ** 2) + _PRICE * sum(trial) / 2)

    return min(trials, key=cost)
