"""Find where the ray turns: on the last curve that the vertical line still reaches.

If the line touches that curve, the ray runs horizontally there. If it cuts the collapsed curve
instead, the ray has a cusp and reverses.
"""

import numpy as np

from poeverlein.arrays import Bools, Floats, Ints
from poeverlein.drafting.french_curve import FrenchCurve, derivative, value
from poeverlein.drafting.normals import Crossings
from poeverlein.drafting.sheet import Lines, Sheet

_AT_ONE = 2e-6


def mark_turns(lines: Lines, crossings: Crossings) -> Crossings:
    """Insert a mark at each turn, judged from the drawn family alone."""
    # A curve that the line only grazes gives a direction too flat to use.
    too_close = 0.4 if lines.sheet.hand else 0.1
    i = crossings.before_turns
    marks = _touching_points(lines, crossings, i)
    step = abs(crossings.X[i] - crossings.X[i - 1])
    grazed = (abs(marks.X - crossings.X[i]) < too_close * step) & (crossings.X[i] > 0)
    shared = np.isin(i, [i - 2, i - 1, i + 1, i + 2])  # a neighbouring turn needs these crossings
    grazed &= ~reverses(lines, marks) & ~shared
    marked = crossings.inserted(i, marks)
    dropped = np.flatnonzero(marked.is_turn)[grazed]
    return marked[np.delete(np.arange(len(marked)), np.r_[dropped - 1, dropped + 1])]


def _touching_points(lines: Lines, crossings: Crossings, before: Ints) -> Crossings:
    """The turn that follows each of the crossings `before`."""
    sheet, ray, last = lines.sheet, crossings.ray[before], crossings.X[before]
    levels = np.append(sheet.curves.levels, sheet.top)
    onward = np.searchsorted(levels, last) + np.where(crossings.normal[2, before] > 0, 1, -1)
    missed = levels[onward.clip(0, len(levels) - 1)]
    q_a, q_b = crossings.q[before], crossings.q[before + 1]
    X, q = (last + missed) / 2, (q_a + q_b) / 2
    # The highest turn is where the line leaves the curves' tips behind. Others stay at midway.
    touched, place = _touched(sheet, lines.sines[ray])
    highest = (
        (missed > last)
        & ((touched <= missed) | (np.bincount(ray)[ray] == 1))
        & (touched > last - 1e-3)
    )
    X = np.where(highest, np.maximum(touched, last + 1e-12), X)
    margin = abs(q_a - q_b) / 5
    q = np.where(highest, place, q).clip(
        np.minimum(q_a, q_b) + margin, np.maximum(q_a, q_b) - margin
    )
    return on_collapsed_curve(lines, Crossings.turns(ray, X, q))


def on_collapsed_curve(lines: Lines, marks: Crossings) -> Crossings:
    """Move the turn of every line that cuts the collapsed curve to that crossing."""
    if lines.sheet.collapsed is None:
        return marks
    (x_a, z_a), (x_b, z_b) = lines.sheet.collapsed
    S, cuts = lines.sines[marks.ray], _cuts_collapsed(lines, marks.ray)
    if not lines.sheet.nested:
        cuts &= lines.sheet.curves.levels[-1] < marks.X
    q = z_a + (z_b - z_a) * ((S - x_a) / (x_b - x_a) if x_a != x_b else 0.5)
    X = np.where(cuts, lines.sheet.top, marks.X)
    return Crossings.turns(marks.ray, X, np.where(cuts, q, marks.q))


def reverses(lines: Lines, marks: Crossings) -> Bools:
    """Which turns are cusps, or the turns of vertical rays, rather than horizontal ones."""
    sheet = lines.sheet
    vertical = lines.incidence_rad[marks.ray] == 0
    if sheet.nested:
        return np.asarray(vertical | _cuts_collapsed(lines, marks.ray))
    # Beyond the gyro wavelength the X curve for X = 1 has spikes along the field.
    return np.asarray(vertical | (sheet.plane.holds_field & (abs(marks.X - 1) < _AT_ONE)))


def _cuts_collapsed(lines: Lines, ray: Ints) -> Bools:
    reach = -1.0 if lines.sheet.collapsed is None else lines.sheet.collapsed[:, 0].max()
    return np.asarray((lines.sines[ray] < reach) | ((lines.sines[ray] == 0) & (reach >= 0)))


def _touched(sheet: Sheet, sines: Floats) -> Floats:
    """X and n cos φ where each line would touch a curve, read between the curves' tips."""
    curves = sheet.curves
    reach, q = curves.tips()
    levels = curves.levels
    if sheet.collapsed is not None:
        x, z = sheet.collapsed.T
        reach, q = np.append(reach, x.max()), np.append(q, z[x == x.max()].mean())
        levels = np.append(levels, sheet.top)
    inward = reach > np.append(np.maximum.accumulate(reach[::-1])[-2::-1], -1)
    if inward.sum() < 2:
        return np.full((2, len(sines)), -1.0)
    reach, q, levels = reach[inward], q[inward], levels[inward]
    locus = FrenchCurve(np.zeros(len(reach), np.intp), -reach, np.stack([levels, q]))
    i = np.clip(np.searchsorted(-reach, -sines) - 1, 0, len(reach) - 2)
    t = (sines - reach[i]) / (reach[i + 1] - reach[i])
    polynomial, within = locus.over(i), t.clip(0, 1)
    X, q = value(polynomial, within) + (t - within) * value(derivative(polynomial), within)
    ceiling = np.where(t > 1, sheet.top, levels[i + 1])
    return np.stack([X.clip(levels[i], ceiling), q])
