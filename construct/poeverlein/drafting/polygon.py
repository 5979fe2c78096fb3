"""Chain the directions as straight pieces, so that each comes at the height of its curve."""

import numpy as np
import shapely
from numpy.typing import ArrayLike

from poeverlein.errors import InputError


def chain(
    normals: ArrayLike, thickness_km: ArrayLike, start: ArrayLike = (0, 0)
) -> shapely.LineString:
    """Lay a straight piece along each normal, one after the other.

    Parameters
    ----------
    normals : array_like, shape (n, 2)
        The ray's directions as (along, up), in the order that it takes them.
    thickness_km : array_like, shape (n,), or one float for all
        The height through which each piece climbs or descends, in km.
    start : pair of float
        Where the first piece begins, as (range, height) in km.

    Returns
    -------
    shapely.LineString
        The polygon's n + 1 corners, as (range, height) in km.

    Examples
    --------
    >>> import poeverlein as pv
    >>> pv.steps.chain([(0.6, 0.8), (0.8, 0.6)], thickness_km=12, start=(0, 200))
    <LINESTRING (0 200, 9 212, 25 224)>
    """
    normals, thickness = np.asarray(normals, float), np.asarray(thickness_km, float)
    if normals.shape[1:] != (2,) or not len(normals) or np.shape(start) != (2,):
        raise InputError("give the normals as one or more rows of (along, up), and one start")
    if thickness.shape not in ((), (len(normals),)):
        raise InputError(f"{len(normals)} normals but {thickness.size} thicknesses; give one each")
    along, up = normals.T
    if not (np.isfinite(along + up + thickness + np.sum(start)) & (thickness >= 0)).all():
        raise InputError("give finite numbers, and no negative thickness")
    if not up.all():
        raise InputError("a horizontal piece has no definite length; use patch_parabola there")
    pieces = np.column_stack([thickness * along / abs(up), thickness * np.sign(up)])
    return shapely.LineString(np.concatenate([[start], pieces]).cumsum(axis=0))
