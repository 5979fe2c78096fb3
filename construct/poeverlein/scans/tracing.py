"""Trace the curves of a diagram from one that is roughly known.

A curve differs from its neighbour by a few even harmonics of 1/n². So each is sought as the series
of that kind that explains most of the ink next to the last one found, and is then fitted to its own
ink. Dashes, labels and pencil lines do little to such a vote.
"""

from itertools import chain, takewhile
from typing import NamedTuple

import numpy as np

from poeverlein.arrays import Bools, Floats, Ints
from poeverlein.scans import locating
from poeverlein.scans.axes import centred_on_axes
from poeverlein.scans.frame import Frame
from poeverlein.scans.ink import Strokes
from poeverlein.scans.outline import (
    UNIT_CIRCLE,
    Outline,
    fit_outline,
    harmonics,
    radius_from,
    up_to,
)

_SEARCHES = 3
"""For an ellipse to start from, each with other random trials."""

_SECTORS = 120
_TRIALS = 600
"""The nearest stroke in each sector has a vote, on this many guesses at the next curve."""

_SLACK = 0.12
"""A first guess may miss its curve by this share of the gap to the neighbour."""

_PRINTED = 0.003
_PENCILLED = 0.012
"""How far the ink of the first curve may lie from the unit circle, in radii."""

_LEAST_INK = 0.3
_LONGEST_GAP = 0.25
_SPECKS = 0.1
"""Shares of a curve: how much has to be ink, the longest stretch that may be blank (half of that
if the opposite one is blank too), and what dirt may seem to cover."""

_STRAY = 6.0
"""Ink is another stroke's if it is this many times as far from a fit as most is."""

_INNERMOST = 3
"""A curve stays this many widths of a stroke from the centre."""

_ALONG = np.cos(np.radians(15))
_ALONG_NEIGHBOUR = np.cos(np.radians(40))
"""How nearly a stroke has to run the way of its own curve, and of the curve beside that."""

_FITTED_POINTS = 1500
"""More would only take longer."""

_BOX = 0.1
"""A closed line this far from an ellipse is the box around a figure, and no outer curve."""


class Traced(NamedTuple):
    """A curve, and the strokes that it was fitted to."""

    outline: Outline
    ink: Strokes

    @property
    def scatter(self) -> float:
        """The root mean square distance of the ink from the curve."""
        return float(np.sqrt(np.mean(self.outline.outside(self.ink.points) ** 2)))


class Tracing(NamedTuple):
    """The curves of a diagram, outermost first, and all its strokes."""

    frame: Frame
    """From these coordinates to those in which the strokes were given."""
    curves: list[Traced]
    strokes: Strokes
    half: bool
    """Whether only half of it is drawn, so that symmetry had to supply the rest."""

    def straightened(self) -> Frame:
        """The frame in which the outermost curve is the unit circle, and all are most symmetric."""
        from scipy.optimize import least_squares

        if self.half:  # there is no symmetry to show the centre, but there may be axes
            return centred_on_axes(
                locating.ellipse_through(self.curves[0].ink.points), self.strokes
            )
        outer, *inner = (curve.outline for curve in self.curves)
        circle = locating.ellipse_through(outer.vertices)

        def asymmetry(centre: Floats) -> Floats:
            opposite = (locating.opposite_of(circle.inverse(o.vertices), centre) for o in inner)
            return np.hstack([o.outside(circle(p)) for o, p in zip(inner, opposite, strict=True)])

        return circle.centred_on(least_squares(asymmetry, circle.inverse.origin).x)


def trace(strokes: Strokes, count: int | None) -> Tracing | None:
    """Start from one ellipse after another until the result is convincing, or take the best.

    If a worksheet's marks have given the `count` of curves, they have placed the unit circle too,
    and the count is the test. Otherwise the outermost curve has to be as true as a printed circle.
    """
    marked = [Frame(np.eye(3))] if count else []
    ellipses = (locating.best_ellipse(strokes, seed) for seed in range(_SEARCHES))
    tracings = []
    for circle in chain(marked, (ellipse.circle for ellipse in ellipses if ellipse)):
        tracings.append(_trace_from(circle, strokes))
        found = tracings[-1].curves
        if len(found) == count if count else len(found) > 1 and _ovality(found[0]) < _PRINTED:
            return tracings[-1]
    return max(tracings, key=lambda t: sum(len(curve.ink) for curve in t.curves), default=None)


def _trace_from(circle: Frame, strokes: Strokes) -> Tracing:
    """Every closed curve, given a frame whose unit circle is about one of them."""
    about = strokes.mapped(circle.inverse)
    drawn = _drawn_sectors(_on(UNIT_CIRCLE, about, _PENCILLED))
    half, curves = not drawn.all(), []
    if half:
        centred = centred_on_axes(circle, strokes)
    else:
        centred = circle.centred_on(locating.centre_of_symmetry(about))
    every = strokes.mapped(centred.inverse)
    strokes = every[drawn[_sector(about)]]
    tries = (_follow(_on(UNIT_CIRCLE, strokes, s), strokes, half) for s in (_PRINTED, _PENCILLED))
    if first := max(filter(None, tries), key=lambda curve: len(curve.ink), default=None):
        outside, inside = _split(first, strokes)
        around = takewhile(lambda curve: _ovality(curve) < _BOX, _beside(first, outside, half))
        curves = [*[*around][::-1], first, *_beside(first, inside, half)]
    return Tracing(centred, curves, every, half)


