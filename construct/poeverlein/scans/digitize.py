"""Recover an n(φ) family from a scanned or photographed sheet."""

import math
from collections.abc import Iterable

import numpy as np

from poeverlein.arrays import Floats, array_dataclass
from poeverlein.errors import InputError, warn
from poeverlein.families.family import CurveFamily, check_levels
from poeverlein.files.disk import FilePath, naming
from poeverlein.medium.setup import Mode, Setup, cos_sin
from poeverlein.medium.surfaces import Formula
from poeverlein.scans import axes, locating
from poeverlein.scans.frame import Frame, affine, upright
from poeverlein.scans.ink import darkness_of, find_strokes
from poeverlein.scans.levels import judge_levels
from poeverlein.scans.marks import Legend, read_marks
from poeverlein.scans.picture import Pixel, Scan
from poeverlein.scans.tracing import trace

_SMALLEST_UNIT_PX = 50
_WORKING_UNIT_PX = 350, 900
"""The diagram is resampled to a radius within this range."""

_MARGIN = 1.35
_MARKED_MARGIN = 1.08
"""How far out curves are sought, in radii of a rough frame and of one that marks have given."""

_HINT_SLIP_PX = 30
"""Two hints that are each ten pixels off in x and in y miss a radius by less than this."""

_NO_DIAGRAM = (
    "it is blank, or shows no family of closed curves around one centre; give the page with the "
    "n(φ) curves, with at least half of the diagram in view, and check any hints"
)
_RETAKE = "photograph it flat, sharply and from close by, with nothing lying on it"


@array_dataclass
class Digitized:
    """The closed curves that `read_sheet` found in a picture. `family` gives them their levels.

    Attributes
    ----------
    scan : Scan
        The picture. Its `shades` are an array from 0 (black) to 1 (white).
    curves : tuple of ndarray, shape (720, 2)
        Each curve's vertices as (n sin φ, n cos φ), outermost curve first.
    scatter_px : tuple of float
        For each curve, the root mean square distance of its ink from it, in pixels.
    legend : Legend or None
        What a worksheet's marks say: its `mode`, `setup` and `levels`. None for other sheets.
    """

    scan: Scan
    curves: tuple[Floats, ...]
    scatter_px: tuple[float, ...]
    legend: Legend | None
    _frame: Frame
    """From `curves` to pixels. It is the likelier of the next two."""
    _by_circle: Frame
    """The frame that holds if the outermost curve is that of X = 0."""
    _by_hint: Frame | None
    """The one that holds if it is not."""

    def __repr__(self) -> str:
        x, y = self.origin_px
        sheet = f"a worksheet of the {self.legend.mode} wave" if self.legend else "a sheet"
        return f"Digitized({len(self.curves)} curves around pixel {x:.1f},{y:.1f} of {sheet})"

    @property
    def origin_px(self) -> Floats:
        """The pixel (x, y) of the diagram's centre. x runs right, and y down."""
        return self._frame.origin

    @property
    def zenith_px(self) -> Floats:
        """The pixel (x, y) of n = 1 straight above the centre."""
        return self._frame([0, 1])

    def pixels(self, points: Floats) -> Floats:
        """The pixels (x, y) at which rows of (n sin φ, n cos φ) lie in the scan."""
        return self._frame(points)

    def family(
        self,
        levels: Iterable[float] | None = None,
        mode: Mode | None = None,
        setup: Setup | None = None,
    ) -> CurveFamily:
        """The curves with their levels, outermost first. A worksheet knows all three arguments.

        Parameters
        ----------
        levels : iterable of float, optional
            X for each closed curve, rising, without the collapsed one.
        mode : {"O", "X"}, optional
            Whether the curves are the ordinary or the extraordinary wave's.
        setup : Setup, optional
            The frequency and the field that they were drawn for, such as `PAPER`.

        Returns
        -------
        CurveFamily
            To be given to `construct` as `curves`, or to `write_curves`.

        Raises
        ------
        InputError
            If there is not one level for each curve, if the curves are plainly those of other
            levels, or if they cross.

        Warns
        -----
        PoeverleinWarning
            If equation (1) fits the curves badly at these levels.
        """
        if self.legend:
            if mode not in (None, self.legend.mode):
                raise InputError(f"the worksheet is for the {self.legend.mode} wave, not {mode}")
            mode, setup = self.legend.mode, setup or self.legend.setup
        checked = self._levels(levels)
        curves = self._in_meridian(checked)
        family = CurveFamily(checked, curves, mode, setup)
        if not family.nested:
            raise InputError("the traced curves cross each other; clean the sheet or rescan it")
        judge_levels(curves, checked, mode, setup)
        return family

    def _levels(self, given: Iterable[float] | None) -> tuple[float, ...]:
        found = f"found {len(self.curves)} closed curves"
        if self.legend and len(self.curves) != len(self.legend.levels):
            raise InputError(f"{found}, but the worksheet has {len(self.legend.levels)}; {_RETAKE}")
        if given is None:
            if not self.legend:
                raise InputError(
                    f"{found}, but no worksheet's corner marks to say their levels; give the "
                    "levels, or photograph the marks too, sharply"
                )
            given = self.legend.levels
        levels = check_levels(given)
        if len(levels) != len(self.curves):
            hint = ", leaving out a collapsed one" if len(levels) == len(self.curves) + 1 else ""
            raise InputError(
                f"{found} but {len(levels)} levels were given; give a level for each{hint}"
            )
        return levels

    def _in_meridian(self, levels: tuple[float, ...]) -> list[Floats]:
        """The curves as a family holds them: at their true size, with north to the right."""
        if self.legend:
            sizes = self.legend.enlargements or (1.0,) * len(self.curves)
            north = cos_sin(self.legend.azimuth_deg)[0], 1
            return [c * north * sizes[0] / s for c, s in zip(self.curves, sizes, strict=True)]
        frame = self._by_circle if levels[0] == 0 else self._by_hint
        if frame is None:
            raise InputError(
                f"the outermost curve has the level {levels[0]:g}, so no circle of X = 0 gives "
                "the scale; begin the levels with 0, or give the pixel of the zenith"
            )
        return [frame.inverse(self.pixels(curve)) for curve in self.curves]


