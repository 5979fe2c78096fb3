"""The frames of the live construction, as SVG paths and words. The page's script only shows them.

A ray that is sent backward, south in the paper's plane, has a negative incidence. It is drawn for
the opposite azimuth and shown in mirror image, so that it shares its curves with the forward ones.
"""

from itertools import compress
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats
from poeverlein.display import Record
from poeverlein.drafting.curves import draw_curves
from poeverlein.families.sheet import Sheet
from poeverlein.medium.earth import Earth, compass
from poeverlein.medium.setup import Mode, Setup
from poeverlein.rays.drawing_record import WIDEST_N
from poeverlein.rays.drawings import HandDrawing
from poeverlein.rays.ray import Ray

CURVES = HandDrawing.curves
"""As many as a `1948` drawing has, unless the controls ask for others."""

_CURVE_TOLERANCE, _NORMAL_LENGTH = 0.001, 0.13
"""In units of n. A curve is simplified by less than a pixel."""

_MOST_NORMALS = 80
"""A fine drawing has hundreds, which would run together."""


_FAINTEST, _DARKEST_X = 0.02, 1.5
_SHADES = np.maximum(np.arange(8) / 8, _FAINTEST)
"""Where each shade of the plasma begins, as a share of the darkest X. Below them it is white."""

_ARC_POINTS = 81
_FAR_KM = 1e5
"""Beyond the edge of every view."""

_TOP_SHARE = 1 / 8
"""The close view of the turn reaches this share of the ray's depth in the layer to either side."""

_ENDINGS = {
    "cusp": "a cusp",
    "smooth": "a smooth turn",
    "retrace": "retraces its path",
    "escaped": "escapes",
    "absorbed": "is absorbed",
}


class Choice:
    """What the page's controls choose, apart from the incidence, and the curves that go with it."""

    def __init__(
        self, setup: Setup, mode: Mode, drawing: str, azimuth_deg: float = 0, curves: int = CURVES
    ) -> None:
        self.setup, self.mode, self.azimuth_deg = setup, mode, azimuth_deg
        self.hand = None if drawing == "fine" else HandDrawing(curves)
        self.sheet = sheet = Sheet.of(setup, mode, azimuth_deg)
        top, peak = sheet.surfaces.top, sheet.strata.X.max()
        if self.hand:
            family = self.hand.levels(top)
            self.levels = family[family <= peak]
        else:  # a fine drawing cuts too many curves to show its own
            self.levels = HandDrawing(curves, "averaged-ends").levels(min(top, peak))
        self.diagram = self._diagram()

    def launch(self, signed_deg: float) -> tuple[Setup, Mode, float, float]:
        """The set-up, the mode, the incidence and the azimuth."""
        azimuth_deg = self.azimuth_deg + 180 if signed_deg < 0 else self.azimuth_deg
        return self.setup, self.mode, abs(signed_deg), azimuth_deg % 360

    def _diagram(self) -> Record:
        """The index diagram before any line is ruled."""
        sheet, setup, azimuth_deg = self.sheet, self.setup, self.azimuth_deg
        curves = draw_curves(sheet, sheet.strata.first_heights_km(self.levels), self.levels)
        edge = 1.15 * min(abs(shapely.get_coordinates(curves)).max(), WIDEST_N)
        by_level: dict[float, shapely.Geometry] = dict(zip(self.levels, curves, strict=True))
        if sheet.collapsed_km is not None:
            by_level[sheet.surfaces.top] = sheet.collapsed_curve
        along, _, up = setup.field_direction(azimuth_deg).round(3)
        return {
            "curves": _path([*by_level.values()]),
            "labels": [[f"{X:.3g}", *_lowest_point(curve)] for X, curve in by_level.items()],
            "diagram": [-edge, -edge, edge, edge],
            "field": [along, up] if setup.field_nt else None,
            "sides": [compass(azimuth_deg + 180), compass(azimuth_deg)],
            "scales": ["distance (km)", "height at the apex (km)"]
            if setup.earth_radius_km
            else ["range (km)", "height (km)"],
        }


