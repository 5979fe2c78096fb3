"""Step 2: cut the curves with the vertical line at distance sin φ₀, which is Snell's law (5)."""

import numpy as np
import shapely

from poeverlein.arrays import Floats, Ints
from poeverlein.drafting.polylines import Polylines

_ENDLESS = 1e6


def cut(curves: Polylines, sines: Floats) -> tuple[Ints, Ints]:
    """Cut every curve with every line. Return each crossing's line, and its segment's start."""
    return _query(curves.vertices[:, 0], curves, sines)


def cut_each(curves: Polylines, sines: Floats) -> tuple[Ints, Ints]:
    """Cut curve i with line i alone, by sliding the curves sideways until the lines coincide."""
    _, vertex = _query(curves.vertices[:, 0] - sines[curves.curve], curves, np.zeros(1))
    return curves.curve[vertex], vertex


def _query(x: Floats, curves: Polylines, sines: Floats) -> tuple[Ints, Ints]:
    """One spatial query. A vertical line meets a segment exactly when it meets its box."""
    z, following = curves.vertices[:, 1], curves.following
    left, right = np.minimum(x, x[following]), np.maximum(x, x[following])
    near = np.flatnonzero((left <= sines.max()) & (right > sines.min()))
    ends = np.column_stack([near, following[near]])
    segments = np.asarray(shapely.linestrings(np.stack([x[ends], z[ends]], axis=-1)))
    tops = np.stack(np.broadcast_arrays(sines[:, None], [-_ENDLESS, _ENDLESS]), axis=-1)
    segment, line = shapely.STRtree(np.asarray(shapely.linestrings(tops))).query(segments)
    vertex = near[segment]
    once = right[vertex] > sines[line]  # a vertex on the line belongs to one of its two segments
    return line[once], vertex[once]
