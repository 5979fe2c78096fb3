"""Step 3: cut the curves with the vertical line at the distance sin φ₀, which is Snell's law (5).

Only a short arc of each curve is drawn. The sheet aims it by trial points, to within about one of
its segments. Shapely then finds where, and whether, the line cuts the polyline, and a cubic through
the arc's four vertices takes the corners off.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from poeverlein.arrays import Floats, Ints
from poeverlein.drafting.curves import Curves
from poeverlein.drafting.levels import Panels
from poeverlein.drafting.sheet import Lines, Sheet

_ARC = np.arange(4.0)[:, None] - 1.5
"""The places of an arc's vertices, in steps from its middle."""

_CUBIC_THROUGH_ARC = np.linalg.inv(np.vander(_ARC[:, 0], increasing=True))
_FAR = 1e9


@dataclass(frozen=True, eq=False)
class Crossings:
    """Where lines meet curves, in order of level, passage and panel. NaN if they do not."""

    sheet: Sheet
    curves: Curves
    """The curve of each crossing."""
    ray: Ints
    x: Floats
    """The line's distance from the origin."""
    z: Floats
    """The crossing's place along the line."""
    dx: Floats
    dz: Floats
    """The curve's run there, clockwise, from one vertex to the next."""


def cut_with_lines(sheet: Sheet, curves: Curves, lines: Lines, panels: Panels) -> Crossings:
    """Cut each panel's curves with its ray's line, once for each time that the ray passes."""
    by_level = np.arange(len(curves.X)).reshape(-1 if len(panels) else 0, 1, len(panels))
    curve, rank = (np.ravel(a) for a in np.broadcast_arrays(by_level, panels.rank))
    ray = np.resize(panels.ray, len(curves.X))
    distance = lines.distance[ray]
    middle, step = sheet.aim(curves, distance, curve, rank)
    curves, distance = curves[curve], distance[curve]
    x, z = np.stack([curves.vertices(middle + step * place) for place in _ARC], axis=1)
    place = _intersect(x - distance)
    return Crossings(sheet, curves, ray[curve], distance, *_on_cubic(x - distance, z, place))


def _intersect(x: Floats) -> Floats:
    """Where each arc meets the line x = 0, as a place among its vertices.

    The arcs are stacked into one polyline, so that shapely cuts them all at one stroke. Every
    other arc runs backward, which keeps most of the joints between them off the line.
    """
    size, count = x.shape
    zigzag = np.column_stack([x.T.ravel(), np.arange(x.size)])
    zigzag[:, 0].reshape(count, size)[1::2] = x.T[1::2, ::-1]
    right_half = shapely.clip_by_rect(shapely.LineString(zigzag), 0, -1, _FAR, _FAR)
    points = shapely.get_coordinates(right_half)
    along = points[points[:, 0] == 0, 1]
    arc = (along / size).astype(np.intp)
    vertex = along - arc * size
    place, on_arc = np.full(count, np.nan), vertex <= size - 1
    place[arc[on_arc]] = vertex[on_arc] + _ARC[0]
    place[1::2] *= -1
    return place


def _on_cubic(x: Floats, z: Floats, place: Floats) -> tuple[Floats, Floats, Floats]:
    """Lay a cubic through the arc's vertices, move the crossing onto it, and read its run there."""
    x0, x1, x2, x3 = _CUBIC_THROUGH_ARC @ x
    z0, z1, z2, z3 = _CUBIC_THROUGH_ARC @ (z - z[1])
    with np.errstate(divide="ignore", invalid="ignore"):
        for _ in range(2):
            miss = x0 + place * (x1 + place * (x2 + place * x3))
            place = place - miss / (x1 + place * (2 * x2 + 3 * place * x3))
    place[~(abs(place) < len(_ARC))] = np.nan
    return (
        z[1] + z0 + place * (z1 + place * (z2 + place * z3)),
        x1 + place * (2 * x2 + 3 * place * x3),
        z1 + place * (2 * z2 + 3 * place * z3),
    )
