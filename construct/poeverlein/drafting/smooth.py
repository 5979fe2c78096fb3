"""Step 6: replace the polygon by a smooth curve.

Against height, the ray's slope is unbounded at the turn. Against the crossing's place on the
vertical line, both height and range are smooth, even through a cusp. So the French curve is laid
along the line: first through the levels, then through the measured slopes times the rate of climb.
"""

import numpy as np

from poeverlein.arrays import Floats, Ints, run_bounds
from poeverlein.drafting.course import Course
from poeverlein.drafting.french_curve import FrenchCurve, summit, value
from poeverlein.drafting.normals import Crossings
from poeverlein.drafting.sheet import Lines
from poeverlein.drafting.turn import on_collapsed_curve


class Smoothing:
    """French curves through the ordered crossings of many rays."""

    def __init__(self, lines: Lines, crossings: Crossings) -> None:
        self.lines, self.crossings = lines, crossings
        self.along = _along(lines, crossings)
        self.levels = FrenchCurve(crossings.ray, self.along, crossings.X)
        self.measured = ~crossings.is_turn
        known = crossings if self.measured.all() else crossings[self.measured]
        self.known_rates = lines.slopes(known) * self.levels.slopes()[self.measured]
        self.rates = FrenchCurve(known.ray, self.along[self.measured], self.known_rates)


def q_over(lines: Lines, crossings: Crossings, along: Floats, interval: Ints) -> Floats:
    """Polynomials for n cos φ over these intervals."""
    q = crossings.q
    if lines.sheet.nested:
        return np.stack([q[interval], q[interval + 1] - q[interval]])
    return FrenchCurve(crossings.ray, along, q).over(interval)


def summits(levels: FrenchCurve, crossings: Crossings, before: Ints) -> tuple[Floats, Floats]:
    """t and X of the turn within the interval after each of the crossings `before`."""
    polynomial = levels.over(before)
    t = summit(polynomial * np.sign(crossings.normal[2, before]))
    return t, value(polynomial, t)


def mark_summits(lines: Lines, crossings: Crossings) -> Crossings:
    """Insert a mark at each turn, read off the French curve through closely spaced crossings."""
    i, along = crossings.before_turns, _along(lines, crossings)
    t, X = summits(FrenchCurve(crossings.ray, along, crossings.X), crossings, i)
    ray, q = crossings.ray[i], value(q_over(lines, crossings, along, i), t)
    exact = on_collapsed_curve(lines, Crossings.turns(ray, X.clip(0, lines.sheet.top), q))
    between = (exact.q - crossings.q[i]) * (exact.q - crossings.q[i + 1]) < 0
    return crossings.inserted(i, Crossings.turns(ray, exact.X, np.where(between, exact.q, q)))


def smooth_curve(lines: Lines, crossings: Crossings) -> Course:
    """The course through ordered crossings whose turns are marked."""
    smoothing = Smoothing(lines, crossings)
    along, is_turn = smoothing.along, crossings.is_turn
    i = smoothing.levels.intervals
    # The rates' curve passes over a turn in one interval, of which each side takes its part.
    start, end = i - is_turn[i], i + 1 + is_turn[i + 1]
    rates = smoothing.rates.over((np.cumsum(smoothing.measured) - 1)[start])
    part, span = np.flatnonzero(end - start > 1), along[end] - along[start]
    offset, share = (along[i] - along[start]) / span, (along[i + 1] - along[i]) / span
    rates[..., part] = _restricted(rates[..., part], offset[part], share[part])
    rates *= along[i + 1] - along[i]
    ends = np.stack([crossings.X[i], crossings.X[i + 1]])
    X = smoothing.levels.over(i)
    return Course(crossings.ray[i], ends, X, q_over(lines, crossings, along, i), rates, is_turn[i + 1])


def _restricted(polynomial: Floats, offset: Floats, share: Floats) -> Floats:
    """p(offset + share t), as polynomials in t."""
    size = len(polynomial)
    for lowest in range(size - 1):
        for power in range(size - 2, lowest - 1, -1):
            polynomial[power] += offset * polynomial[power + 1]
    return np.asarray(polynomial * share ** np.arange(size)[:, None, None])


def _along(lines: Lines, crossings: Crossings) -> Floats:
    """The place down the line or, for branches that also move up it, arc length in (n cos φ, X)."""
    if lines.sheet.nested:
        return -crossings.q
    steps = np.diff(crossings.q + 1j * crossings.X)
    same = crossings.ray[1:] == crossings.ray[:-1]
    # Each chord is lengthened to the arc of the circle through it and its neighbours.
    chord = np.where(same, abs(steps), 0.0)
    bend = np.angle(steps[1:] * steps[:-1].conj()) / np.maximum(chord[1:] + chord[:-1], 1e-300)
    bend = np.pad(np.where(same[1:] & same[:-1], bend, 0.0), 1)
    half_turn = np.minimum(abs(chord * (bend[1:] + bend[:-1]) / 2), 1)
    total = np.concatenate([[0], np.cumsum(chord * (1 + half_turn**2 / 6))])
    return np.asarray(total - total[run_bounds(crossings.ray)[0]])
