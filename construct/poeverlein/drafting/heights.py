"""Put every part of the course at its own height, and add the straight legs to the ground.

Where the profile rises by dX over dz, the course is stretched by dz/dX. In a valley the ray meets
the same curves again at new heights, so it runs back along its course while it goes on climbing.
"""

from dataclasses import dataclass

import numpy as np

from poeverlein.arrays import Bools, Floats, Ints, run_starts, spread
from poeverlein.drafting.course import Course
from poeverlein.drafting.french_curve import value
from poeverlein.drafting.sheet import Lines
from poeverlein.medium.strata import Strata
from poeverlein.rays.results import RayPath

PATH_POINTS = 256
"""Points between two turns of a path. They crowd toward both ends, as the cosine does."""

_POINTS_PER_SCALE = 24
_MAX_PASSES = 64
_LEDGE_PER_KM = 1e-8


@dataclass(frozen=True, eq=False)
class Pass:
    """One climb or one descent of several rays, as points laid end to end."""

    ray: Ints
    height_km: Floats
    X: Floats
    q: Floats
    piece: Ints
    """The piece of the course that each point lies on."""
    steps_km: Floats
    """Rows of range, lateral offset, group path and phase path gained since the point before."""
    ends_in_turn: Bools
    """For each ray of the pass: whether another pass follows."""


def lay_out(course: Course, lines: Lines, strata: Strata, with_path: bool) -> list[Pass]:
    """Send the rays up from the ground, and on from turn to turn until they leave the profile."""
    if not lines.sheet.nested:  # such a ray can linger at X = 1 without turning there
        strata = strata.split_at(1 + np.array([-1e-2, -1e-4, 1e-4, 1e-2]))
    leg = course.leg[run_starts(course.ray)]
    height, X, slab = np.zeros(len(leg)), np.zeros(len(leg)), np.zeros(len(leg), np.intp)
    passes: list[Pass] = []
    while len(leg) and len(passes) < _MAX_PASSES:
        sense = -1 if len(passes) % 2 else 1
        stop, stop_X, stop_slab, onward = _next_stop(course, strata, leg, slab, sense)
        points = _Points(strata, (height, stop), (X, stop_X), (slab, stop_slab), with_path)
        piece, t = course.locate(leg[points.member], points.X)
        ray = course.ray[piece]
        steps = _steps(course, strata, points, piece, t, lines.incidence_rad[ray])
        q = value(course.q.take(piece, axis=-1), t)
        passes.append(Pass(ray, points.height_km, points.X, q, piece, steps, onward != 0))
        leg, height, X, slab = (a[onward != 0] for a in (leg + onward, stop, stop_X, stop_slab))
    return passes


def join(passes: list[Pass]) -> tuple[RayPath, Ints, Ints]:
    """One ray's path; where in it each point of the passes went; and where its turns are."""
    steps = np.concatenate([one.steps_km for one in passes], axis=1)
    height, X, q = np.concatenate([[one.height_km, one.X, one.q] for one in passes], axis=1)
    new = steps.any(axis=0) | (np.diff(height, prepend=-1) != 0)
    along, left, group, phase = np.cumsum(steps, axis=1)[:, new]
    point = np.cumsum(new) - 1
    turns = point[np.cumsum([len(one.ray) for one in passes])[:-1] - 1]
    return RayPath(along, left, height[new], group, phase, X[new], q[new]), point, turns


def points_needed(strata: Strata) -> int:
    """About how many points one pass can have, to size a batch of rays by."""
    across = np.diff(strata.height_km) / strata.scale_km
    return int(2 * len(across) + 2 * _POINTS_PER_SCALE * across.sum() + PATH_POINTS * across.any())


def _next_stop(
    course: Course, strata: Strata, leg: Ints, slab: Ints, sense: int
) -> tuple[Floats, Floats, Ints, Ints]:
    """Height, level and slab where each leg runs out, and the step to the next leg (0 if none)."""
    start, end = course.leg_ends[:, leg]
    low, high = np.minimum(start, end)[:, None], np.maximum(start, end)[:, None]
    edges = np.arange(len(strata.X))[::sense]
    ahead = edges > slab[:, None] if sense > 0 else edges <= slab[:, None]
    beyond = ahead & ((strata.X[edges] >= high) | ((strata.X[edges] <= low) & (low > 0)))
    stops = beyond.any(axis=1)
    edge = np.where(stops, edges[beyond.argmax(axis=1)], edges[-1])
    stop_slab = edge - 1 if sense > 0 else edge
    X = strata.X[edge].clip(low[:, 0], high[:, 0])
    height = strata.height_km[edge]
    height[stops] = strata.height_in(stop_slab[stops], X[stops])
    forward = end == X
    onward = np.where(forward, course.turns[course.last_pieces[leg]], -1) * stops
    return height, X, stop_slab, onward


