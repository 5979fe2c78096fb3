"""Find an n(φ) diagram by its ink.

A camera shows the outer circle as an ellipse, and the diagram's centre off that ellipse's middle.
Between them, the two fix the scales and the slant. Only the zenith is left open.

A conic is held as the five coefficients of a x² + b xy + c y² + d x + e y = 1.
"""

from typing import NamedTuple

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.scans.frame import Frame, affine, upright
from poeverlein.scans.ink import Strokes, darkness_of, find_strokes
from poeverlein.scans.picture import Scan

_SURVEY_PX = 1600
"""A picture is reduced to this length for the search."""

_CELLS = 120
_HEADINGS = 12
_CANDIDATES = 4
"""Strokes vote for a centre on a grid of so many cells, by heading. The best few are tried."""

_TRIALS = 2000
_JUDGES = 1000
_FINALISTS = 8
"""So many ellipses are tried on so many strokes, and the best few are fitted to more."""

_FEWEST_POINTS = 100
_SLIMMEST = 0.55
"""The ratio of an ellipse's axes."""

_ASKEW = 0.45
"""The sine by which an ellipse's normal may miss the rough centre."""

_BESIDE = 0.05
"""The share of an ellipse's size within which its neighbours are searched."""

_NEAR = 0.004
_PARALLEL = np.sin(np.radians(8))
"""A stroke is on an ellipse if it is within this share of its size, and runs along it."""

_FURTHEST_CENTRE = 0.16
"""From the ellipse's middle, in radii. A slant of 15% over a page moves it by less than half."""


class Ellipse(NamedTuple):
    """The frame in which it is the unit circle, and how many pixels of its length are ink."""

    circle: Frame
    ink: float


def survey(scan: Scan, origin: Floats | None) -> Frame | None:
    """Where one of the diagram's outer curves lies in the whole picture, if anywhere."""
    shades, grid = scan.reduced(_SURVEY_PX)
    strokes, length = find_strokes(darkness_of(shades)).mapped(grid), max(scan.shades.shape)
    found = []
    for centre in _foci(strokes, length / _CELLS) if origin is None else [origin]:
        about = upright(centre, centre - [0, length / 4])
        if best := best_ellipse(strokes.mapped(about.inverse)):
            found.append(Ellipse(about @ best.circle, best.ink))
    # The best has the most ink, times the share of it that is inked.
    return max(found, key=lambda e: e.ink**2 / e.circle.scale()).circle if found else None


def _foci(strokes: Strokes, cell_px: float) -> Floats:
    """The places on which the normals of strokes of every heading converge."""
    from scipy import ndimage
    from skimage.feature import peak_local_max

    voters, steps = strokes.some(8000), np.arange(_CELLS) - _CELLS // 2
    x, y = np.transpose(voters.points / cell_px + np.multiply.outer(steps, voters.normals))
    heading = np.repeat(np.arctan2(*voters.normals.T) % np.pi, _CELLS)
    edges = np.arange(_CELLS + 1)
    votes, _ = np.histogramdd(
        [heading, x.ravel(), y.ravel()], [np.linspace(0, np.pi, _HEADINGS + 1), edges, edges]
    )
    near, around = (ndimage.gaussian_filter(votes, (0, blur, blur)) for blur in (2, 10))
    score = np.sqrt((near - around).clip(0)).sum(axis=0)
    peaks: Floats = peak_local_max(score, 6, exclude_border=False, num_peaks=_CANDIDATES)
    return (peaks + 0.5) * cell_px


def best_ellipse(strokes: Strokes, seed: int = 0) -> Ellipse | None:
    """The ellipse about the origin that most ink lies on.

    A first search may end on one that wanders from a curve to its neighbour, so a second is made
    among the few curves beside it.
    """
    random = np.random.default_rng(seed)
    facing = abs(np.vecdot(strokes.points, strokes.tangents)) < _ASKEW * strokes.radii
    if not (first := _search(strokes[facing], 0.1, random)):
        return None
    about = strokes.mapped(first.circle.inverse)
    second = _search(about[abs(about.radii - 1) < _BESIDE], 1.0, random)
    return second and Ellipse(first.circle @ second.circle, second.ink)


