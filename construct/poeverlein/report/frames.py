"""The frames of the page's live construction. The page's script only shows them."""

import math
from typing import Any

import numpy as np
import shapely

from poeverlein.drafting.results.board import Board, Drawing
from poeverlein.drafting.results.rays import Progress, draw_ray
from poeverlein.medium.index import MODES
from poeverlein.medium.setup import Setup
from poeverlein.numeric.tracer import trace_ray
from poeverlein.rays.results import Construction, Ray

ANGLES_DEG = sorted(
    {*range(31), *range(32, 61, 2), 11.5, 12.3, 12.5, 12.7, 12.8, 13.2, 13.5, 24.1, 28.7}
)
"""They crowd at the cusp limit."""

_DRAWINGS: tuple[Drawing, ...] = ("fine", "1948")
_CURVE_TOLERANCE = 0.001
_TURNS = {"cusp": "a cusp", "smooth": "a smooth turn", "retrace": "retraces its path"}


def frames(setup: Setup, progress: Progress | None = None) -> dict[str, Any]:
    """SVG paths and figures for each mode, drawing and angle."""
    modes: dict[str, Any] = {}
    for mode in MODES:
        boards = {str(drawing): Board.set_up(setup, mode, 0.0, drawing) for drawing in _DRAWINGS}
        shown: dict[str, Any] = {
            name: {"curves": _curves(board), "frames": []} for name, board in boards.items()
        }
        shown["numeric"] = []
        for angle in map(float, ANGLES_DEG):
            numeric = trace_ray(setup, mode, angle)
            shown["numeric"].append(_numeric_frame(numeric))
            for name, board in boards.items():
                ray = draw_ray(board, angle)
                shown[name]["frames"].append(_frame(ray, numeric))
            if progress:
                progress(1)
        modes[mode] = shown
    sines = [round(math.sin(math.radians(angle)), 4) for angle in ANGLES_DEG]
    return {"angles": ANGLES_DEG, "sines": sines, "modes": modes}


def _path(shape: shapely.Geometry, tolerance: float = 0.004) -> str:
    """An SVG path, in which y runs down."""
    parts = shapely.get_parts(shapely.simplify(shape, tolerance, preserve_topology=False))
    lines = (np.round(shapely.get_coordinates(part) * [1, -1], 3) + 0.0 for part in parts)
    return "".join("M" + " ".join(f"{x:g},{y:g}" for x, y in line.tolist()) for line in lines)


def _curves(board: Board) -> str:
    """The evenly spaced curves, which all rays of a drawing show, and the collapsed one."""
    sheet, levels = board.sheet, board.rule.family
    curves = [*sheet.polylines(levels, 0 * levels), sheet.surfaces.collapsed(sheet.plane)]
    return _path(shapely.MultiLineString(curves), _CURVE_TOLERANCE)


def _extra_curve(drawn: Construction) -> str:
    """The one that a hand drawing adds for its turn. A fine one has too many to show."""
    if drawn.drawing == "fine":
        return ""
    extra = int(np.searchsorted(drawn.levels, drawn.crossing_levels.max()))
    return _path(drawn.curves[extra], _CURVE_TOLERANCE)


def _numeric_frame(ray: Ray) -> dict[str, Any]:
    return {
        "path": _path(ray.path.side_view),
        "apex": [round(ray.apex_range_km, 3), round(ray.apex_height_km, 3)],
        **_readings(ray),
    }


def _readings(ray: Ray) -> dict[str, str]:
    return {
        "range": f"{ray.range_km:z.3f} km",
        "height": f"{ray.apex_height_km:.3f} km",
        "turn": _TURNS[str(ray.reflection)],
    }


def _frame(ray: Ray, numeric: Ray) -> dict[str, str]:
    drawn = ray.construction
    assert drawn is not None
    tips = drawn.crossings + 0.13 * drawn.normals[:, ::2]
    normals = shapely.MultiLineString(np.stack([drawn.crossings, tips], axis=1).tolist())
    return {
        "extra": _extra_curve(drawn),
        "crossings": "".join(f"M{x:.3f},{-z:.3f}h0" for x, z in drawn.crossings.tolist()),
        "normals": _path(normals, 0.0),
        "polygon": _path(drawn.polygon),
        "parabola": _path(drawn.parabola),
        "ray": _path(ray.path.side_view),
        **_readings(ray),
        "miss": f"{1e3 * (ray.range_km - numeric.range_km):+z.1f} m",
    }
