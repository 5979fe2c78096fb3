"""The paper's special case: the line through the very tip of the collapsed O curve.

There the O curves join those of the Z mode, which lie beyond X = 1 and which no other ray from
the ground reaches. The Z curves below X = 1 are open: they run out to infinity on a resonance cone.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.drafting.curves import Curves, Formula, Plane
from poeverlein.drafting.levels import Panels
from poeverlein.drafting.ovals import OvalSheet
from poeverlein.drafting.procedure import Draft, draft
from poeverlein.drafting.results.board import Board
from poeverlein.drafting.results.readout import read_ray
from poeverlein.drafting.sheet import Legs, Lines, Sheet
from poeverlein.drafting.special.folded import FoldedSheet
from poeverlein.drafting.special.walk import Course, Span, one_way_panels
from poeverlein.medium.setup import Setup
from poeverlein.medium.strata import Strata
from poeverlein.medium.window import enlargement_at_one
from poeverlein.rays.results import Ray

LARGEST_INDEX = 200.0
"""The ray is followed into the resonance until n is about this large."""

_EDGE_OF_SHEET = 5 * LARGEST_INDEX
_JUST_ABOVE_ONE = 1 + 1e-9


def cusp_limit_deg(setup: Setup) -> float:
    """The largest incidence whose line still cuts the collapsed O curve."""
    tip = Formula("O", setup.Y).collapsed(Plane(setup.field_direction()))[:, 0].max()
    return math.degrees(math.asin(min(tip * enlargement_at_one(Strata.of(setup)), 1)))


def draw_through_window(setup: Setup, azimuth_deg: float) -> Ray:
    """The O ray at the cusp limit, in the meridian, carried on as a Z ray.

    If a layer is too weak to turn the Z ray, that passes the tip again above the peak, as O.
    """
    board, incidence_deg = Board.set_up(setup, "O", azimuth_deg), cusp_limit_deg(setup)
    wave, plane, strata = board.sheet.wave, board.sheet.plane, board.sheet.strata
    lines, z_wave = board.sheet.rule_lines(np.array([incidence_deg])), Formula("X", setup.Y)
    # Beyond the gyro wavelength there is no resonance, and the Z curves are the X mode's own.
    z_surfaces = _ZSurfaces("X", setup.Y) if setup.Y < 1 else z_wave
    passages = strata.heights_of(np.array([_JUST_ABOVE_ONE]))
    parts: list[Draft] = []
    for low, high in pairwise([0.0, *passages, strata.height_km[-1]]):
        sheet: Sheet = _BelowTheTip(wave, plane, wave, strata, low, high)
        if len(parts) % 2:
            sheet = _BeyondTheTip(z_wave, plane, z_surfaces, strata, low, high, lines.distance[0])
        parts.append(draft(sheet, lines, board.rule))
        if parts[-1].legs.end_km[-1] != high:
            break
    return read_ray(parts, incidence_deg, azimuth_deg)


@dataclass(frozen=True, eq=False)
class _BelowTheTip(OvalSheet):
    """The O curves, for the one ray that climbs through them all without turning."""

    low_km: float
    high_km: float

    def find_turns(self, lines: Lines) -> tuple[Legs, Panels]:
        legs = Legs.of_rows([(0, self.low_km, self.high_km, "")])
        climb = one_way_panels([Span(0, self.high_km, self.low_km, np.inf, False, 0, 0)])
        return legs, climb.in_plasma(self.strata)


class _ZSurfaces(Formula):
    """The X mode's surfaces past its cut-off. Within the resonance cone they leave the sheet."""

    @property
    def top(self) -> float:
        return 1 + self.Y

    def radius(self, X: Floats, sin_alpha: Floats, cos_alpha: Floats) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            n = super().radius(X, sin_alpha, cos_alpha)
        in_cone = X * (self.Y * sin_alpha) ** 2 <= (1 - X) * (1 - self.Y**2)
        return np.where(in_cone, _EDGE_OF_SHEET, np.fmin(n, _EDGE_OF_SHEET))


@dataclass(frozen=True, eq=False)
class _BeyondTheTip(FoldedSheet):
    """The Z curves. Just above X = 1 the line cuts a dent in them, and the ray climbs on there."""

    low_km: float
    high_km: float
    distance: float

    @property
    def course(self) -> Course:
        return Course(self.low_km, rank=2, ceiling_km=self.high_km)

    def _outline_angles(self, curves: Curves) -> Floats:
        """Crowded toward the vertical too, where the ray runs down the line into the resonance."""
        angles = super()._outline_angles(curves)
        if self.wave.Y > 1:
            return angles
        last = self.distance / LARGEST_INDEX
        steep = np.geomspace(last, 0.2, 40)[:, None]
        inner = np.vstack([angles[0] + steep, angles[1:-1], angles[-1] - steep])
        return np.vstack([angles[0], np.sort(np.minimum(inner, angles[-1] - last), axis=0)])
