"""The length of a course's mean hop against incidence, for one launch azimuth."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from poeverlein.arrays import Bools, Floats, Ints
from poeverlein.fans.board import Board
from poeverlein.fans.fan import draw_fan_on
from poeverlein.links.course import HOP_COLUMNS, Chains, Course
from poeverlein.links.landmarks import CLOSEST_DEG, Landmarks, first_look_deg
from poeverlein.medium.profiles import TabulatedProfile
from poeverlein.numeric.tracer import trace_ray
from poeverlein.rays.launch import FLATTEST_DEG

_SAG = 0.25
"""Between two rays the range may leave the straight line by this share of their difference."""

_LEEWAY = 0.1
"""An estimated hop is off by less than this share of its group path, and the share Y more."""

_LISTED_PANEL_KM = 5e-5
"""A listed ray is then good to a few centimetres."""

_CHAIN_PANEL_KM = 3e-3
"""Where the hops differ each has to be drawn, and a few decimetres are accuracy enough."""

_CUTS = np.arange(1, 6)[:, None] / 6
_MOST_KINKS = 4
"""A step that holds more suspect kinks than this is cut up first, which clears most of them."""


class Tolerance(NamedTuple):
    """How closely a scan looks. It only finds rays; homing then draws each in full accuracy."""

    panel_km: float
    """That of the drawing's panels. Rays are good to about a tenth of it."""
    ripple_km: float
    """Smaller ripples in the range are not searched."""
    extreme_km: float
    """A least or greatest range is known once its neighbours are this close to it."""
    closest_deg: float
    """How near to a penetration it goes. The nearer a ray is, the longer it takes to draw."""


EVERY_RAY = Tolerance(panel_km=0.01, ripple_km=0.001, extreme_km=0.003, closest_deg=CLOSEST_DEG)
EVERY_TRACE = Tolerance(panel_km=1.0, ripple_km=3.0, extreme_km=0.1, closest_deg=1e-3)
"""An ionogram could not show the rays of a table's finer ripples apart. Nor does it
show those that graze a peak more closely, which carry next to no power."""


class Candidate(NamedTuple):
    """A ray that would land at the receiver's distance, by interpolation between a scan's."""

    scan: Scan
    incidence_deg: float
    drift_deg: float
    group_path_km: float
    """That of the mean hop."""
    km_per_deg: float
    """Positive for a low ray, which lands further away as it gets flatter."""
    step_deg: float
    """The angle between the two rays that it lies between."""


