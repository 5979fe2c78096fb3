"""Curves that were handed in: filled in between their levels, and turned about the field.

Equation (1) plays no part here. Everything comes from the given vertices.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from poeverlein.arrays import Floats, array_dataclass
from poeverlein.errors import InputError, warn
from poeverlein.families.family import CurveFamily, are_nested, check_fits
from poeverlein.families.pencil import TURN, PencilCurves, without_wobble
from poeverlein.medium.setup import Mode, Setup, sin_deg
from poeverlein.medium.surfaces import Formula, Plane

_THINNEST = 1e-30
"""The square of a half-axis that has shrunk to nothing."""

_KEEPS_LENGTH = 0.2
"""The last curve collapses to a segment if this share of its length² is left, else to a point."""


@array_dataclass
class FilledFamily:
    """Each curve is an ellipse times a gentle outline, and both change smoothly with the level."""

    levels: Floats
    top: float
    axis: float
    """The angle from the field to the curves' own long axis, clockwise."""
    squares: Callable[[Floats], Floats]
    """The squares of the half-axes across and along that, against X."""
    outline: Callable[[Floats], Floats]
    """Against X and the ellipse's own angle."""
    tips: Floats
    """The collapsed curve's ends, across and along the field."""
    is_extrapolated: bool
    sides: tuple[int, ...]
    """Which way α counts from the field. Off the meridian, a curve's two sides are averaged."""

    @classmethod
    def of(cls, family: CurveFamily, setup: Setup, mode: Mode, azimuth_deg: float) -> FilledFamily:
        """Take a family over. Where it lacks the free-space circle, compasses add it."""
        from scipy.interpolate import NdBSpline, make_interp_spline

        check_fits(family, setup, mode)
        wave, field = Formula(mode, setup.Y), setup.field_direction()[::2]
        to_field = np.array([[field[1], field[0]], [-field[0], field[1]]])
        levels = np.array(family.levels[: len(family.rings)])
        shapes = without_wobble(levels, [ring @ to_field for ring in family.rings])
        nested = are_nested(shapes.rings)
        if wave.nested and not nested:
            raise InputError(
                "the curves cross or are out of order; each must lie inside the one before"
            )
        if levels[0] > 0:
            shapes = shapes.with_circle()
            nested = are_nested(shapes.rings)
        levels, given = shapes.levels, family.collapsed
        top, tips = (
            _collapse(shapes, to_point=wave.mode == "X" and wave.nested)
            if given is None
            else (family.levels[-1], given @ to_field)
        )
        last = [0, np.sum(np.diff(tips, axis=0) ** 2) / 4]

        knots = np.append(levels, top)
        squares = make_interp_spline(
            knots, np.vstack([shapes.squares, last]), _degree(knots, nested)
        )
        outlines = np.hstack([shapes.outlines, shapes.outlines[:, :1]]).T
        around = make_interp_spline(np.append(TURN, 2 * np.pi), outlines, bc_type="periodic")
        inward = make_interp_spline(levels, around.c.T, _degree(levels, nested))
        outline = NdBSpline((inward.t, around.t), inward.c, (inward.k, around.k))

        sides: tuple[int, ...] = 1, -1
        if Plane(setup.field_direction(azimuth_deg)).is_meridian:
            # The family is drawn with north to the right; toward the south it is mirrored.
            sides = (-1,) if 90 < azimuth_deg % 360 < 270 else (1,)
        return cls(levels, top, shapes.axis, squares, outline, tips, given is None, sides)

    def radius(self, X: Floats, sin_alpha: Floats, cos_alpha: Floats) -> Floats:
        """As `Formula.radius`."""
        X, sin_alpha, cos_alpha = np.broadcast_arrays(X, sin_alpha, cos_alpha)
        width, length = np.moveaxis(np.sqrt(np.maximum(self.squares(X), _THINNEST)), -1, 0)
        # The outline is carried on for at most one step beyond the last curve.
        level = np.minimum(X, 2 * self.levels[-1] - self.levels[-2])
        sin, cos, total = math.sin(self.axis), math.cos(self.axis), np.zeros(X.shape)
        for side in self.sides:
            across = (side * sin_alpha * cos - cos_alpha * sin) / width
            along = (cos_alpha * cos + side * sin_alpha * sin) / length
            place = np.stack([level, np.arctan2(across, along) % (2 * np.pi)], axis=-1)
            total += self.outline(place) / np.hypot(across, along)
        return total / len(self.sides)

    def collapsed(self, plane: Plane) -> Floats:
        """As `Formula.collapsed`."""
        if not plane.is_meridian:
            return np.zeros((2, 2))
        (along, up), side = plane.axis, self.sides[0]
        return np.asarray(self.tips @ [[side * up, -side * along], [along, up]])

    def _reach(self, plane: Plane, X: Floats) -> Floats:
        """x all the way round each of these curves."""
        sin, cos = np.sin(TURN[:, None]), np.cos(TURN[:, None])
        return np.asarray(self.radius(X, *plane.alpha(sin, cos)) * plane.phi(sin, cos)[0])

    def are_ovals(self, plane: Plane) -> bool:
        """Whether each curve has one tip on the right, and reaches less far than the one before."""
        x = self._reach(plane, self.levels)
        tips = (x > 0) & (x > np.roll(x, 1, axis=0)) & (x >= np.roll(x, -1, axis=0))
        return bool((tips.sum(axis=0) == 1).all() and (np.diff(x.max(axis=0)) < 0).all())

    def check_coverage(self, plane: Plane, incidence_deg: Floats, *, warning: bool) -> None:
        """The curves may not reach as far out, or as far in, as a line needs."""
        outermost, innermost = self._reach(plane, self.levels[[0, -1]]).max(axis=0)
        if sin_deg(incidence_deg.max()) >= outermost:
            raise InputError(
                f"the line for {incidence_deg.max():g} degrees misses the outermost curve; "
                "give a steeper ray"
            )
        if warning and self.is_extrapolated and sin_deg(incidence_deg.min()) < innermost:
            warn(
                f"the line for {incidence_deg.min():g} degrees cuts even the innermost curve, so "
                "the top of the ray is extrapolated"
            )


def _collapse(shapes: PencilCurves, to_point: bool) -> tuple[float, Floats]:
    """The level at which the shorter half-axis runs out, and what is left of the longer one.

    X ovals end in a point, although in a weak field the last few seem to be making for a segment.
    """
    levels, squares = shapes.levels, shapes.squares
    rate = (squares[-1] - squares[-2]) / (levels[-1] - levels[-2])
    if (rate >= 0).any():
        raise InputError(
            "the innermost curves do not shrink, so nothing shows where the family ends; "
            "add curves further in, or the collapsed one"
        )
    beyond = float(np.min(-squares[-1] / rate))
    left = squares[-1, 1] + rate[1] * beyond
    half = math.sqrt(left) if left > _KEEPS_LENGTH * squares[-1, 1] and not to_point else 0.0
    tip = half * np.array([math.sin(shapes.axis), math.cos(shapes.axis)])
    return levels[-1] + beyond, np.array([-tip, tip])


def _degree(levels: Floats, nested: bool) -> int:
    """A quintic pays on evenly spaced, nested curves, and would swing on others."""
    steps = np.diff(levels)
    if not nested:
        return 1
    is_even = steps.max() < 2.5 * steps.min()
    return 5 if is_even and len(levels) > 7 else min(3, len(steps))