def _drawn_sectors(ink: Strokes) -> Bools:
    """All of them; or if a third of this curve has no more than specks on it, the fullest half."""
    counts = np.tile(np.bincount(_sector(ink), minlength=_SECTORS), 2)
    thirds, halves = (np.convolve(counts, np.ones(_SECTORS // k), "valid") for k in (3, 2))
    is_whole = thirds.min() >= _SPECKS * thirds.max()
    return np.asarray(is_whole | np.roll(np.arange(_SECTORS) < _SECTORS / 2, halves.argmax()))


def _ovality(curve: Traced) -> float:
    """The width of the band about an ellipse that holds the curve, in its radii."""
    vertices = curve.outline.vertices
    return float(np.ptp(np.hypot(*locating.ellipse_through(vertices).inverse(vertices).T)))


def _beside(known: Traced, strokes: Strokes, half: bool) -> list[Traced]:
    """The curves among strokes that are all on one side of a known curve, nearest first."""
    found = _follow(_vote(known.outline, strokes), strokes, half)
    if not found:
        return []
    nearer, further = _split(found, strokes)
    if found.outline.size >= known.outline.size:
        nearer, further = further, nearer
    return [*_beside(known, nearer, half), found, *_beside(found, further, half)]


def _vote(known: Outline, strokes: Strokes) -> Strokes:
    """The strokes that seem to make the next curve, by random sample consensus."""
    is_far_out = strokes.radii > _INNERMOST * strokes.width
    strokes = strokes[is_far_out & (known.alignment(strokes) > _ALONG_NEIGHBOUR)]
    gaps = abs(known.outside(strokes.points))
    by_gap = np.argsort(gaps)
    voters = by_gap[np.unique(_sector(strokes)[by_gap], return_index=True)[1]]
    if len(voters) < _SECTORS / 5:
        return strokes[:0]
    voters = voters[np.argsort(strokes.directions[voters] % np.pi)]
    n, terms = strokes.radii[voters], harmonics(strokes.directions[voters])
    series, changing = terms @ known.coefficients, up_to(even=4, odd=0)
    terms, change = terms[:, changing], n**-2 - series

    # Five terms change, so each trial goes through a voter from each fifth of the half turn.
    shares = (np.arange(5) + np.random.default_rng(0).random((_TRIALS, 5))) / 5
    picks = (shares * len(n)).astype(int)
    trials = np.vecdot(np.linalg.pinv(terms[picks]), change[picks][:, None])
    slack = np.maximum(_SLACK * gaps, strokes.pixel)
    misses = (radius_from(series + trials @ terms.T) - n) / slack[voters]
    agreed = abs(misses[np.minimum(misses**2, 1).sum(axis=1).argmin()]) < 1
    coefficients = known.coefficients.copy()
    coefficients[changing] += np.linalg.lstsq(terms[agreed], change[agreed])[0]
    return _on(Outline(coefficients), strokes, 1.5 * slack)


def _follow(ink: Strokes, strokes: Strokes, half: bool) -> Traced | None:
    """The curve that this ink is roughly part of, if there is one, among all the strokes.

    The first fit is symmetric, so that an arc beside the curve is outvoted by the opposite side.
    """
    close = max(strokes.pixel, strokes.width / 3)
    for symmetric in True, half, half:
        sectors = np.isin(range(_SECTORS), _sector(ink))
        if _longest_gap(_folded(sectors)) > _LONGEST_GAP:
            return None
        ink = ink.some(_FITTED_POINTS)
        outline = fit_outline(ink, symmetric)
        stray = _STRAY * np.median(abs(outline.outside(ink.points)))
        ink = _on(outline, strokes, max(stray, close))
    ink = _on(outline, strokes, 1.5 * close)
    return Traced(outline, ink) if _is_drawn(outline, ink, half) else None


def _is_drawn(outline: Outline, ink: Strokes, half: bool) -> bool:
    """Whether ink runs all the way along it: a solid line or dashes, but not blank paper."""
    # The curve is cut into stretches about 2π pixels long: at least 12, and at most 360.
    starts = outline.even_directions(int(np.clip(outline.size / ink.pixel, 12, 360)))
    inked = np.histogram(ink.directions % (2 * np.pi), [*starts, np.inf])[0] > 0
    if half:
        inked = _folded(inked)
    has_room = np.hypot(*outline.vertices.T).min() > _INNERMOST * ink.width
    gap = max(_longest_gap(inked), 2 * _longest_gap(_folded(inked)))
    return bool(has_room and inked.mean() > _LEAST_INK and gap < _LONGEST_GAP)


def _on(outline: Outline, strokes: Strokes, slack: float | Floats) -> Strokes:
    """The strokes that are near a curve, and run its way."""
    near = strokes[abs(outline.outside(strokes.points)) < slack]
    return near[outline.alignment(near) > _ALONG]


def _split(curve: Traced, strokes: Strokes) -> tuple[Strokes, Strokes]:
    """The strokes that are clearly outside a curve, and those clearly inside."""
    beyond = curve.outline.outside(strokes.points)
    clear = max(0.7 * strokes.width, 2 * strokes.pixel)
    return strokes[beyond > clear], strokes[beyond < -clear]


def _sector(strokes: Strokes) -> Ints:
    return np.asarray(strokes.directions // (2 * np.pi / _SECTORS) % _SECTORS, int)


def _folded(inked: Bools) -> Bools:
    """For places evenly spread round a curve, whether they or their opposites have ink."""
    return inked | np.roll(inked, len(inked) // 2)


def _longest_gap(inked: Bools) -> float:
    """As a share of the way round."""
    if not inked.any():
        return 1.0
    twice_round = np.flatnonzero(np.tile(inked, 2))
    return float(np.diff(twice_round).max() - 1) / len(inked)
