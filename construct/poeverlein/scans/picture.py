"""Open an image, or a page of a PDF, as shades of grey."""

from __future__ import annotations

import io
import math
import warnings
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from poeverlein.arrays import Floats, array_dataclass
from poeverlein.errors import InputError, number, whole_number
from poeverlein.files.disk import FilePath, naming, read_bytes
from poeverlein.scans.frame import Frame, affine

if TYPE_CHECKING:
    from PIL.Image import Image
    from pypdfium2 import PdfPage

MAX_PIXELS = 80_000_000
MAX_BYTES = 300_000_000
KINDS = "PNG, JPEG, TIFF, WebP, BMP, GIF or PDF"

_PILLOW_FORMATS = "PNG", "JPEG", "TIFF", "WEBP", "BMP", "GIF"
_OTHER_KINDS = {
    b"ftyphei": "a HEIC photograph",
    b"ftypmif": "a HEIF photograph",
    b"ftypavi": "an AVIF image",
    b"ftypjp2": "a JPEG 2000 image",
    b"AT&TFORM": "a DjVu document",
    b"<svg": "an SVG drawing",
    b"%!PS": "a PostScript file",
}
_PRINT_DPI = 300
_FEWEST_SCANNED_PIXELS = 900_000
"""An A4 page at 100 dpi has a few more."""

_TOO_LARGE = f"it has more than the limit of {MAX_PIXELS // 10**6} megapixels; scan it at 300 dpi"
_PHOTOMETRIC_TAG = 262
_WHITE_IS_ZERO = 0

Pixel = tuple[float, float]
"""x to the right and y down, with whole numbers at the centres of pixels."""

Shades = NDArray[np.float32]


@array_dataclass
class Scan:
    """An image as shades from 0 (black) to 1 (white)."""

    shades: Shades

    def __repr__(self) -> str:
        return "Scan({1} x {0} pixels)".format(*self.shades.shape)

    @classmethod
    def open(cls, path: FilePath, page: int = 1) -> Scan:
        """Read a page the way up that a viewer shows it."""
        data = read_bytes(path, MAX_BYTES)
        with naming(path), warnings.catch_warnings(action="ignore"):
            return cls((_read_pdf if b"%PDF-" in data[:1024] else _read_image)(data, page))

    def check_on_sheet(self, name: str, pixel: Pixel) -> Floats:
        """Refuse a point that is not in the image."""
        height, width = self.shades.shape
        x, y = (number(name, coordinate, -1e9, 1e9) for coordinate in pixel)
        if not (-0.5 <= x <= width - 0.5 and -0.5 <= y <= height - 0.5):
            raise InputError(
                f"{name} {x:g},{y:g} is off the sheet; give a pixel within {width} x {height}"
            )
        return np.array([x, y])

    def reduced(self, most_px: float) -> tuple[Shades, Frame]:
        """At most this many pixels long, and where those pixels lie in the scan."""
        return self.resized(min(most_px, max(self.shades.shape)))

    def resized(self, length_px: float) -> tuple[Shades, Frame]:
        """The same, enlarged if need be."""
        from PIL import Image

        height, width = self.shades.shape
        step = max(height, width) / length_px
        size = max(round(width / step), 1), max(round(height / step), 1)
        small = Image.fromarray(self.shades).resize(size, Image.Resampling.BICUBIC)
        steps = np.array([width, height]) / size
        return np.array(small), affine(np.diag(steps), (steps - 1) / 2)

    def resampled(self, frame: Frame, size_px: int) -> Shades:
        """A square image, whose pixels the frame places in the scan. Beyond that it is white."""
        from skimage import transform

        step = frame.scale(size_px / 2, size_px / 2)
        shades, grid = self.reduced(max(self.shades.shape) / step)
        within = (grid.inverse @ frame).matrix
        return np.asarray(transform.warp(shades, within, None, (size_px, size_px), 3, cval=1))


