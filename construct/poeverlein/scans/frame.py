"""How one plane lies in a picture of it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from poeverlein.arrays import Floats


@dataclass(frozen=True, eq=False)
class Frame:
    """A projective map, such as a camera makes of a flat sheet. Call it with rows of (x, y)."""

    matrix: Floats

    def __call__(self, points: ArrayLike) -> Floats:
        mapped = np.asarray(points) @ self.matrix[:, :2].T + self.matrix[:, 2]
        return np.asarray(mapped[..., :2] / mapped[..., 2:])

    @property
    def inverse(self) -> Frame:
        return Frame(np.asarray(np.linalg.inv(self.matrix), float))

    @property
    def origin(self) -> Floats:
        return self([0, 0])

    @property
    def scale(self) -> float:
        """The length of one unit at the origin."""
        return self.scale_at(np.zeros(2))

    def scale_at(self, point: Floats) -> float:
        """The same elsewhere."""
        depth = self.matrix[2] @ [*point, 1]
        return math.sqrt(abs(np.linalg.det(self.matrix) / depth**3))

    def after(self, first: Frame) -> Frame:
        """The map that applies `first`, and then this one."""
        return Frame(self.matrix @ first.matrix)

    def turned(self, angle: float) -> Frame:
        """With its zenith in the direction that had this φ."""
        cos, sin = math.cos(angle), math.sin(angle)
        return self.after(Frame.affine([[cos, sin], [-sin, cos]]))

    def centred_on(self, point: Floats) -> Frame:
        """The same unit circle, seen at the slant that puts its centre on what was this point."""
        gamma = (1 - point @ point) ** -0.5
        stretch = np.eye(2) + np.outer(point, point) * gamma**2 / (1 + gamma)
        slant = np.vstack([np.column_stack([stretch, gamma * point]), gamma * np.append(point, 1)])
        return self.after(Frame(slant))

    @classmethod
    def affine(cls, linear: ArrayLike, shift: ArrayLike = (0, 0)) -> Frame:
        return cls(np.vstack([np.column_stack([linear, shift]), [0.0, 0, 1]]))

    @classmethod
    def upright(cls, origin: Floats, zenith: Floats) -> Frame:
        """A diagram seen square on, with north to the right, in pixels whose y runs down."""
        x, y = zenith - origin
        return cls.affine([[-y, x], [x, y]], origin)

    @classmethod
    def through(cls, points: Floats, images: Floats) -> Frame:
        """The best fit to four or more pairs."""
        from skimage.transform import estimate_transform

        return cls(estimate_transform("projective", points, images).params)
