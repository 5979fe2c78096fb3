"""Step 5: chain the directions as straight pieces, each at the height of its curve."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from poeverlein.arrays import Floats, Table
from poeverlein.drafting.crossings import Crossings
from poeverlein.drafting.levels import UNUSED, DrawingRule, Levels, Panels
from poeverlein.drafting.normals import Directions
from poeverlein.drafting.sheet import Lines
from poeverlein.medium.absorption import damping
from poeverlein.medium.collisions import DB_PER_NEPER
from poeverlein.medium.earth import Earth
from poeverlein.medium.index import group_product
from poeverlein.medium.setup import collision_ratio, wavenumber_per_km

_FLATTEST_SLOPE = 50.0
"""A piece that has no direction is taken to be up to this many times as wide as it is high."""


class Distances(NamedTuple):
    """What adds up along a ray. Arrays of distances have these as their first axis."""

    range: Floats
    lateral: Floats
    group_path: Floats
    phase_path: Floats
    absorption: Floats
    """In dB, where the others are in km."""


@dataclass(frozen=True, eq=False)
class Pieces(Table):
    """The polygon: `slopes[distance, level, passage, panel]`, `steps_km[distance, piece, …]`."""

    panels: Panels
    levels: Levels
    crossing_z: Floats
    normals: Floats
    """The `Directions` at the levels."""
    graze: Floats
    """How many times the line's distance exceeds the sideways run between an arc's vertices."""
    slopes: Floats
    """The `Distances` per km of height at the levels."""
    steps_km: Floats
    """The `Distances` that each piece covers."""
    error_estimate_km: Floats

    def of_passage(self, row: int) -> Pieces:
        """The climbs alone, or the descents."""
        panels = replace(self.panels, leg=self.panels.leg[[row]], rank=self.panels.rank[[row]])
        names = "crossing_z", "normals", "graze", "slopes", "steps_km"
        return replace(self, panels=panels, **{n: getattr(self, n)[..., row, :] for n in names})


def straight_pieces(
    panels: Panels, levels: Levels, crossings: Crossings, normals: Directions, rule: DrawingRule
) -> Pieces:
    """Give each piece the direction of its level's normal, and the thickness of its layer."""
    shape = len(levels.X), *panels.rank.shape
    slopes = np.reshape(_slopes(crossings, normals), (len(Distances._fields), *shape))
    steps = rule.for_pieces(slopes) * levels.thickness_km[:, None]
    graze = (crossings.x / abs(crossings.dx)).reshape(shape)
    measured = crossings.z.reshape(shape), np.reshape(normals, (3, *shape)), graze, slopes
    return Pieces(panels, levels, *measured, steps, np.zeros(len(panels)))


def _slopes(crossings: Crossings, normal: Directions) -> Distances:
    """Range and lateral offset are the normal's slopes. The rest follows from n and φ."""
    curves, x, z = crossings.curves, crossings.x, crossings.z
    # A piece's horizontal length counts R/(R + h) on the ground, and so does an enlarged n.
    per_km = 1 / (abs(normal.up) * curves.enlargement)
    phase = (x * normal.along + z * normal.up) * per_km
    sin, cos = curves.plane.alpha(*curves.plane.theta(x, z))
    n_squared = (x * x + z * z) / curves.enlargement**2
    wave, setup = crossings.sheet.wave, crossings.sheet.strata.setup
    group = phase * group_product(wave.mode, curves.X, wave.Y, sin * sin, cos * cos) / n_squared
    absorption = np.zeros_like(phase)
    if setup.collisions:  # the wave decays along its normal, as its phase advances
        n, Z = np.sqrt(n_squared), collision_ratio(setup, curves.height_km)
        with np.errstate(invalid="ignore"):  # where the line has missed its curve
            chi = damping(wave.mode, curves.X, wave.Y, Z, sin * sin, cos * cos, n)
        absorption = DB_PER_NEPER * wavenumber_per_km(setup) * chi * phase / n
    return Distances(normal.along * per_km, normal.left * per_km, group, phase, absorption)


def collect(parts: list[Pieces], lines: Lines) -> Pieces:
    """All the pieces in one table. One whose curve the line has missed is left out, as an error.

    Laid end to end they give the ray: `results.readout` adds them up, `results.record` draws them.
    """
    pieces = Pieces.joined(parts)
    panels, missed = pieces.panels, np.isnan(pieces.steps_km)
    steps = Distances(*np.where(missed, 0, pieces.steps_km))
    shrink = lines.shrink[panels.ray]
    steps = steps._replace(range=shrink * steps.range, lateral=shrink * steps.lateral)
    left_out = (missed.any(axis=(0, 1)) & (panels.leg != UNUSED)).any(axis=0)
    unknown = left_out | np.isnan(pieces.error_estimate_km)
    error = np.where(unknown, _FLATTEST_SLOPE * panels.thickness_km, pieces.error_estimate_km)
    return replace(pieces, steps_km=np.array(steps), error_estimate_km=error)


def through_free_space(
    earth: Earth, incidence_rad: Floats, low_km: Floats, high_km: Floats
) -> Floats:
    """The `Distances` of the straight legs below, between and above the layers."""
    ground, length = earth.straight_leg(incidence_rad, low_km, high_km)
    return np.array(Distances(ground, 0 * ground, length, length, 0 * ground))
