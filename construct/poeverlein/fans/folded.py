"""Curves with spikes and dents, which a line can cut more than twice.

Beyond the gyro wavelength the X curves are like that, and the ray takes what the paper calls a
complicated path. Crossings appear and vanish in pairs, where the line touches a bulge or a dent.
This finds those heights for many lines at once.
"""

import math
from functools import cached_property

import numpy as np

from poeverlein.arrays import Bools, Floats, Ints, Table, array_dataclass
from poeverlein.drafting.diagram import Course
from poeverlein.drafting.turn import Change, follow
from poeverlein.families.sheet import Sheet
from poeverlein.fans.arcs import Curves
from poeverlein.fans.panels import Legs, Panels
from poeverlein.fans.roots import CHORD, LAST_DIGIT, find_root

_SURVEY_LEVELS = 100
"""Evenly spaced curves in the first look for bulges and dents."""

_VERTICES = 24
"""A quarter of an outline has this many on its spike, and as many again beyond it."""

_STEP, _STEP_PER_SIDE = 2e-3, 0.04
"""An arc's vertices are this share of a bend's width apart, or of their angle from a tip."""


@array_dataclass
class Outlines(Table):
    """The right halves of curves, clockwise, with a vertex on every tip of a bulge or dent."""

    angle: Floats
    x: Floats
    is_tip: Bools

    def cuts(self, distance: Floats) -> Bools:
        """Which segments the line passes through."""
        return np.diff(self.x > distance, axis=0)

    def tips(self) -> Floats:
        """x at the tips and ends, padded with NaN: all that the number of crossings depends on."""
        kept = self.is_tip.copy()
        kept[[0, -1]] = True
        order = np.argsort(~kept, axis=0, kind="stable")[: kept.sum(axis=0).max(initial=2)]
        return np.take_along_axis(np.where(kept, self.x, np.nan), order, axis=0)


