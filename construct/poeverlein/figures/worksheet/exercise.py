"""One ray's `1948` drawing, taken apart into what a student is given and what is to be found."""

import math
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from poeverlein.arrays import Floats
from poeverlein.drafting.construct import construct
from poeverlein.drafting.diagram import Cut, Diagram, plain_curve
from poeverlein.drafting.parabola import EXTRA_CURVE, widening
from poeverlein.drafting.procedure import draw_ray
from poeverlein.errors import InputError
from poeverlein.families.sheet import Sheet
from poeverlein.figures import style
from poeverlein.medium.setup import Setup, sin_deg
from poeverlein.rays.drawings import HandDrawing

PAPER_MM = {"A4": (210.0, 297.0), "A3": (297.0, 420.0), "Letter": (215.9, 279.4)}
MOST_CURVES = 30
HALF_WIDTH = widening(EXTRA_CURVE)
"""The run of half a parabola, over that of a straight piece along the extra curve's normal."""

_USUAL_REACH = 3.0
_FURTHEST_REACH = 7.0
"""In n. X curves beyond the gyro wavelength are cut off at the first, unless the ray needs more."""

_WIDEST_RADIUS = 0.39
"""As a share of the page's width. It leaves room for the marks and a printer's margins."""

SAME_KM = 1e-6
_SAME_CURVE = 1e-9


class Curve(NamedTuple):
    """A curve of the diagram. One that is not of the evenly spaced family is an extra one."""

    name: str
    X: float
    enlargement: float
    points: Floats


class Reading(NamedTuple):
    """Where the line cuts a curve, and the normal there as (along, up)."""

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
        dx, dz = (np.gradient(part) for part in self.curve.points.T)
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


class Piece(NamedTuple):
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
        return (HALF_WIDTH if self.is_parabola else 1) / enlargement


class Exercise:
    """The ray to be drawn, and the paper to draw it on. Refuses a ray that cannot be drawn."""

    def __init__(
        self,
        setup: Setup,
        mode: str,
        incidence_deg: float,
        azimuth_deg: float,
        curves: int,
        paper: str,
    ) -> None:
        size_mm = PAPER_MM.get(str(paper).capitalize())
        if not size_mm:
            raise InputError(f"paper is {paper!r}; give {', '.join(PAPER_MM)}")
        self.size_mm, self.hand = size_mm, HandDrawing(curves)
        if curves > MOST_CURVES:
            raise InputError(f"{curves} curves would crowd the sheet; give at most {MOST_CURVES}")
        self.ray = ray = construct(setup, mode, incidence_deg, azimuth_deg, drawing=self.hand)
        subject = f"the ray at {incidence_deg:g} degrees"
        if ray.outcome != "landed":
            fate = "escapes" if ray.outcome == "escaped" else "is absorbed"
            raise InputError(f"{subject} {fate}; give a flatter one or a lower frequency")
        assert ray.construction
        self.drawn, self.sheet = ray.construction, Sheet.of(setup, ray.mode, ray.azimuth_deg)
        if not self.pieces:
            raise InputError(
                f"{subject} turns at the very edge of the layer, which leaves nothing to draw; "
                "give a steeper one or a higher frequency"
            )
        self.readings = [piece.reading for piece in self.pieces if piece.reading]
        if self.reach > _FURTHEST_REACH:
            raise InputError(
                f"{subject} reaches n = {self.reach:.0f}, which no page can hold; "
                "give another angle or frequency"
            )
        self.is_curved = setup.earth_radius_km is not None
        self.title = (
            f"{ray.mode} ray at φ₀ = {ray.incidence_deg:g}°, azimuth {ray.azimuth_deg:g}°; "
            f"{style.describe(setup)}{'; curved Earth' if self.is_curved else ''}"
        )
        self.unit_mm = 5 * math.floor(_WIDEST_RADIUS * size_mm[0] / self.reach / 5)
        """The length of n = 1: a multiple of 5 mm at which the diagram fits the page."""
        self.line_mm = self.unit_mm * sin_deg(ray.incidence_deg)
        """From the vertical axis to the student's line."""
        self.legs_km = ray.range_km - sum(piece.run_km for piece in self.pieces)
        """The runs from the ground to the first piece, and from the last to the ground."""

    @cached_property
    def family(self) -> list[Curve]:
        """The evenly spaced curves, each at the size it has where the ray first meets its level."""
        levels = self.sheet.levels(self.hand)
        heights = self.sheet.strata.first_heights_km(levels)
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
        trials: list[Curve] = []
        return [
            Curve("thick mark", cut.X, 1.0, np.array(cut.curve.coords))
            if cut.height_km == self.sheet.collapsed_km
            else self._named(cut.X, cut.height_km, trials, "T")
            for cut in self.around_turn
        ]

    @property
    def last_reached_and_next(self) -> tuple[Cut, Cut]:
        """The two curves between which the ray turns."""
        return next(pair for pair in pairwise(self.around_turn) if not pair[1].crossings)

    @cached_property
    def reach(self) -> float:
        """How far the diagram extends, in n."""
        outer = self.family[0].enlargement
        if self.sheet.wave.nested:
            return outer
        curves = min(max(abs(curve.points).max() for curve in self.family), _USUAL_REACH)
        return float(max(outer, curves, *(abs(r.crossing).max() for r in self.readings)))

    @cached_property
    def pieces(self) -> list[Piece]:
        """In the order that the ray passes them.

        Each crossing directs the next piece of the polygon, or the next half of a parabola.
        """
        drawn = self.drawn
        chains = (np.array(chain.coords) for chain in drawn.polygon.geoms)
        straight = (ends for c in chains for ends in pairwise(c) if ends[0][1] != ends[1][1])
        arches = (np.array(arch.coords) for arch in drawn.parabola.geoms)
        halves = (ends for a in arches for ends in pairwise(a[[0, len(a) // 2, -1]]))
        pieces: list[Piece] = []
        extras: list[Curve] = []
        for i in np.flatnonzero((drawn.crossing_levels > 0) | (drawn.thickness_km > 0)):
            is_parabola = drawn.thickness_km[i] == 0
            start, end = next(halves if is_parabola else straight)
            if pieces and abs(start[1] - pieces[-1].end[1]) > SAME_KM:  # free space lies between
                pieces.append(Piece(pieces[-1].end, start))
            curve = self._named(drawn.crossing_levels[i], drawn.crossing_heights_km[i], extras, "E")
            reading = Reading(curve, drawn.crossings[i], drawn.normals[i, ::2])
            pieces.append(Piece(start, end, reading, is_parabola))
        return pieces

    def _named(self, X: float, height_km: float, others: list[Curve], letter: str) -> Curve:
        """The curve for a height. If it is new, it joins the `others` under their next number."""
        enlargement = self.sheet.earth.enlargement(height_km)
        for curve in self.family + others:
            if math.hypot(curve.X - X, curve.enlargement - enlargement) < _SAME_CURVE:
                return curve
        others.append(self._curve(f"{letter}{len(others) + 1}", X, height_km))
        return others[-1]

    def _curve(self, name: str, X: float, height_km: float) -> Curve:
        points = np.array(plain_curve(self.sheet, height_km, X, self.hand).coords)
        return Curve(name, X, float(self.sheet.earth.enlargement(height_km)), points)
