"""How one plane lies in a picture of it."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats


def toward(phi: ArrayLike) -> Floats:
    """Unit vectors (sin φ, cos φ), for angles in radians clockwise from the zenith."""
    return np.stack([np.sin(phi), np.cos(phi)], axis=-1)


class Frame(NamedTuple):
    """A projective map, such as a camera makes of a flat sheet. Call it with rows of (x, y).

    As with matrices, `second @ first` is the map that applies one and then the other.
    """

    matrix: Floats

    def __call__(self, points: ArrayLike) -> Floats:
        mapped = np.asarray(points) @ self.matrix[:, :2].T + self.matrix[:, 2]
        return np.asarray(mapped[..., :2] / mapped[..., 2:])

    def __matmul__(self, first: Frame) -> Frame:
        return Frame(self.matrix @ first.matrix)

    @property
    def inverse(self) -> Frame:
        return Frame(np.linalg.inv(self.matrix).astype(float))

    @property
    def origin(self) -> Floats:
        return self([0, 0])

    def scale(self, x: float = 0, y: float = 0) -> float:
        """The length that one unit is given, at the origin or at another point."""
        depth = self.matrix[2] @ [x, y, 1]
        return math.sqrt(abs(np.linalg.det(self.matrix) / depth**3))

    def turned(self, phi: float) -> Frame:
        """With its zenith in the direction that had this φ."""
        sin, cos = toward(phi)
        return self @ affine([[cos, sin], [-sin, cos]])

    def centred_on(self, point: Floats) -> Frame:
        """The same unit circle, seen at the slant that puts its centre on what was this point.

        The projective maps that keep a circle are the Lorentz transformations. This is a boost.
        """
        gamma = (1 - point @ point) ** -0.5
        column = np.append(gamma * point, gamma + 1)
        return self @ Frame(np.diag([1, 1, -1]) + np.outer(column, column) / (gamma + 1))


def affine(linear: ArrayLike, shift: ArrayLike = (0, 0)) -> Frame:
    """The map by a 2 × 2 matrix, and then by a shift."""
    return Frame(np.vstack([np.column_stack([linear, shift]), [0, 0, 1]]))


def upright(origin: Floats, zenith: Floats) -> Frame:
    """A diagram seen square on, with north to the right, in pixels whose y runs down."""
    x, y = zenith - origin
    return affine([[-y, x], [x, y]], origin)
