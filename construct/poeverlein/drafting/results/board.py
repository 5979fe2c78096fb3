"""The drawing board: the right sheet and rule for a task, and a check of what comes off it."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.drafting.curves import Formula, Plane
from poeverlein.drafting.fine import TOLERANCE_KM, FineRule
from poeverlein.drafting.hand import AveragedEnds, HandDrawing, MidLayer
from poeverlein.drafting.levels import DrawingRule
from poeverlein.drafting.ovals import OvalSheet
from poeverlein.drafting.procedure import Draft, draft
from poeverlein.drafting.sheet import FLATTEST_DEG, Sheet
from poeverlein.drafting.special.family import CurveFamily, check_fits
from poeverlein.drafting.special.folded import FoldedSheet
from poeverlein.drafting.special.handed import Handed
from poeverlein.errors import InputError, PoeverleinWarning
from poeverlein.medium.index import Mode
from poeverlein.medium.setup import Setup
from poeverlein.medium.strata import Strata
from poeverlein.medium.window import window_sine

Drawing = Literal["fine", "1948"] | HandDrawing

PROMISED_KM, PROMISED_ELSEWHERE_KM = 1e-4, 1e-2
"""The accuracy of `fine`: on equation (1)'s ovals, and on folded or handed-in curves."""

BESIDE_CUSP_LIMIT_DEG = 0.05
"""Within this angle of the cusp limit, the second promise holds on ovals too."""

_THINNEST_X = 1e-12
"""A steep O ray is delayed in a layer at X = 1 that is about as thick as the squares of the line's
distance and the window's. In a thinner one than this, no level can be placed."""


@dataclass(frozen=True, eq=False)
class Board:
    """Everything that the rays of a fan share."""

    sheet: Sheet
    rule: DrawingRule
    azimuth_deg: float
    promised_km: float

    @classmethod
    def set_up(
        cls,
        setup: Setup,
        mode: Mode,
        azimuth_deg: float = 0.0,
        drawing: Drawing = "fine",
        family: CurveFamily | None = None,
    ) -> Board:
        """Take the curves from equation (1), or from a family that is handed in."""
        wave, plane = Formula(mode, setup.Y), Plane(setup.field_direction(azimuth_deg))
        hand = HandDrawing() if drawing == "1948" else drawing
        if not isinstance(hand, HandDrawing) and hand != "fine":
            raise InputError(f"drawing is {drawing!r}; give 'fine', '1948' or a HandDrawing")
        surfaces: Formula | Handed = wave
        if family is None:
            pattern = hand if isinstance(hand, HandDrawing) else HandDrawing(10, "averaged-ends")
            levels, ovals = pattern.levels(wave.top), wave.nested
        else:
            check_fits(family, setup, mode)
            surfaces = Handed.of(family, wave, setup.field_direction()[::2]).seen_from(
                plane, azimuth_deg
            )
            levels, ovals = surfaces.levels, surfaces.are_ovals(plane)
        sheet = (OvalSheet if ovals else FoldedSheet)(wave, plane, surfaces, Strata.of(setup))
        promised = PROMISED_KM if ovals and family is None else PROMISED_ELSEWHERE_KM
        if isinstance(hand, HandDrawing):
            rule = MidLayer if hand.slope_rule == "mid-layer" else AveragedEnds
            return cls(sheet, rule(levels), azimuth_deg, PROMISED_ELSEWHERE_KM)
        tolerance = TOLERANCE_KM if family is None else PROMISED_ELSEWHERE_KM / 10
        return cls(sheet, FineRule(levels, tolerance), azimuth_deg, promised)

    def turned(self, azimuth_deg: float) -> Board:
        """The board of equation (1) for another plane, without cutting up the profile again."""
        plane = Plane(self.sheet.strata.setup.field_direction(azimuth_deg))
        return replace(self, sheet=replace(self.sheet, plane=plane), azimuth_deg=azimuth_deg)

    def rough(self, tolerance_km: float) -> Board:
        """The same board for a `fine` drawing whose panels may be off by this much."""
        return replace(self, rule=FineRule(self.rule.family, tolerance_km))

    def draft(self, incidence_deg: Floats, *, warn: bool = False) -> Draft:
        """Construct these rays, and `warn` if one may miss the promised accuracy."""
        lines = self.sheet.rule_lines(incidence_deg)
        if isinstance(self.sheet.surfaces, Handed):
            self.sheet.surfaces.check_coverage(self.sheet.plane, incidence_deg, warn=warn)
        drawn = draft(self.sheet, lines, self.rule)
        if warn:
            self._warn(incidence_deg, drawn)
        return drawn

    def _warn(self, incidence_deg: Floats, drawn: Draft) -> None:
        pieces, strata = drawn.pieces, self.sheet.strata
        tip = window_sine(strata)
        error_km = np.bincount(pieces.panels.ray, pieces.error_estimate_km, len(incidence_deg))
        if strata.earth.radius_km is None:
            error_km = np.where(incidence_deg > FLATTEST_DEG, np.inf, error_km)
        if self.sheet.wave.mode == "O" and self.sheet.wave.has_corner and strata.X.max() >= 1:
            error_km = np.where(tip**2 + drawn.lines.distance**2 < _THINNEST_X, np.inf, error_km)
        limit_deg = np.degrees(np.arcsin(min(tip, 1)))
        beside = abs(incidence_deg - limit_deg) < BESIDE_CUSP_LIMIT_DEG
        allowed_km = np.where(
            beside, max(self.promised_km, PROMISED_ELSEWHERE_KM), self.promised_km
        )
        if (beyond := ~(error_km <= allowed_km)).any():
            worst = np.where(beyond, error_km, 0).argmax()
            size = f"{1e3 * error_km[worst]:.1g} m" if error_km[worst] < 0.01 else "more than usual"
            warnings.warn(
                f"the drawing cannot resolve the ray at {incidence_deg[worst]:.10g} degrees and "
                f"{strata.setup.frequency_mhz:g} MHz, which may be off by {size}; "
                "check it with the numeric tracer",
                PoeverleinWarning,
                stacklevel=5,
            )
