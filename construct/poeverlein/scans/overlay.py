"""Lay our curves over a scan of one of the paper's figures, and measure the gaps."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import field
from functools import cache, partial

import numpy as np

from poeverlein.arrays import Bools, Floats, array_dataclass
from poeverlein.display import Rows
from poeverlein.errors import InputError, number, one_of
from poeverlein.files.disk import FilePath, naming
from poeverlein.medium.setup import Mode, Setup
from poeverlein.medium.surfaces import Formula, Plane
from poeverlein.paper import case
from poeverlein.scans.frame import Frame, affine, toward
from poeverlein.scans.ink import darkness_of, find_strokes
from poeverlein.scans.picture import Pixel, Scan
from poeverlein.studies.methods import ray_by

Landmark = tuple[Pixel, tuple[float, float]]
"""A pixel of the scan, and the point of the figure that it shows."""

_SAMPLES = 400
"""Of each of our curves, at which the distance to the ink is measured."""

_IN_VIEW = 0.4
"""The share of them that has to be on the sheet."""

_ON_INK = 0.6
_PARALLEL = math.cos(math.radians(5))
"""A fitted curve counts as drawn if this share of it lies near ink that runs its way."""

_WORST_MISFIT = 0.65
"""A dip in the misfit, which is 0 on ink and 1 on blank paper, is refined if it is below this."""

_NEAR_KM = 4.0
_NEAR_N = 0.015
"""Ink further from a ray or from an n(φ) curve does not draw the fit toward it."""

_SMALLEST_PX = 40
_WORKING_PX = 3600
"""A longer picture is reduced to this."""


@array_dataclass
class OverlaidCurve:
    """One of our curves in an `Overlay`, and how far it lies from the ink.

    Attributes
    ----------
    name : str
        What it is, such as "O ray", "O curve" or "vertical line".
    parameter : {"incidence_deg", "X"}
        What `value` is.
    value : float
        The angle of incidence in degrees, negative toward the south; or the level X.
    fitted : bool
        Whether the value was fitted to the ink. Otherwise the paper states it.
    median_distance, largest_distance : float or None
        From the curve's points to the nearest ink, in the figure's unit: km, or n for Fig. 1.
        None if most of the curve is off the sheet.
    points : ndarray, shape (n, 2)
        The curve, as (range, height) in km, or as (n sin φ, n cos φ) for Fig. 1.
    """

    name: str
    parameter: str
    value: float
    fitted: bool
    median_distance: float | None
    largest_distance: float | None
    points: Floats = field(repr=False)


@array_dataclass
class Overlay:
    """A scan of one of the paper's figures with our curves on it, as `overlay` returns it.

    Attributes
    ----------
    scan : Scan
        The picture. Its `shades` are an array from 0 (black) to 1 (white).
    figure : int
        The figure's number in the paper.
    unit : {"km", "n"}
        That of the figure's coordinates, and of all distances.
    to_pixels : ndarray, shape (3, 2)
        Rows of (x, y, 1) in the figure, times this matrix, are pixels.
    registration_error : float
        The largest miss of a landmark, in the figure's unit.
    curves : tuple of OverlaidCurve
        Our curves, with their distances from the ink.
    """

    scan: Scan
    figure: int
    unit: str
    to_pixels: Floats
    registration_error: float
    curves: Rows[OverlaidCurve]

    def __repr__(self) -> str:
        fitted = sum(curve.fitted for curve in self.curves)
        return f"Overlay(Fig. {self.figure}, {len(self.curves)} curves, {fitted} of them fitted)"

    def pixels(self, points: Floats) -> Floats:
        """The pixels (x, y) at which rows of points of the figure lie in the scan."""
        return np.asarray(points @ self.to_pixels[:2] + self.to_pixels[2])


def overlay(
    path: FilePath,
    figure: int,
    landmarks: Sequence[Landmark],
    setup: Setup = case.PAPER,
    *,
    page: int = 1,
) -> Overlay:
    """Register a scan of Fig. 1, 3, 4 or 5, and fit the angles and levels that the paper omits.

    Parameters
    ----------
    path : str or path-like
        A PNG, JPEG, TIFF, WebP, BMP, GIF or PDF file.
    figure : {1, 3, 4, 5}
        Which of the paper's figures it shows.
    landmarks : sequence of ((x, y), (along, up))
        Pixels, with x to the right and y down, each with the point of the figure that it shows:
        (range, height) in km from the transmitter, or (n sin φ, n cos φ) for Fig. 1, with north
        positive. Two fix scale, turn and shift. Three that are not in line allow any affine
        distortion, such as unequal scales.
    setup : Setup
        The frequency, the field and the ionosphere of our curves. By default the paper's.
    page : int
        Which page of a PDF or a TIFF, counted from 1.

    Returns
    -------
    Overlay
        Our curves, and their distances from the ink. `figures.overlay_figure` draws it.

    Raises
    ------
    InputError
        If the file cannot be read or is blank, or if the landmarks cannot fix the scale.
    """
    one_of("figure", figure, (1, 3, 4, 5))
    scan = Scan.open(path, page)
    with naming(path):
        to_pixels, error = _register(scan, landmarks)
        ink = _Ink(scan, to_pixels)
    if figure == 1:
        curves = _index_diagram(ink, setup)
    elif figure == 5:
        curves = (
            ink.measure(f"{mode} ray", "incidence_deg", angle, _ray(setup, mode, angle))
            for angle in case.LINK_INCIDENCE_DEG.values()
            for mode in case.LINK_INCIDENCE_DEG
        )
    else:
        curves = _rays(ink, setup, "O" if figure == 3 else "X")
    unit = "n" if figure == 1 else "km"
    return Overlay(scan, figure, unit, to_pixels.matrix[:2].T, error, Rows(curves))


def _register(scan: Scan, landmarks: Sequence[Landmark]) -> tuple[Frame, float]:
    """The map from the figure to pixels, and the largest miss of a landmark."""
    if len(landmarks) < 2:
        raise InputError(f"{len(landmarks)} point(s) cannot fix the scale; give at least two")
    pixels = np.array([scan.check_on_sheet("the point", pixel) for pixel, _ in landmarks])
    points = np.array(
        [[number("a figure coordinate", c, -1e5, 1e5) for c in p] for _, p in landmarks]
    )
    extent = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    if extent[0] == 0 or np.ptp(pixels, axis=0).max() < 20:
        raise InputError("the points coincide; give points far apart on the figure")
    if extent[1] > 0.05 * extent[0]:
        rows = np.linalg.lstsq(np.insert(points, 2, 1, axis=1), pixels)[0]
        frame = affine(rows[:2].T, rows[2])
    else:  # they are in line, and fix only a similarity. The figure's y is up, and the scan's down.
        scale, shift = np.polyfit(points @ [1, -1j], pixels @ [1, 1j], 1)
        frame = affine(
            [[scale.real, scale.imag], [scale.imag, -scale.real]], [shift.real, shift.imag]
        )
    if np.linalg.cond(frame.matrix[:2, :2]) > 50:
        raise InputError("the pixels lie in a line but their figure points do not; check them")
    return frame, float(np.hypot(*(frame.inverse(pixels) - points).T).max())


class _Ink:
    """The strokes of a scan in the figure's own coordinates, and how far curves are from them."""

    def __init__(self, scan: Scan, to_pixels: Frame) -> None:
        from scipy.spatial import KDTree

        shades, grid = scan.reduced(_WORKING_PX)
        if min(shades.shape) < _SMALLEST_PX:
            raise InputError(f"the image is under {_SMALLEST_PX} pixels across; scan more finely")
        self.strokes = find_strokes(darkness_of(shades)).mapped(to_pixels.inverse @ grid)
        if len(self.strokes) < min(shades.shape) / 4:
            raise InputError("the image is blank where the drawing should be; check it")
        self.size_px, self.to_pixels = scan.shades.shape[::-1], to_pixels
        self.tree = KDTree(self.strokes.points)

    def nearest(self, line: Floats) -> tuple[Floats, Bools]:
        """For points along a line: the distance to the nearest ink, and whether that is parallel.

        Only points on the sheet count, and none if too few are.
        """
        lengths = np.append(0, np.hypot(*np.diff(line.T)).cumsum())
        evenly = np.linspace(0, lengths[-1], _SAMPLES)
        points = np.transpose([np.interp(evenly, lengths, part) for part in line.T])
        pixels = self.to_pixels(points)
        visible = ((pixels >= 0) & (pixels < self.size_px)).all(axis=1)
        visible &= visible.mean() > _IN_VIEW
        gaps, which = self.tree.query(points[visible])
        steps = np.gradient(points, axis=0)[visible]
        along = abs(np.vecdot(steps, self.strokes.tangents[which]))
        return np.asarray(gaps), along > _PARALLEL * np.hypot(*steps.T)

    def measure(
        self, name: str, parameter: str, value: float, line: Floats, fitted: bool = False
    ) -> OverlaidCurve:
        """The record of one curve."""
        gaps, _ = self.nearest(line)
        median, largest = np.quantile(gaps, [0.5, 1]).tolist() if len(gaps) else (None, None)
        return OverlaidCurve(name, parameter, value, fitted, median, largest, line)

    def search(self, draw: Callable[[float], Floats], grid: Floats, near: float) -> Iterator[float]:
        """Every value of a parameter for which the drawn curve runs along ink."""
        from scipy import optimize, signal

        near = max(near, 2 * self.strokes.width)

        def misfit(value: float) -> float:
            gaps, _ = self.nearest(draw(value))
            return np.mean(np.minimum(gaps / near, 1) ** 2) if len(gaps) else 1.0

        # With a blank beyond either end, a dip may be at an end of the grid.
        misfits, grid = np.array([1, *map(misfit, grid), 1]), np.pad(grid, 1, "edge")
        for dip in signal.find_peaks(-misfits, -_WORST_MISFIT)[0]:
            low, high = grid[[dip - 1, dip + 1]]
            best = optimize.minimize_scalar(
                misfit, bounds=(low, high), options={"xatol": 1e-3 * (high - low)}
            ).x
            gaps, is_parallel = self.nearest(draw(best))
            if np.sum(is_parallel & (gaps < near / 2)) > _ON_INK * len(gaps):
                yield float(best)


