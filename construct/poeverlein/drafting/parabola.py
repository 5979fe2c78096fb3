"""Where the ray turns horizontally, a straight piece has no definite length: patch a parabola."""

import math

import numpy as np
import shapely
from numpy.typing import ArrayLike

from poeverlein.drafting.polygon import chain
from poeverlein.errors import InputError, number

EXTRA_CURVE = 1 / 3
"""By hand, the parabola's normals are measured this share of its depth below the apex."""

_ACROSS_HALF = np.linspace(0, 1, 25)[:, None]


def widening(below_apex: float) -> float:
    """How much wider half a parabola is than a straight piece in the measured direction.

    On x = k √depth the slope is k / (2 √depth). So one slope, at a known share of the whole
    depth, gives k and with it the width. For the share 1/3 the factor is 2/√3.
    """
    return 2 * math.sqrt(below_apex)


def patch_parabola(
    normals: ArrayLike,
    depth_km: ArrayLike,
    start: ArrayLike = (0, 0),
    below_apex: float = EXTRA_CURVE,
) -> shapely.LineString:
    """Patch a horizontal turn with a parabola. Its two halves may differ in width.

    Parameters
    ----------
    normals : array_like, shape (2, 2)
        The directions (along, up) before and after the turn, measured on an extra curve.
    depth_km : float or pair of float
        The height between the parabola's base and its apex, in km.
    start : pair of float
        The end of the polygon so far, as (range, height) in km.
    below_apex : float
        The share of the depth by which the extra curve lies below the apex.

    Returns
    -------
    shapely.LineString
        (range, height) in km. Its middle vertex is the apex.

    Examples
    --------
    >>> import poeverlein as pv
    >>> arch = pv.steps.patch_parabola([(0.6, 0.8), (0.6, -0.8)], depth_km=4, start=(0, 240))
    >>> [round(km, 2) for km in arch.bounds]
    [0.0, 240.0, 6.93, 244.0]
    """
    corners = shapely.get_coordinates(chain(normals, depth_km, start))
    if len(corners) != 3 or np.diff(corners[:, 1]).prod() > 0:
        raise InputError("a parabola has two halves; give a climbing normal and a descending one")
    factor = widening(number("below_apex", below_apex, 1e-6, 1))
    way_in, way_out = np.diff(corners, axis=0) * [factor, 1]
    apex = corners[0] + way_in
    # From the apex, the distance across grows evenly and the depth as its square.
    arch = _ACROSS_HALF ** [1, 2]
    return shapely.LineString(np.vstack([apex - way_in * arch[::-1], apex + way_out * arch[1:]]))
