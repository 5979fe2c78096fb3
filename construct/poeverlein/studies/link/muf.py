"""The maximum usable frequency: the highest at which a hop has the wanted length.

As a rule that is where the skip distance has grown to the length, and the low and high rays meet.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

import numpy as np

from poeverlein.medium.index import Mode
from poeverlein.medium.setup import FREQUENCY_LIMITS_MHZ, Setup
from poeverlein.medium.strata import Strata
from poeverlein.rays.launch import MAX_Y
from poeverlein.studies.ionogram import is_endless, penetration_mhz
from poeverlein.studies.link.landmarks import CLOSEST_DEG
from poeverlein.studies.link.layers import Layers
from poeverlein.studies.link.results import Muf
from poeverlein.studies.link.scan import Care, Hops, Scan

CARE = Care(panel_km=0.3, ripple_km=0.1, extreme_km=0.1, closest_deg=0.03)
"""A tenth of a kilometre of skip distance is about a kilohertz."""

_CLOSE_MHZ, _CLOSE_SHARE = 1e-3, 1e-3
"""How closely a MUF is bracketed, or else how close its skip distance has come to the length."""

_ROUGH = 0.05
"""A skip distance that is off every wanted length by this share need not be known better."""

_ON_BEARING_DEG, _MOST_TURNS = 0.2, 5
_PATIENCE = 5
"""After this many trials, every other one halves the bracket."""

_MIRROR_PER_PEAK = 1.2
"""About the shortest hop's virtual height, over the peak's height. It only speeds the search."""


def mufs(
    setup: Setup, mode: Mode, distance_km: float, bearing_deg: float, max_hops: int
) -> Iterator[Muf]:
    """The MUF for each number of hops that has one."""
    lengths_km = [distance_km / hops for hops in range(1, max_hops + 1)]
    layers = Layers.of(setup.profile)
    # The E layer may reflect the highest frequencies, and yet be too low for the hop.
    floors_km = 0.0, *(km for name, km in layers.tops_km.items() if name == "E" and km < math.inf)
    searches = [Skips(setup, mode, bearing_deg, lengths_km, km) for km in floors_km]
    for hops, length_km in enumerate(lengths_km, 1):
        if limit := next(filter(None, (skips.limit(length_km) for skips in searches)), None):
            layer = layers.name_at(limit.apex_height_km)
            yield Muf(mode, f"{hops}{layer}", hops, layer, float(limit.frequency_mhz))


class _Limit(NamedTuple):
    frequency_mhz: float
    apex_height_km: float


@dataclass(frozen=True)
class Skips:
    """The skip distance against frequency, of the rays that turn above `floor_km`."""

    setup: Setup
    mode: Mode
    bearing_deg: float
    wanted_km: Sequence[float] = ()
    """If any lengths are given, a skip distance that is far from them all is only sketched."""
    floor_km: float = 0.0
    scans: dict[float, Scan] = field(default_factory=dict)

    def scan(self, frequency_mhz: float) -> Scan:
        """A scan whose shortest hop lands on the bearing."""
        setup = replace(self.setup, frequency_mhz=frequency_mhz)
        nearest = sorted(self.scans, key=lambda f: abs(f - frequency_mhz))[:1]
        drift_deg = sum(_drift_deg(self.scans[f]) for f in nearest)
        longest_km = 2 * max(self.wanted_km, default=math.inf)
        for _ in range(_MOST_TURNS):
            scan = Scan.sketch(setup, self.mode, self.bearing_deg + drift_deg, CARE, longest_km)
            scan.hops = scan.hops[scan.hops.apex_height_km >= self.floor_km]
            if self.wanted_km and not np.isclose(scan.skip_km, self.wanted_km, rtol=_ROUGH).any():
                break
            scan.refine(None, CARE)
            drift_deg, allowed_deg = _drift_deg(scan), drift_deg
            if abs(drift_deg - allowed_deg) < _ON_BEARING_DEG:
                break
        self.scans[frequency_mhz] = scan
        return scan

    def limit(self, length_km: float) -> _Limit | None:
        """Close in on the frequency whose skip distance is this. All hops share the scans."""
        if is_endless(self.setup):
            return _Limit(math.inf, math.inf)
        strata, gyro = Strata.of(self.setup), self.setup.gyrofrequency_mhz
        critical = max(
            penetration_mhz(self.setup, self.mode), gyro / MAX_Y, FREQUENCY_LIMITS_MHZ[0]
        )
        ceiling, peak_km = _ceiling_mhz(strata), float(strata.height_km[strata.X.argmax()])
        for trial in count() if ceiling > critical else ():
            skips_km = {critical: 0.0, ceiling: math.inf}
            skips_km |= {f: scan.skip_km for f, scan in self.scans.items()}
            high = min(f for f, km in skips_km.items() if km > length_km)
            low = max(f for f in skips_km if f < high)
            if high - low < _CLOSE_MHZ:
                return _Limit(low, peak_km) if low == critical else self._at_a_jump(low, length_km)
            best, guess = _by_secant_law(skips_km, length_km, _MIRROR_PER_PEAK * peak_km)
            is_close = math.isclose(skips_km[best], length_km, rel_tol=_CLOSE_SHARE)
            if is_close and abs(guess - best) < 3 * _CLOSE_MHZ:
                return _Limit(guess, _shortest(self.scans[best]).apex_height_km[0])
            is_inside = low + _CLOSE_MHZ / 4 < guess < high - _CLOSE_MHZ / 4
            if not is_inside or (trial >= _PATIENCE and trial % 2):
                # In the meridian the O wave's dead zone begins as a line, so with a jump.
                guess = low + _CLOSE_MHZ / 2 if low == critical else (low + high) / 2
            self.scan(guess)
        return None

    def _at_a_jump(self, frequency_mhz: float, length_km: float) -> _Limit | None:
        """Above this the skip distance leaps over the length. Is there a hop as long just below?"""
        if frequency_mhz > FREQUENCY_LIMITS_MHZ[1] - _CLOSE_MHZ:
            return _Limit(math.inf, math.inf)
        setup = replace(self.setup, frequency_mhz=frequency_mhz)
        azimuth = self.scans[frequency_mhz].board.azimuth_deg
        scan = Scan.sketch(setup, self.mode, azimuth, CARE._replace(closest_deg=CLOSEST_DEG))
        scan.refine([length_km], CARE)
        for found in scan.passes(length_km)[:1]:
            apex = np.interp(found.incidence_deg, scan.hops.incidence_deg, scan.hops.apex_height_km)
            return _Limit(frequency_mhz, apex)
        return None


def _by_secant_law(
    skips_km: dict[float, float], length_km: float, mirror_km: float
) -> tuple[float, float]:
    """The best frequency so far, and a better. Under a mirror, cos²φ is linear in 1/f²."""

    def cos2(hop_km: float) -> float:
        return 1 / (1 + (hop_km / (2 * mirror_km)) ** 2)

    off = {f: cos2(km) - cos2(length_km) for f, km in skips_km.items()}
    a, *others = sorted(off, key=lambda f: abs(off[f]))
    b = next(f for f in others if off[f] != off[a])
    inverse_square = a**-2 + (b**-2 - a**-2) * off[a] / (off[a] - off[b])
    return a, inverse_square**-0.5 if inverse_square > 0 else math.inf


def _shortest(scan: Scan) -> Hops:
    return scan.hops[scan.hops.length_km == scan.skip_km]


def _drift_deg(scan: Scan) -> float:
    """That of the shortest hop; 0 if there is none."""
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