class Scene:
    """A constructed ray, seen from the side. A sphere is upright at its apex."""

    def __init__(self, choice: Choice, ray: Ray) -> None:
        self.choice, self.ray, self._radius_km = choice, ray, ray.setup.earth_radius_km
        self._mirror = (1, 1) if ray.azimuth_deg == choice.azimuth_deg % 360 else (-1, 1)
        path = ray.path
        self._whole = self._placed(path.range_km, path.height_km)
        self._in_layer = self._whole[_FAINTEST * path.X.max() <= path.X]
        self._close_km = max(_TOP_SHARE * np.ptp(self._in_layer[:, 1]), 0.01)

    def frame(self) -> Record:
        """Everything but the numeric ray."""
        ray, drawn, close = self.ray, self.ray.construction, self._close_km
        assert drawn is not None
        shown = slice(None, None, len(drawn.crossings) // _MOST_NORMALS + 1)
        crossings, normals = drawn.crossings[shown], drawn.normals[shown, ::2]
        arrows = np.stack([crossings, crossings + _NORMAL_LENGTH * normals], 1) * self._mirror
        extra = []
        if self.choice.hand:  # it adds curves for this ray, such as the parabola's
            added = np.isin(drawn.levels, np.setdiff1d(drawn.crossing_levels, self.choice.levels))
            extra = list(compress(drawn.curves, added))
        x, y = self._placed(ray.apex_range_km, ray.apex_height_km)
        return self.choice.diagram | {
            "extra": _path(shapely.transform(extra, lambda points: points * self._mirror)),
            "crossings": "".join(f"M{x:.3f},{-z:.3f}h0" for x, z in arrows[:, 0].tolist()),
            "normals": "".join(map(_polyline, arrows)),
            "polygon": self._line(drawn.polygon),
            "parabola": self._line(drawn.parabola),
            "ray": self._line(ray.path.side_view),
            "layer": _window(self._in_layer, close),
            "top": np.round([x - close, y - close, x + close, y + close / 4], 4).tolist(),
            "whole": _window(self._whole, 0.08 * ray.apex_height_km),
            **self._backdrop(),
            "readings": _readings(ray),
        }

    def overlay(self, numeric: Ray) -> Record:
        """The tracer's ray of the same launch."""
        both_land = self.ray.outcome == numeric.outcome == "landed"
        miss = f"{1e3 * (self.ray.range_km - numeric.range_km):+z.1f} m" if both_land else ""
        line = self._line(numeric.path.side_view)
        return {"numeric": line, "traced": _readings(numeric), "miss": miss}

    def _placed(self, range_km: ArrayLike, height_km: ArrayLike) -> Floats:
        """A row of x and y in the picture for each point."""
        picture = Earth(self._radius_km).side_view(range_km, height_km, self.ray.apex_range_km)
        return picture.T * self._mirror

    def _line(self, shape: shapely.Geometry) -> str:
        placed = shapely.transform(shape, lambda points: self._placed(*points.T))
        return _path(placed, self._close_km / 1500)  # within a pixel of the closest view

    def _backdrop(self) -> Record:
        """The ground, the height of X = 1, and the plasma from its lightest shade on."""
        strata = self.choice.sheet.strata
        steps = min(strata.X.max(), _DARKEST_X) * _SHADES
        edges = np.union1d(strata.heights_of(steps), strata.height_km[[0, -1]])
        shade = np.searchsorted(steps, strata.X_at((edges[:-1] + edges[1:]) / 2))
        bands = [
            "".join(self._band(*edges[i : i + 2]) for i in np.flatnonzero(shade == k + 1))
            for k in range(len(steps))
        ]
        one = strata.first_height_km(1.0)
        return {
            "plasma": bands,
            "ground": self._band(-self._radius_km / 2 if self._radius_km else -_FAR_KM, 0),
            "level": "" if one is None else _polyline(self._arc(one)),
        }

    def _arc(self, height_km: float) -> Floats:
        if self._radius_km is None:
            return np.array([[-_FAR_KM, height_km], [_FAR_KM, height_km]])
        # The points crowd at the apex, where the view is closest.
        offsets = min(np.pi * self._radius_km, _FAR_KM) * np.linspace(-1, 1, _ARC_POINTS) ** 3
        return self._placed(self.ray.apex_range_km + offsets, height_km)

    def _band(self, low_km: float, high_km: float) -> str:
        return _polyline(np.vstack([self._arc(low_km), self._arc(high_km)[::-1]])) + "Z"


def _readings(ray: Ray) -> dict[str, str]:
    landed = ray.outcome == "landed"
    return {
        "range": f"{ray.range_km:z.3f} km" if landed else "",
        "lateral": f"{ray.lateral_km:z.3f} km" if landed else "",
        "height": f"{ray.apex_height_km:.3f} km" if ray.reflection else "",
        "turn": _ENDINGS[str(ray.reflection) if landed else ray.outcome],
        "loss": f"{ray.absorption_db:.2f} dB" if ray.outcome != "absorbed" else "",
    }


def _window(points: Floats, margin: float) -> list[float]:
    """What a view has to hold, as left, bottom, right and top."""
    return [*np.append(points.min(axis=0) - margin, points.max(axis=0) + margin).round(4)]


def _lowest_point(curve: shapely.Geometry) -> list[float]:
    """Where a curve crosses the axis below the origin, which keeps its label clear of the line."""
    points = shapely.get_coordinates(curve)
    if len(points) <= 2:
        return [0, 0]
    x, z = points.T
    return [*points[abs(np.arctan2(x, -z)).argmin()].round(3)]


def _path(shapes: Any, tolerance: float = _CURVE_TOLERANCE) -> str:
    """One geometry or several, without the points that change them by less than `tolerance`."""
    simple = shapely.simplify(shapes, tolerance, preserve_topology=False)
    return "".join(_polyline(shapely.get_coordinates(part)) for part in shapely.get_parts(simple))


def _polyline(points: Floats) -> str:
    """In SVG, y runs down. A single point is a line of no length, which shows as a dot."""
    corners = (points * [1, -1]).round(3) + 0.0  # without a negative zero
    line = "M" + " ".join(f"{x:.10g},{y:.10g}" for x, y in corners.tolist())
    return line if len(points) > 1 else line + "h0"