def _ray(setup: Setup, mode: Mode, incidence_deg: float) -> Floats:
    """Toward the north, as rows of (range, height)."""
    path = ray_by("construction", setup, mode, incidence_deg).path
    return np.column_stack([path.range_km, path.height_km])


def _rays(ink: _Ink, setup: Setup, mode: Mode) -> Iterator[OverlaidCurve]:
    """The vertical ray, which the text names, and every oblique one that the ink shows."""
    name, northward = f"{mode} ray", cache(partial(_ray, setup, mode))

    def southward(incidence_deg: float) -> Floats:
        """The same path, travelled backward."""
        return np.asarray(northward(incidence_deg) - northward(incidence_deg)[-1])

    yield ink.measure(name, "incidence_deg", 0.0, northward(0.0))
    for sign, draw in (1, northward), (-1, southward):
        for angle in ink.search(draw, np.arange(1.5, 70, 0.5), _NEAR_KM):
            yield ink.measure(name, "incidence_deg", sign * angle, draw(angle), fitted=True)


def _index_diagram(ink: _Ink, setup: Setup) -> Iterator[OverlaidCurve]:
    """The O curves and the vertical line that the ink shows, and the collapsed curve."""
    wave, plane = Formula("O", setup.Y), Plane(setup.field_direction())
    curve = partial(wave.section, plane)

    def line(incidence_deg: float) -> Floats:
        """Its chord within the unit circle."""
        return toward(np.radians([180 - incidence_deg, incidence_deg]))

    # The levels that are tried have about evenly spaced radii.
    for X in ink.search(curve, 1 - np.linspace(1, 0.06, 190) ** 2, _NEAR_N):
        yield ink.measure("O curve", "X", X, curve(X), fitted=True)
    yield ink.measure("collapsed curve", "X", 1.0, wave.collapsed(plane))
    for angle in ink.search(line, np.arange(-75, 75, 0.4), _NEAR_N):
        if abs(angle) > 1:  # or it is the diagram's own axis
            yield ink.measure("vertical line", "incidence_deg", angle, line(angle), fitted=True)
