"""Sheets drawn with Pillow and then spoiled, sharing nothing with the package's figures."""

import math

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

import poeverlein as pv
from support import printed_curve

_FINE = 2


def worst_error(family, setup=pv.PAPER, mode="O"):
    """The largest share by which a ray from 5° to 60° on these curves misses its true range."""
    angles = [5, 10, 15, 24.1, 35, 45, 60]
    ours = pv.construct_fan(setup, mode, angles, curves=family).range_km
    return abs(ours / pv.construct_fan(setup, mode, angles).range_km - 1).max()


class Sheet:
    """A drawing in figure units, turned about its origin, with whole pixels at pixel centres."""

    def __init__(self, size, origin, px_per_unit, turn_deg=2.0):
        self.size, self.origin = size, complex(*origin)
        self.scale = px_per_unit * np.exp(1j * math.radians(turn_deg))
        self.image = Image.new("L", (size[0] * _FINE, size[1] * _FINE), 255)
        self.pen = ImageDraw.Draw(self.image)

    def pixel(self, x, y):
        point = self.origin + self.scale * complex(x, -y)
        return point.real, point.imag

    def _fine(self, point):
        return tuple(_FINE * (c + 0.5) - 0.5 for c in self.pixel(*point))

    def line(self, points, width=3.0, shade=30):
        """Round dabs, as from a pencil: Pillow's own wide lines are off by up to half a pixel."""
        fine = np.array([self._fine(point) for point in points])
        length = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(fine, axis=0).T))])
        steps, reach = np.arange(0, length[-1], 1.5), _FINE * width / 2 - 0.5
        x, y = (np.interp(steps, length, c) for c in fine.T)
        for box in np.rint([x - reach, y - reach, x + reach, y + reach]).T.tolist():
            self.pen.ellipse(box, shade)

    def rub_out(self, point, radius_px):
        (x, y), reach = self._fine(point), _FINE * radius_px
        self.pen.ellipse([x - reach, y - reach, x + reach, y + reach], 255)

    def write(self, point, text, size=34):
        self.pen.text(
            self._fine(point), text, 30, ImageFont.load_default(_FINE * size), anchor="mm"
        )

    def scan(self, path, seed=0, blur=1.2, noise=10.0, quality=60):
        """Blur, uneven light, noise and, for a JPEG, its artefacts."""
        shades = np.asarray(self.image.reduce(_FINE).filter(ImageFilter.GaussianBlur(blur)), float)
        y, x = np.ogrid[0 : 1 : 1j * self.size[1], 0 : 1 : 1j * self.size[0]]
        shades *= 0.95 - 0.3 * x - 0.25 * (y - 0.3) ** 2
        shades += np.random.default_rng(seed).normal(0, noise, shades.shape)
        options = {"quality": quality} if str(path).endswith("jpg") else {}
        Image.fromarray(shades.clip(0, 255).astype(np.uint8)).save(path, **options)
        return path


def journal_sheet(curves, unit=250, dashed=(), half=None, box=False, turn_deg=0.0, width=2.0):
    """As a journal prints it. `half` is a direction, like (1, 0), in which the curves are kept."""
    sheet = Sheet((int(2.7 * unit), int(2.6 * unit)), (1.41 * unit, 1.27 * unit), unit, turn_deg)
    for rank, curve in enumerate(curves):
        closed = np.vstack([curve, curve[:1]])
        length = np.append(0, np.cumsum(np.hypot(*np.diff(closed, axis=0).T)))
        drawn = (length % 0.06 < 0.038) | (rank not in dashed)
        drawn &= closed @ (half or (0, 0)) >= 0
        for part in np.split(np.arange(len(closed)), np.flatnonzero(np.diff(drawn)) + 1):
            if drawn[part[0]]:
                sheet.line(closed[part], width)
        label = curve[len(curve) // 7 + rank * len(curve) // 50]
        sheet.rub_out(label, 0.04 * unit)
        sheet.write(label, f"0.{rank}", int(0.05 * unit))
    for end in 1.1 * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)]):
        if end @ (half or (0, 0)) >= 0:
            sheet.line([(0, 0), end], width)
    if box:
        sheet.line(1.1 * np.array([(1, 1), (1, -1), (-1, -1), (-1, 1), (1, 1)]), width)
    return sheet


def family_sheet(mode, levels, incidence_deg, dpi=300, turn_deg=2.0, width=3.0, seed=0):
    """Curves with n = 1 at 80 mm, under axes, the vertical line, arrows and labels, with gaps."""
    unit, random = 80 / 25.4 * dpi, np.random.default_rng(seed)
    sheet = Sheet((int(2.5 * unit), int(2.7 * unit)), (1.23 * unit, 1.31 * unit), unit, turn_deg)
    sine = math.sin(math.radians(incidence_deg))
    curves = [printed_curve(mode, X) for X in levels]
    for curve in curves:
        sheet.line(np.vstack([curve, curve[:1]]), width)
        for gap in random.integers(0, len(curve), 3):
            sheet.rub_out(curve[gap], 0.008 * unit)
    for rank, (X, curve) in enumerate(zip(levels, curves, strict=True)):
        sheet.write(curve[1150 + 450 * rank // len(levels)], f"{X:.2f}", int(0.036 * unit))
        for i in np.flatnonzero(np.diff(np.sign(curve[:, 0] - sine))):
            along = curve[i + 1] - curve[i]
            normal = np.array([-along[1], along[0]]) / np.hypot(*along)
            tip, barb = curve[i] + 0.1 * normal, 0.012 * np.array([normal[1], -normal[0]])
            sheet.line(
                [curve[i], tip, tip - 0.025 * normal + barb, tip, tip - 0.025 * normal - barb],
                width,
            )
    for ends in (
        (-1.15, 0, 1.15, 0),
        (0, -1.15, 0, 1.15),
        (sine, -1.1, sine, 1.1),
        (-0.5, 1.07, 0.5, -1.07),
    ):
        sheet.line(np.reshape(ends, (2, 2)), width)
    return sheet, curves
