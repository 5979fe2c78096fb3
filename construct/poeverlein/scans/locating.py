"""Find an n(φ) diagram by its ink.

A camera shows the outer circle as an ellipse, and the diagram's centre off that ellipse's middle.
Between them, the two fix the scales and the slant. Only the zenith is left open.
"""

import numpy as np

from poeverlein.arrays import Bools, Floats, Ints
from poeverlein.scans.frame import Frame
from poeverlein.scans.ink import Strokes, darkness_of, find_strokes
from poeverlein.scans.picture import Scan

_SURVEY_PX = 1600
_CELLS, _HEADINGS, _CANDIDATES = 120, 12, 4
"""Strokes vote for a centre on a grid of so many cells, by heading. The best few are tried."""

_TRIALS, _FINALISTS, _JUDGES = 2000, 8, 1000
"""So many ellipses are drawn through three points each, and the best are fitted to more."""

_FEWEST_POINTS = 100
_SLIMMEST, _ASKEW, _BESIDE = 0.55, 0.45, 0.05
"""The ratio of an ellipse's axes; the sine by which its normal may miss the rough centre; and the
share of its size within which its neighbours are searched."""

_NEAR, _PARALLEL = 0.004, np.sin(np.radians(8))
"""A stroke is on an ellipse if it is within this share of its size, and runs along it."""

_FURTHEST_CENTRE = 0.16
"""From the ellipse's middle, in radii. A slant of 15% over a page moves it by less than half."""


def survey(scan: Scan, origin: Floats | None) -> Frame | None:
    """Where one of the diagram's outer curves lies in the whole picture, if anywhere."""
    shades, grid = scan.reduced(_SURVEY_PX)
    strokes, length = find_strokes(darkness_of(shades)).mapped(grid), max(scan.shades.shape)
    found = []
    for centre in _foci(strokes, length) if origin is None else [origin]:
        about = Frame.upright(centre, centre - [0, length / 4])
        if best := best_ellipse(strokes.mapped(about.inverse)):
            frame = about.after(best[0])
            found.append((best[1] ** 2 / frame.scale, frame))  # ink, times the share that is inked
    return max(found, key=lambda pair: pair[0])[1] if found else None


