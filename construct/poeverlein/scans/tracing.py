"""Trace the curves of a diagram from one that is roughly known.

A curve differs from its neighbour by a few even harmonics of 1/n². So each is sought as the series
of that kind that explains most of the ink next to the last one found, and is then fitted to its own
ink. Dashes, labels and pencil lines do little to such a vote.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from poeverlein.arrays import Bools, Floats, Ints
from poeverlein.scans import axes, locating
from poeverlein.scans.frame import Frame
from poeverlein.scans.ink import Strokes
from poeverlein.scans.outline import Outline

_SECTORS, _TRIALS = 120, 600
_ORDERS = np.array([2, 4])
_SLACK = 0.12
"""A first guess may miss its curve by this share of the gap to the neighbour."""

_PRINTED, _PENCILLED = 0.003, 0.012
"""How far the ink of the first curve may lie from the unit circle, in radii."""

_STATIONS = 360
_LEAST_INK, _LONGEST_GAP, _SPECKS = 0.3, 0.25, 0.1
"""Shares of a curve: how much has to be ink, the longest stretch that may be blank (half of that
if the opposite one is blank too), and what dirt may seem to cover."""

_STRAY = 6.0
"""Ink is another stroke's if it is this many times as far from a fit as most is."""

_INNERMOST = 3
"""A curve stays this many widths of a stroke from the centre."""

_ALONG = np.cos(np.radians(15))
_FITTED_POINTS, _VERTICES = 1500, 720

_BOX = 0.1
"""A closed line this far from an ellipse is the box around a figure, and no outer curve."""


@dataclass(frozen=True, eq=False)
class Traced:
    """A curve, and the strokes that it was fitted to."""

    outline: Outline
    ink: Strokes

    @property
    def vertices(self) -> Floats:
        return self.outline.points(self.outline.even_directions(_VERTICES))

    @property
    def scatter(self) -> float:
        """The root mean square distance of the ink from the curve."""
        return float(np.sqrt(np.mean(self.outline.outside(self.ink.points) ** 2)))

    @property
    def inked(self) -> Bools:
        """For evenly spread stretches of the curve, whether there is ink on them."""
        count = int(min(_STATIONS, self.outline.size / self.ink.pixel))
        starts = self.outline.even_directions(max(count, 12))
        stretch = starts.searchsorted(self.ink.directions % (2 * np.pi), "right") - 1
        return np.bincount(stretch, minlength=len(starts)) > 0


@dataclass(frozen=True, eq=False)
class Tracing:
    """The curves of a diagram, outermost first, and all its strokes."""

    frame: Frame
    """From these coordinates to those in which the strokes were given."""
    curves: list[Traced]
    strokes: Strokes
    half: bool
    """Whether only half of it is drawn, so that symmetry had to supply the rest."""

    @property
    def ink(self) -> int:
        """How much of it the curves account for."""
        return sum(len(curve.ink) for curve in self.curves)

    @property
    def is_clean(self) -> bool:
        """Whether the outermost of several curves is an ellipse, as a printed circle would be."""
        return len(self.curves) > 1 and _ovality(self.curves[0]) < _PRINTED

    def straightened(self) -> Frame:
        """The frame in which the outermost curve is the unit circle, and all are most symmetric."""
        from scipy.optimize import least_squares

        outer, *others = self.curves
        if self.half:
            return _on_axes(locating.ellipse_through(outer.ink.points), self.strokes)
        circle = locating.ellipse_through(outer.vertices)
        inner = [(curve.outline, circle.inverse(curve.vertices)) for curve in others]

        def asymmetry(centre: Floats) -> Floats:
            misses = (o.outside(circle(locating.opposite_of(p, centre))) for o, p in inner)
            return np.concatenate([*misses])

        return circle.centred_on(least_squares(asymmetry, circle.inverse.origin).x)


def trace(strokes: Strokes, circle: Frame) -> Tracing:
    """Every closed curve, given a frame whose unit circle is about one of them."""
    about = strokes.mapped(circle.inverse)
    drawn = _drawn_sectors(about[_on(Outline.circle(), about, _PENCILLED)])
    half, curves = not drawn.all(), []
    centred = (
        _on_axes(circle, strokes) if half else circle.centred_on(locating.centre_of_symmetry(about))
    )
    every = strokes.mapped(centred.inverse)
    strokes = every[drawn[_sector(about)]]
    bands = (_on(Outline.circle(), strokes, slack) for slack in (_PRINTED, _PENCILLED))
    tries = (_follow(strokes[band], strokes, half) for band in bands)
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
    return np.asarray(
        is_whole | ((np.arange(_SECTORS) - halves.argmax()) % _SECTORS < _SECTORS / 2)
    )


def _on_axes(circle: Frame, strokes: Strokes) -> Frame:
    """A half diagram has no symmetry to show its centre, but it may have axes."""
    crossing = axes.crossing_of(strokes.mapped(circle.inverse))
    return circle if crossing is None else circle.centred_on(crossing)


