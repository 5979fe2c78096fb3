"""The sharper pencil: draw short extra arcs wherever a ray's crossings lie too far apart.

One family serves a whole fan, but it leaves a gap at each ray's turn and may step over a sharp
bend. An interval is split if the French curve over it is in doubt. That curve also says which
level to draw and whereabouts; the new arc is then cut and measured like any other curve.
"""

import warnings
from dataclasses import dataclass

import numpy as np

from poeverlein.arrays import Bools, Floats, Ints, spread
from poeverlein.drafting.crossings import cut_each
from poeverlein.drafting.curves import draw_arcs, draw_curves
from poeverlein.drafting.doubt import NARROWEST, doubt_km, parts_needed
from poeverlein.drafting.french_curve import value
from poeverlein.drafting.normals import Crossings, measure_normals, turn_about_field
from poeverlein.drafting.sheet import Lines, Sheet
from poeverlein.drafting.smooth import Smoothing, place_along
from poeverlein.errors import PoeverleinWarning
from poeverlein.medium.strata import Strata

_MAX_ROUNDS = 40
_MAX_CROSSINGS = 2000
_UNRESOLVED_KM = 0.5
_ATTEMPTS = (8, 1.0), (48, 0.8), (None, 0.6), (None, 0.15), (None, 0.01)
"""An arc's vertices (None for the whole curve), and how far its level ventures from a sure one."""


@dataclass(frozen=True, eq=False)
class _Wanted:
    """Crossings to be drawn: in the interval after which crossing, at what t, and about where."""

    interval: Ints
    t: Floats
    X: Floats
    q: Floats
    sure: Floats
    """A level that the line is known to cut in or at the edge of that interval."""

    def __getitem__(self, which: Bools) -> "_Wanted":
        return _Wanted(*(column[which] for column in vars(self).values()))


def sharpen(lines: Lines, crossings: Crossings, strata: Strata) -> Crossings:
    """Add crossings until every ray is within the tolerance."""
    crossings = _without_crowds(lines, _without_grazing(crossings))
    done, left_km = [], np.zeros(len(lines.sines))
    for _ in range(_MAX_ROUNDS):
        smoothing = Smoothing(lines, crossings)
        doubt = doubt_km(smoothing, strata)
        left_km[crossings.ray] = 0
        np.maximum.at(left_km, crossings.ray[smoothing.curve.intervals], doubt)
        parts = parts_needed(smoothing, doubt)
        parts[
            np.bincount(crossings.ray)[crossings.ray[smoothing.curve.intervals]] > _MAX_CROSSINGS
        ] = 1
        if parts.max() == 1:
            break
        after, new = _draw(smoothing, _wanted(smoothing, parts))
        if len(new) == 0:
            break
        crossings = crossings.inserted(after, new)
        goes_on = np.bincount(new.ray, minlength=len(lines.sines))[crossings.ray] > 0
        done.append(crossings[~goes_on])
        crossings = crossings[goes_on]
    if not left_km.max() < _UNRESOLVED_KM:
        warnings.warn(
            "the drawing cannot resolve the ray at "
            f"{np.degrees(lines.incidence_rad[left_km.argmax()]):g} degrees, "
            "which may be off by more than usual; check it with the numeric tracer",
            PoeverleinWarning,
            stacklevel=2,
        )
    every = Crossings.joined(*done, crossings)
    return every[np.argsort(every.ray, kind="stable")]


def _without_grazing(crossings: Crossings) -> Crossings:
    """Drop both crossings of a curve that the line barely cuts: they are too close to the turn."""
    q, i = crossings.q, crossings.before_turns
    i = i[(crossings.X[i] > 0) & (crossings.X[i - 1] != crossings.X[i])]
    i = i[crossings.X[i + 2] != crossings.X[i + 1]]
    beside = np.minimum(abs(q[i] - q[i - 1]), abs(q[i + 2] - q[i + 1]))
    i = i[abs(q[i + 1] - q[i]) < 0.25 * beside]
    return crossings[np.delete(np.arange(len(crossings)), np.r_[i, i + 1])]


def _without_crowds(lines: Lines, crossings: Crossings) -> Crossings:
    """Keep one of several crossings that are too close together to tell apart."""
    cell = np.floor(place_along(lines, crossings) / NARROWEST + 0.5)
    return crossings[(np.diff(cell, prepend=np.inf) != 0) | (crossings.X == 0)]


