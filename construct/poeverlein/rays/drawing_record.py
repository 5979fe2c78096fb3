"""The record of a drawing, which a constructed ray keeps."""

from typing import Any

import numpy as np
import shapely

from poeverlein.arrays import Floats, Ints, ReadOnlyArrays, array_dataclass
from poeverlein.display import Brief

WIDEST_N = 3.0
"""The edge of a picture of the curves. Near a resonance they leave every sheet."""


@array_dataclass
class Construction(Brief, ReadOnlyArrays):
    """The drawing behind a ray: the very shapes that were cut and chained.

    The index diagram's axes are n sin φ and n cos φ.

    Attributes
    ----------
    drawing : {"fine", "1948"}
        Which kind of drawing it is.
    levels : numpy.ndarray
        X for each of `curves`, outermost first.
    curves : tuple of shapely.LineString
        The n(φ) family, enlarged over a curved Earth. The last is a segment or a point.
    line : shapely.LineString
        The vertical line at the distance sin φ₀.
    crossings : numpy.ndarray, shape (n, 2)
        Where the line meets the curves, in the order that the ray passes them.
    crossing_levels : numpy.ndarray
        X at each crossing.
    normals : numpy.ndarray, shape (n, 3)
        The ray's direction as measured at each crossing: a unit vector (range, lateral, up).
    polygon : shapely.MultiLineString
        The chains of straight pieces, as (range, height) in km.
    parabola : shapely.MultiLineString
        The patches over horizontal turns. A cusp needs none.
    crossing_heights_km : numpy.ndarray
        The height that each crossing's curve belongs to, in km.
    thickness_km : numpy.ndarray
        The height through which the polygon follows each crossing's normal, in km. It is 0 for
        the parabola's crossings.
    """

    drawing: str
    levels: Floats
    curves: tuple[shapely.LineString | shapely.Point, ...]
    line: shapely.LineString
    crossings: Floats
    crossing_levels: Floats
    normals: Floats
    polygon: shapely.MultiLineString
    parabola: shapely.MultiLineString
    crossing_heights_km: Floats
    thickness_km: Floats


Row = tuple[Floats, float, Floats, float, float]
"""Of a construction: a crossing, its X, its normal, its height and its thickness."""


def construction_of(
    family: Floats | None,
    curves: dict[tuple[float, float], Any],
    line: shapely.LineString,
    rows: list[Row],
    polygons: list[shapely.LineString],
    parabolas: list[shapely.LineString],
) -> Construction:
    """From curves by X and height, and a row for each crossing.

    `family` has the levels of a hand drawing, and is None for `fine`.
    """
    order = sorted(curves)
    crossings, X, normals, height_km, thickness_km = (
        np.array([row[i] for row in rows]) for i in range(5)
    )
    levels = np.array([level for level, _ in order])
    if family is not None:  # X has been worked out from the heights: undo that rounding
        levels, X = (_nearest_if_same(values, family) for values in (levels, X))
    return Construction(
        "fine" if family is None else "1948",
        levels,
        tuple(curves[key] for key in order),
        line,
        crossings.reshape(-1, 2),
        X,
        normals.reshape(-1, 3),
        shapely.MultiLineString(polygons),
        shapely.MultiLineString(parabolas),
        height_km,
        thickness_km,
    )


def _nearest_if_same(X: Floats, family: Floats) -> Floats:
    nearest = family[np.searchsorted((family[1:] + family[:-1]) / 2, X)]
    return np.where(abs(X - nearest) < 1e-9 * nearest, nearest, X)


def spaced_curves(drawn: Construction, most: int) -> Ints:
    """The indices of at most this many curves, spread evenly in level, for a picture."""
    if len(drawn.levels) <= most:
        return np.arange(len(drawn.levels))
    wanted = np.linspace(0, drawn.levels[-1], most - 1)
    return np.unique(abs(drawn.levels[:, None] - wanted).argmin(axis=0))
