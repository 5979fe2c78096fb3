"""The length of a path's mean hop against incidence, for one launch azimuth."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from poeverlein.arrays import Bools, Floats, Ints
from poeverlein.display import Rows
from poeverlein.fans.fan import draw_fan_on
from poeverlein.links.multihop import HOP_COLUMNS, LinkPath, MultihopRays
from poeverlein.links.survey import Survey, survey_of
from poeverlein.medium.profiles import TabulatedProfile
from poeverlein.numeric.tracer import trace_ray
from poeverlein.rays.launch import FLATTEST_DEG

CLOSEST_DEG = 1e-6
"""No ray is sought closer than this to a penetration, where rounding would decide its landing."""

_EVENLY_DEG = *range(0, 90, 4), 89, 89.7, FLATTEST_DEG
_BESIDE_PENETRATION_DEG = CLOSEST_DEG, 3e-5, 1e-3, 0.03, 0.5
"""A sketch has rays at these angles, and this far to either side of each penetration."""

_SAG = 0.25
"""Between two rays the range may leave the straight line by this share of their difference."""

_ESTIMATE_ERROR = 0.1
"""An estimated hop is off by less than this share of its group path, and the share Y more."""

_CUTS = np.arange(1, 6)[:, None] / 6
"""A step from one ray to the next is cut up at these shares of it."""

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
"""For an ionogram. It could not show the rays of a table's finer ripples apart, and those that
graze a peak more closely carry next to no power."""

_LISTED_PANEL_KM, _UNLIKE_HOPS_PANEL_KM = 5e-5, 3e-3
"""A listed ray is good to a few centimetres. Where its hops differ each has to be drawn, and a few
decimetres are accuracy enough."""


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
    ray: MultihopRays
    """The nearest ray that has been drawn. Homing ends when this lands on the receiver."""


class Scan:
    """The rays that have been drawn so far, by rising incidence, with a survey of each medium.

    They are launched `turn_deg` clockwise from the way to the receiver. Unless `panel_km` says
    otherwise, they are drawn accurately enough to be listed.
    """

    def __init__(self, path: LinkPath, turn_deg: float = 0.0, panel_km: float = 0.0) -> None:
        self.path, self.turn_deg, count = path, turn_deg, len(path.media)
        self.panel_km = panel_km or (_UNLIKE_HOPS_PANEL_KM if count > 1 else _LISTED_PANEL_KM)
        self.surveys = [survey_of(s, path.mode, bearing + turn_deg) for s, bearing in path.media]
        self.penetrations_deg = np.sort(np.hstack([s.penetrations_deg for s in self.surveys]))
        self.ripples_deg = np.hstack([s.ripples_deg for s in self.surveys])
        self.ripples_km = np.hstack([s.ripples_km for s in self.surveys]) / count
        no_fan = dict.fromkeys(HOP_COLUMNS, ())
        self.rays = MultihopRays.of(path.earth, np.zeros(0), [no_fan] * count)

    @classmethod
    def sketch(
        cls, path: LinkPath, tolerance: Tolerance, turn_deg: float = 0.0, *, of_skip: bool = False
    ) -> Scan:
        """A first look at the rays that may reach the receiver, or else may be the shortest."""
        guide = cls(replace(path, method="estimate").varied(collisions=0.0), turn_deg)
        angles = guide._first_angles_deg(tolerance.closest_deg)
        guide.draw(angles)
        if not of_skip:
            guide.refine(EVERY_TRACE)
        if path.method == "estimate":
            return guide
        # The tracer is too slow to search with, so this is constructed whatever the method.
        scan = cls(replace(guide.path, method="construction"), turn_deg, tolerance.panel_km)
        if all(survey.board.sheet.wave.nested for survey in scan.surveys):
            angles = guide._may_be_deg(guide.skip_km if of_skip else path.hop_km)
        scan.draw(angles)
        return scan

    def _first_angles_deg(self, closest_deg: float) -> Floats:
        """Enough to show roughly how the mean hop changes with incidence."""
        penetrations = self.penetrations_deg[:, None]
        steps = np.maximum(_BESIDE_PENETRATION_DEG, closest_deg)
        # Among several hops, each one's bends count for less.
        bends = np.sort(np.hstack([s.bends_deg for s in self.surveys]))[:: len(self.surveys)]
        clear = bends[(abs(bends - penetrations) > closest_deg).all(axis=0)]
        return np.hstack([_EVENLY_DEG, clear, *(penetrations - steps), *(penetrations + steps)])

    def _may_be_deg(self, wanted_km: float) -> Floats:
        """The estimated rays that may truly have this length, and their neighbours."""
        rays, setups = self.rays, [medium.setup for medium in self.path.media]
        rays = rays[np.isfinite(rays.length_km)]
        error_km = (_ESTIMATE_ERROR + max(s.Y for s in setups)) * rays.hops.group_path_km.mean(
            axis=0
        )
        too_long = rays.length_km > wanted_km + error_km
        # The estimate falls far short of a ray that grazes a smooth peak.
        are_tables = all(isinstance(setup.profile, TabulatedProfile) for setup in setups)
        too_short = are_tables & (rays.length_km < wanted_km - error_km)
        possible = ~(too_long[1:] & too_long[:-1] | too_short[1:] & too_short[:-1])
        return np.append(rays.incidence_deg[1:][possible], rays.incidence_deg[:-1][possible])

    def matching_deg(self, incidence_deg: float, other: Scan) -> float:
        """The incidence of a like ray in the `other` plane.

        It has moved as far as that of the nearest ray that turns at a surveyed height.
        """
        apart = [abs(survey.turning_deg - incidence_deg) for survey in self.surveys]
        medium = np.argmin([angles.min(initial=90) for angles in apart])
        here, there = self.surveys[medium], other.surveys[medium]
        if not (here.turning_km.size and there.turning_km.size):
            return incidence_deg
        nearest = apart[medium].argmin()
        match = abs(there.turning_km - here.turning_km[nearest]).argmin()
        return float(incidence_deg + there.turning_deg[match] - here.turning_deg[nearest])

    def draw(self, incidence_deg: Floats, closest_deg: float = CLOSEST_DEG / 2) -> bool:
        """Add the rays that are new and can be drawn. False if there are none."""
        angles = np.setdiff1d(incidence_deg.clip(0, FLATTEST_DEG), self.rays.incidence_deg)
        clearance = abs(angles - self.penetrations_deg[:, None]).min(axis=0, initial=1)
        if not len(angles := angles[clearance > closest_deg]):
            return False
        fans = [self._fan(survey, angles) for survey in self.surveys]
        rays = MultihopRays.joined([self.rays, MultihopRays.of(self.path.earth, angles, fans)])
        self.rays = rays[rays.incidence_deg.argsort()]
        return True

    def _fan(self, survey: Survey, angles: Floats) -> dict[str, Any]:
        if self.path.method == "estimate":
            return dict.fromkeys(HOP_COLUMNS, 0 * angles) | survey.estimate(angles)
        if self.path.method == "construction":
            return vars(draw_fan_on(survey.board.rough(self.panel_km), angles))
        sheet, mode = survey.board.sheet, self.path.mode
        rays = (trace_ray(sheet.strata.setup, mode, a, sheet.azimuth_deg) for a in angles.tolist())
        return Rows(rays).to_dict()

    def refine(self, tolerance: Tolerance) -> None:
        """Draw rays wherever one that reaches the receiver could hide."""
        while np.isfinite(self._changes_km).any():
            kinks, crowded = self._suspect_kinks(self.path.hop_km, tolerance.ripple_km)
            cut = crowded | self._at_extremes(self.path.hop_km, tolerance.extreme_km)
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
        self, wanted_km: float, settled_km: float, known: Bools | bool = False
    ) -> Bools:
        """The steps around a near miss that may be a hit, and those in which the landings end.

        An extreme at a ray that is marked as `known` is left alone.
        """
        change, length = self._changes_km, self.rays.length_km
        swing = np.maximum(abs(change[1:]), abs(change[:-1]))
        extreme = (change[1:] * change[:-1] < 0) & (swing > settled_km)
        # The slope of a short step may carry on into a long one beside it.
        width = np.diff(self.rays.incidence_deg)
        slope = abs(change) / width
        depth = np.maximum(slope[1:], slope[:-1]) * np.maximum(width[1:], width[:-1])
        near = np.where(known, False, np.pad(extreme & (abs(length[1:-1] - wanted_km) < depth), 1))
        return near[1:] | near[:-1] | np.diff(np.isnan(length)) & self._in_one_layer

    def _cuts_deg(self, cut: Bools) -> Floats:
        """Angles that cut up these steps, as far as they are wide enough."""
        angles, width = self.rays.incidence_deg[:-1], np.diff(self.rays.incidence_deg)
        cut = cut & (width > 10 * CLOSEST_DEG)
        return np.ravel(angles[cut] + _CUTS * width[cut])

    @property
    def _in_one_layer(self) -> Bools:
        """Which steps from one ray to the next have no penetration in them."""
        return np.equal(np.diff(self.penetrations_deg.searchsorted(self.rays.incidence_deg)), 0)

    @property
    def _changes_km(self) -> Floats:
        """From each ray to the next; NaN across a penetration."""
        return np.where(self._in_one_layer, np.diff(self.rays.length_km), np.nan)

    @property
    def skip_km(self) -> float:
        """The shortest mean hop; infinite if no ray returns."""
        return float(np.nanmin(self.rays.length_km, initial=np.inf))

    @property
    def shortest(self) -> MultihopRays:
        """The ray that has it, if any."""
        return self.rays[self.rays.length_km == self.skip_km][:1]

    @property
    def extremes(self) -> MultihopRays:
        """The rays at which the range turns back or breaks off."""
        change = np.pad(self._changes_km, 1, constant_values=np.nan)[: len(self.rays) + 1]
        return self.rays[~(change[1:] * change[:-1] > 0) & np.isfinite(self.rays.length_km)]

    def nearest(self, incidence_deg: float) -> MultihopRays:
        """The one ray that is nearest to this angle."""
        return self.rays[abs(self.rays.incidence_deg - incidence_deg).argsort()[:1]]

    def candidates(self) -> list[Candidate]:
        """Every place at which the landing passes the receiver's distance."""
        passes = np.diff(self.rays.length_km > self.path.hop_km) & np.isfinite(self._changes_km)
        return [self._interpolate(step) for step in np.flatnonzero(passes).tolist()]

    def _interpolate(self, step: int) -> Candidate:
        """By three rays, or by two if those place it outside the step.

        Toward a penetration the range grows as the logarithm of the angle from it, so this
        interpolates in that. If there is none, −90° makes the logarithm all but linear.
        """
        rays, poles = self.rays, np.append(self.penetrations_deg, -90)
        low, high = rays.incidence_deg[step : step + 2]
        pole = poles[abs(poles - (low + high) / 2).argmin()]
        for used in self._three_around(step), [step, step + 1]:
            shares = _lagrange(rays.length_km[used] - self.path.hop_km)
            offsets = rays.incidence_deg[used] - pole
            offset = offsets[0] * np.exp(np.clip(shares @ np.log(offsets / offsets[0]), -50, 50))
            if low <= (angle := pole + offset) <= high:
                break
        slope = self._changes_km[step] / np.log((high - pole) / (low - pole)) / offset
        drift = float(shares @ rays.drift_deg[used])
        group = rays.hops.group_path_km[:, step].mean()
        return Candidate(self, angle, drift, group, slope, high - low, self.nearest(angle))

    def _three_around(self, step: int) -> list[int]:
        """A step's two rays, and the nearer neighbour that carries on their trend."""
        change = np.append(self._changes_km, np.nan)
        beside = [i for i in (step - 1, step + 1) if change[i] * change[step] > 0]
        other = min(beside, key=lambda i: abs(change[i]), default=step)
        return sorted({step, step + 1, other, other + 1})


def _lagrange(values: Floats) -> Floats:
    """The weights that interpolate to where these values would be zero."""
    return np.array([math.prod(o / (o - value) for o in values if o != value) for value in values])
