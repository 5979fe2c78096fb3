"""The maximum usable frequency: the highest at which a hop has the wanted length.

As a rule that is where the skip distance has grown to the length, and the low and high rays meet.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from poeverlein.medium.index import Mode
from poeverlein.medium.setup import FREQUENCY_LIMITS_MHZ, Setup
from poeverlein.medium.strata import Strata
from poeverlein.rays.launch import MAX_Y
from poeverlein.studies.ionogram import is_endless, penetration_mhz
from poeverlein.studies.link.landmarks import CLOSEST_DEG
from poeverlein.studies.link.scan import Care, Hops, Pass, Scan

CLOSE_MHZ = 1e-3
"""How closely a MUF is found."""

_ROUGH = 0.05
"""A skip distance that is off every wanted length by this share need not be known better."""

CARE = Care(panel_km=0.3, ripple_km=0.1, extreme_km=0.1, closest_deg=0.03)
"""A tenth of a kilometre of skip distance is about a kilohertz."""

_ON_BEARING_DEG, _MOST_TURNS = 0.2, 5
_PATIENCE = 5
"""After this many trials, every other one halves the bracket."""

_RUNGS = 0.9 ** np.arange(12)
"""Shares of a frequency at which a hop that is too long there is looked for further down."""

_LONGEST_HOP_KM = 5000.0
"""Longer hops are not looked for there. Only a ray that happens to graze two layers makes one."""


class Limit(NamedTuple):
    """A MUF, and the height at which its ray turns. An endless layer has an infinite one."""

    frequency_mhz: float
    apex_height_km: float


class Skips:
    """The skip distance against frequency, for one mode and bearing. All hops share its scans."""

    def __init__(
        self, setup: Setup, mode: Mode, bearing_deg: float, lengths_km: Sequence[float]
    ) -> None:
        self.setup, self.mode, self.bearing_deg = setup, mode, bearing_deg
        self.lengths_km, self.scans = lengths_km, dict[float, Scan]()
        self.lowest_mhz = max(FREQUENCY_LIMITS_MHZ[0], setup.gyrofrequency_mhz / MAX_Y)
        if mode == "X":  # beyond the gyro wavelength the X wave is another matter
            self.lowest_mhz = max(self.lowest_mhz, 1.01 * setup.gyrofrequency_mhz)

    def scan(self, frequency_mhz: float) -> Scan:
        """The scan at a frequency. It begins with the drift of the nearest one so far."""
        if frequency_mhz not in self.scans:
            nearest = sorted(self.scans, key=lambda f: abs(f - frequency_mhz))[:1]
            drift_deg = sum(_drift_deg(self.scans[f]) for f in nearest)
            setup = replace(self.setup, frequency_mhz=frequency_mhz)
            self.scans[frequency_mhz] = shortest_on_bearing(
                setup, self.mode, self.bearing_deg, drift_deg, self.lengths_km
            )
        return self.scans[frequency_mhz]

    def muf(self, length_km: float) -> Limit | None:
        """The MUF of a hop, or None if no frequency makes a hop of this length."""
        if is_endless(self.setup):
            return Limit(math.inf, math.inf)
        strata = Strata.of(self.setup)
        critical = max(penetration_mhz(self.setup, self.mode), self.lowest_mhz)
        ceiling, peak_km = _ceiling_mhz(strata), float(strata.height_km[strata.X.argmax()])
        if ceiling <= critical:
            return None

        def cos2(hop_km: float) -> float:
            """cos²φ under a mirror. By the secant law it is about linear in 1/f²."""
            return 1 / (1 + (hop_km / (2.4 * max(peak_km, 1))) ** 2)

        trial = 0
        while True:
            skips = {critical: 0.0, ceiling: math.inf}
            skips |= {f: scan.skip_km for f, scan in self.scans.items() if f > critical}
            high = min(f for f, km in skips.items() if km > length_km)
            low = max(f for f in skips if f < high)
            if high - low < CLOSE_MHZ:
                return self._below_a_jump(low, length_km, critical, peak_km)
            a, b = sorted(skips, key=lambda f: abs(cos2(skips[f]) - cos2(length_km)))[:2]
            share = (cos2(length_km) - cos2(skips[a])) / (cos2(skips[b]) - cos2(skips[a]) or 1e-99)
            guess = max(a**-2 + share * (b**-2 - a**-2), 1e-99) ** -0.5
            if abs(guess - a) < 3 * CLOSE_MHZ and math.isclose(skips[a], length_km, rel_tol=1e-3):
                return Limit(guess, _shortest(self.scans[a]).apex_height_km[0])
            trial += 1
            if not low + CLOSE_MHZ / 4 < guess < high - CLOSE_MHZ / 4 or (
                trial > _PATIENCE and trial % 2
            ):
                # In the meridian the O wave's dead zone begins as a line, so with a jump.
                guess = low + CLOSE_MHZ / 2 if low == critical else (low + high) / 2
            self.scan(guess)

    def _below_a_jump(
        self, top_mhz: float, length_km: float, critical_mhz: float, peak_km: float
    ) -> Limit | None:
        """The skip distance leaps over the length. Find the last frequency that still has a ray."""
        if top_mhz == critical_mhz:
            return Limit(critical_mhz, peak_km)
        if top_mhz > FREQUENCY_LIMITS_MHZ[1] - CLOSE_MHZ:
            return Limit(math.inf, math.inf)
        high, rungs = top_mhz, _RUNGS if length_km <= _LONGEST_HOP_KM else _RUNGS[:1]
        for low in np.maximum(top_mhz * rungs, self.lowest_mhz).tolist():
            if self._passes(low, length_km):
                break
            high = low
        else:
            return None
        while high - low > CLOSE_MHZ:
            middle = (low + high) / 2
            low, high = (middle, high) if self._passes(middle, length_km) else (low, middle)
        last = self._passes(low, length_km)[0]
        hops = last.scan.hops
        return Limit(low, np.interp(last.incidence_deg, hops.incidence_deg, hops.apex_height_km))

    def _passes(self, frequency_mhz: float, length_km: float) -> list[Pass]:
        """The hops of this length, with those that graze a peak, which are the longest."""
        scan = self.scan(frequency_mhz)
        scan.draw(scan.landmarks.first_look_deg(scan.board.sheet, CLOSEST_DEG, length_km))
        return scan.passes(length_km)


def shortest_on_bearing(
    setup: Setup,
    mode: Mode,
    bearing_deg: float,
    drift_deg: float = 0.0,
    wanted_km: Sequence[float] = (),
) -> Scan:
    """A scan whose shortest hop lands on the bearing; only a sketch if that is far from wanted."""
    for _ in range(_MOST_TURNS):
        scan = Scan.sketch(
            setup, mode, bearing_deg + drift_deg, CARE, 2 * max(wanted_km, default=np.inf)
        )
        if wanted_km and not np.isclose(scan.skip_km, wanted_km, rtol=_ROUGH).any():
            break
        scan.refine(None, CARE)
        drift_deg, allowed_deg = _drift_deg(scan), drift_deg
        if abs(drift_deg - allowed_deg) < _ON_BEARING_DEG:
            break
    return scan


def _shortest(scan: Scan) -> Hops:
    return scan.hops[scan.hops.length_km == scan.skip_km]


def _drift_deg(scan: Scan) -> float:
    return float(_shortest(scan).drift_deg[:1].sum())


def _ceiling_mhz(strata: Strata) -> float:
    """Above this even a horizontal ray escapes, by Bouguer's law and with room for the field."""
    heights, setup = strata.survey_km[1:], strata.setup
    if not strata.X.any():
        return 0.0
    if strata.earth.radius_km is None:
        return FREQUENCY_LIMITS_MHZ[1]
    turning_X = 1 - strata.earth.enlargement(heights) ** -2
    free = setup.frequency_mhz * math.sqrt((strata.X_at(heights) / turning_X).max())
    return min(1.01 * free + setup.gyrofrequency_mhz, FREQUENCY_LIMITS_MHZ[1])