def _read_image(data: bytes, page: int) -> Shades:
    from PIL import Image, ImageOps, TiffImagePlugin, UnidentifiedImageError

    # Pillow's table of layouts has 16-bit white-is-zero in only one of the two byte orders.
    TiffImagePlugin.OPEN_INFO.setdefault((b"MM", 0, (1,), 1, (16,), ()), ("I;16B", "I;16B"))
    try:
        opened = Image.open(io.BytesIO(data), formats=_PILLOW_FORMATS)
        if page != 1:
            opened.seek(whole_number("page", page, 1, getattr(opened, "n_frames", 1)) - 1)
        _check_size(*opened.size)
        ImageOps.exif_transpose(opened, in_place=True)
        return _shades(opened)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(_TOO_LARGE) from None
    except UnidentifiedImageError:
        raise InputError(_why_unknown(data)) from None
    except (OSError, ValueError, SyntaxError, EOFError, TypeError) as error:
        raise InputError(f"the image is damaged ({error}); save it again") from None


def _why_unknown(data: bytes) -> str:
    if data.startswith((b"II*\0", b"MM\0*", b"\x89PNG", b"\xff\xd8\xff")):
        return "the image is damaged, or stored in a rare way; save it again as PNG"
    kind = next((kind for mark, kind in _OTHER_KINDS.items() if mark in data[:400]), "no image")
    return f"it is {kind}; give a {KINDS} file"


def _shades(image: Image) -> Shades:
    """Any depth and any colours as grey. What is transparent is white."""
    from PIL import Image

    if image.mode[0] in "IF":
        shades = np.nan_to_num(np.asarray(image, np.float32), posinf=0).clip(0)
        # Pillow turns a white-is-zero TIFF round by itself only if it has up to 8 bits.
        if getattr(image, "tag_v2", {}).get(_PHOTOMETRIC_TAG) == _WHITE_IS_ZERO:
            shades = (2**16 - 1 if image.mode[0] == "I" else 1) - shades
        return np.asarray(shades.clip(0) / max(shades.max(), 1e-30))
    if image.has_transparency_data:
        white = Image.new("RGBA", image.size, "white")
        image = Image.alpha_composite(white, image.convert("RGBA"))
    return np.asarray(image.convert("L"), np.float32) / np.float32(255)


def _read_pdf(data: bytes, page: int) -> Shades:
    import pypdfium2

    try:
        with pypdfium2.PdfDocument(data) as document:
            shown = document[whole_number("page", page, 1, len(document)) - 1]
            scale = _pixels_per_point(shown)
            _check_size(*(scale * length for length in shown.get_size()))
            return _shades(shown.render(scale).to_pil())
    except pypdfium2.PdfiumError as error:
        if "password" in str(error):
            raise InputError("the PDF is locked; save it without its password") from None
        raise InputError("the PDF is damaged; save it again") from None


def _pixels_per_point(page: PdfPage) -> float:
    """A scanned page keeps the pixels of its image. Others are rendered as for print."""
    from pypdfium2.raw import FPDF_PAGEOBJ_IMAGE, FPDF_PAGEOBJ_PATH

    area, scales = math.prod(page.get_size()), []
    for image in page.get_objects([FPDF_PAGEOBJ_IMAGE]):
        # The image fills a unit square, which its own matrix places, and those of any forms.
        covered, item = 1.0, image
        while item:
            a, b, c, d, _, _ = item.get_matrix().get()
            covered, item = covered * abs(a * d - b * c), item.container
        if covered > area / 2:
            scales.append(math.sqrt(math.prod(image.get_px_size()) / covered))
    scale = max(scales, default=0.0)
    # Under a drawing, a coarse image is only a backdrop.
    is_drawn_on = any(page.get_objects([FPDF_PAGEOBJ_PATH]))
    if not scales or (is_drawn_on and area * scale**2 < _FEWEST_SCANNED_PIXELS):
        scale = min(_PRINT_DPI / 72, math.sqrt(MAX_PIXELS / area))
    # The page's size in pixels is rounded up, so stay just short of a whole number.
    return scale * (1 - 1e-6)


def _check_size(width: float, height: float) -> None:
    if width * height > MAX_PIXELS:
        raise InputError(_TOO_LARGE)
