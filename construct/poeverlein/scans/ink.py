"""Open a scan and find the ink on it."""

from __future__ import annotations

import io
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from poeverlein.arrays import Bools, Floats
from poeverlein.errors import InputError, number
from poeverlein.files.disk import FilePath, naming, read_bytes

MAX_PIXELS = 80_000_000
MAX_BYTES = 300_000_000

_PAPER_CELLS = 100
_FAINTEST = 0.06

Pixel = tuple[float, float]
"""x to the right and y down, with whole numbers at the centres of pixels."""


@dataclass(frozen=True, eq=False)
class Scan:
    """An image as shades from 0 (black) to 1 (white)."""

    shades: NDArray[np.float32]

    @classmethod
    def open(cls, path: FilePath) -> Scan:
        """Read a PNG, JPEG or TIFF the way up that a viewer shows it."""
        from PIL import Image, ImageOps, UnidentifiedImageError

        data = read_bytes(path, MAX_BYTES)
        too_large = (
            f"it has more than the limit of {MAX_PIXELS // 10**6} megapixels; scan it at 300 dpi"
        )
        with naming(path), warnings.catch_warnings(action="ignore"):
            try:
                opened = Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "TIFF"))
                if opened.width * opened.height > MAX_PIXELS:
                    raise Image.DecompressionBombError
                image = ImageOps.exif_transpose(opened)
                if image.mode[0] in "IF":
                    shades = np.nan_to_num(np.asarray(image, np.float32)).clip(0)
                    return cls(shades / max(shades.max(), np.float32(1e-30)))
                if image.has_transparency_data:
                    white = Image.new("RGBA", image.size, "white")
                    image = Image.alpha_composite(white, image.convert("RGBA"))
                return cls(np.asarray(image.convert("L"), np.float32) / np.float32(255))
            except Image.DecompressionBombError:
                raise InputError(too_large) from None
            except UnidentifiedImageError:
                raise InputError("it is no image; give a PNG, JPEG or TIFF file") from None
            except (OSError, ValueError, SyntaxError, EOFError, TypeError) as error:
                raise InputError(f"the image is damaged ({error}); save it again") from None

    def check_on_sheet(self, name: str, pixel: Pixel) -> Floats:
        """Refuse a point that is not in the image."""
        height, width = self.shades.shape
        x, y = (number(name, coordinate, -1e9, 1e9) for coordinate in pixel)
        if not (-0.5 <= x <= width - 0.5 and -0.5 <= y <= height - 0.5):
            raise InputError(
                f"{name} {x:g},{y:g} is off the sheet; give a pixel within {width} x {height}"
            )
        return np.array([x, y])


@dataclass(frozen=True, eq=False)
class Ink:
    """What is drawn in part of a scan, with the lighting taken out."""

    darkness: Floats
    """0 for bare paper and 1 for black."""
    skeleton: Bools
    """The middle of every stroke."""
    corner: Floats
    """The pixel of the scan at which these arrays begin."""
    stroke_px: float

    @classmethod
    def on(cls, scan: Scan, low: Floats, high: Floats) -> Ink:
        """Find the strokes between two corner pixels."""
        from scipy import ndimage
        from skimage import filters, measure, morphology

        (left, top), (right, bottom) = np.maximum([np.floor(low), np.ceil(high)], 0).astype(int)
        shades = scan.shades[top : bottom + 1, left : right + 1]
        if min(shades.shape) < 40:
            raise InputError("the drawing is under 40 pixels across; check the points, or rescan")
        smooth = filters.gaussian(shades, max(0.7, max(shades.shape) / 2200))
        darkness = 1 - smooth / np.maximum(_paper(smooth), 1e-3)
        sample = darkness[::3, ::3]
        darkness -= np.median(sample)
        noise = 1.4826 * float(np.median(abs(darkness[::3, ::3])))
        level = max(float(filters.threshold_otsu(darkness)), _FAINTEST, 5 * noise)
        # Faint parts of a stroke count if they hang together with a dark one.
        faint = max(0.6 * level, 3.5 * noise)
        strokes = measure.label(filters.apply_hysteresis_threshold(darkness, faint, level))
        strokes = (np.bincount(strokes.ravel()) >= 20)[strokes] & (strokes > 0)
        skeleton = morphology.skeletonize(ndimage.binary_closing(strokes, np.ones((2, 2), bool)))
        if skeleton.sum() < min(shades.shape) / 4:
            raise InputError(
                "the image is blank where the drawing should be; check it and the points"
            )
        return cls(darkness, skeleton, np.array([left, top], float), strokes.sum() / skeleton.sum())

    @property
    def points(self) -> Floats:
        """The skeleton's pixels, as rows of (x, y) in the scan."""
        return np.argwhere(self.skeleton)[:, ::-1] + self.corner

    def across(
        self, points: Floats, normals: Floats, reach_px: float
    ) -> tuple[Floats, Floats, Floats]:
        """Look across the stroke at each point: its centre's offset, its weight and its spread.

        The centre of the darkness is found to a fraction of a pixel.
        """
        from scipy import ndimage

        steps, offset = (
            np.linspace(-reach_px, reach_px, 4 * round(reach_px) + 1),
            np.zeros(len(points)),
        )
        for _ in range(3):
            along = offset[:, None] + steps
            where = points[:, None] - self.corner + along[..., None] * normals[:, None]
            profile = ndimage.map_coordinates(self.darkness, where.T[::-1], order=1).T
            profile = np.maximum(profile - 0.25 * profile.max(axis=1, keepdims=True), 0)
            weight = np.maximum(profile.sum(axis=1), 1e-9)
            offset = (profile * along).sum(axis=1) / weight
        spread = np.sqrt((profile * (along - offset[:, None]) ** 2).sum(axis=1) / weight)
        return offset, weight, spread


def _paper(shades: Floats) -> Floats:
    """The shade of the bare paper under the lamp: the light part of each neighbourhood."""
    from scipy import ndimage
    from skimage import transform

    cell = max(max(shades.shape) // _PAPER_CELLS, 8)
    rows, columns = (np.array(shades.shape) + cell - 1) // cell
    padding = (0, rows * cell - shades.shape[0]), (0, columns * cell - shades.shape[1])
    cells = np.pad(shades, padding, "edge").reshape(rows, cell, columns, cell)
    coarse = ndimage.grey_closing(np.quantile(cells, 0.6, axis=(1, 3)), (3, 3))
    whole = transform.resize(coarse, (rows * cell, columns * cell), order=1, mode="edge")
    return np.asarray(whole[: shades.shape[0], : shades.shape[1]])