def _ovality(curve: Traced) -> float:
    """The width of the band about an ellipse that holds the curve, in its radii."""
    vertices = curve.vertices
    return float(np.ptp(np.hypot(*locating.ellipse_through(vertices).inverse(vertices).T)))


def _beside(known: Traced, strokes: Strokes, half: bool) -> list[Traced]:
    """The curves among strokes that are all on one side of a known curve, nearest first."""
    found = _follow(_vote(known.outline, strokes), strokes, half)
    if not found:
        return []
    outside, inside = _split(found, strokes)
    nearer, further = (
        (outside, inside) if found.outline.size < known.outline.size else (inside, outside)
    )
    return [*_beside(known, nearer, half), found, *_beside(found, further, half)]


def _vote(known: Outline, strokes: Strokes) -> Strokes:
    """The strokes that seem to make the next curve."""
    strokes = strokes[known.alignment(strokes.points, strokes.tangents) > np.cos(np.radians(40))]
    strokes = strokes[strokes.radii > _INNERMOST * strokes.width]
    gaps = abs(known.outside(strokes.points))
    by_gap = np.argsort(gaps)
    nearest = by_gap[np.unique(_sector(strokes)[by_gap], return_index=True)[1]]
    if len(nearest) < _SECTORS / 5:
        return strokes[:0]
    nearest = nearest[np.argsort(strokes.directions[nearest] % np.pi)]
    phi, n = strokes.directions[nearest], strokes.radii[nearest]
    terms, change = Outline.terms(phi, _ORDERS), n**-2 - known.radius(phi) ** -2

    count = terms.shape[1]  # one point from each fifth of the half turn
    shares = (np.arange(count) + np.random.default_rng(0).random((_TRIALS, count))) / count
    picks = (shares * len(phi)).astype(int)
    trials = (np.linalg.pinv(terms[picks]) @ change[picks, None])[..., 0]
    slack = np.maximum(_SLACK * gaps, strokes.pixel)
    guessed = np.maximum(n**-2 - change + trials @ terms.T, 1e-9) ** -0.5
    misses = (guessed - n) / slack[nearest]
    agreed = abs(misses[np.minimum(misses**2, 1).sum(axis=1).argmin()]) < 1
    step = np.linalg.lstsq(terms[agreed], change[agreed])[0]
    return strokes[_on(known.plus(Outline(_ORDERS, step)), strokes, 1.5 * slack)]


def _follow(ink: Strokes, strokes: Strokes, half: bool) -> Traced | None:
    """The curve that this ink is roughly part of, if there is one, among all the strokes.

    The first fit is symmetric, so that an arc beside the curve is outvoted by the opposite side.
    """
    close = max(strokes.pixel, strokes.width / 3)
    for symmetric in True, half, half:
        sectors = np.bincount(_sector(ink), minlength=_SECTORS) > 0
        if _longest_gap(_folded(sectors)) > _LONGEST_GAP:
            return None
        ink = ink.some(_FITTED_POINTS)
        outline = Outline.through(ink.directions, ink.radii, 0.03 * strokes.pixel, symmetric)
        stray = _STRAY * float(np.median(abs(outline.outside(ink.points))))
        ink = strokes[_on(outline, strokes, max(stray, close))]
    curve = Traced(outline, strokes[_on(outline, strokes, 1.5 * close)])
    return curve if _is_drawn(curve, half) else None


def _is_drawn(curve: Traced, half: bool) -> bool:
    """Whether ink runs all the way along it: a solid line or dashes, but not blank paper."""
    inked = _folded(curve.inked) if half else curve.inked
    has_room = np.hypot(*curve.vertices.T).min() > _INNERMOST * curve.ink.width
    gap = max(_longest_gap(inked), 2 * _longest_gap(_folded(inked)))
    return bool(has_room and inked.mean() > _LEAST_INK and gap < _LONGEST_GAP)


def _on(outline: Outline, strokes: Strokes, slack: float | Floats) -> Bools:
    near = abs(outline.outside(strokes.points)) < slack
    near[near] = outline.alignment(strokes.points[near], strokes.tangents[near]) > _ALONG
    return np.asarray(near)


def _split(curve: Traced, strokes: Strokes) -> tuple[Strokes, Strokes]:
    """The strokes that are clearly outside a curve, and those clearly inside."""
    beyond, clear = (
        curve.outline.outside(strokes.points),
        max(0.7 * strokes.width, 2 * strokes.pixel),
    )
    return strokes[beyond > clear], strokes[beyond < -clear]


def _sector(strokes: Strokes) -> Ints:
    return np.asarray(np.floor(strokes.directions / (2 * np.pi) * _SECTORS) % _SECTORS, int)


def _folded(inked: Bools) -> Bools:
    """For places evenly spread round a curve, whether they or their opposites have ink."""
    return inked | np.roll(inked, len(inked) // 2)


def _longest_gap(inked: Bools) -> float:
    """As a share of the way round."""
    places = np.flatnonzero(inked)
    if not len(places):
        return 1.0
    return float(np.diff(places, append=places[0] + len(inked)).max() - 1) / len(inked)
