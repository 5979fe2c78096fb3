"""Step 1: draw n against φ in polar coordinates, one curve for each electron density (Fig. 1).

Equation (1) places the vertices. Nothing after this step sees the formula's directions.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from poeverlein.arrays import Floats, Ints, spread
from poeverlein.drafting.polylines import Polylines
from poeverlein.medium.index import Mode, collapsed_half_length, index_squared, last_level

OFF_MERIDIAN = 1e-9
"""The sine of the angle between field and plane of incidence that still counts as zero."""


class Surfaces(Protocol):
    """Surfaces of revolution about the field, one for each level X."""

    def radius(self, X: Floats, sin_alpha: Floats, cos_alpha: Floats) -> Floats:
        """n, for a wave normal at the angle α to the field."""

    def sharpness(self, X: Floats) -> tuple[Floats, Floats]:
        """The angles within which each surface bends sharply, along and across the field."""


@dataclass(frozen=True)
class Formula:
    """The surfaces of equation (1)."""

    mode: Mode
    Y: float

    def radius(self, X: Floats, sin_alpha: Floats, cos_alpha: Floats) -> Floats:
        n2 = index_squared(self.mode, X, self.Y, sin_alpha**2, cos_alpha**2)
        return np.sqrt(np.maximum(n2, 0))

    def sharpness(self, X: Floats) -> tuple[Floats, Floats]:
        # Near X = 1 the curves are needles along the field. In a weak field they have a
        # corner across it, where Y|cos α| is rounded off only within an angle of about Y.
        ratio = 2 * np.maximum(abs(1 - X), 1e-15) / max(self.Y, 1e-30)
        along = np.sqrt(ratio)
        if self.mode == "X" and self.Y > 1:
            along = np.minimum(along, 1) * math.sqrt(min(self.Y - 1, 1))
        return along, np.maximum(1 / ratio, 1e-4 if self.Y else 1.0)

    def room(self, X: Floats, sin_alpha: Floats) -> Floats:
        """The change in X over which the curves keep their character, in this direction."""
        room = last_level(self.mode, self.Y) - X
        if self.nested:
            return room
        near_one = np.hypot(1 - X, self.Y * sin_alpha**2 / 2)
        return np.asarray(np.min([room, near_one, X + min(self.Y - 1, 1)], axis=0))

    @property
    def nested(self) -> bool:
        """Whether each curve lies inside the one before. Beyond the gyro wavelength X's do not."""
        return self.mode == "O" or self.Y < 1

    def collapsed(self, plane: Plane) -> Floats:
        """The ends of the last curve: a segment along the field for O in the meridian, else 0."""
        half = collapsed_half_length(self.Y) if self.mode == "O" and plane.holds_field else 0.0
        return half * np.array([-plane.axis, plane.axis])

    def fine_levels(self, plane: Plane) -> Floats:
        """Levels for the `fine` drawing: even steps, then ever smaller ones toward X = 1.

        The steeper the field, the closer to X = 1 a line can run along the flank of a needle.
        """
        closest = max(0.02 * min(self.Y or 1, 1) * (1 - plane.field[2] ** 2), 2e-11)
        if self.mode == "O":
            return np.concatenate([np.arange(14) / 16, 1 - dwindling(0.135, closest)])
        if self.nested:
            depths = np.linspace(1, 0.1, 16) ** 1.5, dwindling(0.019, max(self.Y or 1, 1e-9))
            return (1 - self.Y) * (1 - np.concatenate(depths))
        near_zero = dwindling(0.02, 0.02 * min(self.Y - 1, 0.5))[::-1]
        near_one = dwindling(0.02, max(closest * min(self.Y - 1, 0.01), 2e-12))
        below = [np.zeros(1), near_zero, np.linspace(0.03, 0.97, 48), 1 - near_one]
        above = [1 + near_one[::-1], 1 + np.geomspace(0.03, 0.99 * self.Y, 40)]
        return np.concatenate(below + above)


def dwindling(first: float, last: float, ratio: float = 0.6) -> Floats:
    """A geometric series from `first` down to about `last`."""
    return np.asarray(first * ratio ** np.arange(math.ceil(math.log(last / first, ratio)) + 1))


