"""The skip distance, and the frequency at which it has grown to the length of a hop."""

import math

import numpy as np

from poeverlein.links.multihop import LinkPath, MultihopRays
from poeverlein.links.scan import Scan, Tolerance

SKIP = Tolerance(panel_km=0.3, ripple_km=0.1, extreme_km=0.4, closest_deg=0.03)
"""It gives the skip distance to about a tenth of a kilometre, which is about a kilohertz."""

CLOSE_MHZ = 1e-3
"""How closely a MUF is bracketed where the skip distance jumps."""

_CLOSE_SHARE, _LAST_STEP_MHZ = 1e-3, 3e-3
"""Elsewhere the skip distance comes this close to the length, and a short step does the rest."""

_ROUGH = 0.05
"""A skip distance that is off the wanted length by this share need not be known better."""

_ON_BEARING_DEG, _MOST_TURNS = 0.2, 5
"""The shortest hop has to land this close to the bearing, within so many turns of its launch."""

_GAINS = 0.3, 3.0
"""The launch is turned by this many degrees, at least and at most, for each that it lands off."""

_SECANT_TRIALS = 5
"""After this many trials, every other one halves the bracket."""


def skip_scan(
    path: LinkPath, tolerance: Tolerance = SKIP, turn_deg: float = 0.0, *, near: bool = False
) -> Scan:
    """A scan whose shortest hop lands in the direction of the receiver.

    If it matters only when `near` the path's own hop, any other is merely sketched.
    """
    last_turn_deg, last_off_deg, gain = turn_deg, 0.0, 1.0
    for _ in range(_MOST_TURNS):
        scan = Scan.sketch(path, tolerance, turn_deg, of_skip=True)
        if not near or math.isclose(scan.skip_km, path.hop_km, rel_tol=_ROUGH):
            scan.refine_skip(tolerance)
        off_deg = _drift_deg(scan) - turn_deg
        if abs(off_deg) < _ON_BEARING_DEG:
            break
        if last_off_deg and off_deg != last_off_deg:
            gain = float(np.clip((turn_deg - last_turn_deg) / (last_off_deg - off_deg), *_GAINS))
        last_turn_deg, last_off_deg, turn_deg = turn_deg, off_deg, turn_deg + gain * off_deg
    return scan


def skip_limit(
    path: LinkPath, critical_mhz: float, ceiling_mhz: float, mirror_km: float, first: float = 0.0
) -> tuple[float, MultihopRays | None]:
    """The frequency above which the receiver is in the skip zone, and the ray that it gets there.

    There is no such ray if the skip distance leaps over the receiver. `first` is a guess to start
    from, and `mirror_km` about the virtual height of the shortest hop.
    """
    scans: dict[float, Scan] = {}
    skips_km = {critical_mhz: 0.0, ceiling_mhz: math.inf}
    # Each hop of its own makes a trial dearer, so the tolerances grow with their number.
    count = len(path.media)
    while True:
        high = min(f for f, km in skips_km.items() if km > path.hop_km)
        low = max(f for f in skips_km if f < high)
        if high - low < CLOSE_MHZ:
            return low, None
        best, guess = _by_secant_law(skips_km, path.hop_km, mirror_km)
        is_close = math.isclose(skips_km[best], path.hop_km, rel_tol=count * _CLOSE_SHARE)
        if is_close and abs(guess - best) < count * _LAST_STEP_MHZ:
            return guess, scans[best].shortest
        if not scans:
            guess = first or guess
        is_inside = low + CLOSE_MHZ / 4 < guess < high - CLOSE_MHZ / 4
        if not is_inside or (len(scans) >= _SECANT_TRIALS and len(scans) % 2):
            # In the meridian the O wave's dead zone begins as a line, so with a jump.
            guess = low + CLOSE_MHZ / 2 if low == critical_mhz else (low + high) / 2
        turn_deg = _drift_deg(scans[best]) if best in scans else 0.0
        scans[guess] = skip_scan(path.at(guess), SKIP, turn_deg, near=True)
        skips_km[guess] = scans[guess].skip_km


def _drift_deg(scan: Scan) -> float:
    """That of the shortest hop; 0 if there is none."""
    return float(scan.shortest.drift_deg.sum())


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
