"""Step 4: measure the curve normal at each crossing. It is the direction of the ray."""

from typing import NamedTuple

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.drafting.crossings import Crossings

_CHORD = 1e-5
"""Half the angle that the meridian curve's chord subtends, where that curve is no needle."""


class Directions(NamedTuple):
    """`along` and `up` make a unit vector in the plane of incidence."""

    along: Floats
    left: Floats
    up: Floats


def measure_normals(crossings: Crossings) -> Directions:
    """The outward normal of each curve, with the lateral part of its surface's normal."""
    length = np.sqrt(crossings.dx**2 + crossings.dz**2)
    return Directions(-crossings.dz / length, _lateral_part(crossings), crossings.dx / length)


def _lateral_part(crossings: Crossings) -> Floats:
    """Complete the curve to a surface of revolution about the field, as the paper says.

    The surface normal lies in the plane of wave normal and field. Its lean away from the wave
    normal is measured on a short chord of the meridian curve, and turned about the field.
    """
    curves, plane = crossings.curves, crossings.curves.plane
    if plane.is_meridian:
        return np.zeros_like(crossings.z)
    sin, cos = plane.alpha(*plane.theta(crossings.x, np.nan_to_num(crossings.z)))
    # A needle is about √|1 − X| wide, and the chord has to be short beside that.
    step = _CHORD * np.hypot(sin, np.minimum(np.sqrt(abs(1 - curves.X)), 1))
    shorten = np.sqrt(1 + step**2)
    before, after = (
        curves.surfaces.radius(curves.X, (sin + turn * cos) / shorten, (cos - turn * sin) / shorten)
        for turn in (-step, step)
    )
    # The normal is n̂ + lean × (field − n̂ cos α), with lean = (dn/dα) / (n sin α).
    # Of these, only the field has a lateral part.
    lean, left = (after - before) / ((after + before) * step * sin), plane.field[1]
    in_plane_length = np.hypot(1, lean * np.sqrt(np.maximum(sin**2 - left**2, 0)))
    return np.asarray(lean * left / in_plane_length)
