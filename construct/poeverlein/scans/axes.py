"""Find the two axes that are ruled through a diagram's centre."""

import numpy as np

from poeverlein.scans.frame import Frame, toward
from poeverlein.scans.ink import Strokes
from poeverlein.scans.picture import Shades

_SPOKES = 7200
"""Ink is averaged along this many radii, 0.05° apart, so that faint axes are found."""

_BACKGROUND = 120
"""Each spoke is compared with the median of this many around it."""

_CLEAR = 6 * 1.4826
_FAINTEST = 0.01
"""An axis is six standard deviations darker than other spokes, and at least this dark.

For Gaussian noise a standard deviation is 1.4826 times the median deviation.
"""

_RIVAL = 0.5
"""Of several crosses, as on polar paper, those count that are this share as dark as the darkest."""

_NEAR_CENTRE = 0.12
_SQUARE = np.sin(np.radians(10))
"""Axes pass within this many radii of the circle's middle, and are square to within this sine."""


def zenith_of(darkness: Shades, frame: Frame, within: float) -> float | None:
    """φ of the vertical axis, if two axes cross at right angles `within` this angle of upright.

    The frame gives the diagram's pixels.
    """
    from scipy import ndimage, signal

    phi = np.linspace(-1, 7, _SPOKES, endpoint=False) * np.pi / 4
    spokes = np.multiply.outer(np.linspace(0.3, 0.98, 120), toward(phi))
    along = ndimage.map_coordinates(darkness, frame(spokes).T[::-1], order=1)
    # Leave out the darkest quarter of each spoke, which is where it cuts the curves.
    dark = np.sort(along)[:, :90].mean(axis=1)
    dark -= ndimage.median_filter(dark, _BACKGROUND, mode="wrap")
    least = max(_CLEAR * np.median(abs(dark)), _FAINTEST)

    # For each turn from −45° to 45°, a cross has two sides of each of two axes.
    turn, arms = phi[: _SPOKES // 4], dark.reshape(2, 2, -1)
    cross = ndimage.gaussian_filter1d(arms.sum(axis=(0, 1)), 3)
    fainter_axis = ndimage.maximum_filter1d(arms.max(axis=0), 11).min(axis=0)
    is_possible = (fainter_axis > least) & (abs(turn) <= within)
    peaks, _ = signal.find_peaks(np.where(is_possible, cross, 0), least)
    if not len(peaks):
        return None
    peaks = peaks[cross[peaks] > _RIVAL * cross[peaks].max()]
    best = peaks[abs(turn[peaks]).argmin()]
    near = abs(turn - turn[best]) < np.radians(1.5)
    return float(np.average(turn[near], weights=(cross[near] - cross[best] / 2).clip(0)))


def centred_on_axes(circle: Frame, strokes: Strokes) -> Frame:
    """With the circle's centre where two long straight strokes cross squarely, if any do."""
    from skimage.measure import LineModelND, ransac

    strokes = strokes.mapped(circle.inverse)
    off_centre = abs(np.vecdot(strokes.points, strokes.normals))
    is_radial = (off_centre < _NEAR_CENTRE) & (strokes.radii < 1)
    half_radius_px, normals, distances = 0.5 / strokes.pixel, [], []
    for _ in range(2):  # the longest line, and then the longest that is square to it
        points = strokes.points[is_radial]
        if len(points) < half_radius_px:
            return circle
        _, on_line = ransac(points, LineModelND, 2, 1.5 * strokes.pixel, max_trials=200, rng=0)
        if on_line.sum() < half_radius_px:
            return circle
        normal = np.linalg.eigh(np.cov(points[on_line].T)).eigenvectors[:, 0]
        normals.append(normal)
        distances.append(np.mean(points[on_line] @ normal))
        is_radial &= abs(strokes.normals @ normal) < _SQUARE
    crossing = np.linalg.solve(normals, distances)
    return circle.centred_on(crossing) if np.hypot(*crossing) < _NEAR_CENTRE else circle
