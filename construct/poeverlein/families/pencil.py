"""Take the wobble out of pencilled curves, whose normals would otherwise point anywhere.

A true n(φ) curve is symmetric about the field and about the line square to it. So whatever is
unsymmetric in a drawn one is the pencil's, and shows how much of the symmetric detail to believe.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely

from poeverlein.arrays import Complexes, Floats, array_dataclass
from poeverlein.errors import InputError, warn

TURN = np.linspace(0, 2 * np.pi, 720, endpoint=False)

EXACT, NOTABLE, WORST = 1e-5, 5e-4, 1e-2
"""Wobble in units of n: that of computed curves, that which is reported, and the most allowed."""

_CLEARLY = 3.0
"""A harmonic is kept if it is this many times as strong as the wobble's of about its order."""


@array_dataclass
class PencilCurves:
    """Closed curves, each as an ellipse about one common axis times an outline."""

    levels: Floats
    axis: float
    squares: Floats
    """For each curve, the squares of the half-axes across and along that axis."""
    outlines: Floats
    """For each curve, its size over the ellipse's, at the ellipse's own angles `TURN`."""

    @classmethod
    def of(cls, levels: Floats, rings: list[Floats], axis: float) -> PencilCurves:
        """From vertices across and along the field."""
        turned = [ring @ _rotation(axis) for ring in rings]
        quarters = np.pi / 2 * np.array([[1, 0], [3, 2]])
        squares = np.array([_radii(ring, quarters).mean(axis=0) ** 2 for ring in turned])
        outlines = [
            _radii(ring / np.sqrt(s), TURN) for ring, s in zip(turned, squares, strict=True)
        ]
        return cls(levels, axis, squares, np.array(outlines))

    @property
    def rings(self) -> Floats:
        """The vertices across and along the field."""
        circle = np.column_stack([np.sin(TURN), np.cos(TURN)])
        rings = np.sqrt(self.squares)[:, None] * self.outlines[:, :, None] * circle
        return np.asarray(rings @ _rotation(-self.axis))

    @cached_property
    def harmonics(self) -> tuple[Floats, Complexes]:
        """Fourier coefficients of 1/outline²: the symmetric ones, and all the others."""
        every = np.fft.rfft(self.outlines**-2) / len(TURN)
        symmetric = np.zeros_like(every.real)
        symmetric[:, ::2] = every[:, ::2].real  # the cosines of even order
        return symmetric, every - symmetric

    def size_of(self, harmonics: Floats | Complexes) -> Floats:
        """For each order, the mean square distance by which such harmonics move the curves."""
        return np.asarray(
            (abs(harmonics) ** 2 * self.squares.min(axis=1)[:, None] / 2).mean(axis=0)
        )

    @property
    def wobble(self) -> float:
        """The root mean square of what is unsymmetric."""
        return float(np.sqrt(self.size_of(self.harmonics[1]).sum()))

    def with_circle(self) -> PencilCurves:
        """With the curve of free space outside the others."""
        squares, outlines = (np.insert(a, 0, 1, axis=0) for a in (self.squares, self.outlines))
        return PencilCurves(np.append(0, self.levels), self.axis, squares, outlines)


def without_wobble(levels: Floats, rings: list[Floats]) -> PencilCurves:
    """The curves as they are, if they are exact or unsymmetric on purpose; or else smoothed."""
    own = PencilCurves.of(levels, rings, _own_axis(rings))
    if own.wobble < EXACT:
        return own
    if own.wobble > WORST:
        areas = [shapely.Polygon(ring) for ring in rings]
        if all(area.area > (1 - EXACT) * area.convex_hull.area for area in areas):
            return own
        raise InputError(
            f"the curves wobble by {100 * own.wobble:.1f}% of the outer circle's radius, and their "
            f"normals would mean nothing; redraw them to within {WORST:.0%}"
        )
    about_field = PencilCurves.of(levels, rings, np.pi / 2 * round(own.axis / (np.pi / 2)))
    drawn = about_field if about_field.wobble < 1.5 * own.wobble else own
    if drawn.wobble > NOTABLE:
        warn(
            f"the curves wobble by {100 * drawn.wobble:.2f}% of the outer circle's radius, so they "
            "have been smoothed; expect rays that are off by up to a few per cent"
        )
    return _smooth_between(_smooth_around(drawn), drawn.wobble)


def _smooth_around(drawn: PencilCurves) -> PencilCurves:
    """Keep the symmetric harmonics as far as they stand out. The ellipse's own are always kept."""
    symmetric, wobble = (drawn.size_of(part) for part in drawn.harmonics)
    # Of the six coefficients of three neighbouring orders, five are unsymmetric.
    noise = np.convolve(wobble, np.ones(3) / 5, "same")
    orders = np.arange(4, len(noise), 2)
    first_lost = orders[np.argmax(symmetric[orders] < _CLEARLY * noise[orders])]
    kept = drawn.harmonics[0][:, : max(first_lost, 6)]
    outlines = np.fft.irfft(kept * len(TURN), len(TURN)).clip(1e-6) ** -0.5
    return PencilCurves.of(drawn.levels, list(replace(drawn, outlines=outlines).rings), drawn.axis)


def _smooth_between(shapes: PencilCurves, wobble: float) -> PencilCurves:
    """Even out the spacing, by the lowest polynomial in X that stays within the wobble."""
    columns = np.hstack([shapes.squares, shapes.outlines])
    for degree in range(2, min(len(shapes.levels) - 1, 8)):
        powers = np.vander(shapes.levels / shapes.levels[-1], degree + 1)
        fitted = powers @ np.linalg.lstsq(powers, columns)[0]
        evened = replace(shapes, squares=fitted[:, :2].clip(1e-12), outlines=fitted[:, 2:])
        if np.sqrt(np.mean((evened.rings - shapes.rings) ** 2) * 2) < wobble:
            return evened
    return shapes


def _own_axis(rings: list[Floats]) -> float:
    """The direction in which the curves are longest, from the second harmonic of 1/n²."""
    harmonics = np.fft.rfft([_radii(ring, TURN) ** -2 for ring in rings])
    second = (harmonics[:, 2] / harmonics[:, 0].real).sum()
    return float(-np.angle(-second) / 2) if abs(second) > 1e-9 else 0.0


def _rotation(angle: float) -> Floats:
    """Takes rows of (across, along) to an axis that lies this angle clockwise."""
    return np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


def _radii(ring: Floats, angles: Floats) -> Floats:
    """A curve's distance from the origin in these directions."""
    from scipy.interpolate import CubicSpline

    closed = np.vstack([ring, ring[:1]])
    own, inverse_squares = np.unwrap(np.arctan2(*closed.T)), 1 / (closed**2).sum(axis=1)
    if (np.diff(own) > 0).all():
        smooth = CubicSpline(own, inverse_squares, bc_type="periodic")(angles)
        if smooth.min() > inverse_squares.min() / 2:
            return np.asarray(smooth**-0.5)
    # The pencil has doubled back, or jumped.
    return np.asarray(np.interp(angles, own[1:], inverse_squares[1:], period=2 * np.pi) ** -0.5)
