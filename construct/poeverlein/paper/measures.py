"""What the checks measure on a ray. They go by its path, and never by a label that it carries."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import shapely

from poeverlein.arrays import Floats
from poeverlein.paper.model import ModelRay
from poeverlein.paper.sweep import OBLIQUE_DEG, before

EQUAL_KM = 0.01
"""Two paths or distances count as equal within this."""

DISTINCT_KM = 1e-4
"""One distance counts as greater than another by this, the accuracy of the construction."""

_AT_CUSP_X = 1 - 1e-6
"""A point at a greater X counts as the cusp itself."""

_NOISE_DEG = 1.0
"""By how much the chords next to an apex may be off."""

_BELOW_TURN = np.linspace(1e-4, 4e-4, 4)
"""The depths from which a turn's height is extrapolated, as shares of the ray's depth."""


def distance_km(points: Floats, others: Floats) -> float:
    """The largest distance between two paths, seen from the side or from ahead."""
    views = (
        [shapely.LineString(p[:, axes]) for p in (points, others)] for axes in ([0, 2], [1, 2])
    )
    return max(float(one.hausdorff_distance(other)) for one, other in views)


def angles_to_poynting_deg(ray: ModelRay) -> Floats:
    """Between the path's tangent and the Poynting vector, at each point in the layer.

    As a function of the group path, a ray is smooth. At a cusp it halts, and has no tangent.
    """
    from scipy.interpolate import CubicSpline

    inside = ray.path.X > 0
    group_km = ray.path.group_path_km[inside]
    tangents = CubicSpline(group_km, ray.points_km[inside])(group_km, 1)
    tangents /= np.linalg.norm(tangents, axis=1, keepdims=True)
    gaps = tangents - ray.polarisation.poynting[inside]
    return np.asarray(np.degrees(np.linalg.norm(gaps, axis=1))[ray.path.X[inside] < _AT_CUSP_X])


def _turning_angle_deg(ray: ModelRay, steps: int = 1) -> float:
    """The change of direction between the chords over so many steps before and after the apex."""
    apex = ray.apex_index
    if apex + steps >= len(ray.path.X):
        return 0.0
    up, down = np.diff(ray.points_km[[apex - steps, apex, apex + steps]], axis=0)
    return math.degrees(math.atan2(float(np.linalg.norm(np.cross(up, down))), up @ down))


def reversal_deg(ray: ModelRay, depth_km: float) -> float:
    """The change of direction at a cusp, between the chords that reach so far below it."""
    from scipy.interpolate import CubicSpline

    x, _, z = (ray.points_km - ray.points_km[ray.apex_index]).T
    # Against the root of the depth, taken negative on the climb, a path is smooth through its cusp.
    side = np.sign(np.arange(len(x)) - ray.apex_index)
    root, kept = np.unique(side * np.sqrt(-z), return_index=True)
    aside = CubicSpline(root, x[kept])
    climb, descent = np.arctan(aside(np.sqrt(depth_km) * np.array([-1, 1])) / depth_km)
    return 180 - math.degrees(abs(climb - descent))


def reverses(ray: ModelRay) -> bool:
    """Whether the ray doubles back, as in a cusp.

    Over shorter chords a smooth turn changes the direction by less, but a cusp does not.
    """
    return _turning_angle_deg(ray) > max(90, _turning_angle_deg(ray, steps=2) - _NOISE_DEG)


def meeting_height_km(ray: ModelRay) -> float:
    """Where the climbing and the descending wave become one, judged from below the turn.

    Toward that height the gap between their n cos φ closes as the square root of the depth.
    """
    apex, height, q = ray.apex_index, ray.path.height_km, ray.path.n_vertical
    depth = height[apex] - height[ray.path.X == 0].max()
    below = depth * _BELOW_TURN
    root = np.sqrt(height[apex] - height)  # against which n cos φ is smooth
    climb, descent = (
        np.interp(np.sqrt(below), root[leg], q[leg])
        for leg in (slice(apex, None, -1), slice(apex, None))
    )
    return float(height[apex] - np.polyfit((climb - descent) ** 2, below, 2)[-1])


def turns_at(ray: ModelRay, height_km: float) -> bool:
    """Whether its apex lies at this height, and its two waves meet there too."""
    heights = ray.apex_height_km, meeting_height_km(ray)
    return all(abs(height - height_km) < EQUAL_KM for height in heights)


def turns_below_steeper(ray: ModelRay) -> bool:
    """Whether a ray turns lower than the one before it in a sweep."""
    steeper = ray.like(incidence_deg=before(ray.incidence_deg, OBLIQUE_DEG))
    return ray.apex_height_km < steeper.apex_height_km - DISTINCT_KM


def signed_axis_ratio(ray: ModelRay) -> Floats:
    """The ellipse's axis ratio at each point, counted negative for the left sense."""
    wave = ray.polarisation
    return np.where(wave.sense_along_wave == "left", -wave.axis_ratio, wave.axis_ratio)


def rises(values: Iterable[float]) -> bool:
    """Whether each value is above the one before."""
    return all(a < b for a, b in pairwise(values))