@array_dataclass
class Folded:
    """Finds the turns and the crossings on a sheet of such curves."""

    sheet: Sheet

    def find_turns(self, distance: Floats, is_vertical: Bools) -> tuple[Legs, Panels]:
        """Each ray's legs, and a panel for each of their spans."""
        sheet, course = self.sheet, Course(self.sheet.ceiling_km)
        legs: list[tuple[int, float, float, str]] = []
        rows = []
        for ray, changes in enumerate(self._changes(distance)):
            for spans in follow(changes, course, sheet, is_vertical[ray]):
                for span in spans:
                    near, far = sorted([span.end_km, span.start_km], key=span.u)
                    rows.append((ray, near, far, span.turn_km, len(legs), span.rank))
                last = spans[-1]
                turn = last.turn if last.turn and last.ends_in_turn else ""
                legs.append((ray, spans[0].start_km, last.end_km, turn))
        rays, near_km, far_km, turn_km, leg, rank = map(np.array, zip(*rows, strict=True))
        panels = Panels(rays, near_km, far_km, turn_km, leg[None], rank[None], 0 * rays)
        return Legs.of_rows(legs), panels.split_at_all(sheet.edges_km)

    def aim(
        self, curves: Curves, distance: Floats, curve: Ints, rank: Ints
    ) -> tuple[Curves, Floats, Floats]:
        """As `Ovals.aim`. Count the crossings down the outline, and close in on the wanted one."""
        outlines, curves, distance = self.outlines(curves)[curve], curves[curve], distance[curve]
        passed = outlines.cuts(distance).cumsum(axis=0)
        segment, column = (passed > rank).argmax(axis=0), np.arange(len(curve))
        a, b = outlines.angle[[segment, segment + 1], column]
        x_a, x_b = outlines.x[[segment, segment + 1], column] - distance

        def miss(angle: Floats, which: Ints | slice) -> Floats:
            return np.asarray(curves[which].vertices(angle)[0] - distance[which])

        found = passed[-1] > rank
        enough = np.where(found, 1e-6 * np.minimum(abs(x_a), abs(x_b)) + 1e-16, np.inf)
        angle = find_root(miss, a, b, x_a, x_b, enough)
        side = abs(outlines.angle - angle).min(axis=0, where=outlines.is_tip, initial=1)
        n_squared = np.square(curves.vertices(angle)).sum(axis=0)
        bend = np.minimum(np.hypot(np.sin(angle), self._spike_width(curves.X)), 1 / n_squared)
        step = np.minimum(_STEP * np.minimum(bend, 1), _STEP_PER_SIDE * side)
        return curves, angle, np.where(found, step, 0)

    @property
    def reaches(self) -> tuple[Floats, Floats]:
        """As `Ovals.reaches`."""
        heights, tips = self._survey
        return heights, np.nanmax(tips, axis=0)

    def _spike_width(self, X: Floats) -> Floats:
        """Near X = 1 the curves have a spike or a dent along the field, about this angle wide."""
        Y = max(self.sheet.wave.Y, 1e-9)
        width = np.sqrt(np.minimum(2 * abs(1 - X) / Y, 1) * min(abs(Y - 1), 1))
        return np.asarray(np.hypot(width, self.sheet.plane.field[1]) + 1e-12)

    def _outline_angles(self, curves: Curves) -> Floats:
        """From straight up to straight down: evenly spaced, but crowded on the spike."""
        first = np.minimum(0.2 * self._spike_width(curves.X), 0.01)
        even = np.linspace(0.32, np.pi / 2 + 0.02, _VERTICES, endpoint=False)[:, None] + 0 * first
        quarter = np.vstack([np.geomspace(first, 0.26, _VERTICES), even])
        zenith = -math.atan2(*self.sheet.plane.axis)
        phi = np.sort((np.vstack([quarter, -quarter]) - zenith) % np.pi, axis=0)
        return np.asarray(zenith + np.pad(phi, ((1, 1), (0, 0)), constant_values=(0, np.pi)))

    def outlines(self, curves: Curves) -> Outlines:
        """Draw the right half of each curve."""
        angle = self._outline_angles(curves)
        x, _ = curves.vertices(angle)
        is_tip = np.pad(np.diff(np.diff(x, axis=0) > 0, axis=0), ((1, 1), (0, 0)))
        vertex, curve = np.nonzero(is_tip)
        a, b, tipped = angle[vertex - 1, curve], angle[vertex + 1, curve], curves[curve]
        chord = CHORD * (b - a)

        def slant(middle: Floats, which: Ints | slice) -> Floats:
            return np.asarray(
                np.diff(tipped[which].vertices(middle + chord[:, which])[0], axis=0)[0]
            )

        # Move each such vertex to the very tip, where a short chord is vertical.
        bulges = np.where(x[vertex, curve] > x[vertex - 1, curve], 1, -1)
        rise = (
            2 * np.ptp(CHORD) * (2 * x[vertex, curve] - x[vertex - 1, curve] - x[vertex + 1, curve])
        )
        tip = find_root(slant, a, b, rise, -rise, 1e-15 + 1e-7 * abs(rise))
        x_tip = tipped.vertices(tip)[0]
        better = (x_tip - x[vertex, curve]) * bulges > 0
        angle[vertex[better], curve[better]] = tip[better]
        x[vertex[better], curve[better]] = x_tip[better]
        # Both ends lie a hair left of the origin, so that a vertical ray's line cuts the outline.
        x[0], x[-1] = -1e-300, np.where(abs(x[-1]) < 1e-12, -1e-300, x[-1])
        # No line cuts the collapsed curve.
        x[:, np.nextafter(self.sheet.surfaces.top, 0) <= curves.X] = -1
        return Outlines(angle, x, is_tip)

    def _outlines_at(self, height_km: Floats) -> Outlines:
        return self.outlines(Curves.at(self.sheet, height_km))

    @cached_property
    def _survey(self) -> tuple[Floats, Floats]:
        """Heights that are close enough to show every change, and the tips of their curves."""
        strata, top = self.sheet.strata, self.sheet.surfaces.top
        near = np.geomspace(1e-9, 0.02, 24)
        evenly = np.linspace(0, 1, _SURVEY_LEVELS)[1:]
        levels = np.concatenate([near, evenly, 1 - near, 1 + near, top**evenly, [1.0001 * top]])
        heights = np.union1d(strata.survey_km, strata.heights_of(np.unique(levels)))
        ceiling = strata.first_height_km(1.0001 * top) or strata.height_km[-1]
        heights = np.append(heights[heights < ceiling], ceiling)
        count = np.isfinite(self._outlines_at(heights).tips()).sum(axis=0)
        begins = np.flatnonzero(np.diff(count))  # more heights where a bulge begins
        shares = np.linspace(0, 1, _SURVEY_LEVELS, endpoint=False)[:, None]
        heights = np.union1d(heights, heights[begins] + shares * np.diff(heights)[begins])
        return heights, self._outlines_at(heights).tips()

    def _changes(self, distance: Floats) -> list[list[Change]]:
        """For each line, every height at which it touches a curve, from the ground up."""
        heights, tips = self._survey
        tally = _tally(tips[:, :, None], distance)
        interval, ray = np.nonzero(_differs(tally))
        ends, tallies = heights[[interval, interval + 1]], tally[:, [interval, interval + 1], ray]
        # Divide each interval that holds a change, until its ends are neighbouring numbers, or
        # until rounding makes the count flicker and the intervals multiply.
        most = 8 * len(ray)
        parts = 16 if len(ray) < 10 else 2  # for a few lines, fewer rounds save more than they cost
        while 0 < len(ray) <= most and (ends[1] - ends[0] > LAST_DIGIT * (1 + ends[1])).any():
            between = ends[0] + np.arange(1, parts)[:, None] / parts * (ends[1] - ends[0])
            tips = self._outlines_at(between.ravel()).tips()
            tally = _tally(tips.reshape(len(tips), parts - 1, -1), distance[ray])
            tally = np.concatenate([tallies[:, :1], tally, tallies[:, 1:]], axis=1)
            heights = np.vstack([ends[0], between, ends[1]])
            part, which = np.nonzero(_differs(tally))
            ends, tallies = heights[[part, part + 1], which], tally[:, [part, part + 1], which]
            ray = ray[which]

        below, above = (self._places(height, distance[ray]) for height in ends)
        changes: list[list[Change]] = [[] for _ in distance]
        for i in np.argsort(ends[0]):
            if len(below[i]) != len(above[i]):
                last_reached = ends[0, i] if len(below[i]) > len(above[i]) else ends[1, i]
                changes[ray[i]].append(Change(last_reached, below[i], above[i]))
        return changes

    def _places(self, height_km: Floats, distance: Floats) -> list[list[float]]:
        """About where each line cuts the curve for its height, from the top down."""
        curves = Curves.at(self.sheet, height_km)
        outlines = self.outlines(curves)
        cuts, (_, z) = outlines.cuts(distance), curves.vertices(outlines.angle)
        share = (distance - outlines.x[:-1]) / np.where(cuts, np.diff(outlines.x, axis=0), 1)
        places = z[:-1] + share * np.diff(z, axis=0)
        return [place[cut].tolist() for place, cut in zip(places.T, cuts.T, strict=True)]


def _tally(tips: Floats, distance: Floats) -> Ints:
    """The number of crossings, of tips beyond the line, and of tips short of it."""
    beyond, short = tips > distance, tips <= distance
    crossings = (beyond[1:] & short[:-1]) | (short[1:] & beyond[:-1])
    return np.array([crossings.sum(axis=0), beyond.sum(axis=0), short.sum(axis=0)])


def _differs(tally: Ints) -> Bools:
    """Between which heights crossings come or go, or a whole bulge passes the line."""
    crossings, beyond, short = np.diff(tally, axis=1)
    return np.asarray((crossings != 0) | (beyond * short < 0))
