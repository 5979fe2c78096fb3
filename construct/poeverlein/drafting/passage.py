"""The paper's special case: the line through the very tip of the collapsed O curve.

There the O curves join those of the Z mode, which lie beyond X = 1 and which no other ray from
the ground reaches. The Z curves below X = 1 are open: they run out to infinity on a resonance cone.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.drafting.crossings import cut
from poeverlein.drafting.curves import Formula, Plane, draw_curves, dwindling
from poeverlein.drafting.normals import Crossings, measure_normals
from poeverlein.drafting.polylines import Polylines
from poeverlein.drafting.procedure import draft
from poeverlein.drafting.readout import read_ray
from poeverlein.drafting.sheet import Lines, Sheet
from poeverlein.drafting.smooth import smooth_curve
from poeverlein.medium.setup import Setup
from poeverlein.medium.strata import Strata
from poeverlein.rays.results import Ray

LARGEST_INDEX = 200.0
"""The ray is followed into the resonance until n is about this large."""


def cusp_limit_deg(setup: Setup) -> float:
    """The largest incidence whose line still cuts the collapsed O curve."""
    ends = Formula("O", setup.Y).collapsed(Plane(setup.field_direction()))
    return math.degrees(math.asin(ends[:, 0].max()))


def draw_through_window(setup: Setup, azimuth_deg: float) -> Ray:
    """The O ray at the cusp limit, in the meridian, carried on as a Z ray."""
    incidence_deg, strata = cusp_limit_deg(setup), Strata.of(setup)
    ordinary = Sheet.draw(setup, "O", azimuth_deg)
    plane, line = ordinary.plane, ordinary.lines(np.array([incidence_deg]))
    ends = ordinary.wave.collapsed(plane)
    S, tip = ends[ends[:, 0].argmax()]
    near_one = dwindling(0.1, 1e-3 * S * math.sqrt(setup.Y), 0.85)
    below = draw_curves(ordinary.wave, plane, np.union1d(np.arange(88) / 100, 1 - near_one))
    climb = _crossings(below, line.sines)
    climb = climb[climb.q > tip]

    z_wave = _ZFormula("X", setup.Y)
    if setup.Y < 1:
        sheets = _z_curves(z_wave, plane, S)
        onward = Crossings.joined(*(_crossings(curves, line.sines) for curves in sheets))
        onward = onward[(onward.q < tip) & (onward.q > -LARGEST_INDEX)]
        onward = onward[np.argsort(-onward.q)]
        onward = onward[np.diff(np.floor(onward.q / 1e-6), prepend=np.inf) != 0]
    else:  # no resonance: the Z curves are those of the X mode, whose ray passes the tip too
        beside = Sheet.draw(setup, "X", azimuth_deg).lines(np.array([incidence_deg + 1e-7]))
        onward, _ = draft(beside, strata)
        onward = onward[np.arange(len(onward)) > abs(onward.q - tip + 1j * (onward.X - 1)).argmin()]
        onward = onward[abs(onward.q - tip + 1j * (onward.X - 1)) > near_one[-1]]

    sheet = replace(ordinary, curves=below, collapsed=None, top=1 + setup.Y, nested=setup.Y < 1)
    z_line = replace(line, sheet=replace(sheet, wave=z_wave))
    lines = _Passing(sheet, line.incidence_rad, line.sines, line.shrink, z_line, len(climb))
    crossings = Crossings.joined(climb, onward)
    course = smooth_curve(lines, crossings)
    return read_ray(lines, crossings, course, strata, incidence_deg, azimuth_deg)


class _ZFormula(Formula):
    """The X mode's surfaces past its cut-off."""

    def room(self, X: Floats, sin_alpha: Floats) -> Floats:
        near_one = np.hypot(1 - X, self.Y * sin_alpha**2 / 2)
        return np.asarray(np.min([1 + self.Y - X, near_one, X + abs(self.Y - 1)], axis=0))


@dataclass(frozen=True, eq=False)
class _Passing(Lines):
    """One line whose first crossings lie on O curves, and the rest on Z curves."""

    beyond: Lines
    ordinary_count: int

    def _parts(self, crossings: Crossings) -> tuple[Crossings, Crossings]:
        first = np.arange(len(crossings)) < self.ordinary_count
        return crossings[first], crossings[~first]

    def slopes(self, crossings: Crossings) -> Floats:
        before, after = self._parts(crossings)
        return np.hstack([super().slopes(before), self.beyond.slopes(after)])

    def climbs(self, crossings: Crossings) -> Floats:
        before, after = self._parts(crossings)
        return np.hstack([super().climbs(before), self.beyond.climbs(after)])


def _crossings(curves: Polylines, sines: Floats) -> Crossings:
    ray, vertex = cut(curves, sines)
    crossings = measure_normals(curves, vertex, ray, sines)
    return crossings[np.argsort(-crossings.q)]


def _z_curves(wave: Formula, plane: Plane, sine: float) -> tuple[Polylines, Polylines]:
    """The closed curves above X = 1, and the open ones below, crowding toward the resonance."""
    Y = wave.Y
    nearest = 1e-3 * (sine * Y) ** 2
    heights = np.union1d(dwindling(0.05 * Y, nearest, 0.8), Y * np.linspace(0.06, 0.999, 120))
    closed = draw_curves(wave, plane, 1 + heights)

    # Far down the line the wave normal is vertical, and the levels close in on its resonance.
    deepest = Y * Y
    resonance = deepest * (1 - plane.field[2] ** 2) / (1 - deepest * plane.field[2] ** 2)
    closing_in = min(resonance, 1 - resonance) * dwindling(0.9, 1e-6, 0.85)
    depths = np.concatenate(
        [dwindling(deepest, nearest, 0.93), resonance + closing_in, resonance - closing_in]
    )
    levels = np.unique(1 - depths[depths < deepest * (1 - 1e-9)])[:, None]
    cone = np.arcsin(np.sqrt((1 - levels) * (1 - deepest) / (levels * deepest)))
    stretch = 17 - np.log(cone)
    share = 1 / (1 + np.exp(-stretch * np.linspace(-1, 1, 500)))
    theta = cone + (np.pi - 2 * cone) * share
    side = plane.plot(wave, levels, np.sin(theta), np.cos(theta))
    curves = [*side, *-side]
    return closed, Polylines.of(np.tile(levels[:, 0], 2), curves, closed=False)
