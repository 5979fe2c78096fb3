"""The four QR codes around a worksheet's diagram: what they say, and where they stand.

Printed sheets outlive releases, so neither may change without a new `_PREFIX`.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from poeverlein.arrays import Bools, Floats
from poeverlein.errors import InputError, warn
from poeverlein.medium.index import last_level
from poeverlein.medium.setup import MODES, Mode, Setup
from poeverlein.rays.drawings import HandDrawing
from poeverlein.scans.frame import Frame, affine
from poeverlein.scans.picture import Scan, Shades

CORNERS = 4
INNER = 0.79
OUTER = 1.12
"""Each mark spans these distances from both axes, in radii of the outer circle."""

SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
"""Clockwise from the top left, as y runs down in a mark."""

_PREFIX = "PV1"
_PARTS = 1e4
"""Enlargements are written as their excess over 1, in whole parts of this many."""

_SHARPENING = 1.5
"""The strength of the unsharp mask through which a blurred mark can be read."""

_LENGTHS_PX = 1600, 2400, 1100, 3600
"""The picture is searched at these sizes, up to twice its own, until all the marks are found."""


@dataclass(frozen=True)
class Legend:
    """What a worksheet's curves were drawn for.

    A mark's text is the prefix, its corner from 0 to 3, the mode, and then numbers: MHz, nT, the
    dip, the azimuth, the count of curves, and any enlargements.
    """

    mode: Mode
    setup: Setup
    azimuth_deg: float
    curves: int
    enlargements: tuple[float, ...] = ()
    """Over a curved Earth, that of each curve."""

    @property
    def levels(self) -> Floats:
        """X for each closed curve, outermost first."""
        return HandDrawing(self.curves).levels(last_level(self.mode, self.setup.Y))

    def modules(self, corner: int) -> Bools:
        """One mark's black squares, as the QR standard has them, from the top left."""
        import zxingcpp

        wave = self.setup.frequency_mhz, self.setup.field_nt, self.setup.dip_deg
        parts = (round(_PARTS * (e - 1)) for e in self.enlargements)
        numbers = (f"{n:.9G}" for n in (*wave, self.azimuth_deg, self.curves, *parts))
        text = " ".join([_PREFIX, str(corner), self.mode, *numbers])
        code = zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.QRCode, ec_level="M")
        return np.asarray(np.array(code.to_image(add_quiet_zones=False)) == 0)


def parse_legend(text: str) -> Legend:
    """From what follows a mark's prefix and corner."""
    try:
        name, *numbers = text.split()
        frequency, field, dip, azimuth, curves, *parts = map(float, numbers)
        mode, count = MODES[MODES.index(name)], HandDrawing(int(curves)).curves
        if len(parts) not in (0, count + 1) or not all(0 <= part < np.inf for part in parts):
            raise ValueError
        enlargements = tuple(1 + part / _PARTS for part in parts)
        return Legend(mode, Setup(frequency, field, dip), azimuth, count, enlargements)
    except (ValueError, OverflowError):
        raise InputError(
            f"its marks say {text!r:.50}, which is no worksheet's; print the sheet again"
        ) from None


def place_of(corner: int) -> Frame:
    """Where a mark stands in the diagram. Its own top left is (0, 0), and its bottom right (1, 1).

    Each is turned a quarter from the one before, so that any two show if the picture is mirrored.
    """
    side = OUTER - INNER
    top_right = affine([[side, 0], [0, -side]], [INNER, OUTER])
    return Frame(np.eye(3)).turned(corner * np.pi / 2) @ top_right


def read_marks(scan: Scan) -> tuple[Legend, Frame] | None:
    """What the marks say and where they put the diagram, if at least two can be read."""
    from skimage.transform import estimate_transform

    found: dict[tuple[int, str], Floats] = {}
    for corner, text, pixels in _codes(scan):
        other = found.setdefault((corner, text), pixels)
        is_elsewhere = np.hypot(*(other - pixels).mean(axis=0)) > np.ptp(pixels, axis=0).max()
        if is_elsewhere or len({text for _, text in found}) > 1:
            raise InputError("it shows more than one worksheet; photograph one at a time")
        if len(found) == CORNERS:
            break
    if len(found) == 1:
        warn(
            "only one of the worksheet's four marks can be read, and two are needed; it is taken "
            "as a sheet without marks, which has to be upright"
        )
    if len(found) < 2:
        return None
    pixels, fits = np.vstack([*found.values()]), {}
    # A mirrored code is read as well, but its corners then come the other way round.
    for square in SQUARE, SQUARE[:, ::-1]:
        points = np.vstack([place_of(corner)(square) for corner, _ in found])
        frame = Frame(estimate_transform("projective", points, pixels).params)
        fits[np.linalg.norm(frame(points) - pixels)] = frame
    return parse_legend(text), fits[min(fits)]


def _codes(scan: Scan) -> Iterator[tuple[int, str, Floats]]:
    """Each reading of a mark: its corner, its text, and the pixels of its own four corners."""
    import zxingcpp

    kinds = zxingcpp.BarcodeFormats(zxingcpp.BarcodeFormat.QRCode)
    for shades, grid in _renderings(scan):
        for code in zxingcpp.read_barcodes((255 * shades.clip(0, 1)).astype(np.uint8), kinds):
            if ours := re.match(f"(?s){_PREFIX} ([0-3]) (.*)", code.text):
                at = code.position
                ends = at.top_left, at.top_right, at.bottom_right, at.bottom_left
                yield int(ours[1]), ours[2], grid([(end.x - 0.5, end.y - 0.5) for end in ends])


def _renderings(scan: Scan) -> Iterator[tuple[Shades, Frame]]:
    """The picture at several sizes, with its shadows divided out: as it is, and sharpened."""
    from scipy import ndimage

    for length in _LENGTHS_PX:
        if length < 2 * max(scan.shades.shape):
            shades, grid = scan.resized(length)
            smooth = ndimage.gaussian_filter(shades, 1.0)
            paper = ndimage.grey_closing(smooth, (length // 40,) * 2) + 1e-3
            yield smooth / paper, grid
            blurred = ndimage.gaussian_filter(smooth, length / 800)
            yield (smooth + _SHARPENING * (smooth - blurred)) / paper, grid
