"""What a ray is drawn on: one wave's surfaces, a plane of incidence, and the profile."""

from functools import cached_property
from typing import Self

import numpy as np
import shapely

from poeverlein.arrays import Floats, array_dataclass
from poeverlein.families.family import CurveFamily
from poeverlein.families.filled import FilledFamily
from poeverlein.medium.earth import Earth
from poeverlein.medium.setup import Mode, Setup
from poeverlein.medium.strata import Strata
from poeverlein.medium.surfaces import Formula, Plane
from poeverlein.rays.distances import Directions, per_km_of_height
from poeverlein.rays.drawings import HandDrawing
from poeverlein.rays.launch import check_azimuth, check_wave

_NEAR_ONE = np.geomspace(1e-11, 1e-1, 6)
"""A steep X ray along a steep field lingers in a thin layer at X = 1, and needs levels there."""


@array_dataclass
class Sheet:
    """The rays of every angle of incidence share it."""

    wave: Formula
    surfaces: Formula | FilledFamily
    """Where the curves come from: equation (1) itself, or a family that was handed in."""
    azimuth_deg: float
    strata: Strata

    @classmethod
    def of(
        cls, setup: Setup, mode: Mode, azimuth_deg: float = 0.0, family: CurveFamily | None = None
    ) -> Self:
        """Refuses a family that was drawn for another wave."""
        wave = Formula(mode, setup.Y)
        surfaces = wave if family is None else FilledFamily.of(family, setup, mode, azimuth_deg)
        return cls(wave, surfaces, azimuth_deg, Strata.of(setup))

    @classmethod
    def checked(
        cls, setup: Setup, mode: str, azimuth_deg: float, family: CurveFamily | None = None
    ) -> Self:
        """The same for a user's input."""
        return cls.of(setup, check_wave(setup, mode), check_azimuth(azimuth_deg), family)

    def levels(self, hand: HandDrawing) -> Floats:
        """X for a draughtsman's curves: evenly spaced, or as they were handed in."""
        if isinstance(self.surfaces, FilledFamily):
            return self.surfaces.levels
        return hand.levels(self.surfaces.top)

    @cached_property
    def plane(self) -> Plane:
        return Plane(self.strata.setup.field_direction(self.azimuth_deg))

    @cached_property
    def collapsed_km(self) -> float | None:
        """The height at which the curves collapse, if the layer is dense enough for that."""
        return self.strata.first_height_km(self.surfaces.top)

    @property
    def ceiling_km(self) -> float:
        """The greatest height that a ray can reach."""
        return self.collapsed_km or float(self.strata.height_km[-1])

    @cached_property
    def edges_km(self) -> Floats:
        """Heights at which a layer has to end: those of free space, and some near X = 1."""
        edges = self.strata.gap_edges_km
        if self.plane.is_steep and not self.wave.nested:
            return np.union1d(
                edges, self.strata.heights_of(np.union1d(1 - _NEAR_ONE, 1 + _NEAR_ONE))
            )
        return edges

    @cached_property
    def collapsed_curve(self) -> shapely.LineString | shapely.Point:
        """The segment or the point that the curves shrink to."""
        enlargement = self.strata.earth.enlargement(self.collapsed_km or 0.0)
        ends = enlargement * self.surfaces.collapsed(self.plane)
        return shapely.LineString(ends) if ends.any() else shapely.Point(0, 0)

    @property
    def earth(self) -> Earth:
        return self.strata.earth

    def rates(self, height_km: Floats, X: Floats, crossing: Floats, normal: Directions) -> Floats:
        """The `Distances` that each km of height adds to a ray with these crossings and normals."""
        wave = self.strata.setup, self.wave.mode, self.plane
        return np.array(per_km_of_height(*wave, height_km, X, crossing, normal))

    def heights_to_survey(self, levels: Floats, start_km: float, ceiling_km: float) -> Floats:
        """Where the search for a turn begins: at some levels, at the peaks, and at both ends."""
        strata = self.strata
        heights, lowest = np.union1d(strata.heights_of(levels), strata.peaks_km), strata.base_km
        if self.wave.nested:
            # If the line reaches an oval, it reaches every larger one further up.
            X = strata.X_at(heights)
            heights, lowest = heights[np.maximum.accumulate(X) == X], max(lowest, start_km)
        return np.unique(np.clip([lowest, *heights, np.inf], lowest, ceiling_km))
