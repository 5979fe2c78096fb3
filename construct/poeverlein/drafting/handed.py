"""Curves that were handed in: drawn more densely, and turned about the field for other planes.

Equation (1) plays no part here. Everything comes from the given vertices.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.drafting.curves import Plane, draw_curves, dwindling
from poeverlein.drafting.family import CurveFamily
from poeverlein.drafting.polylines import Polylines
from poeverlein.errors import InputError

_ENOUGH_CURVES = 240
_VERTICES = 720
_TURN = np.linspace(0, 2 * np.pi, _VERTICES, endpoint=False)
_CIRCLE = np.column_stack([np.sin(_TURN), np.cos(_TURN)])


@dataclass(frozen=True, eq=False)
class Handed:
    """Meridian curves, and their surfaces of revolution about the direction `field`."""

    levels: Floats
    rings: list[Floats]
    collapsed: Floats | None
    top: float
    """The level of the collapsed curve, or else of the last."""
    field: Floats

    @classmethod
    def of(cls, family: CurveFamily, field: Floats) -> Handed:
        """Take a family over. Where it lacks the free-space circle, compasses add it."""
        levels = np.array(family.levels[: len(family.rings)])
        rings = [_evenly_numbered(ring) for ring in family.rings]
        if levels[0] > 0:
            levels, rings = np.append(0, levels), [_CIRCLE, *rings]
        return cls(levels, rings, family.collapsed, family.levels[-1], field)

    def filled_in(self) -> Handed:
        """Draw curves between the given ones, as an eye would.

        Each curve is an ellipse times a gentle outline. The squares of the half-axes and the
        outline change smoothly from level to level, right down to the collapsed curve, whose
        level is where the smaller half-axis runs out if the family does not give it.
        """
        if len(self.rings) >= _ENOUGH_CURVES or not all(map(_is_star, self.rings)):
            return self
        axes = np.linalg.eigh(self.rings[-1].T @ self.rings[-1])[1].T
        axes[0] = axes[1, 1], -axes[1, 0]  # across and along the long axis, keeping the sense
        rings = [ring @ axes.T for ring in self.rings]
        quarters = np.pi / 2 * np.array([[1, 0], [3, 2]])
        squares = np.array([_polar(ring)(quarters).mean(axis=0) ** 2 for ring in rings])
        outlines = [_polar(r / np.sqrt(s))(_TURN) for r, s in zip(rings, squares, strict=True)]
        top, collapsed = self._collapse(squares, axes[1])
        last = [0.0, np.sum(np.diff(collapsed, axis=0) ** 2) / 4]

        even = top * np.arange(_ENOUGH_CURVES * 0.95) / _ENOUGH_CURVES
        levels = np.concatenate([even, top * (1 - dwindling(0.05, 1e-4, 0.9))])
        half_axes = _between(np.append(self.levels, top), np.vstack([squares, last]), levels)
        shapes = _between(self.levels, np.array(outlines), levels)
        keep = np.logical_and.accumulate((half_axes > 0).all(axis=1))
        drawn = np.sqrt(half_axes[keep, None]) * shapes[keep, :, None] * _CIRCLE
        return Handed(levels[keep], list(drawn @ axes), collapsed, top, self.field)

    def _collapse(self, squares: Floats, long_axis: Floats) -> tuple[float, Floats]:
        if self.collapsed is not None:
            return self.top, self.collapsed
        rate = (squares[-1] - squares[-2]) / (self.levels[-1] - self.levels[-2])
        beyond = float(np.min(-squares[-1] / rate))
        left = squares[-1, 1] + rate[1] * beyond
        half = np.sqrt(left) if left > 0.2 * squares[-1, 1] else 0.0
        return self.top + beyond, half * np.array([-long_axis, long_axis])

    def section(self, plane: Plane, azimuth_deg: float) -> tuple[Polylines, Floats | None]:
        """The curves in a plane of incidence, and the ends of the collapsed one."""
        if not plane.holds_field:
            point = None if self.collapsed is None else np.zeros((2, 2))
            return draw_curves(self, plane, self.levels), point
        side = -1 if 90 < azimuth_deg % 360 < 270 else 1
        rings = [ring[::side] * [side, 1] for ring in self.rings]
        collapsed = None if self.collapsed is None else self.collapsed * [side, 1]
        return Polylines.of(self.levels, rings), collapsed

    def radius(self, X: Floats, sin_alpha: Floats, cos_alpha: Floats) -> Floats:
        """The mean of a curve's two sides, at the angle α from the field."""
        alpha, axis = np.arctan2(sin_alpha, cos_alpha), np.arctan2(*self.field)
        n = np.ones_like(X)
        for level, polar in zip(self.levels, self._polar_curves, strict=True):
            on = level == X
            n[on] = (polar(axis + alpha[on]) + polar(axis - alpha[on])) / 2
        return n

    def sharpness(self, X: Floats) -> tuple[Floats, Floats]:
        """Allow for curves that grow slim toward the last one."""
        return np.sqrt(1.001 - X / self.top), np.full_like(X, 0.5)

    @cached_property
    def _polar_curves(self) -> list[Callable[[Floats], Floats]]:
        for level, ring in zip(self.levels, self.rings, strict=True):
            if not _is_star(ring):
                raise InputError(
                    f"the curve for X = {level:g} doubles back, so it makes no surface about the "
                    "field; use azimuth 0 or 180"
                )
        return [_polar(ring) for ring in self.rings]


def _between(given: Floats, values: Floats, levels: Floats) -> Floats:
    """Values for other levels by a spline, carried at most one step beyond the last."""
    from scipy.interpolate import make_interp_spline

    steps = np.diff(given)
    # A quintic pays on evenly spaced levels, and would swing on others.
    degree = 5 if len(given) > 7 and steps.max() < 2.5 * steps.min() else min(3, len(steps))
    spline = make_interp_spline(given, values, k=degree)
    return np.asarray(spline(levels.clip(max=given[-1] + steps[-1])))


def _angles(ring: Floats) -> Floats:
    """φ of each vertex, and of the first one again after a whole turn."""
    return np.asarray(np.unwrap(np.arctan2(*np.vstack([ring, ring[:1]]).T)))


def _is_star(ring: Floats) -> bool:
    return bool((np.diff(_angles(ring)) > 0).all())


def _polar(ring: Floats) -> Callable[[Floats], Floats]:
    """A curve's radius against φ."""
    from scipy.interpolate import CubicSpline

    radii = np.hypot(*np.vstack([ring, ring[:1]]).T)
    return CubicSpline(_angles(ring), radii, bc_type="periodic")


def _evenly_numbered(ring: Floats) -> Floats:
    """Redraw a curve whose vertex spacing jumps about, as a hand-digitised one's does."""
    lengths = np.hypot(*(np.roll(ring, -1, axis=0) - ring).T)
    logs = np.log(lengths)
    if np.quantile(abs(np.roll(logs, 1) - 2 * logs + np.roll(logs, -1)), 0.9) < 0.05:
        return ring
    from scipy.interpolate import CubicSpline

    along = np.concatenate([[0], np.cumsum(lengths)])
    spline = CubicSpline(along, np.vstack([ring, ring[:1]]), bc_type="periodic")
    return np.asarray(spline(np.linspace(0, along[-1], max(_VERTICES, len(ring)), endpoint=False)))
