"""Why no ray of a mode arrives, and a frequency at which the same search finds one."""

import math

import numpy as np

from poeverlein.links.circuit import Circuit, link_paths
from poeverlein.links.homing import arrivals
from poeverlein.links.listing import ABSORBED_DB, entries
from poeverlein.links.multihop import GYRO_BAND
from poeverlein.links.scan import EVERY_RAY, EVERY_TRACE, Scan
from poeverlein.links.skip import skip_scan
from poeverlein.medium.setup import FREQUENCY_LIMITS_MHZ, Mode

_SHARES_OF_MUF = 0.99, 0.97, 0.85, 0.7, 0.5
"""The frequencies that are tried for a remedy, in this order."""

_MULTIPLES = 2.0, 4.0, 0.5
"""Of the frequency itself, which are tried if the MUF has no limit."""


def why_none(circuit: Circuit, mode: Mode, frequency_mhz: float) -> str:
    """A sentence for the cause, and one for the remedy."""
    return (
        f"No {mode} ray arrives at {frequency_mhz:g} MHz: {_cause(circuit, mode, frequency_mhz)}. "
        f"{_remedy(circuit, mode, frequency_mhz)}."
    )


def _cause(circuit: Circuit, mode: Mode, frequency_mhz: float) -> str:
    every = link_paths(circuit, mode, frequency_mhz)
    if any(path.resonates for path in every):
        return f"that is within {GYRO_BAND:.0%} of the gyrofrequency, where the X wave is absorbed"
    if circuit.setup.collisions and any(next(arrivals(c, EVERY_TRACE), None) for c in every):
        return f"collisions take more than {ABSORBED_DB:g} dB from each"
    # Where one medium serves all hops, one scan does too.
    distinct = {path.media: path for path in every}
    skips_km = {media: skip_scan(path).skip_km for media, path in distinct.items()}
    shortest_km = min(path.hops * skips_km[path.media] for path in every)
    if math.isinf(shortest_km):
        over = " over one hop or another" if len(distinct) > 1 else ""
        return f"no ray comes back from the ionosphere{over}"
    if shortest_km > circuit.distance_km:
        return f"the receiver is inside the skip zone, which reaches to {shortest_km:.1f} km"
    hops = "one hop" if circuit.max_hops == 1 else f"{circuit.max_hops} hops"
    for path in every:
        lengths_km = np.append(Scan.sketch(path, EVERY_RAY).rays.length_km, skips_km[path.media])
        if (lengths_km > path.hop_km).any():
            return f"with up to {hops} the receiver lies in a gap between the landings"
    return f"the receiver is too far for {hops}"


def _remedy(circuit: Circuit, mode: Mode, frequency_mhz: float) -> str:
    muf = circuit.muf_mhz[mode]
    if muf is None:
        return "There is no MUF either; try more hops"
    tried, limit = np.multiply(muf, _SHARES_OF_MUF), f", below the MUF of {muf:.2f} MHz"
    if math.isinf(muf):
        tried, limit = np.multiply(frequency_mhz, _MULTIPLES), ""
    allowed = link_paths(circuit, mode)[0].lowest_mhz, FREQUENCY_LIMITS_MHZ[1]
    for frequency in tried.round(2).clip(*allowed).tolist():
        every = link_paths(circuit, mode, frequency)
        hops = (m.hops for m in circuit.mufs if m.mode == mode and m.frequency_mhz > frequency)
        if any(not e.ray.faint for n in hops for e in entries(circuit, every[n - 1], EVERY_RAY)):
            return f"One does at {frequency:g} MHz{limit}"
    return "No other frequency was found at which one does"