def _foci(strokes: Strokes, length_px: int) -> Floats:
    """The places on which the normals of strokes of every heading converge."""
    from scipy import ndimage
    from skimage.feature import peak_local_max

    voters, cell = strokes.some(8000), length_px / _CELLS
    normals = voters.tangents[:, ::-1] * [1, -1]
    places = voters.points / cell + np.arange(-_CELLS // 2, _CELLS // 2)[:, None, None] * normals
    heading = np.broadcast_to(np.arctan2(*normals.T) % np.pi, places.shape[:2])
    votes, _ = np.histogramdd(
        np.column_stack([heading.ravel(), places.reshape(-1, 2)]),
        (_HEADINGS, _CELLS, _CELLS),
        [(0, np.pi), (0, _CELLS), (0, _CELLS)],
    )
    near, around = (ndimage.gaussian_filter(votes, (0, blur, blur)) for blur in (2, 10))
    score = np.sqrt((near - around).clip(0)).sum(axis=0)
    peaks = peak_local_max(score, 6, exclude_border=False, num_peaks=_CANDIDATES)
    return np.asarray((peaks + 0.5) * cell)


def best_ellipse(strokes: Strokes, seed: int = 0) -> tuple[Frame, float] | None:
    """The ellipse about the origin that most ink lies on, as a unit circle; and that ink's length.

    A first search may end on one that wanders from a curve to its neighbour, so a second is made
    among the few curves beside it.
    """
    random = np.random.default_rng(seed)
    facing = abs((strokes.points * strokes.tangents).sum(axis=1)) < _ASKEW * strokes.radii
    if (first := _search(strokes[facing], 0.1, random)) is None:
        return None
    about = strokes.mapped(first[0].inverse)
    second = _search(about[abs(about.radii - 1) < _BESIDE], 1.0, random)
    return second and (first[0].after(second[0]), second[1])


def _search(
    strokes: Strokes, spread: float, random: np.random.Generator
) -> tuple[Frame, float] | None:
    """Try ellipses through three strokes each, whose ranks by distance differ by about `spread`."""
    if len(strokes) < _FEWEST_POINTS:
        return None
    judges = strokes.some(_JUDGES)
    ranks = random.random((_TRIALS, 1)) + spread * random.random((_TRIALS, 3))
    conics = _through(judges[np.argsort(judges.radii)], (ranks % 1 * len(judges)).astype(int))
    conics = conics[_is_plausible(conics)]
    support = _nearness(conics, judges).sum(axis=1)

    finalists, many = [], strokes.some(4 * _JUDGES)
    for conic in conics[np.argsort(-support)[:_FINALISTS]]:
        for _ in range(6):
            conic = _fit(many.points[_nearness(conic[None], many)[0] > 0])
        if _is_plausible(conic[None])[0]:
            length = _nearness(conic[None], many).mean() * len(strokes)
            finalists.append((_as_circle(conic), length))
    return max(finalists, key=lambda pair: pair[1], default=None)


def ellipse_through(points: Floats) -> Frame:
    """The frame whose unit circle fits these points best."""
    return _as_circle(_fit(points))


def centre_of_symmetry(strokes: Strokes) -> Floats:
    """The point that, if made the unit circle's centre, pairs each stroke with an opposite one."""
    from scipy import ndimage

    cell, reach = 0.003, 1.6
    edges = np.arange(-reach, reach, cell)
    inked = np.histogramdd(strokes.points, [edges, edges])[0] > 0
    gaps = np.asarray(ndimage.distance_transform_edt(~inked)) * cell
    points, centre = strokes[strokes.radii < 1.1].some(400).points, np.zeros(2)
    for half_width, count in (_FURTHEST_CENTRE, 65), (0.006, 13):
        steps = np.linspace(-half_width, half_width, count)
        centres = centre + np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
        opposite = (opposite_of(points, centres[:, None]) + reach) / cell - 0.5
        misses = ndimage.map_coordinates(gaps, opposite.T, order=1, mode="nearest")
        centre = centres[np.minimum(misses, 4 * cell).sum(axis=0).argmin()]
    return centre


def opposite_of(points: Floats, centre: Floats) -> Floats:
    """The half turn about a centre, as it looks at the slant that keeps the unit circle."""
    share = 2 * (1 - (points * centre).sum(axis=-1)) / (1 - (centre**2).sum(axis=-1))
    return np.asarray((share[..., None] * centre - points) / (share[..., None] - 1))


def _terms(points: Floats) -> tuple[Floats, Floats, Floats]:
    """A conic is these terms times five numbers, equal to 1. Then their slopes in x and in y."""
    x, y = np.moveaxis(points, -1, 0)
    zero, one = np.zeros_like(x), np.ones_like(x)
    return (
        np.stack([x * x, x * y, y * y, x, y], axis=-1),
        np.stack([2 * x, y, zero, one, zero], axis=-1),
        np.stack([zero, x, 2 * y, zero, one], axis=-1),
    )


def _fit(points: Floats) -> Floats:
    return np.asarray(np.linalg.lstsq(_terms(points)[0], np.ones(len(points)))[0], float)


def _through(strokes: Strokes, trios: Ints) -> Floats:
    """For each trio, the conic that passes through its points and along its strokes."""
    terms, by_x, by_y = _terms(strokes.points[trios])
    steps = 0.3 * (strokes.tangents * strokes.radii[:, None])[trios]
    along = by_x * steps[..., :1] + by_y * steps[..., 1:]
    return np.asarray(np.linalg.pinv(np.hstack([terms, along])) @ [1, 1, 1, 0, 0, 0])


def _is_plausible(conics: Floats) -> Bools:
    """Whether each is a roundish ellipse with the origin well inside."""
    xx, xy, yy, x, y = conics.T
    mean, swing = (xx + yy) / 2, np.hypot(xx - yy, xy) / 2
    return np.asarray((mean - swing > _SLIMMEST**2 * (mean + swing)) & (x * x + y * y < mean))


def _nearness(conics: Floats, strokes: Strokes) -> Floats:
    """For each conic and stroke: 1 if it lies right on it, falling to 0 if it is no part of it."""
    values, by_x, by_y = (conics @ terms.T for terms in _terms(strokes.points))
    slope = by_x * by_x + by_y * by_y + 1e-30  # squared, as are the next two
    miss = (values - 1) ** 2 / slope / np.maximum(_NEAR * strokes.radii, strokes.pixel) ** 2
    lean = (by_x * strokes.tangents[:, 0] + by_y * strokes.tangents[:, 1]) ** 2 / slope
    return np.asarray((1 - miss).clip(0) * (lean < _PARALLEL**2))


def _as_circle(conic: Floats) -> Frame:
    xx, xy, yy, x, y = conic
    form = np.array([[xx, xy / 2], [xy / 2, yy]])
    middle = np.linalg.solve(form, [-x / 2, -y / 2])
    inverse_squares, axes = np.linalg.eigh(form / (1 + middle @ form @ middle))
    return Frame.affine(axes * inverse_squares**-0.5 @ axes.T, middle)
