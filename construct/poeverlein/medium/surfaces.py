"""The paper's n-surfaces, and the plane of incidence that cuts an n(φ) curve out of each.

A surface shows n for every direction of the wave normal, at one X. It is a surface of revolution
about the field.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from poeverlein.arrays import Floats, Ints, array_dataclass
from poeverlein.medium.index import collapsed_half_length, index_squared, last_level
from poeverlein.medium.setup import Mode

SEGMENTS = 128
"""In a quarter of a curve, unless it is to be divided further or has very close neighbours."""

_OFF_MERIDIAN = 1e-9
"""The sine of the angle between field and plane of incidence that still counts as zero."""

_STEEP_FIELD = math.sin(math.radians(78))

_NO_FIELD, _WEAK_FIELD = 1e-8, 0.1
"""Below the first Y a corner moves no ray, and above the second it is round enough."""

_SMALLEST_N2 = 1e-100
"""A curve that has shrunk to a point is drawn as a circle of this n²."""

_NARROWEST_TIP = 1e-7
"""In radians. Vertices that crowded into a narrower one could not be told apart."""

_NEAR_VERTICAL = np.geomspace(1e-5, 0.04, 20)

_OFF_THE_SHEET = 1000.0
"""The n that stands for infinity, on a resonance cone and within it."""


@array_dataclass
class Plane:
    """The plane of incidence. Angles θ in it count clockwise from the field's projection."""

    field: Floats
    """The field's unit vector, as (along, left, up)."""

    @cached_property
    def is_meridian(self) -> bool:
        return bool(abs(self.field[1]) < _OFF_MERIDIAN)

    @property
    def is_steep(self) -> bool:
        """Whether a steep line can run along the flank of a needle or a spike."""
        return bool(abs(self.field[2]) > _STEEP_FIELD)

    @cached_property
    def axis(self) -> Floats:
        """The direction of the field's projection, as (along, up)."""
        length = math.hypot(*self.field[::2])
        return self.field[::2] / length if length else np.array([1.0, 0.0])

    def phi(self, sin_theta: Floats, cos_theta: Floats) -> Floats:
        """sin φ and cos φ, with φ counted from the vertical."""
        along, up = self.axis
        return np.array([along * cos_theta + up * sin_theta, up * cos_theta - along * sin_theta])

    def alpha(self, sin_theta: Floats, cos_theta: Floats) -> tuple[Floats, Floats]:
        """sin α and cos α, with α the angle in space between wave normal and field."""
        if self.is_meridian:
            return sin_theta, cos_theta
        left, within = self.field[1], math.hypot(*self.field[::2])
        return np.sqrt(left**2 + (within * sin_theta) ** 2), within * cos_theta

    def alpha_at(self, x: Floats, z: Floats) -> tuple[Floats, Floats]:
        """The same for the wave normals toward the points (x, z) of an index diagram."""
        (along, up), n = self.axis, np.sqrt(np.maximum(x * x + z * z, _SMALLEST_N2))
        return self.alpha((x * up - z * along) / n, (x * along + z * up) / n)