def _search(strokes: Strokes, spread: float, random: np.random.Generator) -> Ellipse | None:
    """Try ellipses along three strokes each, whose ranks by distance differ by about `spread`."""
    if len(strokes) < _FEWEST_POINTS:
        return None
    judges = strokes.some(_JUDGES)
    ranks = random.random((_TRIALS, 1)) + spread * random.random((_TRIALS, 3))
    trios = np.argsort(judges.radii)[(ranks % 1 * len(judges)).astype(int)]
    # A conic is to pass through each stroke and, with less weight, to run along it.
    along = _slopes(judges.points, 0.3 * judges.radii[:, None] * judges.tangents)
    equations = np.hstack([_terms(judges.points)[trios], along[trios]])
    conics = _plausible(np.linalg.pinv(equations) @ [1, 1, 1, 0, 0, 0])
    conics = conics[np.argsort(-_nearness(conics, judges).sum(axis=1))[:_FINALISTS]]

    judges = strokes.some(4 * _JUDGES)
    for _ in range(6):
        for conic, nearness in zip(conics, _nearness(conics, judges), strict=True):
            conic[:] = _fit(judges.points[nearness > 0])
    if not len(conics := _plausible(conics)):
        return None
    shares = _nearness(conics, judges).mean(axis=1)
    return Ellipse(_as_circle(conics[shares.argmax()]), shares.max() * len(strokes))


def ellipse_through(points: Floats) -> Frame:
    """The frame whose unit circle fits these points best."""
    return _as_circle(_fit(points))


def centre_of_symmetry(strokes: Strokes) -> Floats:
    """The point that, if made the unit circle's centre, pairs each stroke with an opposite one."""
    from scipy import ndimage

    cell, reach = 0.003, 1.6  # of a map of the distance to the nearest ink, in radii
    edges = np.arange(-reach, reach, cell)
    gaps = ndimage.distance_transform_edt(np.histogramdd(strokes.points, [edges, edges])[0] == 0)
    points = strokes[strokes.radii < 1.1].some(400).points

    def best_first(centres: Floats, points: Floats) -> Floats:
        opposite = (opposite_of(points, centres[:, None]) + reach) / cell - 0.5
        misses = ndimage.map_coordinates(gaps, opposite.T, order=1, mode="nearest")
        # A stroke with no ink within four cells of its opposite has no partner.
        return np.asarray(centres[np.minimum(misses, 4).sum(axis=0).argsort(stable=True)])

    # A few strokes are enough to rule out most of a coarse grid. A fine one is laid on the best.
    likely = best_first(_grid(_FURTHEST_CENTRE, 65), points[:80])[:300]
    centre: Floats = best_first(best_first(likely, points)[0] + _grid(2 * cell, 13), points)[0]
    return centre


def _grid(half_width: float, count: int) -> Floats:
    """The points of a square about the origin, with this many along each side."""
    steps = np.linspace(-half_width, half_width, count)
    return np.dstack(np.meshgrid(steps, steps)).reshape(-1, 2)


def opposite_of(points: Floats, centre: Floats) -> Floats:
    """The half turn about a centre, as it looks at the slant that keeps the unit circle."""
    share: Floats = 2 * (1 - np.vecdot(points, centre)) / (1 - np.vecdot(centre, centre))
    return (share[..., None] * centre - points) / (share[..., None] - 1)


def _terms(points: Floats) -> Floats:
    """What a conic's coefficients multiply."""
    x, y = points.T
    return np.column_stack([x * x, x * y, y * y, x, y])


def _slopes(points: Floats, steps: Floats) -> Floats:
    """The terms' derivatives along these steps. For a quadratic the central difference is exact."""
    return (_terms(points + steps) - _terms(points - steps)) / 2


def _fit(points: Floats) -> Floats:
    return np.linalg.lstsq(_terms(points), np.ones(len(points)))[0].astype(float)


def _plausible(conics: Floats) -> Floats:
    """Those that are roundish ellipses with the origin well inside."""
    a, b, c, d, e = conics.T
    mean, swing = (a + c) / 2, np.hypot(a - c, b) / 2  # the eigenvalues are mean ± swing
    return np.asarray(
        conics[(mean - swing > _SLIMMEST**2 * (mean + swing)) & (d * d + e * e < mean)]
    )


def _nearness(conics: Floats, strokes: Strokes) -> Floats:
    """For each conic and stroke: 1 if it lies right on it, falling to 0 if it is no part of it."""
    along, across = (
        (conics @ _slopes(strokes.points, way).T) ** 2
        for way in (strokes.tangents, strokes.normals)
    )
    slope2, slack = along + across + 1e-30, np.maximum(_NEAR * strokes.radii, strokes.pixel)
    miss2 = (conics @ _terms(strokes.points).T - 1) ** 2 / (slope2 * slack**2)
    return np.where(along < _PARALLEL**2 * slope2, np.maximum(1 - miss2, 0), 0)


def _as_circle(conic: Floats) -> Frame:
    a, b, c, d, e = conic
    form = np.array([[a, b / 2], [b / 2, c]])
    middle = np.linalg.solve(-2 * form, [d, e])
    inverse_squares, axes = np.linalg.eigh(form / (1 + middle @ form @ middle))
    return affine(axes * inverse_squares**-0.5 @ axes.T, middle)
