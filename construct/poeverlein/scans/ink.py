"""Find the strokes in a picture: the middle of each, and the way that it runs."""

from __future__ import annotations

import numpy as np

from poeverlein.arrays import Bools, Complexes, Floats, Ints, array_dataclass
from poeverlein.scans.frame import Frame, toward
from poeverlein.scans.picture import Shades

_WIDEST_STROKE = 1 / 70
"""Of the picture's length. Anything dark that is wider is a shadow."""

_DIMMEST_PAPER = 0.1
"""Of the brightest. What is darker still is no paper, and its noise is not magnified."""

_FAINTEST = 0.01
_ABOVE_NOISE = 4.0
"""A stroke has at least this contrast, and this many times the noise's."""

_PALEST_STROKE = 0.2
_PALEST_DASH = 0.5
"""Shares of the usual stroke's contrast."""

_FIRST_BLUR_PX = 0.6
"""The smoothing before the paper's brightness is found."""

_LEAST_BLUR_PX = 0.9
_WIDTH_PER_BLUR = 3.5
"""The smoothing in all grows with the strokes' width, or a wide stroke would have no ridge."""

_LINE_LIKE = 0.6
"""The darkness curves at most this share as much along a stroke as across it."""

_SHORTEST = 4
_LONG = 25
_NOISE_WINDOW = 30
"""In units of the smoothing: a dash, a long stroke, and the square over which noise is averaged."""

_STEADY = 0.7
"""How well the directions about a point have to agree. Those in a letter do not."""

_ASTRAY = np.radians(20)
"""How far a point's own direction may be from theirs. On the round end of a dash it is further."""


@array_dataclass
class Strokes:
    """Points along the middle of strokes, about a pixel apart, and unit vectors along them."""

    points: Floats
    tangents: Floats
    pixel: float
    """The size of a pixel, in the points' unit."""
    width: float
    """That of a usual stroke."""

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, which: Bools | Ints | slice) -> Strokes:
        rows = np.arange(len(self))[which]  # `take` is several times as quick as indexing
        return Strokes(
            self.points.take(rows, 0), self.tangents.take(rows, 0), self.pixel, self.width
        )

    def some(self, most: int) -> Strokes:
        """At most this many, from all over."""
        return self[np.random.default_rng(0).permutation(len(self))[:most]]

    def mapped(self, frame: Frame) -> Strokes:
        """Where the frame takes them."""
        points = frame(self.points)
        steps = frame(self.points + self.pixel * self.tangents) - points
        scale = frame.scale(*self.points.mean(axis=0)) if len(self) else frame.scale()
        tangents = steps / np.hypot(*steps.T)[:, None]
        return Strokes(points, tangents, scale * self.pixel, scale * self.width)

    @property
    def normals(self) -> Floats:
        return self.tangents[:, ::-1] * [1, -1]

    @property
    def radii(self) -> Floats:
        return np.asarray(np.hypot(*self.points.T))

    @property
    def directions(self) -> Floats:
        """φ of each point, clockwise from the zenith."""
        return np.asarray(np.arctan2(*self.points.T))


def darkness_of(shades: Shades) -> Shades:
    """0 for bare paper and 1 for black, whatever the light and however sharp its shadows."""
    from scipy import ndimage

    widest = max(round(_WIDEST_STROKE * max(shades.shape)), 9)
    smooth = ndimage.gaussian_filter(shades, _FIRST_BLUR_PX)
    paper = ndimage.grey_closing(smooth, (widest, widest))
    darkness = (paper - smooth) / np.maximum(paper, _DIMMEST_PAPER * paper.max() + 1e-6)
    return np.asarray(darkness - np.median(darkness[::3, ::3]))


