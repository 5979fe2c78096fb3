"""The frames of the live construction, as SVG paths and words. The page's script only shows them.

A ray that is sent backward, south in the paper's plane, has a negative incidence. It is drawn for
the opposite azimuth and shown in mirror image, so that it shares its curves with the forward ones.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from poeverlein.arrays import Floats
from poeverlein.display import Record
from poeverlein.drafting.curves import draw_curves
from poeverlein.families.sheet import Sheet
from poeverlein.medium.earth import Earth, compass
from poeverlein.medium.index import Mode
from poeverlein.medium.setup import Setup
from poeverlein.medium.strata import Strata
from poeverlein.rays.drawings import Drawing, HandDrawing
from poeverlein.rays.ray import Ray

_CURVE_TOLERANCE = 0.001
_NORMAL_LENGTH = 0.13
_MOST_NORMALS = 80
_WIDEST_N = 3.0
"""Near a resonance the curves leave every sheet."""

_SHADES = 8
_FAINTEST = 0.02
"""As a share of the darkest shade's X. Thinner plasma than this is left white."""

_ARC_POINTS = 81
_FAR_KM = 1e5
_TOP_SHARE = 1 / 8
"""The close view of the turn reaches this share of the ray's depth in the layer to either side."""

_ENDINGS = {
    "cusp": "a cusp",
    "smooth": "a smooth turn",
    "retrace": "retraces its path",
    "escaped": "escapes",
    "absorbed": "is absorbed",
}


@dataclass(frozen=True)
class Choice:
    """What the page's controls choose, apart from the incidence."""

    setup: Setup
    mode: Mode
    azimuth_deg: float = 0.0
    fine: bool = True
    curve_count: int = HandDrawing().curves

    @property
    def drawing(self) -> Drawing:
        return "fine" if self.fine else HandDrawing(self.curve_count)

    def launch(self, signed_deg: float) -> tuple[float, float]:
        """The incidence and the azimuth."""
        return abs(signed_deg), (self.azimuth_deg + 180 * (signed_deg < 0)) % 360

    @cached_property
    def sheet(self) -> Sheet:
        return Sheet.of(self.setup, self.mode, self.azimuth_deg)

    @cached_property
    def levels(self) -> Floats:
        """Of the curves that every ray shows. A fine drawing cuts too many to show its own."""
        peak = float(self.sheet.strata.X.max())
        if not self.fine:
            family = HandDrawing(self.curve_count).levels(self._top)
            return family[family <= peak]
        return HandDrawing(self.curve_count, "averaged-ends").levels(min(self._top, peak))

    @property
    def _top(self) -> float:
        return self.sheet.surfaces.top

    @cached_property
    def diagram(self) -> Record:
        """The index diagram before any line is ruled."""
        curves = draw_curves(
            self.sheet, self.sheet.strata.first_heights_km(self.levels), self.levels
        )
        named: list[tuple[float, shapely.Geometry]] = list(
            zip(self.levels.tolist(), curves, strict=True)
        )
        if self.sheet.collapsed_km is not None:
            named.append((self._top, self.sheet.collapsed_curve))
        reach = min(float(abs(shapely.get_coordinates(curves)).max()), _WIDEST_N)
        along, _, up = self.setup.field_direction(self.azimuth_deg).round(3).tolist()
        return {
            "curves": _path((curve for _, curve in named), _CURVE_TOLERANCE),
            "labels": [[f"{X:.3g}", *_lowest_point(curve)] for X, curve in named],
            "diagram": [-1.15 * reach, -1.15 * reach, 1.15 * reach, 1.15 * reach],
            "field": [along, up] if self.setup.field_nt else None,
            "sides": [compass(self.azimuth_deg + 180), compass(self.azimuth_deg)],
            "scales": ["range (km)", "height (km)"]
            if self.setup.earth_radius_km is None
            else ["distance (km)", "height at the apex (km)"],
        }