def digitize(path: FilePath, origin: Pixel, zenith: Pixel) -> Digitized:
    """Trace the curves of an n(φ) diagram whose place is known: `read_sheet` with both hints.

    Parameters
    ----------
    path : str or path-like
        A PNG, JPEG, TIFF, WebP, BMP, GIF or PDF file. Its first page is read.
    origin : pair of float
        The pixel (x, y) of the diagram's centre, to within about ten. x runs right, and y down.
    zenith : pair of float
        The pixel of n = 1 straight above the centre.

    Returns
    -------
    Digitized
        The curves. Its `family` method gives them their levels.

    Raises
    ------
    InputError
        If the file cannot be read, a hint is off the sheet, or no diagram is found there.
    """
    return read_sheet(path, origin=origin, zenith=zenith)


def read_sheet(
    path: FilePath, *, origin: Pixel | None = None, zenith: Pixel | None = None, page: int = 1
) -> Digitized:
    """Find an n(φ) diagram in a picture, straighten it, and trace its closed curves.

    Page 1 of a worksheet is placed by its corner marks, however it was photographed. Another sheet
    has to be within 45° of upright, with north on the right, unless `zenith` is given.

    Parameters
    ----------
    path : str or path-like
        A PNG, JPEG, TIFF, WebP, BMP, GIF or PDF file, of up to 80 megapixels.
    origin : pair of float, optional
        A hint: the pixel (x, y) of the diagram's centre, to within about ten. x runs right, and
        y down. It is needed if the page has several diagrams.
    zenith : pair of float, optional
        A hint: the pixel of n = 1 straight above the centre. It is needed if the sheet is on its
        side, or if the circle of X = 0 is not drawn.
    page : int
        Which page of a PDF or a TIFF, counted from 1.

    Returns
    -------
    Digitized
        The curves. Its `family` method gives them their levels, and
        `figures.digitized_figure` draws them over the picture.

    Raises
    ------
    InputError
        If the file cannot be read, or shows no family of closed curves.

    Warns
    -----
    PoeverleinWarning
        If only half of the diagram is drawn, no axes are ruled, or only one mark can be read.

    Examples
    --------
    >>> import poeverlein as pv
    >>> found = pv.read_sheet("data/worksheet_1.1.0.png")
    >>> found.legend.mode, len(found.curves)
    ('X', 5)
    >>> found.family()
    CurveFamily(5 curves, X = 0 to 0.673405)
    """
    scan = Scan.open(path, page)
    with naming(path):
        # Place the diagram roughly, and resample a square around it.
        centre, top = _check_hints(scan, origin, zenith)
        legend, rough = read_marks(scan) or (None, _rough_frame(scan, centre, top))
        if legend:
            _check_readable(legend)
        margin = _MARKED_MARGIN if legend else _MARGIN
        half_px = round(margin * np.clip(rough.scale(), *_WORKING_UNIT_PX))
        grid = affine(np.eye(2) * margin / half_px, [-margin, -margin])
        darkness = darkness_of(scan.resampled(rough @ grid, 2 * half_px + 1))

        # Find the ink there, and the curves in the ink.
        tracing = trace(find_strokes(darkness).mapped(grid), len(legend.levels) if legend else None)
        if not tracing or len(tracing.curves) < 2:
            raise InputError(
                f"the worksheet's curves cannot be made out; {_RETAKE}" if legend else _NO_DIAGRAM
            )

    # Straighten the frame on the outer circle, and turn it from the rough zenith to the axes.
    straight = tracing.frame @ tracing.straightened()
    straight = straight.turned(math.atan2(*straight.inverse([0, 1])))
    has_zenith, by_circle = legend or top is not None, rough @ straight
    within = max(_HINT_SLIP_PX / by_circle.scale(), math.radians(3)) if has_zenith else math.pi / 4
    turn = axes.zenith_of(darkness, grid.inverse @ straight, within)
    if turn is None and not has_zenith:
        warn("no axes are ruled, so the zenith is taken straight up; give its pixel if it is not")
    if tracing.half:
        warn("only half of the diagram is drawn; the other half is taken to be its opposite")
    frame = by_circle = by_circle.turned(turn or 0.0)

    # An outermost curve that falls well short of the hinted zenith is not the circle of X = 0.
    by_hint = None if legend or top is None else upright(by_circle.origin, top)
    if by_hint and by_hint.scale() - math.dist(*by_circle([[0, 0], [0, 1]])) > _HINT_SLIP_PX:
        frame = by_hint
    to_pixels = rough @ tracing.frame
    curves = tuple(frame.inverse(to_pixels(curve.outline.vertices)) for curve in tracing.curves)
    scatter_px = tuple(curve.scatter * to_pixels.scale() for curve in tracing.curves)
    return Digitized(scan, curves, scatter_px, legend, frame, by_circle, by_hint)


