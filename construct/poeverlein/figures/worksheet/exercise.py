"""One ray's `1948` drawing, taken apart into what a student is given and what is to be found."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.drafting.construct import construct
from poeverlein.drafting.diagram import Cut, Diagram, plain_curve
from poeverlein.drafting.parabola import EXTRA_CURVE, widening
from poeverlein.drafting.procedure import draw_ray
from poeverlein.errors import InputError
from poeverlein.families.sheet import Sheet
from poeverlein.figures import style
from poeverlein.medium.setup import Setup
from poeverlein.rays.drawings import HandDrawing
from poeverlein.rays.ray import Construction, Ray

PAPER_MM = {"A4": (210.0, 297.0), "A3": (297.0, 420.0), "Letter": (215.9, 279.4)}
MOST_CURVES = 30
HALF_WIDTH = widening(EXTRA_CURVE)

_USUAL_REACH, _FURTHEST_REACH = 3.0, 7.0
"""In n. X curves beyond the gyro wavelength are cut off at the first, unless the ray needs more."""

SAME_KM = 1e-6
_SAME_CURVE = 1e-9


@dataclass(frozen=True, eq=False)
class Curve:
    """A curve of the diagram. One that is not of the evenly spaced family is an extra one."""

    name: str
    X: float
    enlargement: float
    points: Floats


@dataclass(frozen=True, eq=False)
class Reading:
    """Where the line cuts a curve, and the unit normal there."""

    curve: Curve
    crossing: Floats
    normal: Floats

    @property
    def angle_deg(self) -> float:
        """Between the normal and the vertical; positive if it points to the right."""
        return math.degrees(math.atan2(self.normal[0], abs(self.normal[1])))

    @property
    def slope_rate(self) -> float:
        """How fast the tangent of that angle changes as the line moves right, per unit of n."""
        steps = np.gradient(self.curve.points, axis=0)
        dx, dz = steps[:, 0], steps[:, 1]
        at = np.hypot(*(self.curve.points - self.crossing).T)[1:-1].argmin() + 1
        before, after = -np.sign(self.normal[1]) * dz[[at - 1, at + 1]] / dx[[at - 1, at + 1]]
        return float((after - before) / (2 * dx[at]))

    @property
    def which(self) -> str:
        """Which of the curve's crossings it is. More than two are counted from the top."""
        x, z = self.curve.points.T
        heights = z[np.flatnonzero(np.diff(x > self.crossing[0]))]
        if len(heights) <= 2:
            return "upper" if self.normal[1] > 0 else "lower"
        return f"no. {abs(np.sort(heights)[::-1] - self.crossing[1]).argmin() + 1}"


@dataclass(frozen=True, eq=False)
class Piece:
    """A row of the table: a straight piece or half a parabola, from (range, height) in km."""

    start: Floats
    end: Floats
    reading: Reading | None = None
    """None in free space, where the student is told the run."""
    is_parabola: bool = False

    @property
    def run_km(self) -> float:
        return float(self.end[0] - self.start[0])

    @property
    def factor(self) -> float:
        """The run over that of a straight piece along the normal, on a flat Earth."""
        enlargement = self.reading.curve.enlargement if self.reading else 1
        return float(HALF_WIDTH if self.is_parabola else 1) / enlargement


