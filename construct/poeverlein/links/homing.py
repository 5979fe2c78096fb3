"""Homing in elevation and bearing together, since off the meridian a ray drifts sideways."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from poeverlein.errors import warn
from poeverlein.links.multihop import LinkPath
from poeverlein.links.scan import CLOSEST_DEG, EVERY_TRACE, Candidate, Scan, Tolerance

MISS_KM = 0.003
"""How close to the receiver a ray has to land, after its last hop."""

_ELEVATION_ERROR_DEG, _MISS_SHARE = 5e-4, 1e-4
"""Just below the MUF, and on a very short link, that would leave the launch vague. So its elevation
has to be this well known too, and the miss no more than this share of a hop."""

_ANISOTROPY = 0.3
"""Turning the plane by a radian changes a hop by less than about this share of its length."""

_INTERPOLATION_ERROR = 0.1
"""Interpolation between two rays is usually right to this share of the angle between them."""

_STEEPEST_KM_PER_DEG = 3e9
"""Where the landing moves faster than this, rounding decides it, and no ray is sought."""

_NEGLIGIBLE_KM_PER_DEG = 1e7
"""Where it moves faster than this, a ray is some 50 dB weaker than others. If it cannot be aimed,
that gets no warning."""

_MOST_TRIALS, _MOST_RETREATS = 30, 4
"""A candidate is given up after this many trials, or this many turns that have lost it."""

_WIDEST_DEG = 3.0
"""It is looked for no further than this from where it is expected."""

_LARGEST_TURN_DEG, _LARGEST_GAIN = 10.0, 10.0
"""A launch is turned by at most this angle, and this many degrees for each that it lands off."""

_FAR_DRIFT_DEG, _FAR_LOOKS = 2.0, (0.5, 1.0, 1.4, 1.9, 2.5)
"""Near the critical frequency the low and the high ray drift far, and unequally. They are then
looked for in several planes, at these multiples of the drift."""


def arrivals(path: LinkPath, tolerance: Tolerance) -> Iterator[Candidate]:
    """Every ray of a path that lands on the receiver, in no particular order."""
    if len(path.media) > 1:  # each hop adds its own ripples and peaks, and has to be drawn
        tolerance = EVERY_TRACE
    found: list[Candidate] = []
    turns_deg = [0.0]
    for turn_deg in turns_deg:
        scan = Scan.sketch(path, tolerance, turn_deg)
        scan.refine(tolerance)
        if turn_deg == 0:  # the plane of the receiver shows which others to search as well
            turns_deg += _turns_for_near_misses(scan)
        for candidate in scan.candidates():
            arrival = _home_in(path, candidate)
            if arrival and not any(_are_one(arrival, other) for other in found):
                found.append(arrival)
                yield arrival
            # Where there are near misses, a candidate may rightly come to nothing.
            if (
                not (arrival or turns_deg[1:])
                and abs(candidate.km_per_deg) < _NEGLIGIBLE_KM_PER_DEG
            ):
                hops = "1 hop" if path.hops == 1 else f"{path.hops} hops"
                warn(
                    f"an {path.mode} ray of {hops} at {path.frequency_mhz:g} MHz and about "
                    f"{90 - candidate.incidence_deg:.3f} degrees of elevation could not be aimed "
                    "at the receiver, and is not listed"
                )


def _turns_for_near_misses(scan: Scan) -> list[float]:
    """The turns of the launch with which a near miss may be a hit, since they undo its drift."""
    ends, hop_km, turns = scan.extremes, scan.path.hop_km, list[float]()
    swing_km = hop_km * abs(np.radians(ends.drift_deg))
    for drift in ends.drift_deg[abs(ends.length_km - hop_km) < _ANISOTROPY * swing_km].tolist():
        for multiple in _FAR_LOOKS if abs(drift) > _FAR_DRIFT_DEG else [1]:
            if not any(math.isclose(drift * multiple, turn, rel_tol=0.1) for turn in turns):
                turns.append(drift * multiple)
    return turns


def _home_in(path: LinkPath, guess: Candidate) -> Candidate | None:
    """Turn against the drift, draw a few rays around the guess, and repeat. None if it is lost."""
    miss_km = min(MISS_KM / path.hops, _MISS_SHARE * path.hop_km)
    aside_km_per_deg = math.radians(path.hop_km)
    gain, retreats = 1.0, 0
    for trial in range(_MOST_TRIALS):
        if abs(guess.km_per_deg) > _STEEPEST_KM_PER_DEG:
            break
        scan, turn_deg = guess.scan, 0.0
        off_deg = guess.drift_deg - scan.turn_deg  # to the left of the receiver
        if trial == 0 or abs(off_deg) * aside_km_per_deg > miss_km / 2:
            turn_deg = np.clip(gain * off_deg, -_LARGEST_TURN_DEG, _LARGEST_TURN_DEG).item()
            scan = Scan(path, scan.turn_deg + turn_deg)
        swing_km = abs(turn_deg) * aside_km_per_deg
        better = _look_again(scan, guess, miss_km, swing_km)
        if better is None:  # that plane has no such ray: turn less
            retreats += 1
            if retreats > _MOST_RETREATS or swing_km < miss_km:
                break
            gain = turn_deg / off_deg / 2
            continue
        guess, ray = better, better.ray
        aside_km = aside_km_per_deg * (ray.drift_deg - scan.turn_deg)
        lands = np.hypot(ray.length_km - path.hop_km, aside_km) < miss_km
        if lands and abs(ray.incidence_deg - guess.incidence_deg) < _ELEVATION_ERROR_DEG:
            return guess
        # How far the landing has moved tells how far to turn next. But the first guess is rough,
        # so the first turn tells that only if it is large.
        moved_deg = off_deg - (guess.drift_deg - scan.turn_deg)
        if turn_deg and moved_deg and (trial or abs(turn_deg) > _FAR_DRIFT_DEG):
            gain = np.clip(turn_deg / moved_deg, -_LARGEST_GAIN, _LARGEST_GAIN)
    return None


def _look_again(scan: Scan, guess: Candidate, miss_km: float, swing_km: float) -> Candidate | None:
    """Draw ever further around a guess, whose landing has swung aside, until one like it shows.

    In another plane a ray's incidence usually moves with the penetrations and kinks beside it. But
    near the meridian those move quickly, and a steep ray stays behind.
    """
    # How far the guess is likely to be off, and how far it may be.
    slope, error_deg = abs(guess.km_per_deg), _INTERPOLATION_ERROR * guess.step_deg
    near = min(max(miss_km / slope, error_deg / 10), _WIDEST_DEG / 10)
    far = min(max((_ANISOTROPY * swing_km + 10 * miss_km) / slope, error_deg), _WIDEST_DEG)
    spreads = [(near, far)]
    while far < _WIDEST_DEG:
        near, far = min(5 * far, _WIDEST_DEG / 2), min(25 * far, _WIDEST_DEG)
        spreads.append((near, far))

    middles = [guess.scan.matching_deg(guess.incidence_deg, scan)]
    if abs(middles[0] - guess.incidence_deg) > _WIDEST_DEG / 2:
        middles.append(guess.incidence_deg)
    penetrations = scan.penetrations_deg
    breaks = np.hstack([penetrations - CLOSEST_DEG, penetrations + CLOSEST_DEG, *scan.ripples_deg])
    for middle, (near, far) in product(middles, spreads):
        # The range may break or double back at these angles, so the nearest few get a ray too.
        nearest = breaks[abs(breaks - middle).argsort()[:4]]
        around = np.add(middle, [0, -near, near, -far, far])
        scan.draw(np.append(around, nearest[abs(nearest - middle) < far]))
        if alike := [c for c in scan.candidates() if c.km_per_deg * guess.km_per_deg > 0]:
            return min(alike, key=lambda c: abs(c.incidence_deg - middle))
    return None


def _are_one(a: Candidate, b: Candidate) -> bool:
    """Whether two searches have ended on the same ray, to within their tolerance."""
    apart_deg = abs(a.ray.incidence_deg - b.ray.incidence_deg)
    apart_km = abs(a.ray.hops.apex_height_km - b.ray.hops.apex_height_km).max()
    slope = min(abs(a.km_per_deg), abs(b.km_per_deg))
    alike = a.km_per_deg * b.km_per_deg > 0 and apart_km < 1
    return bool(alike and apart_deg < max(4 * MISS_KM / slope, 1e-4))
