"""Recover an n(φ) family from a scanned sheet.

The curves are told apart by counting strokes along spokes from the origin. Every n(φ) curve is
symmetric about the origin, and the vertical line, arrows and labels are not, which weeds them out.
Each curve is then fitted to the centre of its own ink, all the way round.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.drafting.special.family import CurveFamily, check_levels
from poeverlein.errors import InputError
from poeverlein.files.disk import FilePath, naming
from poeverlein.medium.index import Mode
from poeverlein.medium.setup import Setup
from poeverlein.scans.ink import Ink, Pixel, Scan
from poeverlein.scans.outline import Outline

_SPOKES = 720
_VERTICES = 720
_INNERMOST, _OUTERMOST = 0.04, 1.04
_SMALLEST_UNIT_PX = 50


@dataclass(frozen=True, eq=False)
class Digitized:
    """What was found on a sheet."""

    scan: Scan
    origin_px: Floats
    zenith_px: Floats
    curves: tuple[Floats, ...]
    """Vertices as (n sin φ, n cos φ), outermost curve first."""
    scatter_px: tuple[float, ...]
    """For each curve, the root mean square distance of its ink from it."""

    def pixels(self, points: Floats) -> Floats:
        """Where points of the index diagram lie in the scan."""
        return _to_pixels(points, self.origin_px, self.zenith_px)

    def family(
        self, levels: Iterable[float], mode: Mode | None = None, setup: Setup | None = None
    ) -> CurveFamily:
        """The curves with their levels, outermost first. Refuses any other count of levels."""
        checked = check_levels(levels)
        if len(checked) != len(self.curves):
            hint = ", leaving out a collapsed one" if len(checked) == len(self.curves) + 1 else ""
            raise InputError(
                f"found {len(self.curves)} closed curves but {len(checked)} levels were given; "
                f"give a level for each{hint}"
            )
        family = CurveFamily(checked, self.curves, mode, setup)
        if not family.nested:
            raise InputError("the traced curves cross each other; clean the sheet or rescan it")
        return family


def digitize(path: FilePath, origin: Pixel, zenith: Pixel) -> Digitized:
    """Trace the closed curves around `origin`. `zenith` is the pixel of n = 1 straight above it."""
    scan = Scan.open(path)
    with naming(path):
        centre, top = scan.check_on_sheet("origin", origin), scan.check_on_sheet("zenith", zenith)
        unit_px = float(np.hypot(*(top - centre)))
        if unit_px < _SMALLEST_UNIT_PX:
            raise InputError(
                f"origin and zenith are {unit_px:.0f} pixels apart; give points at least "
                f"{_SMALLEST_UNIT_PX} apart, or scan more finely"
            )
        ink = Ink.on(scan, centre - 1.08 * unit_px, centre + 1.08 * unit_px)
    spokes = _strokes_on_spokes(_to_diagram(ink.points, centre, top), 1 / unit_px, ink.stroke_px)
    traced = [
        _follow_ink(Outline.through(phi, n, 1 / unit_px), ink, centre, top)
        for phi, n in _by_rank(spokes, ink.stroke_px / unit_px)
    ]
    curves = tuple(outline.points(outline.even_directions(_VERTICES)) for outline, _ in traced)
    return Digitized(scan, centre, top, curves, tuple(scatter for _, scatter in traced))


def _to_pixels(points: Floats, origin: Floats, zenith: Floats) -> Floats:
    up = zenith - origin
    return np.asarray(origin + points @ np.array([[-up[1], up[0]], up]))


def _to_diagram(pixels: Floats, origin: Floats, zenith: Floats) -> Floats:
    up = zenith - origin
    return np.asarray((pixels - origin) @ np.array([[-up[1], up[0]], up]) / (up @ up))


def _strokes_on_spokes(points: Floats, pixel: float, stroke_px: float) -> list[Floats]:
    """For each spoke, the radii at which it crosses the skeleton, outermost first."""
    radius = np.hypot(*points.T)
    points = points[(radius > _INNERMOST) & (radius < _OUTERMOST)]
    spokes = []
    for phi in _spoke_directions():
        along, aside = (points @ [[np.sin(phi), np.cos(phi)], [np.cos(phi), -np.sin(phi)]]).T
        hits = np.sort(along[(abs(aside) < 0.75 * pixel) & (along > 0)])[::-1]
        groups = np.split(hits, np.flatnonzero(-np.diff(hits) > stroke_px * pixel) + 1)
        spokes.append(np.array([group.mean() for group in groups if len(group)]))
    return spokes


def _spoke_directions() -> Floats:
    return 2 * np.pi * (np.arange(_SPOKES) + 0.5) / _SPOKES


def _by_rank(spokes: list[Floats], stroke: float) -> list[tuple[Floats, Floats]]:
    """φ and n for each curve, from the spokes that cross the usual number of strokes."""
    opposite = spokes[_SPOKES // 2 :] + spokes[: _SPOKES // 2]
    tries = []
    for slack in max(1.5 * stroke, 0.008), 0.02, 0.04:  # a hand-drawn sheet is less symmetric
        paired = [_mutual(a, b, slack) for a, b in zip(spokes, opposite, strict=True)]
        votes = np.bincount([len(radii) for radii in paired])
        tries.append((int(votes.max()), int(votes.argmax()), paired))
    # A wider slack may find more curves, but is believed only if the spokes agree as well.
    best = max(agreeing for agreeing, _, _ in tries)
    agreeing, count, paired = max((t for t in tries if t[0] > 0.8 * best), key=lambda t: t[1])
    if agreeing < _SPOKES / 8:
        return []
    clear = np.array([len(radii) == count for radii in paired])
    radii = np.array([r for r in paired if len(r) == count])
    return [(_spoke_directions()[clear], column) for column in radii.T]


def _mutual(here: Floats, opposite: Floats, slack: float) -> Floats:
    """The radii that have a partner of their own on the opposite spoke."""
    if not len(here) or not len(opposite):
        return here[:0]
    apart = abs(here[:, None] - opposite)
    mutual = apart.argmin(axis=0)[apart.argmin(axis=1)] == np.arange(len(here))
    return np.asarray(here[mutual & (apart.min(axis=1) < slack)])


def _follow_ink(
    outline: Outline, ink: Ink, origin: Floats, zenith: Floats
) -> tuple[Outline, float]:
    """Move a rough outline onto the centre of its stroke, ignoring gaps and what crosses it."""
    unit_px = float(np.hypot(*(zenith - origin)))
    for _ in range(2):
        phi = outline.even_directions(2 * _VERTICES)
        points = _to_pixels(outline.points(phi), origin, zenith)
        tangents = np.roll(points, -1, axis=0) - np.roll(points, 1, axis=0)
        normals = tangents[:, ::-1] * [1, -1] / np.hypot(*tangents.T)[:, None]
        offset, weight, spread = ink.across(points, normals, 0.7 * ink.stroke_px + 1.5)
        usual = np.median(weight)
        plain = (weight > 0.5 * usual) & (abs(offset) < ink.stroke_px)
        plain &= spread < np.median(spread) * 1.03 + 3 * np.median(abs(spread - np.median(spread)))
        if plain.mean() < 0.25:
            break
        x, z = _to_diagram(points + offset[:, None] * normals, origin, zenith)[plain].T
        outline = Outline.through(np.arctan2(x, z), np.hypot(x, z), 0.03 / unit_px)
    return outline, float(np.sqrt(np.mean(offset[plain] ** 2))) if plain.any() else 0.0
