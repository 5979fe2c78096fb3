"""The draughtsman's French curve: low polynomials laid through neighbouring points.

A polynomial is an array of coefficients, lowest power first along axis 0, in a variable t that
runs from 0 to 1 across its own interval. The last axis counts intervals.
"""

import numpy as np

from poeverlein.arrays import Floats, Ints, run_bounds

POINTS = 6
"""How many neighbouring points fix the curve over one interval."""


def value(polynomial: Floats, t: Floats | float) -> Floats:
    """Each polynomial at its t."""
    total: Floats = polynomial[-1]
    for coefficient in polynomial[-2::-1]:
        total = total * t + coefficient
    return total


def derivative(polynomial: Floats) -> Floats:
    """d/dt of each polynomial."""
    return np.stack([power * polynomial[power] for power in range(1, len(polynomial))])


def integral(polynomial: Floats) -> Floats:
    """∫ dt of each polynomial, from t = 0."""
    return np.stack([0 * polynomial[0], *(c / (power + 1) for power, c in enumerate(polynomial))])


def restricted(polynomial: Floats, start: Floats, share: Floats) -> Floats:
    """p(start + share t): each polynomial over a part of its interval."""
    shifted, size = polynomial.copy(), len(polynomial)
    for lowest in range(size - 1):
        for power in range(size - 2, lowest - 1, -1):
            shifted[power] += start * shifted[power + 1]
    return np.stack([c * share**power for power, c in enumerate(shifted)])


def root(polynomial: Floats, t: Floats, steps: int) -> Floats:
    """Improve guesses of where the polynomials vanish by Newton's rule, staying in the interval."""
    slope = derivative(polynomial)
    for _ in range(steps):
        rate = value(slope, t)
        t = np.clip(t - value(polynomial, t) / np.where(rate == 0, np.inf, rate), 0, 1)
    return t


def summit(polynomial: Floats) -> Floats:
    """The t at which each polynomial is greatest."""
    grid = np.linspace(0, 1, 33)[1:-1]
    rough = grid[value(polynomial[:, None], grid[:, None]).argmax(axis=0)]
    reach = 0.9999 * grid[0]
    return np.clip(root(derivative(polynomial), rough, 3), rough - reach, rough + reach)


class FrenchCurve:
    """Curves through points (at, values), a separate one for each run of equal `group`.

    `at` rises within a run. `values` may have leading axes, for several quantities at once.
    Interval i reaches from point i to point i + 1. Short runs get a lower degree.
    """

    def __init__(self, group: Ints, at: Floats, values: Floats) -> None:
        self.at = at
        self.first, self.last = run_bounds(group)
        self.intervals = np.flatnonzero(self.last > np.arange(len(at)))
        # Newton's divided differences, zero where they would reach into the next run.
        self._differences = [values]
        to_go = self.last - np.arange(len(at))
        for order in range(1, POINTS + 1):
            span = np.where(to_go[:-order] >= order, at[order:] - at[:-order], np.inf)
            previous, higher = self._differences[-1], np.zeros_like(values)
            np.subtract(previous[..., 1:], previous[..., :-1], out=higher[..., :-1])
            higher[..., :-order] /= span
            higher[..., -order:] = 0
            self._differences.append(higher)

    def _window(self, point: Ints, behind: int, size: int = POINTS) -> Ints:
        """The first of `size` neighbours, `behind` before each point if its run allows."""
        start = np.minimum(point - behind, self.last[point] - size + 1)
        return np.maximum(start, self.first[point])

    def _node(self, start: Ints, k: int) -> Floats:
        return self.at.take(start + k, mode="clip")

    def over(self, interval: Ints, row: int | slice = slice(None)) -> Floats:
        """The polynomials over these intervals, for all quantities or for one."""
        start = self._window(interval, POINTS // 2 - 1)
        origin = self.at[interval]
        width = self.at[interval + 1] - origin
        polynomial = np.stack([d[row].take(start, axis=-1) for d in self._differences[:POINTS]])
        for k in range(POINTS - 2, -1, -1):  # from Newton's form to powers of (at − origin)
            offset = origin - self._node(start, k)
            for power in range(k, POINTS - 1):
                polynomial[power] += offset * polynomial[power + 1]
        scale = width
        for power in range(1, POINTS):
            polynomial[power] *= scale
            scale = scale * width
        return polynomial

    def slopes(self) -> Floats:
        """d(values)/d(at) at every point, from the three neighbours on either side."""
        start = self._window(np.arange(len(self.at)), POINTS // 2, POINTS + 1)
        total = self._differences[POINTS].take(start, axis=-1)
        slope = np.zeros_like(total)
        for k in range(POINTS - 1, -1, -1):
            offset = self.at - self._node(start, k)
            slope = slope * offset + total
            total = total * offset + self._differences[k].take(start, axis=-1)
        return slope

    def doubt(self) -> Floats:
        """How far the middle of each interval moves if one more point is used, on either side."""
        i = self.intervals
        start = self._window(i, POINTS // 2 - 1)
        middle = (self.at[i] + self.at[i + 1]) / 2
        lever = middle - self._node(start, 0)
        for k in range(1, POINTS):
            lever *= middle - self._node(start, k)
        highest = abs(self._differences[POINTS])
        before = highest.take(self._window(i, POINTS // 2, POINTS + 1), axis=-1)
        after = highest.take(self._window(i, POINTS // 2 - 1, POINTS + 1), axis=-1)
        return np.asarray(np.maximum(before, after) * abs(lever))
