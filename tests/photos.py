"""Seeded photographs of a printed page, made with Pillow and sharing nothing with the package."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pypdfium2
from PIL import Image, ImageDraw, ImageFilter

DPI = 250
PX_PER_MM = DPI / 25.4
_EXIF_ORIENTATION = 274
_STORED = {
    3: Image.Transpose.ROTATE_180,
    6: Image.Transpose.ROTATE_90,
    8: Image.Transpose.ROTATE_270,
}


def printed(pdf, page=1):
    with pypdfium2.PdfDocument(pdf) as document:
        return document[page - 1].render(DPI / 72).to_pil().convert("RGB")


def pencilled_on(page, seed):
    """With a ruled line, normals, tangents and a few jottings, on the right of the diagram."""
    random, page = np.random.default_rng(seed), page.copy()
    pen, unit = ImageDraw.Draw(page), 0.38 * page.width
    centre = np.array([page.width / 2, 28 * PX_PER_MM + 1.12 * unit])
    shade, width = (int(random.uniform(30, 120)),) * 3, round(random.uniform(0.2, 0.6) * PX_PER_MM)

    def rule(start, end):
        pen.line(
            [*(centre + unit * np.array(start)), *(centre + unit * np.array(end))], shade, width
        )

    x = random.uniform(0.05, 0.85)
    rule((x, -1.1), (x, 1.1))
    for z in np.linspace(-1, 1, 20) * math.sqrt(1 - x * x):
        angle = math.atan2(z, x) + random.normal(0, 0.15)
        at, out = np.array([x, z]), np.array([math.cos(angle), math.sin(angle)])
        rule(at, at + random.uniform(0.1, 0.3) * out)
        if random.random() < 0.4:
            rule(at - 0.1 * out[::-1] * [1, -1], at + 0.1 * out[::-1] * [1, -1])
            pen.text(
                tuple(centre + unit * (at + 0.3 * out)), "27.5", shade, font_size=3 * PX_PER_MM
            )
    return page


@dataclass(frozen=True)
class Camera:
    """`slant` is how much larger the page's near end looks than its far one."""

    seed: int = 0
    length_px: int = 2000
    fill: float = 0.85
    slant: float = 0.15
    toward_deg: float = 30.0
    turn_deg: float = 3.0
    desk: str = "wood"
    shadow: float = 0.5
    shadow_edge: float = 0.003
    blur_px: float = 0.8
    noise: float = 4.0
    quality: int = 75
    exif: int = 1
    mirrored: bool = False

    @classmethod
    def random(cls, seed, **fixed):
        random = np.random.default_rng(seed)
        length = int(random.choice([1280, 1600, 2000, 3000, 4000]))
        camera = cls(
            seed,
            length,
            fill=random.uniform(0.7, 0.92),
            slant=min(random.uniform(0, 0.2), 0.15),
            toward_deg=random.uniform(0, 360),
            turn_deg=90 * random.integers(4) + random.uniform(-10, 10),
            desk=random.choice(["wood", "white", "black", "cloth"]),
            shadow=random.uniform(0.2, 0.65),
            shadow_edge=random.choice([0.0005, 0.004, 0.03]),
            blur_px=random.uniform(0.4, 0.9) * max(length / 2000, 1),
            noise=random.uniform(1, 8),
            quality=int(random.uniform(50, 95)),
            exif=int(random.choice([1, 3, 6, 8])),
            mirrored=random.random() < 0.15,
        )
        return replace(camera, **fixed)

    def shoot(self, page, path):
        random = np.random.default_rng(self.seed)
        page = page.transpose(Image.Transpose.FLIP_LEFT_RIGHT) if self.mirrored else page
        page = page.convert("RGBA").reduce(max(int(page.height / self.length_px / 1.5), 1))
        size, to_page = self._view(page.size)
        fine = 2 if self.length_px < page.height else 1  # or thin lines would be aliased
        numbers = (to_page @ np.diag([1 / fine, 1 / fine, 1])).ravel()
        seen = page.transform(
            (fine * size[0], fine * size[1]),
            Image.Transform.PERSPECTIVE,
            numbers[:8] / numbers[8],
            Image.Resampling.BILINEAR,
        ).reduce(fine)
        y, x = np.mgrid[: size[1], : size[0]].astype(np.float32) / self.length_px
        desk = Image.fromarray(self._desk(x, y, random).astype(np.uint8)).convert("RGBA")
        scene = Image.alpha_composite(desk, seen).convert("RGB")
        shades = np.asarray(scene.filter(ImageFilter.GaussianBlur(self.blur_px)), np.float32)
        shades = (15 + 0.9 * shades) * self._light(x, y, random)[..., None] * [1, 0.97, 0.88]
        shades += self.noise * random.standard_normal(x.shape, np.float32)[..., None]
        photo, exif = Image.fromarray(shades.clip(0, 255).astype(np.uint8)), Image.Exif()
        exif[_EXIF_ORIENTATION] = self.exif
        stored = photo.transpose(_STORED[self.exif]) if self.exif in _STORED else photo
        stored.save(path, quality=self.quality, exif=exif)
        return path

    def _view(self, page_size):
        """The photograph's size, and the matrix from its pixels to the page's."""
        half = np.array(page_size) / 2
        toward = np.array(
            [np.sin(np.radians(self.toward_deg)), np.cos(np.radians(self.toward_deg))]
        )
        depth = self.slant / (2 - self.slant) * toward / abs(toward * half).max()
        tilt = np.eye(3)
        tilt[:2, :2] -= 0.6 * self.slant * np.outer(toward, toward)  # foreshortening
        tilt[2, :2] = depth
        cos, sin = np.cos(np.radians(self.turn_deg)), np.sin(np.radians(self.turn_deg))
        view = [[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]] @ tilt @ _move(1, -half)
        corners = view @ [[0, 0, *[page_size[0]] * 2], [0, page_size[1]] * 2, [1] * 4]
        corners = corners[:2] / corners[2]
        extent, middle = np.ptp(corners, axis=1), (corners.min(axis=1) + corners.max(axis=1)) / 2
        size = (self.length_px * np.where(extent == extent.max(), 1, 0.75)).astype(int)
        scale = self.fill * (size / extent).min()
        return tuple(size.tolist()), np.linalg.inv(_move(scale, size / 2 - scale * middle) @ view)

    def _desk(self, x, y, random):
        if self.desk == "wood":
            return 95 + 35 * np.sin(400 * x + 9 * np.sin(11 * y) + 20 * np.sin(37 * x))
        if self.desk == "cloth":
            return (
                150
                + 60 * np.sign(np.sin(300 * x) * np.sin(300 * y))
                + random.uniform(-30, 30, x.shape)
            )
        return np.full(x.shape, {"white": 245, "black": 12}[self.desk])

    def _light(self, x, y, random):
        """A lamp to one side, and the round shadow of a hand or a phone across the page."""
        across, down, radius = (
            random.uniform(0.2, 0.6),
            random.uniform(0.2, 0.6),
            random.uniform(0.1, 0.3),
        )
        outside = (np.hypot(x - across, y - down) - radius) / self.shadow_edge
        lamp = (
            0.9 + random.uniform(-0.15, 0.15) * (x - 0.4) + random.uniform(-0.15, 0.15) * (y - 0.4)
        )
        return lamp * (1 - self.shadow * (1 - np.tanh(outside)) / 2)


def _move(scale, shift):
    return np.array([[scale, 0, shift[0]], [0, scale, shift[1]], [0, 0, 1]])
