"""Step 3: measure the curve normal at each crossing. It is the direction of the ray."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

from poeverlein.arrays import Bools, Floats, Ints
from poeverlein.drafting.curves import Plane, Surfaces
from poeverlein.drafting.french_curve import POINTS, derivative, root, value
from poeverlein.drafting.polylines import Polylines


@dataclass(frozen=True, eq=False)
class Crossings:
    """The crossings of many vertical lines, with the normal at each."""

    ray: Ints
    X: Floats
    q: Floats
    """n cos φ, the crossing's place along its line."""
    normal: Floats
    """Rows for range, lateral and up; the first and last make a unit vector. Zero at a turn."""

    def __len__(self) -> int:
        return len(self.ray)

    def __getitem__(self, which: Ints | Bools) -> Crossings:
        index = np.flatnonzero(which) if which.dtype == bool else which
        return Crossings(self.ray[index], self.X[index], self.q[index], self.normal.take(index, 1))

    @classmethod
    def turns(cls, ray: Ints, X: Floats, q: Floats) -> Crossings:
        """Marks for the points where rays turn, which have a level and a place but no normal."""
        return cls(ray, X, q, np.zeros((3, len(ray))))

    @classmethod
    def joined(cls, *parts: Crossings) -> Crossings:
        """The crossings of all parts, one part after the other."""
        columns = zip(*((p.ray, p.X, p.q, p.normal) for p in parts), strict=True)
        return cls(*(np.concatenate(column, axis=-1) for column in columns))

    def inserted(self, after: Ints | Floats, new: Crossings) -> Crossings:
        """These crossings, with each new one placed behind the index `after`."""
        place = np.concatenate([np.arange(len(self)), after])
        return Crossings.joined(self, new)[np.argsort(place, kind="stable")]

    @property
    def is_turn(self) -> Bools:
        """Which entries are marks rather than crossings."""
        return np.asarray((self.normal[0] == 0) & (self.normal[2] == 0))

    @property
    def before_turns(self) -> Ints:
        """The crossings that the next one follows with the opposite sense, and no mark between."""
        up = self.normal[2]
        return np.flatnonzero((up[:-1] * up[1:] < 0) & (self.ray[:-1] == self.ray[1:]))


def measure_normals(curves: Polylines, vertex: Ints, ray: Ints, sines: Floats) -> Crossings:
    """Lay the French curve through the vertices around each crossing, and read off the normal."""
    size = min(POINTS, int(curves.counts.min()))
    rows, place = curves.around(vertex, size)
    x, z = (coordinate[rows] for coordinate in curves.vertices.T)
    origin = curves.vertices[vertex, 1]
    x, z = _through(x - sines[ray], place), _through(z - origin, place)
    t = root(x, _first_guess(x), steps=2)
    dx, dz = value(derivative(x), t), value(derivative(z), t)
    normal = np.stack([-dz, np.zeros_like(dx), dx]) / np.sqrt(dx * dx + dz * dz)
    return Crossings(ray, curves.levels[curves.curve[vertex]], origin + value(z, t), normal)


def turn_about_field(
    crossings: Crossings, sines: Floats, surfaces: Surfaces, plane: Plane
) -> Crossings:
    """Add the normal's lateral part, from the surface of revolution about the field.

    The surface normal lies in the plane of wave normal and field. Its lean away from the wave
    normal is measured on a short chord of the meridian curve, and turned about the field.
    """
    if plane.holds_field:
        return crossings
    sin, cos = plane.alpha(*plane.theta(sines[crossings.ray], crossings.q))
    step = 1e-5 * np.hypot(sin, np.minimum(surfaces.sharpness(crossings.X)[0], 1))
    before, after = (
        surfaces.radius(crossings.X, abs(sin + turn * cos), cos - turn * sin)
        for turn in (-step, step)
    )
    # The normal is n̂ + lean × (field − n̂ cos α), and only the field has a lateral part.
    lean = (after - before) / ((after + before) * step * sin)
    within = np.hypot(1, lean * np.sqrt(np.maximum(sin * sin - plane.field[1] ** 2, 0)))
    normal = crossings.normal.copy()
    normal[1] = lean * plane.field[1] / within
    return Crossings(crossings.ray, crossings.X, crossings.q, normal)


def _first_guess(x: Floats) -> Floats:
    """Where the parabola through a segment's ends and middle meets the line x = 0.

    The chord would not do: a line that only grazes the curve meets the chord far from there.
    """
    start, end = x[0], x.sum(axis=0)
    bend = 2 * (start + end) - 4 * value(x, 0.5)
    slope = end - start - bend
    spread = np.sqrt(np.maximum(slope * slope - 4 * bend * start, 0))
    below = np.copysign(spread, start - end) - slope
    return np.asarray(np.clip(2 * start / np.where(below == 0, np.inf, below), 0, 1))


def _through(points: Floats, place: Ints) -> Floats:
    """Polynomials through evenly numbered points, with t = 0 at point number `place`."""
    size = len(points)
    polynomial: Floats = _fitting_matrix(size, size // 2 - 1) @ points
    for other in np.unique(place[place != size // 2 - 1]):
        polynomial[:, place == other] = (
            _fitting_matrix(size, int(other)) @ points[:, place == other]
        )
    return polynomial


@cache
def _fitting_matrix(size: int, place: int) -> Floats:
    vandermonde = np.vander(np.arange(size) - float(place), increasing=True)
    return np.asarray(np.linalg.inv(vandermonde), float)
