"""Measure the curve's normal at each crossing. It is the direction of the ray."""

import numpy as np
import shapely

from poeverlein.arrays import Floats
from poeverlein.drafting.curves import draw_meridian_curves
from poeverlein.errors import InputError
from poeverlein.families.sheet import Sheet
from poeverlein.rays.distances import Directions

_CORNER = 0.2
"""Segments that meet at more than this angle, in radians, make a true corner."""


def measure_normal(curve: shapely.Geometry, point: shapely.Point, within: float = 2e-3) -> Floats:
    """Measure the outward normal of a curve at one of its points.

    At the middle of a segment the normal is square to it. From there it turns evenly to the next
    segment's, as on the smooth curve that the polyline stands for, unless they meet at a corner.

    Parameters
    ----------
    curve : shapely.LineString
        It may run either way round. On an open curve, outward is away from the origin.
    point : shapely.Point
        Such as a crossing from `cut`.
    within : float
        A point that is further from the curve than this, in units of n, is refused.

    Returns
    -------
    numpy.ndarray
        The unit vector (along, up).

    Examples
    --------
    >>> import poeverlein as pv
    >>> circle = pv.steps.draw_curve(pv.PAPER, "O", height_km=100)  # free space
    >>> climbing, _ = pv.steps.cut(circle, pv.steps.rule_line(30))
    >>> pv.steps.measure_normal(circle, climbing).round(2).tolist()
    [0.5, 0.87]
    """
    if not isinstance(curve, shapely.LineString) or not isinstance(point, shapely.Point):
        raise InputError(f"got {curve!r:.40} and {point!r:.40}; give a LineString and a Point")
    if within < np.inf and not curve.distance(point) <= within:
        raise InputError(f"{point.wkt} is not on the curve; give one of the points from `cut`")
    vertices = shapely.get_coordinates(curve).view(complex).ravel()  # each as x + iz
    segments = vertices[1:] - vertices[:-1]
    runs_clockwise = np.vdot(vertices[:-1], segments).imag < 0  # by the area that it sweeps
    segments = segments[segments != 0]
    if len(segments) < 2:
        raise InputError("the curve is a single segment, which has no outside; give a whole curve")

    # Measured along the curve, the point lies between the middles of segments k and k + 1.
    lengths = abs(segments)
    middles = lengths.cumsum() - lengths / 2
    place = shapely.line_locate_point(curve, point)
    k = middles[1:-1].searchsorted(place)
    before, after = segments[k] / lengths[k], segments[k + 1] / lengths[k + 1]
    if abs(after - before) < _CORNER:
        tangent = before + (after - before) * (place - middles[k]) / (middles[k + 1] - middles[k])
    else:
        tangent = before if place < middles[k] + lengths[k] / 2 else after
    if not runs_clockwise:
        tangent = -tangent
    tangent /= abs(tangent)
    return np.array([-tangent.imag, tangent.real])


def normals_in_space(
    sheet: Sheet, height_km: Floats, X: Floats, crossings: Floats, normals: Floats
) -> Directions:
    """Complete each curve to a surface of revolution about the field, and take its normal.

    The curve's normal is the projection of the surface's. What is missing, the part to the left
    of the plane of incidence, is measured on the surface's meridian curve.
    """
    along, up = normals.T
    if sheet.plane.is_meridian:
        return Directions(along, np.zeros_like(up), up)
    sin_alpha, cos_alpha = sheet.plane.alpha_at(*crossings.T)
    n = np.hypot(*crossings.T) / sheet.earth.enlargement(height_km)
    curves = draw_meridian_curves(sheet, X, np.arctan2(sin_alpha, cos_alpha))
    points = shapely.points(n * sin_alpha, n * cos_alpha)
    off_axis, on_axis = np.transpose(
        [measure_normal(*pair, np.inf) for pair in zip(curves, points, strict=True)]
    )
    # Write that normal as a × (wave normal) + b × (field). Then a = off_axis / sin α, and
    # b = on_axis − a cos α. The wave normal lies in the plane, so only b × (field) leaves it.
    left = (on_axis - off_axis * cos_alpha / sin_alpha) * sheet.plane.field[1]
    projection = np.sqrt(np.maximum(1 - left**2, 1e-30))
    return Directions(projection * along, left, projection * up)