@dataclass(frozen=True)
class Formula:
    """The surfaces of equation (1), for one mode."""

    mode: Mode
    Y: float

    @property
    def top(self) -> float:
        """The X at which they collapse."""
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
        """n, for a wave normal at the angle α to the field."""
        n2 = index_squared(self.mode, X, self.Y, sin_alpha**2, cos_alpha**2)
        return np.sqrt(np.maximum(n2, _SMALLEST_N2))

    def tip_width(self, X: Floats) -> Floats:
        """Near X = 1 a surface has a sharp tip or dent on the field's axis, about this angle wide.

        The spike of the X wave is narrower still close to the gyro wavelength.
        """
        if self.mode == "X" and self.nested:
            return np.ones_like(X)
        width = np.minimum(abs(1 - X) / max(self.Y, _NO_FIELD), 1)
        return width if self.nested else width * min(abs(self.Y - 1), 1)

    def bends_sharply(self, plane: Plane, at_turn: bool) -> bool:
        """Whether a line can meet a corner, a dent or a needle's flank; or at its turn, a tip."""
        at_tip = at_turn and self.mode == "O"
        return at_tip or self.has_corner or plane.is_steep or not self.nested

    def smooth_below_turn(self, X: float) -> float:
        """About how far below a turn at X the curves change their shape only gently.

        Toward X = 1 the O curves become needles. A line that grazes a weak field's corner passes
        it within Y² of the turn.
        """
        clear_of_needles = 1.05 - X if self.mode == "O" else np.inf
        return min(clear_of_needles, (300 * self.Y) ** 2 if self.has_corner else np.inf)

    def outlines(self, plane: Plane, X: Floats, segments: int = SEGMENTS) -> tuple[Ints, Floats]:
        """Where to plot these curves: for each vertex, whose it is and its angle θ.

        A quarter of a curve gets this many `segments`, and more toward a narrow tip.
        The curves run clockwise from the left, where no vertical line is ruled.
        """
        first_quarter = round(-1 - math.atan2(*plane.axis) / (np.pi / 2))
        tip = np.maximum(self.tip_width(X) + plane.field[1] ** 2, _NARROWEST_TIP)
        if segments < SEGMENTS:  # it will be divided further, so its tips need less crowding
            tip = 8 * tip
        halvings = np.ceil(-np.log2(tip)).clip(0).astype(int).tolist()
        angles = [_outline(segments, count, first_quarter) for count in halvings]
        return np.repeat(np.arange(len(X)), list(map(len, angles))), np.concatenate(angles)

    def section(self, plane: Plane, X: float) -> Floats:
        """One whole curve, as rows of (n sin φ, n cos φ) that end where they begin."""
        _, theta = self.outlines(plane, np.array([X]))
        theta = np.append(theta, theta[0])
        sin, cos = np.sin(theta), np.cos(theta)
        return np.transpose(
            self.radius(drawable(np.array(X), self.top), *plane.alpha(sin, cos))
            * plane.phi(sin, cos)
        )

    def collapsed(self, plane: Plane) -> Floats:
        """The two ends of the last curve: a segment for O in the meridian, and else a point."""
        half = collapsed_half_length(self.Y) if self.mode == "O" and plane.is_meridian else 0.0
        return half * np.array([-plane.axis, plane.axis])


class ZFormula(Formula):
    """The Z mode's surfaces for Y < 1: those of the X mode, past its cut-off.

    Below X = 1 they are open, and run out to infinity on a resonance cone about the field.
    """

    @property
    def top(self) -> float:
        return 1 + self.Y

    @property
    def nested(self) -> bool:
        return False

    def radius(self, X: Floats, sin_alpha: Floats, cos_alpha: Floats) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            n = super().radius(X, sin_alpha, cos_alpha)
        in_cone = X * (self.Y * sin_alpha) ** 2 <= (1 - X) * (1 - self.Y**2)
        return np.where(in_cone, _OFF_THE_SHEET, np.fmin(n, _OFF_THE_SHEET))

    def outlines(self, plane: Plane, X: Floats, segments: int = SEGMENTS) -> tuple[Ints, Floats]:
        """Crowded toward the vertical too, where a crossing runs along its line to infinity."""
        curve, theta = super().outlines(plane, X, segments)
        phi = np.append(_NEAR_VERTICAL, np.pi - _NEAR_VERTICAL)
        curve = np.append(curve, np.repeat(np.arange(len(X)), len(phi)))
        theta = np.append(theta, np.tile(phi - math.atan2(*plane.axis), len(X)))
        order = np.lexsort([theta, curve])
        return curve[order], theta[order]


def drawable(X: Floats, top: float) -> Floats:
    """The same levels, but a hair below `top` and below 1, where equation (1) gives no curve."""
    X = np.minimum(X, np.nextafter(top, 0))
    return np.where(X == 1, np.nextafter(1, 0), X)


@cache
def _outline(segments: int, halvings: int, first_quarter: int) -> Floats:
    """Angles all the way round. Toward the field's axis their spacing is halved several times."""
    quarter = np.arange(segments) / segments
    near_axis = quarter[: segments // 4, None] / 2.0 ** np.arange(1, halvings + 1)
    quarter = np.union1d(quarter, near_axis)
    half = np.concatenate([quarter, [1], 2 - quarter[:0:-1]])
    quarters = np.concatenate([half + start for start in range(-4, 6, 2)])
    once_round = (quarters >= first_quarter) & (quarters < first_quarter + 4)
    return np.asarray(quarters[once_round] * np.pi / 2)