def _check_hints(
    scan: Scan, origin: Pixel | None, zenith: Pixel | None
) -> tuple[Floats | None, Floats | None]:
    centre = None if origin is None else scan.check_on_sheet("origin", origin)
    top = None if zenith is None else scan.check_on_sheet("zenith", zenith)
    if centre is not None and top is not None and math.dist(centre, top) < _SMALLEST_UNIT_PX:
        raise InputError(
            f"origin and zenith are {math.dist(centre, top):.0f} pixels apart; give points at "
            f"least {_SMALLEST_UNIT_PX} apart, or scan more finely"
        )
    return centre, top


def _check_readable(legend: Legend) -> None:
    if cos_sin(legend.azimuth_deg)[1] and legend.setup.Y:
        raise InputError(
            f"this worksheet is for azimuth {legend.azimuth_deg:g}, and a stored family lies in "
            "the magnetic meridian; print one for azimuth 0 or 180"
        )
    if not Formula(legend.mode, legend.setup.Y).nested:
        raise InputError(
            "this worksheet is for the X wave beyond the gyro wavelength, whose curves cross and "
            "cannot be told apart; export them with `curves`"
        )


def _rough_frame(scan: Scan, origin: Floats | None, zenith: Floats | None) -> Frame:
    """For a sheet without marks."""
    if origin is not None and zenith is not None:
        return upright(origin, zenith)
    if min(scan.shades.shape) < _SMALLEST_UNIT_PX:
        raise InputError(f"the image is under {_SMALLEST_UNIT_PX} pixels across; scan more finely")
    frame = locating.survey(scan, origin)
    if frame is None or frame.scale() < _SMALLEST_UNIT_PX:
        raise InputError(_NO_DIAGRAM)
    return frame if zenith is None else frame.turned(math.atan2(*frame.inverse(zenith)))