class _Points:
    """Points along one pass of each ray: on every edge, and within curved slabs.

    Each slab repeats its first point, so that any two neighbours lie in the same slab.
    """

    def __init__(
        self,
        strata: Strata,
        heights: tuple[Floats, Floats],
        levels: tuple[Floats, Floats],
        slabs: tuple[Ints, Ints],
        with_path: bool,
    ) -> None:
        count = abs(slabs[1] - slabs[0]) + 1
        member, nth = spread(count)
        climbs = (slabs[1] > slabs[0]) | ((slabs[1] == slabs[0]) & (heights[1] > heights[0]))
        up = climbs[member].astype(np.intp)
        slab = slabs[0][member] + (2 * up - 1) * nth
        inner = np.stack([nth > 0, nth < count[member] - 1])
        edge = np.stack([slab + 1 - up, slab + up])
        z = np.where(inner, strata.height_km[edge], np.stack(heights)[:, member])
        X = np.where(inner, strata.X[edge], np.stack(levels)[:, member])

        # Even steps in the angle of a cosine undo the square root at a turn.
        first, last = np.maximum(heights, strata.base_km)[:, member]
        span = np.where(last == first, 1.0, last - first)
        angle = np.arcsin(np.sqrt(np.clip((z - first) / span, 0, 1)))
        curved = np.isfinite(strata.scale_km[slab])
        wanted = (angle[1] - angle[0]) * 2 / np.pi * PATH_POINTS * (curved | with_path)
        wanted = np.maximum(wanted, abs(z[1] - z[0]) / strata.scale_km[slab] * _POINTS_PER_SCALE)
        parts = np.maximum(np.ceil(wanted / (1 + curved)), 1).astype(np.intp) * (1 + curved)

        cell, self.nth = spread(parts + 1)
        self.member, self.slab = member[cell], slab[cell]
        share = self.nth / parts[cell]
        self.height_km, self.X = (np.where(share < 1, a[0, cell], a[1, cell]) for a in (z, X))
        within = np.flatnonzero((share > 0) & (share < 1))
        c = cell[within]
        turned = angle[0, c] + share[within] * (angle[1, c] - angle[0, c])
        self.height_km[within] = first[c] + span[c] * np.sin(turned) ** 2
        between = strata.X_in(slab[c], self.height_km[within])
        self.X[within] = between.clip(X.min(axis=0)[c], X.max(axis=0)[c])


def _steps(
    course: Course, strata: Strata, points: _Points, piece: Ints, t: Floats, incidence: Floats
) -> Floats:
    """The four distances gained on the way to each point."""
    z, X, slab = points.height_km, points.X, points.slab
    distances = course.distances(piece, t)
    curved = np.isfinite(strata.scale_km)[slab]

    def gained(b: Ints, a: Ints) -> Floats:
        dz = np.where(curved[b], z[b] - z[a], np.diff(strata.height_km)[slab[b]])
        dX = np.where(curved[b], X[b] - X[a], np.diff(strata.X)[slab[b]])
        steps = (distances[:, b] - distances[:, a]) * dz / np.where(dX == 0, np.inf, dX)
        # On a ledge the ray hardly moves along its course, and keeps one direction.
        still = abs(piece[b] - piece[a] + t[b] - t[a]) < 1e-3
        level = np.flatnonzero(still & (abs(dX) < _LEDGE_PER_KM * abs(dz)))
        b, a = b[level], a[level]
        slope = (course.slopes(piece[a], t[a]) + course.slopes(piece[b], t[b])) / 2
        steps[:, level] = slope * (z[b] - z[a])
        empty = (X[b] == 0) & (X[a] == 0)
        b, a = b[empty], a[empty]
        slant = abs(z[b] - z[a]) / np.cos(incidence[b])
        steps[:, level[empty]] = slant * np.sin(incidence[b]), 0 * slant, slant, slant
        return np.asarray(steps)

    steps = np.zeros_like(distances)
    later = np.flatnonzero(points.nth > 0)
    steps[:, later] = gained(later, later - 1)
    # Chords of a curved profile err as the square of their length: extrapolate pairs of them.
    second = later[curved[later] & (points.nth[later] % 2 == 0)]
    if len(second):
        excess = (steps[:, second] + steps[:, second - 1] - gained(second, second - 2)) / 6
        steps[:, second] += excess
        steps[:, second - 1] += excess
    return steps
