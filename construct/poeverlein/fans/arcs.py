"""Four vertices of a curve about each crossing, and the normal of the cubic through them."""

from dataclasses import replace
from typing import Self

import numpy as np

from poeverlein.arrays import Floats, Ints, array_dataclass
from poeverlein.drafting.curves import vertices
from poeverlein.families.sheet import Sheet
from poeverlein.medium.surfaces import drawable
from poeverlein.rays.distances import Directions

_ARC = np.arange(4.0)[:, None] - 1.5
"""The places of an arc's vertices, in steps from its middle."""

_CUBIC_THROUGH_ARC = np.linalg.inv(np.vander(_ARC[:, 0], increasing=True))

_CHORD = 1e-5
"""Half the angle that the meridian curve's chord subtends, where that curve is no needle."""


@array_dataclass
class Curves:
    """n(φ) curves of a sheet. A vertex is named by its `angle`, which runs clockwise."""

    sheet: Sheet
    X: Floats
    enlargement: Floats
    slimness: Floats
    """tan θ = slimness × tan(angle). Below 1 it crowds the vertices at the tips of a needle."""

    @classmethod
    def at(cls, sheet: Sheet, height_km: Floats, X: Floats | None = None) -> Self:
        """For these heights, with the profile's X unless another is given."""
        X = sheet.strata.X_at(height_km) if X is None else X
        X = drawable(X, sheet.surfaces.top).ravel()
        return cls(sheet, X, sheet.earth.enlargement(height_km).ravel(), np.ones_like(X))

    def __getitem__(self, which: Ints | slice) -> Self:
        return type(self)(self.sheet, self.X[which], self.enlargement[which], self.slimness[which])

    def fitted(self) -> Self:
        """The same curves with their own slimness, which makes each as easy to cut as a circle."""
        sin_and_cos = np.array([[0.0], [1.0]]), np.array([[1.0], [0.0]])
        length, width = self.sheet.surfaces.radius(self.X, *self.sheet.plane.alpha(*sin_and_cos))
        return replace(self, slimness=width / length)

    def vertices(self, angle: Floats) -> Floats:
        """n sin φ and n cos φ, enlarged. The last axis of `angle` counts the curves."""
        half = np.tan(angle / 2)  # far quicker than a sine and a cosine
        across, lengthwise = 2 * self.slimness * half, 1 - half * half
        length = np.sqrt(across * across + lengthwise * lengthwise)
        return self.enlargement * vertices(self.sheet, self.X, across / length, lengthwise / length)


def read_arcs(
    curves: Curves, distance: Floats, middle: Floats, step: Floats
) -> tuple[Floats, Directions, Floats]:
    """Where each line cuts its arc, the normal there, and the arc's sideways run in one step.

    All are NaN where the line passes far from the arc.
    """
    x, z = np.stack([curves.vertices(middle + step * place) for place in _ARC], axis=1)
    x0, x1, x2, x3 = _CUBIC_THROUGH_ARC @ (x - distance)
    z0, z1, z2, z3 = _CUBIC_THROUGH_ARC @ (z - z[1])
    with np.errstate(divide="ignore", invalid="ignore"):
        place = -x0 / x1
        for _ in range(2):  # Newton's rule
            miss = x0 + place * (x1 + place * (x2 + place * x3))
            place = place - miss / (x1 + place * (2 * x2 + 3 * place * x3))
    place[~(abs(place) < len(_ARC))] = np.nan
    crossing_z = z[1] + z0 + place * (z1 + place * (z2 + place * z3))
    dx, dz = x1 + place * (2 * x2 + 3 * place * x3), z1 + place * (2 * z2 + 3 * place * z3)
    length = np.sqrt(dx * dx + dz * dz)
    left = _lateral_part(curves, distance, crossing_z)
    return crossing_z, Directions(-dz / length, left, dx / length), dx


def _lateral_part(curves: Curves, x: Floats, z: Floats) -> Floats:
    """Beside a unit normal in the plane. It is read from a short chord of the meridian curve."""
    surfaces, plane = curves.sheet.surfaces, curves.sheet.plane
    if plane.is_meridian:
        return np.zeros_like(z)
    sin, cos = plane.alpha_at(x, np.nan_to_num(z))
    # A needle is about √|1 − X| wide, and the chord has to be short beside that.
    step = _CHORD * np.sqrt(sin * sin + np.minimum(abs(1 - curves.X), 1))
    shorten = np.sqrt(1 + step**2)
    before, after = (
        surfaces.radius(curves.X, (sin + turn * cos) / shorten, (cos - turn * sin) / shorten)
        for turn in (-step, step)
    )
    # The normal is n̂ + lean × (field − n̂ cos α), with lean = (dn/dα) / (n sin α).
    # Of these, only the field has a lateral part.
    lean, left = (after - before) / ((after + before) * step * sin), plane.field[1]
    return np.asarray(lean * left / np.sqrt(1 + lean**2 * np.maximum(sin**2 - left**2, 0)))
