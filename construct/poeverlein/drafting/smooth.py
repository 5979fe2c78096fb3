"""Step 6: replace the polygon by a smooth curve.

Against height, the ray's slope is unbounded at the turn. Against the crossing's place on the
vertical line, both height and range are smooth, even through a cusp. So the French curve is laid
along the line. How fast the ray climbs there shows in how closely the curves crowd, as on a
contour map, and that climb times the measured slope is how fast it advances.
"""

import numpy as np

from poeverlein.arrays import Bools, Floats, Ints, run_bounds
from poeverlein.drafting.course import Course
from poeverlein.drafting.french_curve import FrenchCurve, integral, restricted, summit, value
from poeverlein.drafting.normals import Crossings
from poeverlein.drafting.sheet import Lines
from poeverlein.drafting.turn import on_collapsed_curve


def smooth_curve(lines: Lines, crossings: Crossings) -> Course:
    """The course through ordered crossings. Turns that are not marked are read off the curve."""
    smoothing = Smoothing(lines, crossings)
    known, i = smoothing.crossings, smoothing.curve.intervals
    X, rates = smoothing.over(i)
    q = smoothing.q_over(i)
    turning = np.flatnonzero(smoothing.turns_in(i))
    before = i[turning]
    t, level = smoothing.summits(before, X[:, turning])
    marks = crossings[crossings.is_turn]
    if len(marks) == 0:
        marks = on_collapsed_curve(
            lines, Crossings.turns(known.ray[before], level, known.q[before])
        )

    # Each interval with a turn becomes two pieces.
    piece = np.insert(np.arange(len(i)), turning, turning)
    up = turning + np.arange(len(turning))
    halves, start, share = np.r_[up, up + 1], np.r_[0 * t, t], np.r_[t, 1 - t]
    X, q, rates = (part.take(piece, axis=-1) for part in (X, q, rates))
    for part in X, q, rates:
        part[..., halves] = restricted(part[..., halves], start, share)
    rates[..., halves] *= share
    ends = np.stack([known.X[i], known.X[i + 1]]).take(piece, axis=-1)
    ends[1, up] = ends[0, up + 1] = marks.X
    X[:, halves] = _pinned(X[:, halves], *ends[:, halves])
    return Course(known.ray[i][piece], ends, X, q, rates, np.isin(np.arange(len(piece)), up))


class Smoothing:
    """French curves through the ordered crossings of many rays."""

    def __init__(self, lines: Lines, crossings: Crossings) -> None:
        self.lines, measured = lines, ~crossings.is_turn
        self.crossings = crossings if measured.all() else crossings[measured]
        self.along = place_along(lines, self.crossings)
        if lines.sheet.can_add_arcs:
            climb = lines.climbs(self.crossings)
        else:
            levels = FrenchCurve(crossings.ray, place_along(lines, crossings), crossings.X)
            climb = levels.slopes()[measured]
        self.rates = np.vstack([climb, lines.slopes(self.crossings) * climb])
        """The rates of X, range, lateral offset, group path and phase path along the line."""
        self.curve = FrenchCurve(self.crossings.ray, self.along, self.rates)

    def turns_in(self, interval: Ints) -> Bools:
        """Which of these intervals hold a turn."""
        up = self.crossings.normal[2]
        return np.asarray(up[interval] * up[interval + 1] < 0)

    def over(self, interval: Ints) -> tuple[Floats, Floats]:
        """Polynomials for X, and for d/dt of the four distances."""
        rates = self.curve.over(interval) * (self.along[interval + 1] - self.along[interval])
        X = self.crossings.X
        return _pinned(integral(rates[:, 0]), X[interval], X[interval + 1]), rates[:, 1:]

    def misclosure(self) -> Floats:
        """By how much the climb over each interval misses the difference of its two levels."""
        i = self.curve.intervals
        climb = integral(self.curve.over(i, 0)).sum(axis=0) * (self.along[i + 1] - self.along[i])
        return np.asarray(abs(climb - (self.crossings.X[i + 1] - self.crossings.X[i])))

    def q_over(self, interval: Ints) -> Floats:
        """Polynomials for n cos φ."""
        q = self.crossings.q
        if self.lines.sheet.nested:
            return np.stack([q[interval], q[interval + 1] - q[interval]])
        return FrenchCurve(self.crossings.ray, self.along, q).over(interval)

    def summits(self, interval: Ints, X: Floats) -> tuple[Floats, Floats]:
        """t and level of the turn in each of these intervals, given its polynomial for X."""
        sense = np.sign(self.crossings.normal[2, interval])
        t = summit(X * sense)
        ends = self.crossings.X[interval], self.crossings.X[interval + 1]
        level = sense * np.max([sense * value(X, t), *(sense * ends + 1e-15)], axis=0)
        return t, level.clip(0, self.lines.sheet.top)


def _pinned(X: Floats, start: Floats, end: Floats) -> Floats:
    """Bend polynomials to pass through these levels, leaving their slopes at both ends alone."""
    X[0] = start
    miss = end - start - X[1:].sum(axis=0)
    X[2] += 3 * miss
    X[3] -= 2 * miss
    return X


def place_along(lines: Lines, crossings: Crossings) -> Floats:
    """The place down the line or, for branches that also move up it, arc length in (n cos φ, X)."""
    if lines.sheet.nested:
        return -crossings.q
    steps = np.diff(crossings.q + 1j * lines.sheet.level_weight * crossings.X)
    same = crossings.ray[1:] == crossings.ray[:-1]
    # Each chord is lengthened to the arc of the circle through it and its neighbours.
    chord = np.where(same, abs(steps), 0.0)
    bend = np.angle(steps[1:] * steps[:-1].conj()) / np.maximum(chord[1:] + chord[:-1], 1e-300)
    bend = np.pad(np.where(same[1:] & same[:-1], bend, 0.0), 1)
    half_turn = np.minimum(abs(chord * (bend[1:] + bend[:-1]) / 2), 1)
    total = np.concatenate([[0], np.cumsum(chord * (1 + half_turn**2 / 6))])
    return np.asarray(total - total[run_bounds(crossings.ray)[0]])
