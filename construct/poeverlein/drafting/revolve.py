"""Handed-in meridian curves, turned about the field into surfaces and cut by any plane."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.drafting.curves import Plane, draw_curves
from poeverlein.drafting.family import CurveFamily
from poeverlein.drafting.polylines import Polylines
from poeverlein.errors import InputError


class Revolved:
    """The surfaces of revolution of a family's curves about the direction `axis`."""

    def __init__(self, family: CurveFamily, axis: Floats) -> None:
        self._family, self._axis = family, axis
        self._levels = np.array(family.levels[: len(family.rings)])
        self._rings = [_evenly_numbered(ring) for ring in family.rings]

    def section(self, plane: Plane, azimuth_deg: float) -> tuple[Polylines, Floats | None]:
        """The curves in a plane of incidence, and the ends of the collapsed one.

        The free-space circle comes first. Where the family lacks it, compasses add it.
        """
        collapsed, levels = self._family.collapsed, self._levels
        if plane.holds_field:
            mirrored = 90 < azimuth_deg % 360 < 270
            flip = np.array([-1.0 if mirrored else 1.0, 1.0])
            rings = [(ring * flip)[:: int(flip[0])] for ring in self._rings]
            collapsed = None if collapsed is None else collapsed * flip
        else:
            drawn = draw_curves(self, plane, levels)
            rings = np.split(drawn.vertices, drawn.starts[1:])
            collapsed = None if collapsed is None else np.zeros((2, 2))
        if levels[0] > 0:
            turn = np.linspace(0, 2 * np.pi, 720, endpoint=False)
            rings, levels = [np.column_stack([np.sin(turn), np.cos(turn)]), *rings], np.r_[0, levels]
        return Polylines.of(levels, rings), collapsed

    def radius(self, X: Floats, sin_alpha: Floats, cos_alpha: Floats) -> Floats:
        """The mean of a curve's two sides, at the angle α from the field."""
        alpha, n = np.arctan2(sin_alpha, cos_alpha), np.ones_like(X)
        for level, polar in zip(self._levels, self._polar_curves, strict=True):
            n[level == X] = (polar(alpha[level == X]) + polar(-alpha[level == X])) / 2
        return n

    def sharpness(self, X: Floats) -> tuple[Floats, Floats]:
        """Nothing is known of where handed-in curves bend, so allow for a slim one."""
        return np.full_like(X, 0.1), np.full_like(X, 0.5)

    @cached_property
    def _polar_curves(self) -> list[Callable[[Floats], Floats]]:
        from scipy.interpolate import CubicSpline

        curves: list[Callable[[Floats], Floats]] = []
        for level, ring in zip(self._levels, self._rings, strict=True):
            points = np.append(ring @ [1j, 1], ring[0] @ [1j, 1]) / (self._axis @ [1j, 1])
            alpha = np.unwrap(np.angle(points))
            if not (np.diff(alpha) > 0).all():
                raise InputError(
                    f"the curve for X = {level:g} doubles back, so it makes no surface about the "
                    "field; use azimuth 0 or 180"
                )
            curves.append(CubicSpline(alpha, abs(points), bc_type="periodic"))
        return curves


def _evenly_numbered(ring: Floats) -> Floats:
    """Redraw a curve whose vertex spacing jumps about, as a hand-digitised one's does."""
    lengths = np.hypot(*(np.roll(ring, -1, axis=0) - ring).T)
    logs = np.log(lengths)
    if np.quantile(abs(np.roll(logs, 1) - 2 * logs + np.roll(logs, -1)), 0.9) < 0.05:
        return ring
    from scipy.interpolate import CubicSpline

    along = np.concatenate([[0], np.cumsum(lengths)])
    spline = CubicSpline(along, np.vstack([ring, ring[:1]]), bc_type="periodic")
    return np.asarray(spline(np.linspace(0, along[-1], max(720, len(ring)), endpoint=False)))
