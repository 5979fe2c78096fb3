"""What the checks measure on a ray. They go by its path, and never by a label that it carries."""

import math
from itertools import pairwise

import numpy as np
import shapely

from poeverlein.arrays import Floats
from poeverlein.medium.setup import Setup
from poeverlein.paper.bench import Bench
from poeverlein.paper.sweep import OBLIQUE_DEG, before
from poeverlein.rays.ray import Ray

EQUAL_KM = 0.01
"""Two paths or distances count as equal within this."""

DISTINCT_KM = 1e-4
"""One distance counts as greater than another by this, the accuracy of the construction."""

_LIMIT_TOLERANCE_DEG = 0.004
_AT_CUSP_X = 1 - 1e-6
_NOISE_DEG = 1.0
_NEIGHBOURS = 4


def points_km(ray: Ray) -> Floats:
    """The path as rows of (range, lateral, height)."""
    return np.column_stack([ray.path.range_km, ray.path.lateral_km, ray.path.height_km])


def distance_km(points: Floats, others: Floats) -> float:
    """The largest distance between two paths, seen from the side or from ahead."""
    views = (
        [shapely.LineString(p[:, axes]) for p in (points, others)] for axes in ([0, 2], [1, 2])
    )
    return max(float(one.hausdorff_distance(other)) for one, other in views)


def angles_to_path_deg(ray: Ray, directions: Floats) -> Floats:
    """Between the path's tangent and a direction, at each point in the layer.

    Against the group path a ray is smooth. It halts at a cusp, where it has no tangent.
    """
    from scipy.interpolate import CubicSpline

    inside = ray.path.X > 0
    group_km = ray.path.group_path_km[inside]
    tangents = CubicSpline(group_km, points_km(ray)[inside])(group_km, 1)
    gaps = tangents / np.linalg.norm(tangents, axis=1, keepdims=True) - directions[inside]
    return np.asarray(np.degrees(np.linalg.norm(gaps, axis=1))[ray.path.X[inside] < _AT_CUSP_X])


def lopsidedness_km(ray: Ray) -> float:
    """How far the apex lies from the midpoint of the range."""
    return abs(ray.apex_range_km - ray.range_km / 2)


def turning_angle_deg(ray: Ray, steps: int = 1) -> float:
    """The change of direction between the chords over so many steps before and after the apex."""
    apex = int(ray.path.height_km.argmax())
    if apex + steps >= len(ray.path.X):
        return 0.0
    up, down = np.diff(points_km(ray)[[apex - steps, apex, apex + steps]], axis=0)
    return math.degrees(math.atan2(float(np.linalg.norm(np.cross(up, down))), up @ down))


def reversal_deg(ray: Ray, depth_km: float) -> float:
    """The same for a cusp, between the chords that reach so far below it, however it is sampled."""
    from scipy.interpolate import CubicSpline

    apex, path = int(ray.path.height_km.argmax()), ray.path
    # Against the root of the depth, taken negative on the climb, a path is smooth through its cusp.
    side = np.sign(np.arange(len(path.X)) - apex)
    root, kept = np.unique(side * np.sqrt(path.height_km[apex] - path.height_km), return_index=True)
    aside = CubicSpline(root, path.range_km[kept] - path.range_km[apex])
    climb, descent = np.arctan(aside(np.sqrt(depth_km) * np.array([-1, 1])) / depth_km)
    return 180 - math.degrees(abs(climb - descent))


def reverses(ray: Ray) -> bool:
    """Whether the ray doubles back, as in a cusp. A smooth turn looks blunter from closer by."""
    return turning_angle_deg(ray) > max(90, turning_angle_deg(ray, steps=2) - _NOISE_DEG)


def cusp_limit_deg(bench: Bench, setup: Setup, azimuth_deg: float = 0.0) -> float:
    """The incidence at which O rays stop reversing, by bisection."""
    low, high = 0.0, 80.0
    while high - low > _LIMIT_TOLERANCE_DEG:
        middle = (low + high) / 2
        if reverses(bench.ray("O", middle, azimuth_deg, setup)):
            low = middle
        else:
            high = middle
    return (low + high) / 2


def meeting_height_km(ray: Ray) -> float:
    """Where the climbing and the descending wave become one, judged from below the turn.

    Toward that height the gap between their n cos φ closes as the square root of the depth.
    """
    apex, height, q = int(ray.path.height_km.argmax()), ray.path.height_km, ray.path.n_vertical
    depth = height[apex] - height[ray.path.X == 0].max()
    below = height[apex] - depth * np.linspace(1e-4, 4e-4, _NEIGHBOURS)
    root = np.sqrt(height[apex] - height)  # against which n cos φ is smooth
    climb, descent = (
        np.interp(np.sqrt(height[apex] - below), root[leg], q[leg])
        for leg in (slice(apex, None, -1), slice(apex, None))
    )
    return float(np.polyfit((climb - descent) ** 2, below, 2)[-1])


def turns_below_steeper(bench: Bench, ray: Ray) -> bool:
    """Whether a ray turns lower than the one before it in a sweep."""
    steeper = bench.like(ray, incidence_deg=before(ray.incidence_deg, OBLIQUE_DEG))
    return ray.apex_height_km < steeper.apex_height_km - DISTINCT_KM


def falls(values: list[float]) -> bool:
    """Whether each value is below the one before."""
    return all(b < a for a, b in pairwise(values))
