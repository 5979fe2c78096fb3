"""Step 2: draw n against φ in polar coordinates, one curve for each level (Fig. 1).

Equation (1) places the vertices. Nothing after this step sees the formula's directions.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from poeverlein.arrays import Floats, Ints
from poeverlein.medium.index import Mode, collapsed_half_length, index_squared, last_level

OFF_MERIDIAN = 1e-9
"""The sine of the angle between field and plane of incidence that still counts as zero."""

_NO_FIELD, _WEAK_FIELD = 1e-8, 0.1
"""Below the first Y a corner moves no ray, and above the second it is round enough."""

_STEEP_FIELD = math.sin(math.radians(78))

_SMALLEST_N2 = 1e-100
"""A curve that has shrunk to a point is drawn as a circle of this n²."""


class Surfaces(Protocol):
    """The paper's n-surfaces: surfaces of revolution about the field, one for each X."""

    @property
    def top(self) -> float:
        """The X at which they collapse."""

    def radius(self, X: Floats, sin_alpha: Floats, cos_alpha: Floats) -> Floats:
        """n, for a wave normal at the angle α to the field."""

    def collapsed(self, plane: Plane) -> Floats:
        """The two ends of the last curve in this plane."""


@dataclass(frozen=True)
class Formula:
    """The surfaces of equation (1)."""

    mode: Mode
    Y: float

    @property
    def top(self) -> float:
        return last_level(self.mode, self.Y)

    @property
    def nested(self) -> bool:
        """Whether they are ovals, one within another. Beyond the gyro wavelength X's are not."""
        return self.mode == "O" or self.Y < 1

    @property
    def has_corner(self) -> bool:
        """A weak field gives the curves a corner across it, about Y/2 wide."""
        return _NO_FIELD < self.Y < _WEAK_FIELD

    def radius(self, X: Floats, sin_alpha: Floats, cos_alpha: Floats) -> Floats:
        n2 = index_squared(self.mode, X, self.Y, sin_alpha**2, cos_alpha**2)
        return np.sqrt(np.maximum(n2, _SMALLEST_N2))

    def collapsed(self, plane: Plane) -> Floats:
        """A segment along the field for O in the meridian, and otherwise a point."""
        half = collapsed_half_length(self.Y) if self.mode == "O" and plane.is_meridian else 0.0
        return half * np.array([-plane.axis, plane.axis])


@dataclass(frozen=True, eq=False)
class Plane:
    """The plane of incidence. Angles θ in it count clockwise from the field's projection."""

    field: Floats
    """The field's unit vector, as (along, left, up)."""

    @cached_property
    def is_meridian(self) -> bool:
        return bool(abs(self.field[1]) < OFF_MERIDIAN)

    @property
    def is_steep(self) -> bool:
        """Whether a steep line can run along the flank of a needle or a spike."""
        return bool(abs(self.field[2]) > _STEEP_FIELD)

    @cached_property
    def axis(self) -> Floats:
        """The direction of the field's projection, as (along, up)."""
        length = math.hypot(*self.field[::2])
        return self.field[::2] / length if length else np.array([1.0, 0.0])

    def theta(self, x: Floats, z: Floats) -> tuple[Floats, Floats]:
        """sin θ and cos θ for wave normals toward (x, z)."""
        (along, up), n = self.axis, np.sqrt(np.maximum(x * x + z * z, _SMALLEST_N2))
        return (x * up - z * along) / n, (x * along + z * up) / n

    def alpha(self, sin_theta: Floats, cos_theta: Floats) -> tuple[Floats, Floats]:
        """sin α and cos α, between those wave normals and the field itself."""
        if self.is_meridian:
            return sin_theta, cos_theta
        left, within = self.field[1], math.hypot(*self.field[::2])
        return np.sqrt(left**2 + (within * sin_theta) ** 2), within * cos_theta


@dataclass(frozen=True, eq=False)
class Curves:
    """n(φ) curves in a plane. A vertex is named by its `angle`, which runs clockwise."""

    surfaces: Surfaces
    plane: Plane
    X: Floats
    height_km: Floats
    enlargement: Floats
    """(R + h)/R, by which a curve is drawn larger over a curved Earth."""
    slimness: Floats
    """tan θ = slimness × tan(angle). Below 1 it crowds the vertices at the tips of a needle."""

    def __getitem__(self, which: Ints | slice) -> Curves:
        columns = (
            self.X[which],
            self.height_km[which],
            self.enlargement[which],
            self.slimness[which],
        )
        return Curves(self.surfaces, self.plane, *columns)

    def fitted(self) -> Curves:
        """The same curves with their own slimness, which makes each as easy to draw as a circle."""
        zero, one = np.zeros((1, 1)), np.ones((1, 1))
        directions = self.plane.alpha(np.vstack([zero, one]), np.vstack([one, zero]))
        length, width = self.surfaces.radius(self.X, *directions)
        return replace(self, slimness=width / length)

    def vertices(self, angle: Floats) -> tuple[Floats, Floats]:
        """n sin φ and n cos φ, enlarged. The last axis of `angle` counts the curves."""
        half = np.tan(angle / 2)  # far quicker than a sine and a cosine
        across, lengthwise = 2 * self.slimness * half, 1 - half * half
        length = np.sqrt(across * across + lengthwise * lengthwise)
        sin, cos = across / length, lengthwise / length
        n = self.enlargement * self.surfaces.radius(self.X, *self.plane.alpha(sin, cos))
        along, up = self.plane.axis
        return n * (along * cos + up * sin), n * (up * cos - along * sin)