class Scan:
    """The rays that have been drawn so far, by rising incidence, with a board for each medium.

    They are launched `turn_deg` clockwise from the path to the receiver.
    """

    def __init__(self, course: Course, boards: Sequence[Board], turn_deg: float) -> None:
        self.course, self.boards, self.turn_deg = course, boards, turn_deg
        self.landmarks = [Landmarks.of(board) for board in boards]
        self.poles_deg = np.sort(np.hstack([marks.penetrations_deg for marks in self.landmarks]))
        self.ripples_deg = np.hstack([marks.ripples_deg for marks in self.landmarks])
        self.ripples_km = np.hstack([marks.ripples_km for marks in self.landmarks]) / len(boards)
        no_fans = [dict.fromkeys(HOP_COLUMNS, ()) for _ in boards]
        self.rays = Chains.of(course.earth, np.zeros(0), no_fans)

    @classmethod
    def blank(cls, course: Course, turn_deg: float = 0.0) -> Scan:
        """One without rays, which draws them accurately enough to be listed."""
        boards = [
            Board.set_up(setup, course.mode, bearing_deg + turn_deg)
            for setup, bearing_deg in course.media
        ]
        panel_km = _CHAIN_PANEL_KM if len(boards) > 1 else _LISTED_PANEL_KM
        return cls(course, [board.rough(panel_km) for board in boards], turn_deg)

    @classmethod
    def sketch(
        cls, course: Course, turn_deg: float, tolerance: Tolerance, *, of_skip: bool = False
    ) -> Scan:
        """A first look at the rays that may reach the receiver, or else may be the shortest."""
        guide = cls.blank(replace(course, method="estimate").varied(collisions=0.0), turn_deg)
        angles = first_look_deg(guide.landmarks, tolerance.closest_deg)
        guide.draw(angles)
        if not of_skip:
            guide.refine(EVERY_TRACE)
        if course.method == "estimate":
            return guide
        # The tracer is too slow to search with, so this is constructed whatever the method.
        boards = [board.rough(tolerance.panel_km) for board in guide.boards]
        scan = cls(replace(course, method="construction"), boards, turn_deg)
        if all(board.sheet.wave.nested for board in boards):
            angles = guide._may_be_deg(guide.skip_km if of_skip else course.hop_km)
        scan.draw(angles)
        return scan

    def _may_be_deg(self, wanted_km: float) -> Floats:
        """The estimated rays that may truly have this length, and their neighbours."""
        rays, setups = self.rays, [medium.setup for medium in self.course.media]
        rays = rays[np.isfinite(rays.length_km)]
        error_km = (_LEEWAY + max(s.Y for s in setups)) * rays.hops.group_path_km.mean(axis=0)
        too_long = rays.length_km > wanted_km + error_km
        # The estimate falls far short of a ray that grazes a smooth peak.
        are_tables = all(isinstance(setup.profile, TabulatedProfile) for setup in setups)
        too_short = are_tables & (rays.length_km < wanted_km - error_km)
        in_doubt = ~(too_long[1:] & too_long[:-1]) & ~(too_short[1:] & too_short[:-1])
        return np.append(rays.incidence_deg[1:][in_doubt], rays.incidence_deg[:-1][in_doubt])

    def twin_deg(self, incidence_deg: float, other: Scan) -> float:
        """The angle that keeps its distance from the nearest landmark in the `other` plane."""
        apart = [abs(m.incidence_deg - incidence_deg).min(initial=90) for m in self.landmarks]
        medium = np.argmin(apart)
        return self.landmarks[medium].twin_deg(incidence_deg, other.landmarks[medium])

    def draw(self, incidence_deg: Floats, closest_deg: float = CLOSEST_DEG / 2) -> bool:
        """Add the rays that are new and can be drawn. False if there are none."""
        angles = np.setdiff1d(incidence_deg.clip(0, FLATTEST_DEG), self.rays.incidence_deg)
        clearance = abs(angles - self.poles_deg[:, None]).min(axis=0, initial=1)
        if not len(angles := angles[clearance > closest_deg]):
            return False
        fans = [self._fan(medium, angles) for medium in range(len(self.boards))]
        new = Chains.of(self.course.earth, angles, fans)
        rays = Chains.joined([self.rays, new])
        self.rays = rays[rays.incidence_deg.argsort()]
        return True

    def _fan(self, medium: int, angles: Floats) -> dict[str, Any]:
        board = self.boards[medium]
        if self.course.method == "estimate":
            return dict.fromkeys(HOP_COLUMNS, 0 * angles) | self.landmarks[medium].estimate(angles)
        if self.course.method == "construction":
            return vars(draw_fan_on(board, angles))
        setup, mode = board.sheet.strata.setup, self.course.mode
        traced = [trace_ray(setup, mode, angle, board.azimuth_deg) for angle in angles.tolist()]
        return {name: [getattr(ray, name) for ray in traced] for name in HOP_COLUMNS}

    def refine(self, tolerance: Tolerance) -> None:
        """Draw rays wherever one that reaches the receiver could hide."""
        while np.isfinite(self._changes_km).any():
            kinks, crowded = self._suspect_kinks(self.course.hop_km, tolerance.ripple_km)
            cut = crowded | self._at_extremes(self.course.hop_km, tolerance.extreme_km)
            if not self.draw(np.append(self.ripples_deg[:, kinks], self._cuts_deg(cut))):
                break

    def refine_skip(self, tolerance: Tolerance) -> None:
        """Draw rays wherever a shorter hop could hide.

        In a table the shortest often turns on a kink, which close rays on both sides will show.
        """
        while np.isfinite(self._changes_km).any():
            kinks, crowded = self._suspect_kinks(self.skip_km, tolerance.ripple_km)
            on_kink, *_, just_past, _ = self.ripples_deg[:, kinks]
            drawn = self.rays.incidence_deg
            known = np.isin(drawn, on_kink[np.isin(just_past, drawn)])
            cut = crowded | self._at_extremes(self.skip_km, tolerance.extreme_km, known)
            just_before = 2 * on_kink - just_past
            angles = [on_kink, just_before, just_past, self._cuts_deg(cut)]
            if not self.draw(np.concatenate(angles)):
                break

    def _suspect_kinks(self, wanted_km: float, ripple_km: float) -> tuple[Ints, Bools]:
        """The kinks whose ripples may reach this length; and apart, the steps crowded with them."""
        rays, angles, size = self.rays, self.ripples_deg, self.ripples_km
        expected = np.interp(angles, rays.incidence_deg, rays.length_km, left=np.nan, right=np.nan)
        step = np.searchsorted(rays.incidence_deg[1:-1], angles)
        near = abs(expected - wanted_km) < size + _SAG * abs(self._changes_km[step])
        kinks = np.flatnonzero(near.any(axis=0) & (size > ripple_km))
        crowded = np.bincount(step[0, kinks], minlength=len(rays) - 1) > _MOST_KINKS
        return kinks[~crowded[step[0, kinks]]], crowded

    def _at_extremes(
        self, wanted_km: float, settled_km: float, known: Bools | None = None
    ) -> Bools:
        """The steps around a near miss that may be a hit, and those in which the landings end."""
        change, length = self._changes_km, self.rays.length_km
        swing = np.maximum(abs(change[1:]), abs(change[:-1]))
        extreme = (change[1:] * change[:-1] < 0) & (swing > settled_km)
        if known is not None:
            extreme &= ~known[1:-1]
        # The slope of a short step may carry on into a long one beside it.
        width = np.diff(self.rays.incidence_deg)
        slope = abs(change) / width
        depth = np.maximum(slope[1:], slope[:-1]) * np.maximum(width[1:], width[:-1])
        near = np.pad(extreme & (abs(length[1:-1] - wanted_km) < depth), 1)
        return np.asarray(near[1:] | near[:-1] | (np.diff(np.isnan(length)) & self._in_one_layer))

    def _cuts_deg(self, cut: Bools) -> Floats:
        """Angles that cut up these steps, as far as they are wide enough."""
        angles, width = self.rays.incidence_deg[:-1], np.diff(self.rays.incidence_deg)
        cut = cut & (width > 10 * CLOSEST_DEG)
        return np.ravel(angles[cut] + _CUTS * width[cut])

    @property
    def _in_one_layer(self) -> Bools:
        """Which steps from one ray to the next have no penetration in them."""
        return np.asarray(np.diff(np.searchsorted(self.poles_deg, self.rays.incidence_deg)) == 0)

    @property
    def _changes_km(self) -> Floats:
        """From each ray to the next; NaN across a penetration."""
        return np.where(self._in_one_layer, np.diff(self.rays.length_km), np.nan)

    @property
    def skip_km(self) -> float:
        """The shortest mean hop; infinite if no ray returns."""
        return float(np.nanmin(self.rays.length_km, initial=np.inf))

    @property
    def shortest(self) -> Chains:
        """The ray that has it, if any."""
        return self.rays[self.rays.length_km == self.skip_km][:1]

    @property
    def extremes(self) -> Chains:
        """The rays at which the range turns back or breaks off."""
        change = np.pad(self._changes_km, 1, constant_values=np.nan)[: len(self.rays) + 1]
        return self.rays[~(change[1:] * change[:-1] > 0) & np.isfinite(self.rays.length_km)]

    def nearest(self, incidence_deg: float) -> Chains:
        """The one ray that is nearest to this angle."""
        return self.rays[abs(self.rays.incidence_deg - incidence_deg).argsort()[:1]]

    def candidates(self) -> list[Candidate]:
        """Every place at which the landing passes the receiver's distance."""
        passes = np.diff(self.rays.length_km > self.course.hop_km) & np.isfinite(self._changes_km)
        return [self._interpolate(step) for step in np.flatnonzero(passes).tolist()]

    def _interpolate(self, step: int) -> Candidate:
        """Toward a penetration the range grows as a logarithm, so interpolate in that."""
        rays, poles = self.rays, np.append(self.poles_deg, -90)
        ends = rays.incidence_deg[step : step + 2]
        pole = poles[abs(poles - ends.mean()).argmin()]
        for used in self._three_around(step), np.array([step, step + 1]):
            shares = _lagrange(rays.length_km[used] - self.course.hop_km)
            offsets = rays.incidence_deg[used] - pole
            offset = offsets[0] * np.exp(np.clip(shares @ np.log(offsets / offsets[0]), -50, 50))
            if ends[0] <= pole + offset <= ends[1]:
                break
        slope = self._changes_km[step] / np.log((ends[1] - pole) / (ends[0] - pole)) / offset
        drift, group = shares @ rays.drift_deg[used], rays.hops.group_path_km[:, step].mean()
        return Candidate(self, *map(float, (pole + offset, drift, group, slope, ends[1] - ends[0])))

    def _three_around(self, step: int) -> Ints:
        """A step's two rays, and the nearer neighbour that carries on their trend."""
        change = np.append(self._changes_km, np.nan)
        beside = [i for i in (step - 1, step + 1) if change[i] * change[step] > 0]
        other = min(beside, key=lambda i: abs(change[i]), default=step)
        return np.unique([step, step + 1, other, other + 1])


def _lagrange(values: Floats) -> Floats:
    """The weights that interpolate to where these values would be zero."""
    others = (np.delete(values, i) for i in range(len(values)))
    return np.array([np.prod(o / (o - value)) for o, value in zip(others, values, strict=True)])