@dataclass(frozen=True)
class Scene:
    """A constructed ray, seen from the side. A sphere is upright at its apex."""

    choice: Choice
    ray: Ray

    @property
    def _side(self) -> int:
        """-1 for a ray that is sent backward."""
        return 1 if self.ray.azimuth_deg == self.choice.azimuth_deg % 360 else -1

    @property
    def _strata(self) -> Strata:
        return self.choice.sheet.strata

    def _placed(self, points: Floats) -> Floats:
        """Rows of range and height, in the picture."""
        earth = Earth(self.ray.setup.earth_radius_km)
        x, y = earth.side_view(points[:, 0], points[:, 1], self.ray.apex_range_km)
        return np.column_stack([self._side * x, y])

    def _line(self, shape: shapely.Geometry) -> str:
        return _path([shapely.transform(shape, self._placed)], self._close_km / 1500)

    def frame(self) -> Record:
        """Everything but the numeric ray."""
        drawn = self.ray.construction
        assert drawn is not None
        shown = slice(None, None, len(drawn.crossings) // _MOST_NORMALS + 1)
        crossings, normals = drawn.crossings[shown], drawn.normals[shown, ::2]
        arrows = np.stack([crossings, crossings + _NORMAL_LENGTH * normals], 1) * [self._side, 1]
        return self.choice.diagram | {
            "extra": self._extra_curves(),
            "crossings": "".join(f"M{x:.3f},{-z:.3f}h0" for x, z in arrows[:, 0].tolist()),
            "normals": _path(map(shapely.LineString, arrows), 0.0),
            "polygon": self._line(drawn.polygon),
            "parabola": self._line(drawn.parabola),
            "ray": self._line(self.ray.path.side_view),
            **self._windows(),
            **self._backdrop(),
            "readings": _readings(self.ray),
        }

    def overlay(self, numeric: Ray) -> Record:
        """The tracer's ray of the same launch."""
        both_land = self.ray.outcome == numeric.outcome == "landed"
        miss = f"{1e3 * (self.ray.range_km - numeric.range_km):+z.1f} m" if both_land else ""
        line = self._line(numeric.path.side_view)
        return {"numeric": line, "traced": _readings(numeric), "miss": miss}

    def _extra_curves(self) -> str:
        """Those that a hand drawing adds for this ray, such as the parabola's."""
        drawn = self.ray.construction
        if self.choice.fine or drawn is None:
            return ""
        cut = np.isin(drawn.levels, drawn.crossing_levels)
        extra = np.flatnonzero(cut & ~np.isin(drawn.levels, self.choice.levels))
        mirrored = (
            shapely.transform(drawn.curves[i], lambda p: p * [self._side, 1]) for i in extra
        )
        return _path(mirrored, _CURVE_TOLERANCE)

    @cached_property
    def _in_layer(self) -> Floats:
        """The points of the path where it is notably bent."""
        path = self.ray.path
        inside = _FAINTEST * path.X.max() <= path.X
        return self._placed(np.column_stack([path.range_km, path.height_km])[inside])

    @cached_property
    def _close_km(self) -> float:
        return max(_TOP_SHARE * float(np.ptp(self._in_layer[:, 1])), 0.01)

    def _windows(self) -> Record:
        """What each view has to hold, as left, bottom, right and top."""
        ray, close = self.ray, self._close_km
        x, y = self._placed(np.array([[ray.apex_range_km, ray.apex_height_km]]))[0]
        whole = self._placed(shapely.get_coordinates(ray.path.side_view))
        windows = {
            "layer": _bounds(self._in_layer, close),
            "top": [x - close, y - close, x + close, y + close / 4],
            "whole": _bounds(whole, 0.08 * ray.apex_height_km),
        }
        return {name: np.round(window, 4).tolist() for name, window in windows.items()}

    def _backdrop(self) -> Record:
        """The ground, the height of X = 1, and the plasma from its lightest shade on."""
        strata, darkest = self._strata, min(float(self._strata.X.max()), 1.5)
        steps = darkest * np.append(_FAINTEST, np.arange(1, _SHADES) / _SHADES)
        edges = np.union1d(strata.heights_of(steps), strata.height_km[[0, -1]])
        shade = np.searchsorted(steps, strata.X_at((edges[:-1] + edges[1:]) / 2))
        bands = [
            "".join(self._band(*edges[i : i + 2]) for i in np.flatnonzero(shade == k + 1))
            for k in range(_SHADES)
        ]
        one = strata.first_height_km(1.0)
        return {
            "plasma": bands,
            "ground": self._band(-self.ray.setup.earth_radius_km / 2, 0)
            if self.ray.setup.earth_radius_km
            else self._band(-_FAR_KM, 0),
            "level": "" if one is None else _polyline(self._arc(one)),
        }

    def _arc(self, height_km: float) -> Floats:
        radius = self.ray.setup.earth_radius_km
        if radius is None:
            return np.array([[-_FAR_KM, height_km], [_FAR_KM, height_km]])
        # The points crowd at the apex, where the view is closest.
        offsets = min(np.pi * radius, _FAR_KM) * np.linspace(-1, 1, _ARC_POINTS) ** 3
        ranges = self.ray.apex_range_km + offsets
        return self._placed(np.column_stack([ranges, np.full_like(ranges, height_km)]))

    def _band(self, low_km: float, high_km: float) -> str:
        return _polyline(np.vstack([self._arc(low_km), self._arc(high_km)[::-1]])) + "Z"


def line_distance(signed_deg: float) -> float:
    """Where the vertical line stands in the index diagram."""
    return round(math.sin(math.radians(signed_deg)), 4)


def _readings(ray: Ray) -> dict[str, str]:
    landed, turns = ray.outcome == "landed", ray.reflection is not None
    ending = _ENDINGS[str(ray.reflection) if landed else ray.outcome]
    return {
        "range": f"{ray.range_km:z.3f} km" if landed else "",
        "lateral": f"{ray.lateral_km:z.3f} km" if landed else "",
        "height": f"{ray.apex_height_km:.3f} km" if turns else "",
        "turn": ending,
        "loss": f"{ray.absorption_db:.2f} dB" if ray.outcome != "absorbed" else "",
    }


def _bounds(points: Floats, margin: float) -> list[float]:
    return [*(points.min(axis=0) - margin), *(points.max(axis=0) + margin)]


def _lowest_point(curve: shapely.Geometry) -> list[float]:
    """Where a curve crosses the axis below the origin, which keeps its label clear of the line."""
    points = shapely.get_coordinates(curve)
    if len(points) <= 2:
        return [0.0, 0.0]
    x, z = points[abs(np.arctan2(points[:, 0], -points[:, 1])).argmin()].round(3).tolist()
    return [x, z]


def _path(shapes: Iterable[shapely.Geometry], tolerance: float) -> str:
    simple = shapely.simplify(list(shapes), tolerance, preserve_topology=False)
    return "".join(_polyline(shapely.get_coordinates(part)) for part in shapely.get_parts(simple))


def _polyline(points: Floats) -> str:
    """In SVG, y runs down. A single point is a dot."""
    corners = (points * [1, -1]).round(3) + 0.0
    return (
        "M"
        + " ".join(f"{x:.10g},{y:.10g}" for x, y in corners.tolist())
        + "h0" * (len(points) == 1)
    )
