"""The index diagram for one mode, frequency and plane of incidence, ready to be cut."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.drafting.curves import Formula, Plane, Surfaces, draw_curves
from poeverlein.drafting.family import CurveFamily, check_fits
from poeverlein.drafting.handed import Handed
from poeverlein.drafting.normals import Crossings
from poeverlein.drafting.polylines import Polylines
from poeverlein.errors import InputError, whole_number
from poeverlein.medium.index import Mode, group_product, last_level
from poeverlein.medium.setup import Setup

SlopeRule = Literal["mid-layer", "averaged-ends"]
SLOPE_RULES: tuple[SlopeRule, SlopeRule] = ("mid-layer", "averaged-ends")
MAX_CURVES = 2000

_FLATTEST_SINE = math.sin(math.radians(89.99))
_OFF_AXIS = 3e-5


@dataclass(frozen=True)
class HandDrawing:
    """The `1948` drawing: evenly spaced curves, a straight piece for each, and a parabola.

    The paper says neither how many curves there were nor how a piece got its slope.
    With `mid-layer`, a curve is drawn for the middle of each layer. With `averaged-ends`, curves
    are drawn for the layers' boundaries, and a piece has the mean of its two end slopes.
    """

    curves: int = 10
    slope_rule: SlopeRule = "mid-layer"

    def __post_init__(self) -> None:
        whole_number("the number of curves", self.curves, 2, MAX_CURVES)
        if self.slope_rule not in SLOPE_RULES:
            raise InputError(
                f"slope_rule is {self.slope_rule!r}; give 'mid-layer' or 'averaged-ends'"
            )

    def levels(self, top: float) -> Floats:
        """X for each curve, from the free-space circle to just short of `top`."""
        shift = 0.5 if self.slope_rule == "mid-layer" else 0.0
        levels = np.union1d(0.0, top * (np.arange(self.curves) + shift) / self.curves)
        return np.where(abs(levels - 1) < 1e-6, 1 - 1e-6, levels)


Drawing = Literal["fine", "1948"] | HandDrawing


def hand_drawing(drawing: Drawing) -> HandDrawing | None:
    """The settings of a hand drawing, or None for `fine`."""
    if isinstance(drawing, HandDrawing):
        return drawing
    if drawing not in ("fine", "1948"):
        raise InputError(f"drawing is {drawing!r}; give 'fine', '1948' or a HandDrawing")
    return HandDrawing() if drawing == "1948" else None


@dataclass(frozen=True, eq=False)
class Sheet:
    """The drawn curves, and what is needed to read them."""

    wave: Formula
    plane: Plane
    surfaces: Surfaces
    """Where the curves came from: the formula, or handed-in curves turned about the field."""
    curves: Polylines
    collapsed: Floats | None
    """The two ends of the last curve, which has no inside, if the family has it."""
    top: float
    """The level of the collapsed curve."""
    nested: bool
    hand: HandDrawing | None

    @classmethod
    def draw(
        cls,
        setup: Setup,
        mode: Mode,
        azimuth_deg: float,
        drawing: Drawing = "fine",
        family: CurveFamily | None = None,
    ) -> Sheet:
        """Draw the family from equation (1), or take over one that is handed in."""
        wave, plane = Formula(mode, setup.Y), Plane(setup.field_direction(azimuth_deg))
        hand, top = hand_drawing(drawing), last_level(mode, setup.Y)
        if family is None:
            curves = draw_curves(wave, plane, hand.levels(top) if hand else wave.fine_levels(plane))
            return cls(wave, plane, wave, curves, wave.collapsed(plane), top, wave.nested, hand)
        if not isinstance(family, CurveFamily):
            raise InputError(f"curves is a {type(family).__name__}; give a CurveFamily")
        check_fits(family, setup, mode)
        surfaces = Handed.of(family, setup.field_direction()[::2])
        if family.nested and not hand:
            surfaces = surfaces.filled_in()
        curves, collapsed = surfaces.section(plane, azimuth_deg)
        top = surfaces.top if collapsed is not None else max(top, surfaces.top)
        return cls(wave, plane, surfaces, curves, collapsed, top, family.nested, hand)

    @property
    def level_weight(self) -> float:
        """What a unit of X counts for, beside one of n cos φ, in distances along a branch."""
        return 0.0 if self.nested else 1 / self.top

    @property
    def can_add_arcs(self) -> bool:
        """Whether more curves may be drawn between those of the family."""
        return self.hand is None and self.surfaces is self.wave

    def lines(self, incidence_deg: Floats) -> Lines:
        """Rule the vertical line for each angle of incidence.

        A line cannot run along the collapsed curve itself, as it would for a vertical ray in a
        vertical field, nor graze the outermost circle. Such a line is ruled a hair's breadth off.
        """
        angle = np.radians(incidence_deg)
        sines = np.minimum(np.sin(angle), _FLATTEST_SINE)
        shrink = np.ones_like(sines)
        if math.hypot(*self.plane.field[:2]) < _OFF_AXIS / 2:
            shrink = np.minimum(sines / _OFF_AXIS, 1)
            sines = np.maximum(sines, _OFF_AXIS)
        return Lines(self, angle, sines, shrink)


@dataclass(frozen=True, eq=False)
class Lines:
    """Vertical lines on a sheet, one for each ray."""

    sheet: Sheet
    incidence_rad: Floats
    sines: Floats
    """Each line's distance from the origin."""
    shrink: Floats
    """The true distance over the ruled one, which scales the horizontal displacement back."""

    def slopes(self, crossings: Crossings) -> Floats:
        """Rows of range, lateral offset, group path and phase path per unit of height.

        The first two are the normal's slopes. The paths follow from the crossing's n and φ.
        """
        S, q, (along, left, up) = self.sines[crossings.ray], crossings.q, crossings.normal
        plane, wave = self.sheet.plane, self.sheet.wave
        sin, cos = plane.alpha(*plane.theta(S, q))
        phase = S * along / up + q
        product = group_product(wave.mode, crossings.X, wave.Y, sin * sin, cos * cos)
        shrunk = self.shrink[crossings.ray] / up
        return np.stack([along * shrunk, left * shrunk, phase * product / (S * S + q * q), phase])

    def climbs(self, crossings: Crossings) -> Floats:
        """How fast X changes along the branch at each crossing.

        It is read from the gap between two more curves, drawn close on either side.
        """
        sheet, S, q, X = self.sheet, self.sines[crossings.ray], crossings.q, crossings.X
        sin, cos = sheet.plane.alpha(*sheet.plane.theta(S, q))
        n2 = S * S + q * q
        step = np.maximum(1e-4 * sheet.wave.room(X, sin) / np.maximum(n2, 1), 3e-16)
        inner, outer = (sheet.wave.radius(X + side * step, sin, cos) for side in (1, -1))
        along, _, up = crossings.normal
        square_on = (S * along + q * up) / np.sqrt(n2)
        gap = (outer - inner) * square_on / ((X + step) - (X - step))
        return np.asarray(up / (gap if sheet.nested else np.hypot(gap, sheet.level_weight * up)))
