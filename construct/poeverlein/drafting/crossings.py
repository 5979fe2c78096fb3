"""Cut the curves with a vertical line at the distance sin φ₀, which is Snell's law (5)."""

import numpy as np
import shapely

from poeverlein.errors import InputError
from poeverlein.medium.setup import sin_deg
from poeverlein.rays.launch import check_incidence

_CURVES = shapely.LineString, shapely.MultiLineString, shapely.Point

_LARGEST_INDEX = 300.0
"""How far up and down a line is ruled. Close to the gyro wavelength n can exceed 100."""


def rule_line(incidence_deg: float) -> shapely.LineString:
    """Rule the vertical line on which n sin φ = sin φ₀: the paper's equation (5).

    Parameters
    ----------
    incidence_deg : float
        The angle of incidence φ₀, in degrees from the vertical: at least 0, and below 90.

    Returns
    -------
    shapely.LineString
        The line, from n cos φ = −300 to +300.

    Examples
    --------
    >>> import poeverlein as pv
    >>> pv.steps.rule_line(incidence_deg=30)
    <LINESTRING (0.5 -300, 0.5 300)>
    """
    distance = sin_deg(check_incidence(incidence_deg))
    return shapely.LineString([(distance, -_LARGEST_INDEX), (distance, _LARGEST_INDEX)])


def cut(curve: shapely.Geometry, line: shapely.LineString) -> list[shapely.Point]:
    """Find where the line cuts a curve. Each crossing is a wave that obeys Snell's law.

    Parameters
    ----------
    curve, line : shapely.LineString
        In the index diagram, whose axes are n sin φ and n cos φ.

    Returns
    -------
    list of shapely.Point
        From the top down. An oval has two, for the climbing and the descending wave, and a
        curve that the line misses has none.

    Examples
    --------
    >>> import poeverlein as pv
    >>> curve = pv.steps.draw_curve(pv.PAPER, "O", height_km=225)
    >>> [round(point.y, 2) for point in pv.steps.cut(curve, pv.steps.rule_line(24.1))]
    [0.62, -0.68]
    """
    if not isinstance(curve, _CURVES) or not isinstance(line, shapely.LineString):
        raise InputError(f"got {curve!r:.40} and {line!r:.40}; give two shapely LineStrings")
    places = shapely.get_coordinates(shapely.intersection(curve, line))
    return list(shapely.points(places[np.argsort(-places[:, 1])]))  # type: ignore[arg-type]