def find_strokes(darkness: Shades) -> Strokes:
    """The ridges of the darkness, to a fraction of a pixel, by Steger's method.

    Across a ridge the darkness curves most, and its slope vanishes.
    """
    from scipy import ndimage

    width = _stroke_width(darkness)
    sigma = max(width / _WIDTH_PER_BLUR, _LEAST_BLUR_PX)
    smooth = ndimage.gaussian_filter(darkness, np.sqrt(sigma**2 - _FIRST_BLUR_PX**2))
    dy, dx = (np.gradient(smooth, axis=axis) for axis in (0, 1))
    dyy, dxx = (ndimage.correlate1d(smooth, [1, -2, 1], axis) for axis in (0, 1))
    dxy = np.gradient(dy, axis=1)
    # The Hessian's eigenvalues are mean ± swing. They give the curvatures across and along.
    mean, swing = (dxx + dyy) / 2, np.hypot((dxx - dyy) / 2, dxy)
    across, along = swing - mean, abs(swing + mean)
    # Strokes hardly curve along themselves, so that is a measure of the local noise.
    noise = ndimage.uniform_filter(abs(abs(mean) - swing), round(_NOISE_WINDOW * sigma))
    floor = np.maximum(_ABOVE_NOISE * noise, _FAINTEST / sigma**2)

    at = np.nonzero((across > floor) & (along < _LINE_LIKE * across))
    # A normal and its reverse are the same, so it is twice their φ that can be averaged.
    doubled = np.arctan2(-2 * dxy[at], dxx[at] - dyy[at], dtype=float)
    sin, cos = toward(doubled / 2).T
    offsets = np.transpose([sin, cos] * (dx[at] * sin + dy[at] * cos) / across[at])
    on_ridge = (abs(offsets) < 0.6).all(axis=1)  # the crest is within the pixel, or nearly
    pixels, own = np.column_stack(at[::-1])[on_ridge], np.exp(1j * doubled[on_ridge])

    around = _local_mean(pixels, own, 4 * sigma)
    is_steady = (abs(around) > _STEADY) & (abs(np.angle(around / own)) / 2 < _ASTRAY)
    kept = is_steady & _is_no_speck(pixels, across[at][on_ridge], sigma)
    return Strokes(pixels + offsets[on_ridge], toward(np.angle(-around) / 2), 1.0, width)[kept]


def _stroke_width(darkness: Shades) -> float:
    """In pixels, from the runs of ink along rows and columns, which cross most strokes aslant."""
    from skimage.filters import threshold_otsu

    sample = darkness[::3, ::3]
    inked = darkness > max(threshold_otsu(sample), -2 * np.quantile(sample, 0.001))
    lines = np.pad(np.concatenate([inked[::7].ravel(), inked.T[::7].ravel()]), 1)
    runs = np.diff(np.flatnonzero(np.diff(lines)))[::2]
    return float(np.median(runs)) / 1.1 if len(runs) else 1.0


def _is_no_speck(pixels: Ints, strength: Floats, sigma: float) -> Bools:
    """Pixels that hang together count if they make a long stroke, or a dash about as dark."""
    from scipy import ndimage

    mask = np.zeros(pixels.max(axis=0, initial=0) + 1, bool)
    mask[*pixels.T] = True
    labels = ndimage.label(mask, np.ones((3, 3)))[0][*pixels.T]
    counts = np.bincount(labels)[labels]
    darkness, is_long = np.bincount(labels, strength)[labels] / counts, counts > _LONG * sigma
    usual = np.median(darkness[is_long]) if is_long.any() else 0.0
    least = np.where(is_long, _PALEST_STROKE, _PALEST_DASH) * usual
    return np.asarray((counts > _SHORTEST * sigma) & (darkness > least))


def _local_mean(pixels: Ints, values: Complexes, reach_px: float) -> Complexes:
    """For each pixel, the mean of the values within reach. That of unlike directions is short."""
    from scipy.spatial import KDTree

    pairs = KDTree(pixels).query_pairs(reach_px, output_type="ndarray")
    total, count = values.copy(), np.bincount(pairs.ravel(), minlength=len(pixels)) + 1
    np.add.at(total, pairs.ravel(), values[pairs[:, ::-1].ravel()])
    return total / count
