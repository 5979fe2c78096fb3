"""Everything that the rays of a fan share, and the short cut from their angles to their results."""

from dataclasses import replace
from typing import Self

import numpy as np

from poeverlein.arrays import Floats, array_dataclass
from poeverlein.families.family import CurveFamily
from poeverlein.families.filled import FilledFamily
from poeverlein.families.sheet import Sheet
from poeverlein.fans.folded import Folded
from poeverlein.fans.ovals import Ovals
from poeverlein.fans.pieces import PanelErrors, work_out
from poeverlein.fans.readout import Columns, summarise
from poeverlein.medium.setup import Mode, Setup, sin_deg
from poeverlein.rays.launch import ruled_deg

_USUAL = PanelErrors(panel_km=5e-5, smoothing_km=3e-6)

_HANDED_IN = PanelErrors(panel_km=1e-3, smoothing_km=1e-3)
"""Curves that are filled in between given ones are no better than this."""


@array_dataclass
class Board:
    """A sheet, the finder that suits its curves, and how accurate its rays are to be."""

    finder: Ovals | Folded
    tolerance: PanelErrors

    @classmethod
    def set_up(
        cls, setup: Setup, mode: Mode, azimuth_deg: float = 0.0, family: CurveFamily | None = None
    ) -> Self:
        """Take the curves from equation (1), or from a family that is handed in."""
        sheet = Sheet.of(setup, mode, azimuth_deg, family)
        if isinstance(sheet.surfaces, FilledFamily):
            are_ovals, tolerance = sheet.surfaces.are_ovals(sheet.plane), _HANDED_IN
        else:
            are_ovals, tolerance = sheet.wave.nested, _USUAL
        return cls(Ovals(sheet) if are_ovals else Folded(sheet), tolerance)

    @property
    def sheet(self) -> Sheet:
        return self.finder.sheet

    @property
    def least_reach(self) -> float:
        """A line nearer to the origin than this cuts the curve of every height."""
        return float(self.finder.reaches[1].min())

    def rough(self, tolerance_km: float) -> Self:
        """The same board for panels that may be off by this much."""
        return replace(self, tolerance=PanelErrors(tolerance_km, tolerance_km))

    def columns(self, incidence_deg: Floats) -> tuple[Columns, Floats]:
        """The columns of a `Fan`, and each ray's estimated error in km."""
        strata = self.sheet.strata
        distance = sin_deg(ruled_deg(strata.setup, incidence_deg))
        legs, spans = self.finder.find_turns(distance, incidence_deg == 0)
        pieces = work_out(self.finder, distance, spans.in_plasma(strata), self.tolerance)
        ray, sine = pieces.panels.ray, sin_deg(incidence_deg)
        if (sine < distance).any():  # ruled off the axis: scale range and lateral offset back
            pieces.steps_km[:2] *= np.minimum(sine / distance, 1)[ray]
        error_km = np.bincount(ray, pieces.error_estimate_km, len(incidence_deg)).astype(float)
        return summarise(self.sheet, incidence_deg, legs, pieces), error_km