def _wanted(smoothing: Smoothing, parts: Ints) -> _Wanted:
    """Evenly spaced crossings in each interval, shifted so that a turn falls midway between two."""
    crossings, lines = smoothing.crossings, smoothing.lines
    split, parts = smoothing.curve.intervals[parts > 1], parts[parts > 1]
    turning = smoothing.turns_in(split)
    shift = np.zeros(len(split))
    levels, _ = smoothing.over(split)
    summit, _ = smoothing.summits(split[turning], levels[:, turning])
    shift[turning] = (summit * parts[turning] + 0.5) % 1
    which, nth = spread(parts)
    steps = nth + shift[which]
    clear = (steps > 0.4) & (steps < parts[which] - 0.4)
    which, t = which[clear], (steps / parts[which])[clear]
    i, is_plain = split[which], ~turning[which]
    X = value(levels[:, which], t)

    X_a, X_b = crossings.X[i], crossings.X[i + 1]
    low, high = np.minimum(X_a, X_b), np.maximum(X_a, X_b)
    rising = crossings.normal[2, i] > 0
    sure = np.where(is_plain, X_a + t * (X_b - X_a), np.where(rising, high, low))
    # Where the French curve predicts an impossible level, take a plain guess instead.
    low = np.where(is_plain | rising, low, 0)
    high = np.where(is_plain | ~rising, high, lines.sheet.top)
    guess = np.where(is_plain, sure, (sure + 3 * np.where(rising, high, low)) / 4)
    X = np.where((low < X) & (high > X), X, guess)
    return _Wanted(i, t, X, value(smoothing.q_over(i), t), sure)


def _draw(smoothing: Smoothing, wanted: _Wanted) -> tuple[Floats, Crossings]:
    """Draw, cut and measure. Where all arcs miss, try longer ones at safer levels."""
    lines, crossings, sheet = smoothing.lines, smoothing.crossings, smoothing.lines.sheet
    widths = abs(np.diff(smoothing.along, append=np.inf))
    places, found = [np.zeros(0)], [crossings[wanted.interval[:0]]]
    for size, boldness in _ATTEMPTS:
        if len(wanted.t) == 0:
            break
        i, ray = wanted.interval, crossings.ray[wanted.interval]
        S, q_a, q_b = lines.sines[ray], crossings.q[i], crossings.q[i + 1]
        # A new crossing must stay clear of the old ones, by the measure of the finer neighbour.
        beside = widths[np.stack([i - 1, i + 1])]
        clear = np.clip(0.2 * beside / widths[i], NARROWEST / 4 / widths[i], 0.04)
        X = wanted.sure + boldness * (wanted.X - wanted.sure)
        if size:
            step = _step(lines, S, wanted, abs(q_b - q_a))
            arcs = draw_arcs(sheet.wave, sheet.plane, X, np.stack([S, wanted.q]), step, size)
        else:
            arcs = draw_curves(sheet.wave, sheet.plane, X)
        arc, vertex = cut_each(arcs, S)
        new = measure_normals(arcs, vertex, ray[arc], lines.sines)
        t = _place(crossings, i[arc], new, sheet)
        hits = np.flatnonzero((t > clear[0, arc]) & (t < 1 - clear[1, arc]))
        # Of an arc's crossings within the interval, take the one nearest to where it was wanted.
        hits = hits[np.lexsort((abs(t - wanted.t[arc])[hits], arc[hits]))]
        hits = hits[np.unique(arc[hits], return_index=True)[1]]
        places.append(i[arc[hits]] + t[hits])
        found.append(new[hits])
        wanted = wanted[~np.isin(i, i[arc[hits]])]
    place = np.concatenate(places)  # two arcs may have found the same crossing
    order = np.argsort(place)
    t = place[order] % 1
    order = order[np.diff(place[order], prepend=-1) > np.minimum(0.02, np.minimum(t, 1 - t) / 4)]
    new = Crossings.joined(*found)[order]
    return place[order], turn_about_field(new, lines.sines, sheet.wave, sheet.plane)


def _step(lines: Lines, S: Floats, wanted: _Wanted, width: Floats) -> Floats:
    """The angle between an arc's vertices: a small part of what its interval subtends."""
    plane = lines.sheet.plane
    sin_alpha, _ = plane.alpha(*plane.theta(S, wanted.q))
    least = 1e-4 * np.sqrt(sin_alpha**2 + np.minimum(abs(1 - wanted.X), 1))
    return np.clip(0.03 * width * S / (S * S + wanted.q**2 + 1e-300), least, 0.02)


def _place(crossings: Crossings, i: Ints, new: Crossings, sheet: Sheet) -> Floats:
    """How far through its interval each new crossing lies; outside 0 to 1 if it is elsewhere."""
    a, b, point = (
        c.q + 1j * sheet.level_weight * c.X for c in (crossings[i], crossings[i + 1], new)
    )
    relative = (point - a) / (b - a)
    up_a, up_b = crossings.normal[2, i], crossings.normal[2, i + 1]
    strays = (abs(relative.imag) > 1) | (
        (up_a * up_b > 0) & (up_a * new.normal[2] < 0) & sheet.nested
    )
    return np.where(strays, -1.0, relative.real)
