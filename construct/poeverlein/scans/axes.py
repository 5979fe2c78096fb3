"""Find the two axes that are ruled through a diagram's centre."""

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.scans.frame import Frame
from poeverlein.scans.ink import Strokes
from poeverlein.scans.picture import Shades

_STEP, _BACKGROUND = np.radians(0.05), 60
"""Spokes are this far apart, and each is compared with so many on either side."""

_CLEAR, _FAINTEST = 6.0, 0.01
"""An axis is this many times as dark as the scatter among all spokes, and at least this dark."""

_RIVAL = 0.5
"""Of several crosses, as on polar paper, those count that are this share as dark as the darkest."""

_NEAR_CENTRE = 0.12
_SQUARE = np.sin(np.radians(10))


def zenith_of(darkness: Shades, frame: Frame, within: float) -> float | None:
    """φ of the vertical axis, if two axes cross at right angles `within` this angle of upright.

    The frame gives the diagram's pixels. Ink is averaged along each spoke, so faint axes are found.
    """
    from scipy import ndimage, signal

    phi = np.arange(0, 2 * np.pi - _STEP / 2, _STEP)
    spokes = np.linspace(0.3, 0.98, 120)[:, None, None] * np.column_stack(
        [np.sin(phi), np.cos(phi)]
    )
    along = ndimage.map_coordinates(darkness, frame(spokes).T[::-1], order=1)
    # The darkest part of a spoke is where it cuts the curves.
    dark = np.sort(along)[:, : 3 * along.shape[1] // 4].mean(axis=1)
    around = np.arange(len(phi))[:, None] + np.arange(-_BACKGROUND, _BACKGROUND)
    dark -= np.median(dark.take(around, mode="wrap"), axis=1)
    least = max(_CLEAR * 1.4826 * float(np.median(abs(dark))), _FAINTEST)

    arms = np.roll(dark, len(phi) // 8).reshape(2, 2, -1)  # by side, by axis, from −45° to 45°
    turn = phi[: arms.shape[2]] - np.pi / 4
    cross = ndimage.gaussian_filter1d(arms.sum(axis=(0, 1)), 3)
    both = ndimage.maximum_filter1d(arms.max(axis=0), 11).min(axis=0)
    peaks = signal.find_peaks(cross * (both > least) * (abs(turn) <= within), least)[0]
    if not len(peaks):
        return None
    peaks = peaks[cross[peaks] > _RIVAL * cross[peaks].max()]
    best = peaks[abs(turn[peaks]).argmin()]
    weights = (cross - cross[best] / 2).clip(0) * (abs(turn - turn[best]) < np.radians(1.5))
    return float(np.average(turn, weights=weights))


def crossing_of(strokes: Strokes) -> Floats | None:
    """Where two long straight strokes cross about squarely, near the unit circle's centre."""
    normals = strokes.tangents[:, ::-1] * [1, -1]
    radial = (abs((strokes.points * normals).sum(axis=1)) < _NEAR_CENTRE) & (strokes.radii < 1)
    lines = []
    for _ in range(2):
        if (line := _longest_line(strokes[radial])) is None:
            return None
        lines.append(line)
        radial &= abs(normals @ line[:2]) < _SQUARE
    crossing = np.linalg.solve(np.array(lines)[:, :2], np.array(lines)[:, 2])
    return np.asarray(crossing) if np.hypot(*crossing) < _NEAR_CENTRE else None


def _longest_line(strokes: Strokes) -> Floats | None:
    """Its unit normal and its distance from the origin, if half a radius of ink is on it."""
    least = 0.5 / strokes.pixel
    if len(strokes) < least:
        return None
    starts, ends = np.random.default_rng(0).choice(strokes.points, (2, 200))
    normals = (ends - starts)[:, ::-1] * [1, -1]
    misses = abs(((strokes.points[:, None] - starts) * normals).sum(axis=2))
    on_lines = misses < 1.5 * strokes.pixel * np.hypot(*normals.T)
    points = strokes.points[on_lines[:, on_lines.sum(axis=0).argmax()]]
    if len(points) < least:
        return None
    normal = np.linalg.eigh(np.cov(points.T))[1][:, 0]
    return np.append(normal, normal @ points.mean(axis=0))