@dataclass(frozen=True, eq=False)
class Plane:
    """The plane of incidence. Angles θ in it count clockwise from the field's projection."""

    field: Floats
    """The field's unit vector, as (range, lateral, up)."""

    @property
    def holds_field(self) -> bool:
        """Whether this is the magnetic meridian."""
        return bool(abs(self.field[1]) < OFF_MERIDIAN)

    @property
    def axis(self) -> Floats:
        """The direction of the field's projection."""
        length = math.hypot(self.field[0], self.field[2])
        return self.field[::2] / length if length else np.array([1.0, 0.0])

    def theta(self, x: Floats, z: Floats) -> tuple[Floats, Floats]:
        """sin θ and cos θ for wave normals toward (x, z)."""
        (a, b), n = self.axis, np.maximum(np.sqrt(x * x + z * z), 1e-150)
        return (x * b - z * a) / n, (x * a + z * b) / n

    def alpha(self, sin_theta: Floats, cos_theta: Floats) -> tuple[Floats, Floats]:
        """sin α and cos α, between those wave normals and the field itself."""
        out, within = self.field[1], math.hypot(self.field[0], self.field[2])
        return np.sqrt(out * out + (within * sin_theta) ** 2), within * cos_theta

    def plot(self, surfaces: Surfaces, X: Floats, sin_theta: Floats, cos_theta: Floats) -> Floats:
        """Vertices where the plane meets the surfaces, in these directions."""
        (a, b), n = self.axis, surfaces.radius(X, *self.alpha(sin_theta, cos_theta))
        x, z = n * (a * cos_theta + b * sin_theta), n * (b * cos_theta - a * sin_theta)
        return np.stack([x, z], axis=-1)


def draw_curves(surfaces: Surfaces, plane: Plane, levels: Floats) -> Polylines:
    """Whole curves, with their vertices crowded where they bend.

    At a distance θ from a sharp bend the spacing is proportional to θ, so the tip of a needle
    is drawn as well as its flanks however thin it is.
    """
    along, across = surfaces.sharpness(levels)
    a = np.arcsinh(2 / np.hypot(along, plane.field[1]))
    c = np.arcsinh(1 / across)
    # The outermost circle needs its vertices where a grazing ray's line meets it instead.
    outermost = levels == 0
    a[outermost], c[outermost] = 10.0, 0.1
    counts = 4 * np.ceil(24 + 26 * a + 14 * c).astype(np.intp)
    curve, place = spread(counts)
    u = 2 * np.pi * (place + 0.5) / counts[curve]
    sin_theta = np.sinh(a[curve] * np.sin(u)) / np.sinh(a)[curve]
    cos_theta = np.sinh(c[curve] * np.cos(u)) / np.sinh(c)[curve]
    length = np.sqrt(sin_theta**2 + cos_theta**2)
    sin_theta, cos_theta = sin_theta / length, cos_theta / length
    turned = outermost[curve]
    sin_theta[turned], cos_theta[turned] = plane.theta(cos_theta[turned], -sin_theta[turned])
    return Polylines(levels, counts, plane.plot(surfaces, levels[curve], sin_theta, cos_theta))


def draw_arcs(
    surfaces: Surfaces, plane: Plane, levels: Floats, through: Floats, step: Floats, size: int
) -> Polylines:
    """Short arcs of `size` vertices, `step` radians apart, about the directions `through`."""
    sin_middle, cos_middle = (part[:, None] for part in plane.theta(*through))
    turn = step[:, None] * (np.arange(size) - (size - 1) / 2)
    sin_turn, cos_turn = np.sin(turn), np.cos(turn)
    vertices = plane.plot(
        surfaces,
        levels[:, None],
        sin_middle * cos_turn + cos_middle * sin_turn,
        cos_middle * cos_turn - sin_middle * sin_turn,
    )
    counts: Ints = np.full(len(levels), size)
    return Polylines(levels, counts, vertices.reshape(-1, 2), closed=False)
