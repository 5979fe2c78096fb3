"""The index diagram for one wave and plane of incidence, and the vertical lines ruled on it."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from poeverlein.arrays import Floats, Ints, Table
from poeverlein.drafting.curves import Curves, Formula, Plane, Surfaces
from poeverlein.drafting.levels import Panels
from poeverlein.medium.strata import Strata

FLATTEST_DEG = 89.99
"""A flatter line could not be told from the outermost circle's tangent, and is ruled here."""

_OFF_AXIS = 3e-5
_VERTICES = 720


@dataclass(frozen=True, eq=False)
class Lines(Table):
    """Vertical lines, one for each ray."""

    incidence_rad: Floats
    distance: Floats
    """From the origin: sin φ₀."""
    shrink: Floats
    """The true distance over the ruled one, which scales the horizontal displacement back."""


@dataclass(frozen=True, eq=False)
class Legs(Table):
    """The climbs and descents of all rays, each ray's in the order that it takes them."""

    ray: Ints
    start_km: Floats
    end_km: Floats
    turn: NDArray[np.str_]
    """How the ray turns at the leg's end; empty if it does not."""

    def ends_km(self, leg: int) -> tuple[float, float]:
        """The heights at which one leg starts and ends."""
        return float(self.start_km[leg]), float(self.end_km[leg])


@dataclass(frozen=True, eq=False)
class Sheet(ABC):
    """Draws the curve for any height. Its kinds differ in how often a line can cut a curve."""

    wave: Formula
    plane: Plane
    surfaces: Surfaces
    """Where the curves come from: equation (1) itself, or a family that was handed in."""
    strata: Strata

    @abstractmethod
    def find_turns(self, lines: Lines) -> tuple[Legs, Panels]:
        """Each ray's legs, and the spans of plasma that they pass through."""

    @property
    @abstractmethod
    def reaches(self) -> tuple[Floats, Floats]:
        """Rising heights that a ray may get to, and how far to the right their curves extend."""

    @property
    def least_reach(self) -> float:
        """A line nearer to the origin than this cuts the curve of every height."""
        return float(self.reaches[1].min())

    @abstractmethod
    def aim(
        self, curves: Curves, distance: Floats, curve: Ints, rank: Ints
    ) -> tuple[Floats, Floats]:
        """Where to draw an arc of each `curve`: the angle of its middle, and between vertices.

        `distance` is that of each curve's line, and `rank` says which of its crossings is wanted.
        """

    def draw_curves(self, X: Floats, height_km: Floats) -> Curves:
        """The curves for these levels."""
        X = np.minimum(X, np.nextafter(self.surfaces.top, 0)).ravel()
        enlargement = self.strata.earth.enlargement(height_km).ravel()
        return Curves(self.surfaces, self.plane, X, height_km.ravel(), enlargement, np.ones_like(X))

    def polylines(self, X: Floats, height_km: Floats) -> Floats:
        """Whole curves, each as rows of (n sin φ, n cos φ) that end where they begin."""
        angle = 2 * np.pi * (np.arange(_VERTICES + 1) % _VERTICES + 0.5) / _VERTICES
        return np.stack(self.draw_curves(X, height_km).vertices(angle[:, None])).T

    def rule_lines(self, incidence_deg: Floats) -> Lines:
        """The vertical line for each angle of incidence.

        A line cannot run along the collapsed curve itself, as it would for a vertical ray in a
        vertical field. Such a line is ruled a hair's breadth off.
        """
        sines = np.sin(np.radians(np.minimum(incidence_deg, FLATTEST_DEG)))
        shrink = np.ones_like(sines)
        if math.hypot(*self.plane.field[:2]) < _OFF_AXIS / 2:
            shrink, sines = np.minimum(sines / _OFF_AXIS, 1), np.maximum(sines, _OFF_AXIS)
        return Lines(np.radians(incidence_deg), sines, shrink)