@dataclass(frozen=True, eq=False)
class Exercise:
    """The ray to be drawn, and the paper to draw it on."""

    ray: Ray
    hand: HandDrawing
    size_mm: tuple[float, float]
    sheet: Sheet

    @classmethod
    def set(
        cls, setup: Setup, mode: str, incidence: float, azimuth: float, curves: int, paper: str
    ) -> Exercise:
        """Refuses a ray that cannot be drawn. Angles are in degrees."""
        sizes = {name.lower(): size for name, size in PAPER_MM.items()}
        if str(paper).lower() not in sizes:
            raise InputError(f"paper is {paper!r}; give {', '.join(PAPER_MM)}")
        hand = HandDrawing(curves)
        if curves > MOST_CURVES:
            raise InputError(f"{curves} curves would crowd the sheet; give at most {MOST_CURVES}")
        ray = construct(setup, mode, incidence, azimuth, drawing=hand)
        if ray.outcome != "landed":
            fate = "escapes" if ray.outcome == "escaped" else "is absorbed"
            raise InputError(
                f"the ray at {incidence:g} degrees {fate}; give a flatter one or a lower frequency"
            )
        sheet = Sheet.of(setup, ray.mode, ray.azimuth_deg)
        task = cls(ray, hand, sizes[str(paper).lower()], sheet)
        if not task.pieces:
            raise InputError(
                f"the ray at {incidence:g} degrees turns at the very edge of the layer, which "
                "leaves nothing to draw; give a steeper one or a higher frequency"
            )
        if task.reach > _FURTHEST_REACH:
            raise InputError(
                f"the ray at {incidence:g} degrees reaches n = {task.reach:.0f}, which no page "
                "can hold; give another angle or frequency"
            )
        return task

    @property
    def title(self) -> str:
        ray = self.ray
        earth = "" if ray.setup.earth_radius_km is None else "; curved Earth"
        return (
            f"{ray.mode} ray at φ₀ = {ray.incidence_deg:g}°, azimuth {ray.azimuth_deg:g}°; "
            f"{style.describe(ray.setup)}{earth}"
        )

    @property
    def drawn(self) -> Construction:
        assert self.ray.construction is not None
        return self.ray.construction

    @cached_property
    def family(self) -> list[Curve]:
        """The evenly spaced curves, each at the size it has where the ray first meets its level."""
        strata, levels = self.sheet.strata, self.hand.levels(self.sheet.surfaces.top)
        heights = strata.first_heights_km(levels)
        return [self._curve(f"{X:.3g}", X, z) for X, z in zip(levels, heights, strict=True)]

    @cached_property
    def around_turn(self) -> list[Cut]:
        """The curves from which the student reads the turn: two on either side, if there are two.

        There are none for a ray among dents and spikes, whose turns the student is told.
        """
        if not self.sheet.wave.nested:
            return []
        diagram = Diagram.rule(self.sheet, self.ray.incidence_deg, self.hand)
        draw_ray(diagram)
        missed = diagram.survey.index(diagram.changes()[0][1])
        return diagram.survey[max(missed - 2, 0) : missed + 2]

    @cached_property
    def turn_curves(self) -> list[Curve]:
        """The same curves by name. Those that are not of the family are T1 and so on."""
        curves, known = [], [*self.family]
        for cut in self.around_turn:
            if cut.height_km == self.sheet.collapsed_km:
                curves.append(Curve("thick mark", cut.X, 1.0, np.array(cut.curve.coords)))
            else:
                curves.append(self._among(known, cut.X, cut.height_km, "T"))
        return curves

    @property
    def last_reached_and_next(self) -> tuple[Cut, Cut]:
        return next(pair for pair in pairwise(self.around_turn) if not pair[1].crossings)

    @cached_property
    def reach(self) -> float:
        """How far the diagram extends, in n."""
        outer = self.family[0].enlargement
        if self.sheet.wave.nested:
            return outer
        curves = min(max(abs(curve.points).max() for curve in self.family), _USUAL_REACH)
        return float(max(outer, curves, *(abs(r.crossing).max() for r in self.readings)))

    @property
    def unit_mm(self) -> float:
        """The length of n = 1: a round number at which the diagram and its marks fit the page."""
        return 5.0 * math.floor(0.39 * self.size_mm[0] / self.reach / 5)

    @property
    def line_mm(self) -> float:
        return self.unit_mm * math.sin(math.radians(self.ray.incidence_deg))

    @property
    def legs_km(self) -> float:
        """The runs from the ground to the first piece, and from the last to the ground."""
        return self.ray.range_km - sum(piece.run_km for piece in self.pieces)

    @cached_property
    def pieces(self) -> list[Piece]:
        """In the order that the ray passes them."""
        pieces: list[Piece] = []
        for piece in self._in_plasma():
            if pieces and abs(piece.start[1] - pieces[-1].end[1]) > SAME_KM:
                pieces.append(Piece(pieces[-1].end, piece.start))
            pieces.append(piece)
        return pieces

    @property
    def readings(self) -> list[Reading]:
        return [piece.reading for piece in self.pieces if piece.reading]

    def _in_plasma(self) -> Iterator[Piece]:
        """Each crossing directs the next piece of the polygon, or the next half of a parabola."""
        drawn, known = self.drawn, [*self.family]
        chains = (np.array(chain.coords) for chain in drawn.polygon.geoms)
        straight = (ends for c in chains for ends in pairwise(c) if ends[0][1] != ends[1][1])
        arches = (np.array(arch.coords) for arch in drawn.parabola.geoms)
        halves = (ends for a in arches for ends in pairwise(a[[0, len(a) // 2, -1]]))
        for i in np.flatnonzero((drawn.crossing_levels > 0) | (drawn.thickness_km > 0)):
            is_parabola = drawn.thickness_km[i] == 0
            start, end = next(halves if is_parabola else straight)
            curve = self._among(known, drawn.crossing_levels[i], drawn.crossing_heights_km[i])
            normal = drawn.normals[i, ::2] / np.hypot(*drawn.normals[i, ::2])
            yield Piece(start, end, Reading(curve, drawn.crossings[i], normal), is_parabola)

    def _among(self, known: list[Curve], X: float, height_km: float, letter: str = "E") -> Curve:
        """The curve for a height. A new one is named and added."""
        enlargement = self.sheet.strata.earth.enlargement(height_km)
        for curve in known:
            if math.hypot(curve.X - X, curve.enlargement - enlargement) < _SAME_CURVE:
                return curve
        known.append(self._curve(f"{letter}{len(known) - len(self.family) + 1}", X, height_km))
        return known[-1]

    def _curve(self, name: str, X: float, height_km: float) -> Curve:
        points = np.array(plain_curve(self.sheet, height_km, X, self.hand).coords)
        return Curve(name, float(X), float(self.sheet.strata.earth.enlargement(height_km)), points)
